/* Gives the columns of a draft their storage. Columns whose lives do not overlap share a slot, so that what a
 * program works on stays in the cache. */
#ifndef SEEP_SAMPLE_STORAGE_H
#define SEEP_SAMPLE_STORAGE_H

#include "sample/draft.h"

/* Points the draft's steps at their columns, and gives the machine its capacity, slots and scratch, all from
 * `arena`. The capacity depends on the draft alone. */
seep_status seep_assign_storage(seep_draft *draft, seep_arena *arena, seep_machine *machine);

#endif
