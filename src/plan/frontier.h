/* Where precise analysis stopped: the classes of secrets, and the states in which their runs halted. */
#ifndef SEEP_PLAN_FRONTIER_H
#define SEEP_PLAN_FRONTIER_H

#include "ir/program.h"

typedef struct seep_bound {
    uint32_t secret;
    seep_range range; /* within one segment of its prior */
} seep_bound;

typedef struct seep_secret_class {
    double mass, log2_peak;
    size_t first_bound, bound_count; /* in order of secret; a secret without a bound is free */
    bool has_fixed_rows;             /* some of its runs are exact, or abstract */
    /* Its runs are told apart by the secrets that are read from this instruction on; SEEP_NONE for none. */
    uint32_t divided_from;
} seep_secret_class;

/* The runs of one class that halt in one state. */
typedef struct seep_start {
    uint32_t pc, halt, class;
    double mass; /* of the class and the halt together */
} seep_start;

typedef struct seep_frontier {
    const seep_program *program; /* borrowed */
    SEEP_VECTOR(seep_secret_class) classes;
    SEEP_VECTOR(seep_bound) bounds;
    SEEP_VECTOR(seep_start) starts;
    /* The value of a variable in a halted state. NULL if the only start is the start of the program. */
    int64_t (*value)(const void *states, uint32_t halt, uint32_t variable);
    const void *states;
} seep_frontier;

void seep_frontier_free(seep_context *context, seep_frontier *frontier);

/* NULL if the secret is free in that class. */
const seep_range *seep_class_bound(const seep_frontier *frontier, uint32_t class, uint32_t secret);

/* The values that a secret has in a class, with masses that sum to 1. `room` holds them if it is bound. */
seep_segments seep_class_values(const seep_frontier *frontier, uint32_t class, uint32_t secret,
                                seep_segment *room);

#endif
