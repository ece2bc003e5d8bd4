/* How many samples each round gets, and when there are enough. The clock and the ranks play no part, so a
 * campaign takes the same steps wherever it runs and however often it is resumed. */
#ifndef SEEP_CAMPAIGN_SCHEDULE_H
#define SEEP_CAMPAIGN_SCHEDULE_H

#include "campaign/campaign.h"

typedef struct seep_schedule {
    uint64_t budget;  /* to be spent in full or, with a precision, at most */
    double precision; /* 0 for none */
    uint64_t pilot;
    bool adaptive; /* a review can change the allocation */
} seep_schedule;

seep_schedule seep_schedule_of(const seep_campaign *campaign, size_t strata);

/* Where a campaign stands after a whole round. */
typedef struct seep_standing {
    uint32_t rounds;
    uint64_t samples, cells;
    const seep_review *review;
} seep_standing;

typedef struct seep_step {
    uint64_t batch; /* the samples of the next round; 0 ends the campaign */
    double goal;    /* a guess at the total in the end, were there no cap */
} seep_step;

seep_step seep_schedule_next(const seep_schedule *schedule, const seep_standing *standing);

/* The larger distance from the estimate to an end of its interval. */
double seep_half_width(const seep_estimate *estimate);

#endif
