/* Analysis of a model. Options may be NULL for the defaults. */
#ifndef SEEP_MODEL_H
#define SEEP_MODEL_H

#include "cluster.h"
#include "options.h"
#include "result.h"

typedef struct seep_model seep_model;

typedef enum seep_explanation { SEEP_EXPLAIN_SOURCE, SEEP_EXPLAIN_DOT } seep_explanation;

/* Reads a model from `size` bytes in any encoding of the language. Diagnostics call it `name`. */
SEEP_API seep_status seep_model_parse(const char *name, const void *bytes, size_t size, seep_model **model,
                                      seep_error *error);

/* Reads a model from a file; "-" is standard input. */
SEEP_API seep_status seep_model_load(const char *path, seep_model **model, seep_error *error);

SEEP_API void seep_model_free(seep_model *model);

/* The name, and the text as UTF-8 with \n line ends. The model owns both. */
SEEP_API const char *seep_model_name(const seep_model *model);
SEEP_API const char *seep_model_text(const seep_model *model);

/* Fails, naming the nearest, unless the model has a constant of this name. */
SEEP_API seep_status seep_model_require_constant(const seep_model *model, const char *name,
                                                 seep_error *error);

/* Checks all that can be checked without running the model, under the constants in `options`. */
SEEP_API seep_status seep_model_check(const seep_model *model, const seep_options *options,
                                      seep_error *error);

/* The source with its ranges, cut points and choices of method, or its control-flow graph. The caller
 * passes *text to free(). */
SEEP_API seep_status seep_model_explain(const seep_model *model, const seep_options *options,
                                        seep_explanation form, char **text, seep_error *error);

/* Collective; every rank gets the same status and error. Rank 0 gives the model and the options, and gets
 * the result. Other ranks may pass a NULL model and get a NULL result; of their options only the stop flag
 * and the memory limit count. */
SEEP_API seep_status seep_model_analyze(const seep_model *model, const seep_options *options,
                                        seep_cluster *cluster, seep_result **result, seep_error *error);

#endif
