/* The file in which rank 0 keeps a campaign's ledger. Without --checkpoint, all of this does nothing. */
#ifndef SEEP_CAMPAIGN_CHECKPOINT_H
#define SEEP_CAMPAIGN_CHECKPOINT_H

#include "campaign/ledger.h"

typedef struct seep_checkpoint {
    const char *path; /* borrowed */
    seep_buffer identity;
    double interval, due; /* in seconds, and on seep_now's clock */
} seep_checkpoint;

/* Fills the empty ledger from the file, if there is one. Close the checkpoint even after a failure. */
seep_status seep_checkpoint_open(seep_context *context, const seep_campaign *campaign,
                                 seep_checkpoint *checkpoint, seep_ledger *ledger, bool *resumed);
void seep_checkpoint_close(seep_checkpoint *checkpoint);

seep_status seep_checkpoint_save(seep_context *context, seep_checkpoint *checkpoint,
                                 const seep_ledger *ledger);

/* Until the next save is due; infinite if there is no file. */
double seep_checkpoint_seconds_left(const seep_checkpoint *checkpoint);

#endif
