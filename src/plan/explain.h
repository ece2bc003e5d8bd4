/* A model's ranges, cut points and choices of method, as annotated source or as a graph. */
#ifndef SEEP_PLAN_EXPLAIN_H
#define SEEP_PLAN_EXPLAIN_H

#include "ir/lower.h"
#include "plan/decompose.h"
#include "seep/result.h"

/* The components that start at one CUT. */
typedef struct seep_cut_summary {
    uint32_t pc;
    seep_kind kind;
    size_t components;
    double probability;
} seep_cut_summary;

typedef struct seep_findings {
    const seep_ast *ast;
    const seep_lowered *lowered;             /* with its remarks and its CUTs */
    const seep_decomposition *decomposition; /* empty if the model has simulate statements */
    const char *heading;
    const seep_cut_summary *cuts; /* those that are known */
    size_t cut_count;
} seep_findings;

/* The notes are comments, so the text is still the model. */
seep_status seep_explain_source(const seep_findings *findings, seep_buffer *text);

/* The control flow between the model's statements, for Graphviz. */
seep_status seep_explain_graph(const seep_findings *findings, seep_buffer *text);

#endif
