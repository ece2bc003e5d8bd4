/* The kernels that vectorise. There is one table of them for each instruction set, and all give the same
 * results. A kernel's columns have the width that it is listed under, unless it says otherwise, and its
 * arithmetic wraps. */
#ifndef SEEP_SAMPLE_KERNELS_H
#define SEEP_SAMPLE_KERNELS_H

#include "sample/machine.h"

typedef enum seep_kernel_id {
    SEEP_KERNEL_FROM_8, /* a, which has the width in the name */
    SEEP_KERNEL_FROM_16,
    SEEP_KERNEL_FROM_32,
    SEEP_KERNEL_FROM_64,
    SEEP_KERNEL_FILL, /* x */

    /* Each of these pairs computes from a and b, then from a and x. */
    SEEP_KERNEL_ADD,
    SEEP_KERNEL_ADD_X,
    SEEP_KERNEL_MULTIPLY,
    SEEP_KERNEL_MULTIPLY_X,
    SEEP_KERNEL_AND,
    SEEP_KERNEL_AND_X,
    SEEP_KERNEL_OR,
    SEEP_KERNEL_OR_X,
    SEEP_KERNEL_XOR,
    SEEP_KERNEL_XOR_X,

    SEEP_KERNEL_SUBTRACT,
    SEEP_KERNEL_SUBTRACT_FROM_X,
    SEEP_KERNEL_AND_NOT,
    SEEP_KERNEL_SHIFT_RIGHT_X,
    SEEP_KERNEL_SHIFT_LEFT, /* the shifts by b have 32 and 64 bits */
    SEEP_KERNEL_SHIFT_RIGHT,
    SEEP_KERNEL_DIVIDE, /* these two have 16 and 32 bits, and a is above the lowest value of its width */
    SEEP_KERNEL_MODULO,
    SEEP_KERNEL_MULTIPLY_HIGH, /* the high half of a * x; unsigned, from 16 bits up */

    /* These give masks. */
    SEEP_KERNEL_EQUAL,
    SEEP_KERNEL_UNEQUAL,
    SEEP_KERNEL_LESS,
    SEEP_KERNEL_AT_MOST,
    SEEP_KERNEL_WITHIN,        /* a - x <= y, unsigned */
    SEEP_KERNEL_ADD_OVERFLOWS, /* the three tests for overflow have 64 bits */
    SEEP_KERNEL_SUBTRACT_OVERFLOWS,
    SEEP_KERNEL_MULTIPLY_OVERFLOWS,

    SEEP_KERNEL_SELECT,     /* c ? a : b */
    SEEP_KERNEL_SELECT_X,   /* c ? x : b */
    SEEP_KERNEL_SELECT_Y,   /* c ? a : y */
    SEEP_KERNEL_SELECT_X_Y, /* c ? x : y */

    SEEP_KERNEL_TO_REAL, /* reals have 64 bits */
    SEEP_KERNEL_REAL_ADD,
    SEEP_KERNEL_REAL_SUBTRACT,
    SEEP_KERNEL_REAL_MULTIPLY,
    SEEP_KERNEL_REAL_DIVIDE,

    /* In the lanes of c, the index a lies from x to y; in the others, SEEP_KERNEL_STORE needs it to be -1.
     * The second of each pair is for an index too large for a lane of 8 or 16 bits, and takes one of 32. */
    SEEP_KERNEL_LOAD, /* row a of the array b */
    SEEP_KERNEL_LOAD_FAR,
    SEEP_KERNEL_STORE, /* row a of the array `out` := b */
    SEEP_KERNEL_STORE_FAR,
    SEEP_KERNEL_LOOKUP, /* item a of the table `data` */
    SEEP_KERNEL_LOOKUP_FAR,

    /* A draw takes 16 random bits for a lane of 8 or 16, and otherwise as many as the lane has. */
    SEEP_KERNEL_DRAW_BITS,  /* from x to x + y, where y + 1 is a power of two; never rejects */
    SEEP_KERNEL_DRAW,       /* from x to x + y */
    SEEP_KERNEL_DRAW_PAIRS, /* the same for 8 bits and a small y, with two lanes sharing their bits */
    SEEP_KERNEL_DRAW_UP_TO, /* from 0 to a, in the lanes of c */
    SEEP_KERNEL_CHANCE_X,   /* a mask, with the real probability x; listed under 8 bits */
    SEEP_KERNEL_CHANCE,     /* a mask, with the real probability a, in the lanes of c; likewise */

    SEEP_KERNEL_NARROW, /* the mask `out` keeps the lanes of c, and the machine gets their number */
    SEEP_KERNEL_SPREAD, /* for each stretch, item stratum * x of `data`, or the stratum if there is no data */
    SEEP_KERNEL_PACK,   /* a + (b - x) * y */
    SEEP_KERNEL_EMIT,   /* word x of each key, which has y words := a */
    SEEP_KERNEL_COUNT
} seep_kernel_id;

typedef struct seep_kernels {
    seep_kernel *of[SEEP_KERNEL_COUNT][SEEP_WIDTHS];
} seep_kernels;

/* Away from x86-64, all three are the baseline. */
const seep_kernels *seep_kernels_baseline(void);
const seep_kernels *seep_kernels_avx2(void);
const seep_kernels *seep_kernels_avx512(void);

#endif
