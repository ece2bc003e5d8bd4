/* Runs a program many times over, a column of runs at a time, and counts what comes out. */
#ifndef SEEP_SAMPLE_SAMPLER_H
#define SEEP_SAMPLE_SAMPLER_H

#include "ir/program.h"
#include "sample/counts.h"
#include "sample/stream.h"

typedef struct seep_sampler seep_sampler;

/* A run is counted as the tuple (stratum, outputs..., cut off), where the last field is 1 for a run that
 * passed most_steps; it is always 0 for a program without loops. The first `row_outputs` outputs tell which
 * secret the run had, and are written before any loop. A run that was cut off keeps those, and has the low
 * end of its range for each other output. */
typedef struct seep_sampler_job {
    const seep_program *program; /* it has no secrets and no CUT */
    uint32_t strata;
    const int64_t *inputs; /* for each stratum in turn, the value of each of the program's inputs */
    size_t row_outputs;
} seep_sampler_job;

/* The context and all that `job` points to are borrowed until the sampler is freed. The instruction set is
 * the best that the processor has, unless SEEP_ISA in the environment names a lesser one: avx2, baseline. */
seep_status seep_sampler_new(seep_context *context, const seep_sampler_job *job, seep_sampler **sampler);
void seep_sampler_free(seep_sampler *sampler);

/* The table that seep_sampler_run adds to. The sampler owns it. */
seep_counts *seep_sampler_counts(seep_sampler *sampler);

/* What is counted, and which fault is reported, depend on the job and the block alone. A block whose loops
 * run long is given up on the context's stop flag or time limit: nothing of it is counted then, and the
 * status is SEEP_STOPPED. */
seep_status seep_sampler_run(seep_sampler *sampler, const seep_block *block);

/* The kernel calls so far, times the lanes of each. The same on every instruction set. */
double seep_sampler_work(const seep_sampler *sampler);

#endif
