/* Rank 0's part in a campaign: between shifts of sampling it reviews, saves, and plans the next round. */
#ifndef SEEP_CAMPAIGN_DIRECTOR_H
#define SEEP_CAMPAIGN_DIRECTOR_H

#include "campaign/checkpoint.h"
#include "campaign/schedule.h"
#include "campaign/waves.h"

/* Start with the first five fields, which are borrowed, and the rest zero. */
typedef struct seep_director {
    seep_context *context;
    const seep_campaign *campaign;
    seep_ledger *ledger;
    seep_roster *roster;
    seep_result *result;

    seep_schedule schedule;
    seep_checkpoint checkpoint;
    seep_review review; /* the latest */
    double goal;        /* as in seep_step; 0 while there is no guess */
    double inherited;   /* about how many samples the checkpoint held */
    bool unsaved;       /* the ledger has changed since the last save */
    bool finished;      /* the review is the last, and the result has its rounds, ending and warnings */
} seep_director;

/* Resumes from the checkpoint, or plans the pilot. Free the director even after a failure. */
seep_status seep_director_start(seep_director *director);
void seep_director_free(seep_director *director);

/* The terms of the next shift. */
seep_shift seep_director_shift(const seep_director *director);

/* Acts on a shift whose counts are in the ledger. Unless it has finished, blocks are left afterwards. */
seep_status seep_director_advance(seep_director *director, seep_ending ending);

#endif
