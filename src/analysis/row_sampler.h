/* Draws secrets from the prior, finds the row of each exactly, and counts its divergence from P(Y). */
#ifndef SEEP_ANALYSIS_ROW_SAMPLER_H
#define SEEP_ANALYSIS_ROW_SAMPLER_H

#include "exact/exact.h"
#include "sample/counts.h"
#include "sample/stream.h"

typedef struct seep_row_sampler seep_row_sampler;

/* `log2_output` has an entry for each of the engine's outcomes. */
void seep_row_sampler_pack(const seep_program *program, const seep_exact *engine, const double *log2_output,
                           seep_buffer *buffer);

/* *sampler needs freeing whatever the status. It borrows the source and the cursor's context. */
seep_status seep_row_sampler_unpack(seep_cursor *cursor, const seep_source *source,
                                    seep_row_sampler **sampler);
void seep_row_sampler_free(seep_row_sampler *sampler);

/* Its tuples are the stratum, always 0, and the bits of a divergence. */
seep_counts *seep_row_sampler_counts(seep_row_sampler *sampler);

/* SEEP_STOPPED means that the stop flag or the time limit ended the block, with nothing counted. */
seep_status seep_row_sampler_run(seep_row_sampler *sampler, const seep_block *block);
double seep_row_sampler_work(const seep_row_sampler *sampler);

#endif
