/* The leakage of a model by the plainest means: it walks the tree once for every secret and every sequence
 * of draws. It shares no code with lowering or the engines, and knows only what the generator writes. */
#ifndef SEEP_TESTS_ENUMERATOR_H
#define SEEP_TESTS_ENUMERATOR_H

#include "lang/ast.h"

typedef struct enumeration {
    bool faults;
    bool too_large; /* it gave up */
    double leakage, prior_entropy;
} enumeration;

enumeration enumerate_model(const seep_ast *ast);

#endif
