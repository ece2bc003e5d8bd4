/* What every method shares: the lowered model, the result, and the frame of a survey. */
#include "analysis/study.h"

#include "base/checksum.h"
#include "data/gain.h"

#include <inttypes.h>
#include <math.h>

/* With neither --samples nor --precision, sampling ends after about two minutes of one core's work. */
static const double MOST_DEFAULT_WORK = 1.2e11;

/* What is valid, but seldom means what its author thinks. */
static seep_status warn_of_slips(seep_study *study)
{
    const seep_ast *ast = &study->model->ast;
    for (size_t i = 0; i < ast->doubts.count; i++)
        SEEP_TRY(seep_result_warn(study->context, study->result, "line %" PRIu32 ": %s",
                                  ast->doubts.items[i].line, ast->doubts.items[i].text));
    const seep_expr *floor = study->lowered.floor;
    if (!floor)
        return SEEP_OK;
    return seep_result_warn(study->context, study->result,
                            "line %" PRIu32
                            ": '%s' is used as a real number, but it is 0, since division of integers "
                            "rounds down; write its numerator as a decimal, as in 1.0/3",
                            seep_source_line(&ast->source, floor->place), floor->symbol->name);
}

seep_status seep_study_begin(seep_study *study)
{
    seep_context *context = study->context;
    const seep_options *options = study->options;
    if (!study->model)
        return seep_fail(context, SEEP_ERROR_INPUT, "rank 0 was given no model");
    const bool cuts = options->method == SEEP_METHOD_AUTO || options->method == SEEP_METHOD_HYBRID;
    SEEP_TRY(seep_model_lower(context, study->model, options, (seep_lower_request){.cuts = cuts},
                              &study->lowered));
    study->prior_entropy = seep_prior_entropy_of(&study->lowered.program);
    if (options->gain)
        SEEP_TRY(seep_gain_read(context, options->gain, &study->gain));
    SEEP_TRY(seep_result_new(context, options, seep_method_name(options->method), &study->result));
    return warn_of_slips(study);
}

void seep_study_end(seep_study *study)
{
    seep_result_free(study->result);
    seep_gain_free(study->context, &study->gain);
    seep_lowered_free(study->context, &study->lowered);
}

seep_status seep_study_doubt_steps(seep_study *study)
{
    return seep_result_doubt(study->context, study->result,
                             "some runs were cut off after %" PRIu64
                             " passes of loops, and count as never ending; "
                             "if they would end, raise --max-steps",
                             study->options->max_steps);
}

seep_survey *seep_survey_start(seep_survey *survey, const seep_survey_type *type, seep_study *study,
                               seep_method method)
{
    seep_context *context = study->context;
    *survey = (seep_survey){.type = type,
                            .study = study,
                            .method = method,
                            .orders = {.context = context},
                            .identity = {.context = context},
                            .crew = {.context = context},
                            .campaign = {.options = study->options, .review = type->review, .self = survey}};
    seep_order_heading(&survey->orders, &study->model->ast.source);
    return survey;
}

uint64_t seep_survey_cap(const seep_survey *survey, double least, double most)
{
    if (survey->study->options->precision > 0)
        return UINT64_C(1) << 50U;
    return (uint64_t)fmax(least, fmin(most, MOST_DEFAULT_WORK / survey->work_per_sample));
}

/* Constants are listed in the model's order, whatever the order of -D. */
seep_status seep_survey_identify(seep_survey *survey)
{
    const seep_ast *ast = &survey->study->model->ast;
    const seep_options *options = survey->study->options;
    seep_buffer *identity = &survey->identity;
    seep_buffer_print(identity, "model: text with checksum %016" PRIx64 "\n",
                      seep_checksum(ast->source.text, ast->source.length));
    for (size_t i = 0; i < ast->symbols.count; i++)
        for (size_t j = 0; j < options->defines.count; j++)
            if (ast->symbols.items[i]->role == SEEP_ROLE_CONSTANT &&
                strcmp(ast->symbols.items[i]->name, options->defines.items[j].name) == 0)
                seep_buffer_print(identity, "-D %s: %s\n", options->defines.items[j].name,
                                  options->defines.items[j].value);
    seep_buffer_print(identity, "method in use: %s\n", seep_method_name(survey->method));
    survey->campaign.identity = seep_buffer_text(identity);
    return identity->status;
}

void seep_survey_free(seep_survey *survey)
{
    if (!survey)
        return;
    survey->type->free(survey);
    seep_crew_free(&survey->crew);
    seep_buffer_free(&survey->orders);
    seep_buffer_free(&survey->identity);
    seep_free(survey->study->context, survey);
}
