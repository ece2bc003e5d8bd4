/* The rest of the program from any point is a possible component. Going from the leaves to the root, each is
 * costed: precise analysis by its random paths, sampling by its outputs. Going down again, a cut is made
 * wherever precise analysis first meets one that is cheaper to sample. */
#include "plan/decompose.h"

#include "ir/passes.h"

#include <math.h>

/* The paths that are worth following precisely to reach a point where abstraction applies. */
static const double LOG2_PATHS_TO_ABSTRACTION = 14;

typedef struct component {
    double log2_paths;
    double log2_dependent_paths; /* up to the last read of a secret */
    bool abstraction_ahead;
    uint32_t sampled_at; /* the one cut, not abstract, that every run from here comes to; or SEEP_NONE */
    bool decides, joined, reached;
    seep_treatment treatment;
} component;

typedef struct planner {
    seep_context *context;
    seep_program *program;
    seep_decomposition *decomposition;
    uint32_t *reads;
    double *values; /* by variable: how many it may take */
    uint32_t *draws_before;
    component *components;
    seep_program *cut_program;
} planner;

static double values_of(const planner *self, seep_operand operand)
{
    const double in_range = seep_range_size(operand.range);
    const bool counted = !seep_is_constant(operand) && operand.variable >= self->program->secrets.count &&
                         self->program->variables.items[operand.variable].array == SEEP_NONE;
    return counted ? SEEP_MIN(self->values[operand.variable], in_range) : in_range;
}

static double estimate_outputs(planner *self)
{
    const seep_program *program = self->program;
    uint32_t loop_end = 0;
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_instruction *instruction = &program->code.items[pc];
        self->draws_before[pc + 1] = self->draws_before[pc] + seep_op_draws(instruction->op);
        loop_end = instruction->op == SEEP_OP_LOOP ? SEEP_MAX(loop_end, instruction->link) : loop_end;
        if (instruction->result == SEEP_NONE)
            continue;
        const bool follows_operands = instruction->op <= SEEP_OP_LOOKUP && pc >= loop_end;
        self->values[instruction->result] +=
            follows_operands ? values_of(self, instruction->a) * values_of(self, instruction->b) : 0x1p64;
    }
    double log2_outputs = 0;
    for (size_t i = 0; i < program->outputs.count; i++) {
        const uint32_t output = program->outputs.items[i];
        const double values = values_of(self, (seep_operand){program->variables.items[output].range, output});
        log2_outputs += log2(SEEP_MAX(values, 1));
    }
    return log2_outputs;
}

static void decide(const planner *self, uint32_t pc, component *here)
{
    here->decides = true;
    if (here->log2_paths <= self->decomposition->log2_outputs + 1e-9)
        here->treatment = SEEP_TREAT_PRECISELY;
    else if (self->reads[pc] == SEEP_NONE)
        here->treatment = SEEP_TREAT_ABSTRACT;
    else if (here->abstraction_ahead && here->log2_dependent_paths <= LOG2_PATHS_TO_ABSTRACTION)
        here->treatment = SEEP_TREAT_ONWARD;
    else
        here->treatment = SEEP_TREAT_SAMPLED;
    here->abstraction_ahead = here->abstraction_ahead || here->treatment == SEEP_TREAT_ABSTRACT;
    here->sampled_at = here->treatment == SEEP_TREAT_SAMPLED ? pc : SEEP_NONE;
}

/* A loop is costed at its start, so here a REPEAT leads out of it. */
static size_t onward(const seep_program *program, uint32_t pc, uint32_t next[2])
{
    const size_t count = seep_successors(program, pc, next);
    next[0] = SEEP_MAX(next[0], pc + 1);
    return count;
}

