/* seep explain: gathers what lowering, decomposition and the choice of method have to say. */
#include "plan/explain.h"
#include "analysis/runs.h"

#include <stdlib.h>

typedef struct explainer {
    seep_context *context;
    const seep_model *model;
    seep_options options; /* borrows from the caller's */
    seep_lowered lowered;
    seep_decomposition decomposition;
    seep_study study;
    seep_survey *survey;
    SEEP_VECTOR(seep_cut_summary) cuts;
    seep_buffer heading, text;
} explainer;

/* A model that faults or passes a limit can still be explained, so that is reported in the text. */
static seep_status plan(explainer *self, seep_method method, seep_status *outcome)
{
    seep_survey_free(self->survey);
    seep_study_end(&self->study);
    self->survey = NULL;
    self->options.method = method;
    self->study = (seep_study){.context = self->context, .model = self->model, .options = &self->options};
    SEEP_TRY(seep_study_begin(&self->study));
    *outcome = seep_study_plan(&self->study, &self->survey);
    return *outcome == SEEP_ERROR_INPUT || *outcome == SEEP_ERROR_LIMIT ? SEEP_OK : *outcome;
}

static seep_status describe_choice(explainer *self, seep_method asked)
{
    seep_status outcome = SEEP_OK;
    if (asked != SEEP_METHOD_AUTO && asked != SEEP_METHOD_HYBRID) {
        seep_buffer_print(&self->heading, "Method: %s, as asked; it makes no use of the cuts below.",
                          seep_method_name(asked));
        return SEEP_OK;
    }
    SEEP_TRY(plan(self, asked, &outcome));
    const seep_error *error = &self->context->error;
    const seep_summary *summary = &self->study.result->summary;
    if (outcome == SEEP_OK)
        seep_buffer_print(&self->heading, "Method: %s, since %s.", summary->method, summary->reason);
    else if (error->line > 0)
        seep_buffer_print(&self->heading, "The analysis fails at line %llu: %s.",
                          (unsigned long long)error->line, error->message);
    else
        seep_buffer_print(&self->heading, "The analysis fails: %s.", error->message);
    return SEEP_OK;
}

static seep_status count_components(explainer *self)
{
    seep_status outcome = SEEP_OK;
    if (self->options.method != SEEP_METHOD_HYBRID && !self->model->annotated)
        SEEP_TRY(plan(self, SEEP_METHOD_HYBRID, &outcome));
    if (outcome != SEEP_OK || !self->survey || self->survey->method != SEEP_METHOD_HYBRID)
        return SEEP_OK;
    const seep_strata *strata = &((const seep_run_survey *)self->survey)->strata;
    SEEP_FOR_EACH (const seep_planned_component, part, &strata->components) {
        if (self->cuts.count == 0 || self->cuts.items[self->cuts.count - 1].pc != part->pc)
            SEEP_TRY(SEEP_PUSH(self->context, &self->cuts,
                               (seep_cut_summary){.pc = part->pc, .kind = part->kind}));
        self->cuts.items[self->cuts.count - 1].components++;
        self->cuts.items[self->cuts.count - 1].probability += part->probability;
    }
    return SEEP_OK;
}

static seep_status explain(explainer *self, seep_explanation form)
{
    const seep_lower_request request = {.cuts = true, .remarks = true};
    SEEP_TRY(seep_model_lower(self->context, self->model, &self->options, request, &self->lowered));
    if (!self->model->annotated)
        SEEP_TRY(seep_decompose(self->context, &self->lowered.program, &self->decomposition));
    if (form == SEEP_EXPLAIN_SOURCE) {
        SEEP_TRY(describe_choice(self, self->options.method));
        SEEP_TRY(self->heading.status);
        SEEP_TRY(count_components(self));
    }
    const seep_findings findings = {.ast = &self->model->ast,
                                    .lowered = &self->lowered,
                                    .decomposition = &self->decomposition,
                                    .heading = seep_buffer_text(&self->heading),
                                    .cuts = self->cuts.items,
                                    .cut_count = self->cuts.count};
    return form == SEEP_EXPLAIN_SOURCE ? seep_explain_source(&findings, &self->text)
                                       : seep_explain_graph(&findings, &self->text);
}

seep_status seep_model_explain(const seep_model *model, const seep_options *options, seep_explanation form,
                               char **text, seep_error *error)
{
    seep_context context;
    explainer self = {.context = &context,
                      .model = model,
                      .options = *seep_options_or_defaults(options),
                      .study = {.context = &context},
                      .heading = {.context = &context},
                      .text = {.context = &context}};
    self.options.measures = 0;
    self.options.gain = NULL;
    self.options.keep_channel = false;
    seep_options_start(&self.options, 1, &context);
    seep_status status = explain(&self, form);
    char *copy = status == SEEP_OK ? strdup(seep_buffer_text(&self.text)) : NULL;
    if (copy)
        *text = copy;
    else if (status == SEEP_OK)
        status = seep_fail(&context, SEEP_ERROR_LIMIT, "the system is out of memory");
    seep_survey_free(self.survey);
    seep_study_end(&self.study);
    seep_lowered_free(&context, &self.lowered);
    seep_free(&context, self.decomposition.decisions.items);
    seep_free(&context, self.cuts.items);
    seep_buffer_free(&self.heading);
    seep_buffer_free(&self.text);
    return seep_context_finish(&context, status, error);
}
