/* Chooses where precise analysis hands over to sampling, after Biondi, Kawamoto, Legay and Traonouez. */
#ifndef SEEP_PLAN_DECOMPOSE_H
#define SEEP_PLAN_DECOMPOSE_H

#include "ir/program.h"

typedef enum seep_treatment {
    SEEP_TREAT_PRECISELY, /* to the end: there are no more paths than outputs */
    SEEP_TREAT_ONWARD,    /* precisely for now: the secret is soon read for the last time */
    SEEP_TREAT_SAMPLED,
    SEEP_TREAT_ABSTRACT
} seep_treatment;

/* What was decided where precise analysis meets randomness. */
typedef struct seep_decision {
    uint32_t pc; /* in the program with its cuts */
    uint32_t place;
    seep_treatment treatment;
    double log2_paths; /* from here on; infinite through a loop that draws */
    bool joined;       /* it stands for both arms of a branch, which would each be sampled */
} seep_decision;

typedef struct seep_decomposition {
    SEEP_VECTOR(seep_decision) decisions;
    double log2_outputs; /* an estimate of how many outputs there are */
} seep_decomposition;

/* Adds CUTs to a program that has none. `decomposition` starts all zero; the caller frees its decisions. */
seep_status seep_decompose(seep_context *context, seep_program *program, seep_decomposition *decomposition);

#endif
