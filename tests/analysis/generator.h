/* Writes small random models that use the whole language. */
#ifndef SEEP_TESTS_GENERATOR_H
#define SEEP_TESTS_GENERATOR_H

#include "base/buffer.h"

/* Every loop of the model ends, though a run may meet a fault. */
void generate_model(uint64_t seed, seep_buffer *text);

#endif
