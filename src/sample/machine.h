/* What a compiled program runs on: a list of steps, each a kernel that works on whole columns.
 *
 * A column holds one value for each of a few hundred runs, its lanes, as signed integers of 8, 16, 32 or 64
 * bits. A mask is an 8-bit column of 0 and 1. Most kernels compute every lane, so a lane whose run is
 * elsewhere in the program may hold anything. Such a value must neither be undefined behaviour nor decide how
 * many random bits are taken. */
#ifndef SEEP_SAMPLE_MACHINE_H
#define SEEP_SAMPLE_MACHINE_H

#include "ir/program.h"
#include "sample/stream.h"

#include <endian.h>

enum {
    SEEP_MOST_LANES = 2048,
    SEEP_GROUP = 64,     /* lanes come in groups of this many */
    SEEP_LINE = 64,      /* bytes that a column is aligned to, and that may be written past its end */
    SEEP_GENERATORS = 8, /* that run abreast */
    SEEP_TRACKED_SLOTS = 64
};

/* The binary logarithm of a lane's bytes. */
typedef enum seep_width { SEEP_8, SEEP_16, SEEP_32, SEEP_64, SEEP_WIDTHS } seep_width;

typedef struct seep_machine seep_machine;
typedef struct seep_step seep_step;

/* Returns the step to go on with, or NULL at the end and on a failure, which is in the machine's status. */
typedef const seep_step *seep_kernel(const seep_step *step, seep_machine *machine);

struct seep_step {
    seep_kernel *kernel;
    void *out, *a, *b, *c; /* columns; c is always a mask or a condition */
    int64_t x, y;          /* constants */
    const void *data;
};

/* Storage for one column at a time, or for the rows of an array. */
typedef struct seep_slot {
    seep_width width;
    uint32_t rows;
    unsigned char *bytes;
} seep_slot;

typedef struct seep_loop {
    uint32_t start, end; /* the steps that enter and repeat it */
    uint32_t parent;     /* the loop round it, or SEEP_NONE */
    uint64_t live;       /* a bit for each tracked slot that is in use at its test; later slots all count */
    uint64_t live_rows;
    size_t outer_groups; /* the machine's, on entry */
    uint64_t waste;      /* work on lanes that have left, since it was last compacted */
} seep_loop;

/* The total of a run that was cut off. */
#define SEEP_CUT_OFF UINT64_MAX

struct seep_machine {
    size_t groups;   /* that kernels work on now; a loop lowers it as runs leave */
    size_t runs;     /* in this column; they take the first lanes, in no lasting order */
    size_t capacity; /* lanes in a column */
    size_t active;   /* what SEEP_KERNEL_NARROW counted */
    uint64_t work, next_poll;

    uint64_t generators[4][SEEP_GENERATORS];
    seep_random random; /* for single lanes, such as those whose draw was rejected */
    void *noise;        /* scratch: a 64-bit column */
    uint8_t *flags;     /* scratch: a mask */
    uint32_t *pairs;    /* scratch: lanes to exchange */

    const seep_stretch *stretches; /* of this column */
    size_t stretch_count;
    uint64_t *keys; /* where its keys go, with room for whole groups */

    /* Passes of loops are counted in an 8-bit column, and an audit adds that to the totals. */
    uint64_t *totals; /* by lane; set only once `audited` */
    bool audited;
    uint32_t until_audit;

    seep_slot *slots;
    size_t slot_count;
    seep_loop *loops;

    const seep_program *program;
    seep_context *context;
    seep_status status;
};

/* From one row of an array to the next. The extra line keeps rows out of each other's cache sets. */
static inline size_t seep_row_bytes(size_t capacity, seep_width width)
{
    return (capacity << (unsigned)width) + SEEP_LINE;
}

static inline size_t seep_lanes(const seep_machine *machine)
{
    return machine->groups * SEEP_GROUP;
}

/* A bit for each lane of the group that starts at `mask`. */
static inline uint64_t seep_group_bits(const uint8_t *mask)
{
    uint64_t bits = 0;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < SEEP_GROUP; lane += sizeof bits) {
        uint64_t bytes = 0;
        memcpy(&bytes, mask + lane, sizeof bytes);
        bits |= le64toh(bytes) * UINT64_C(0x0102040810204080) >> 56U << lane;
    }
    return bits;
}

/* The first of `lanes` lanes, from `lane` on, that a mask holds; or `lanes`. */
static inline size_t seep_next_lane(const uint8_t *mask, size_t lane, size_t lanes)
{
    const uint8_t *found = memchr(mask + lane, 1, lanes - lane);
    return found ? (size_t)(found - mask) : lanes;
}

#define SEEP_FOR_MASKED(lane, mask, lanes)                             \
    for (size_t lane = seep_next_lane(mask, 0, lanes); lane < (lanes); \
         lane = seep_next_lane(mask, lane + 1, lanes))

#endif
