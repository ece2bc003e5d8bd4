/* Makes the program that the sampler runs for a launch: a prologue that sets up a halted state and its
 * secrets, then the rest of the model from there. */
#ifndef SEEP_PLAN_DERIVE_H
#define SEEP_PLAN_DERIVE_H

#include "plan/strata.h"

typedef struct seep_derived {
    seep_program program;
    uint32_t strata;
    SEEP_VECTOR(int64_t) inputs; /* for each stratum in turn, a value for each of the program's inputs */
    /* The outputs that come before the model's own. For a sampled launch they are the class and then each of
     * the strata's secrets; other kinds have none. */
    size_t row_outputs;
} seep_derived;

/* `derived` starts all zero, and needs freeing whatever the status. */
seep_status seep_derive(seep_context *context, const seep_frontier *frontier, const seep_strata *strata,
                        const seep_launch *launch, seep_derived *derived);
void seep_derived_free(seep_context *context, seep_derived *derived);

void seep_derived_pack(const seep_derived *derived, seep_buffer *buffer);
seep_status seep_derived_unpack(seep_cursor *cursor, const seep_source *source, seep_derived *derived);

#endif