static void cost(const planner *self, uint32_t pc)
{
    const seep_instruction *instruction = &self->program->code.items[pc];
    component *here = &self->components[pc];
    uint32_t next[2];
    const size_t count = onward(self->program, pc, next);
    here->sampled_at = count > 0 ? self->components[next[0]].sampled_at : SEEP_NONE;
    for (size_t i = 0; i < count; i++) {
        const component *after = &self->components[next[i]];
        here->log2_paths = SEEP_MAX(here->log2_paths, after->log2_paths);
        here->log2_dependent_paths = SEEP_MAX(here->log2_dependent_paths, after->log2_dependent_paths);
        here->abstraction_ahead = here->abstraction_ahead || after->abstraction_ahead;
    }
    if (count == 2 && here->sampled_at != self->components[next[1]].sampled_at) {
        here->joined = here->sampled_at != SEEP_NONE && self->components[next[1]].sampled_at != SEEP_NONE;
        here->decides = here->joined;
        here->treatment = SEEP_TREAT_SAMPLED;
        here->sampled_at = here->joined ? pc : SEEP_NONE;
    }
    const bool loop_draws =
        instruction->op == SEEP_OP_LOOP && self->draws_before[instruction->link] > self->draws_before[pc];
    if (loop_draws || seep_op_draws(instruction->op)) {
        const double bits = loop_draws ? INFINITY : log2(seep_draw_outcomes(self->program, instruction));
        here->log2_paths += bits;
        here->log2_dependent_paths = self->reads[pc] == SEEP_NONE ? 0 : here->log2_dependent_paths + bits;
        decide(self, pc, here);
    }
}

/* A private variable is drawn where it is first used, not where it is declared. */
static uint32_t place_of(const seep_program *program, uint32_t pc)
{
    while (program->code.items[pc].floating)
        pc++;
    return program->code.items[pc].place;
}

static seep_status cut(planner *self)
{
    const seep_program *program = self->program;
    seep_program *made = self->cut_program;
    self->components[0].reached = true;
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const component *here = &self->components[pc];
        const bool decides = here->reached && here->decides;
        const uint32_t place = decides ? place_of(program, pc) : 0;
        if (decides)
            SEEP_TRY(SEEP_PUSH(self->context, &self->decomposition->decisions,
                               (seep_decision){(uint32_t)made->code.count, place, here->treatment,
                                               here->log2_paths, here->joined}));
        if (decides && here->treatment >= SEEP_TREAT_SAMPLED)
            SEEP_TRY(SEEP_PUSH(self->context, &made->code,
                               seep_cut(here->treatment == SEEP_TREAT_ABSTRACT, place)));
        SEEP_TRY(SEEP_PUSH(self->context, &made->code, program->code.items[pc]));
        uint32_t next[2];
        const bool goes_on = here->reached && (!decides || here->treatment == SEEP_TREAT_ONWARD);
        for (size_t i = goes_on ? onward(program, pc, next) : 0; i-- > 0;)
            self->components[next[i]].reached = true;
    }
    return SEEP_OK;
}

static seep_status decompose(planner *self)
{
    seep_program *program = self->program;
    SEEP_TRY(seep_find_secret_reads(self->context, program, &self->reads));
    SEEP_TRY(SEEP_NEW(self->context, self->values, program->variables.count));
    SEEP_TRY(SEEP_NEW(self->context, self->draws_before, program->code.count + 1));
    SEEP_TRY(SEEP_NEW(self->context, self->components, program->code.count));
    self->decomposition->log2_outputs = estimate_outputs(self);
    for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;)
        cost(self, pc);
    SEEP_TRY(cut(self));
    seep_free(self->context, program->code.items);
    program->code = self->cut_program->code;
    *self->cut_program = (seep_program){0};
    return seep_program_link(self->context, program);
}

seep_status seep_decompose(seep_context *context, seep_program *program, seep_decomposition *decomposition)
{
    seep_program cut_program = {0};
    planner self = {
        .context = context, .program = program, .decomposition = decomposition, .cut_program = &cut_program};
    const seep_status status = decompose(&self);
    seep_free(context, self.reads);
    seep_free(context, self.values);
    seep_free(context, self.draws_before);
    seep_free(context, self.components);
    seep_program_free(context, &cut_program);
    return status;
}
