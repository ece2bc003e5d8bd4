/* The figures of a result, each with its title, in the order in which the text and the page show them. */
#ifndef SEEP_REPORT_FACTS_H
#define SEEP_REPORT_FACTS_H

#include "report/report.h"

typedef struct seep_fact {
    const char *title; /* may begin in lower case */
    const char *text;  /* may hold a user's words */
    int title_width;   /* enough for every title in the list */
} seep_fact;

typedef void seep_fact_fn(seep_buffer *out, const seep_fact *fact);

seep_status seep_add_facts(const seep_report *report, seep_fact_fn *add, seep_buffer *out);

/* The components of one kind, taken together. */
typedef struct seep_kind_total {
    size_t count;
    double probability;
    uint64_t samples;
} seep_kind_total;

enum { SEEP_KIND_COUNT = SEEP_KIND_ROWS + 1 };

/* Of the components from number `first` on. */
void seep_total_kinds(const seep_result *result, size_t first, seep_kind_total totals[SEEP_KIND_COUNT]);

/* Whether it is for the user to divide the next samples among several components. */
bool seep_has_shares(const seep_report *report);

#endif
