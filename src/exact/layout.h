/* How a state is packed into words, and where in the program states gather. */
#ifndef SEEP_EXACT_LAYOUT_H
#define SEEP_EXACT_LAYOUT_H

#include "ir/program.h"

/* A variable is `low` plus some bits of one word. Variables whose lifetimes do not meet share bits. */
typedef struct seep_bitfield {
    uint32_t word, shift;
    uint64_t mask; /* before the shift */
    int64_t low;
} seep_bitfield;

typedef struct seep_live_word {
    uint32_t word;
    uint64_t mask;
} seep_live_word;

/* An instruction before which equal states are merged: the first, the last, each draw, each read of a
 * secret that may split classes, each REPEAT and each CUT. A state that waits there keeps only its live bits.
 */
typedef struct seep_station {
    uint32_t pc;
    uint32_t width, bits; /* of the words that have live bits */
    size_t first_live;
} seep_station;

typedef struct seep_layout {
    uint32_t words;
    seep_bitfield *fields; /* by variable */
    uint32_t *station_at;  /* by instruction, or SEEP_NONE */
    uint32_t *following;   /* by instruction: the next one, passing over each END_IF */
    SEEP_VECTOR(seep_station) stations;
    SEEP_VECTOR(seep_live_word) live;
} seep_layout;

/* `layout` starts all zero, and needs freeing whatever the status. */
seep_status seep_layout_fields(seep_context *context, const seep_program *program, seep_layout *layout);
seep_status seep_layout_stations(seep_context *context, const seep_program *program, seep_layout *layout);
void seep_layout_free(seep_context *context, seep_layout *layout);

static inline int64_t seep_bitfield_get(seep_bitfield field, uint64_t word)
{
    return (int64_t)(((word >> field.shift) & field.mask) + (uint64_t)field.low);
}

static inline uint64_t seep_bitfield_put(seep_bitfield field, uint64_t word, int64_t value)
{
    const uint64_t bits = ((uint64_t)value - (uint64_t)field.low) & field.mask;
    return (word & ~(field.mask << field.shift)) | bits << field.shift;
}

/* What an instruction needs to know of its `left` operand, or else its right: the quotient by this, or if it
 * is 0, just how it compares with the other. */
int64_t seep_needed_stride(const seep_instruction *instruction, bool left);

/* Reads a variable from the words that a state keeps at a station. */
int64_t seep_station_value(const seep_layout *layout, const seep_station *station, const uint64_t *state,
                           uint32_t variable);

#endif
