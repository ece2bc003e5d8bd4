/* What lies behind the public model handle. */
#ifndef SEEP_ANALYSIS_MODEL_H
#define SEEP_ANALYSIS_MODEL_H

#include "api/options.h"
#include "ir/lower.h"
#include "seep/model.h"

struct seep_model {
    seep_ast ast;
    bool annotated; /* it has a simulate statement */
};

/* Lowers the model under the constants and limits of `options`. Of `request`, only the switches count. */
seep_status seep_model_lower(seep_context *context, const seep_model *model, const seep_options *options,
                             seep_lower_request request, seep_lowered *lowered);

#endif
