#include "plan/derive.h"

#include "ir/passes.h"

typedef struct deriver {
    seep_context *context;
    const seep_frontier *frontier;
    const seep_strata *plan;
    const seep_launch *launch;
    const seep_planned_stratum *strata;
    const seep_start *starts;
    seep_program *program;
    uint32_t place;
    bool direct;                  /* each stratum has one start */
    seep_operand start;           /* otherwise, the one that the run has drawn */
    int64_t *column;              /* scratch: a value for each start, or for each stratum */
    int64_t *by_stratum;          /* likewise */
    uint32_t *pending;            /* scratch for the alias method */
    SEEP_VECTOR(int64_t) columns; /* of each input in turn */
} deriver;

static seep_status add(deriver *self, seep_op op, uint32_t result, uint32_t link, seep_operand a,
                       seep_operand b)
{
    return SEEP_PUSH(
        self->context, &self->program->code,
        (seep_instruction){.op = op, .result = result, .link = link, .place = self->place, .a = a, .b = b});
}

static seep_status add_unary(deriver *self, seep_op op, uint32_t result, seep_operand a)
{
    return add(self, op, result, 0, a, seep_constant(0));
}

static seep_range range_of(const int64_t *values, size_t count)
{
    seep_range range = SEEP_NO_VALUE;
    for (size_t i = 0; i < count; i++)
        range = seep_range_union(range, (seep_range){values[i], values[i]});
    return range;
}

/* Makes `value` hold one of `values`. Its variable is the one to set, or SEEP_NONE for a new one if any is
 * needed. Returns through *varies whether the caller still has to set it. */
static seep_status prepare(deriver *self, const int64_t *values, size_t count, seep_operand *value,
                           bool *varies)
{
    value->range = range_of(values, count);
    *varies = value->range.low < value->range.high;
    if (seep_is_constant(*value))
        return *varies
                   ? seep_program_add_variable(self->context, self->program, value->range, &value->variable)
                   : SEEP_OK;
    return *varies ? SEEP_OK
                   : add_unary(self, SEEP_OP_MOVE, value->variable, seep_constant(value->range.low));
}

/* Gives each run the value in `by_stratum` of its stratum. */
static seep_status give_by_stratum(deriver *self, seep_operand *value)
{
    const size_t count = self->launch->stratum_count;
    bool varies = false;
    SEEP_TRY(prepare(self, self->by_stratum, count, value, &varies));
    for (size_t i = 0; varies && i < count; i++)
        SEEP_TRY(SEEP_PUSH(self->context, &self->columns, self->by_stratum[i]));
    return varies ? SEEP_PUSH(self->context, &self->program->inputs, value->variable) : SEEP_OK;
}

/* Gives each run the value in `column` at `index`. */
static seep_status look_up(deriver *self, seep_operand index, seep_operand *value)
{
    const uint32_t table = (uint32_t)self->program->tables.count;
    bool varies = false;
    SEEP_TRY(prepare(self, self->column, self->launch->start_count, value, &varies));
    for (size_t i = 0; varies && i < self->launch->start_count; i++)
        SEEP_TRY(SEEP_PUSH(self->context, &self->program->tables, self->column[i]));
    return varies ? add(self, SEEP_OP_LOOKUP, value->variable, table, index, seep_constant(0)) : SEEP_OK;
}

/* Gives each run the value in `column` of its start. */
static seep_status give_by_start(deriver *self, seep_operand *value)
{
    if (!self->direct)
        return look_up(self, self->start, value);
    for (size_t i = 0; i < self->launch->stratum_count; i++)
        self->by_stratum[i] = self->column[self->strata[i].first_start - self->launch->first_start];
    return give_by_stratum(self, value);
}

/* Vose's alias method over starts `first` to `end` - 1: one is drawn uniformly, and kept with the chance
 * whose bits go in `column`; otherwise its alias is taken. */
static void build_aliases(const deriver *self, uint32_t first, uint32_t end, int64_t *aliases)
{
    seep_sum total = {0};
    for (uint32_t i = first; i < end; i++)
        seep_sum_add(&total, self->starts[i].mass);
    uint32_t light = first, heavy = end; /* two stacks, from the two ends of `pending` */
    for (uint32_t i = first; i < end; i++) {
        const double load = self->starts[i].mass / seep_sum_value(total) * (end - first);
        self->column[i] = seep_real_to_bits(load);
        aliases[i] = i;
        self->pending[load < 1 ? light++ : --heavy] = i;
    }
    while (light > first && heavy < end) {
        const uint32_t taker = self->pending[--light], giver = self->pending[heavy];
        const double left =
            seep_real_from_bits(self->column[giver]) - (1 - seep_real_from_bits(self->column[taker]));
        aliases[taker] = giver;
        self->column[giver] = seep_real_to_bits(SEEP_MAX(left, 0.0));
        if (left < 1)
            self->pending[light++] = self->pending[heavy++];
    }
    for (uint32_t i = first; i < end; i++)
        self->column[i] = aliases[i] == i ? seep_real_to_bits(1) : self->column[i];
}

static seep_status new_value(deriver *self, seep_range range, seep_operand *value)
{
    value->range = range;
    return seep_program_add_variable(self->context, self->program, range, &value->variable);
}

static seep_status draw_start(deriver *self)
{
    const seep_launch *launch = self->launch;
    seep_operand ends[2] = {seep_constant(0), seep_constant(0)}, slot, chance = seep_constant(0), keep;
    for (size_t end = 0; end < 2; end++) {
        for (size_t i = 0; i < launch->stratum_count; i++)
            self->by_stratum[i] = (int64_t)(self->strata[i].first_start - launch->first_start +
                                            end * (self->strata[i].start_count - 1));
        SEEP_TRY(give_by_stratum(self, &ends[end]));
    }
    int64_t *aliases = self->by_stratum;
    for (size_t i = 0; i < launch->stratum_count; i++) {
        const uint32_t first = (uint32_t)(self->strata[i].first_start - launch->first_start);
        if (i == 0 || self->strata[i].first_start != self->strata[i - 1].first_start)
            build_aliases(self, first, first + (uint32_t)self->strata[i].start_count, aliases);
    }
    const seep_range starts = {0, (int64_t)launch->start_count - 1};
    SEEP_TRY(new_value(self, starts, &slot));
    SEEP_TRY(new_value(self, starts, &self->start));
    SEEP_TRY(new_value(self, (seep_range){0, 1}, &keep));
    SEEP_TRY(add(self, SEEP_OP_UNIFORM, slot.variable, 0, ends[0], ends[1]));
    SEEP_TRY(look_up(self, slot, &chance));
    SEEP_TRY(add_unary(self, SEEP_OP_BERNOULLI, keep.variable, chance));
    seep_operand alias = seep_constant(0);
    memcpy(self->column, aliases, launch->start_count * sizeof *aliases);
    SEEP_TRY(look_up(self, slot, &alias));
    SEEP_TRY(add_unary(self, SEEP_OP_IF, SEEP_NONE, keep));
    SEEP_TRY(add_unary(self, SEEP_OP_MOVE, self->start.variable, slot));
    SEEP_TRY(add_unary(self, SEEP_OP_ELSE, SEEP_NONE, seep_constant(0)));
    SEEP_TRY(add_unary(self, SEEP_OP_MOVE, self->start.variable, alias));
    return add_unary(self, SEEP_OP_END_IF, SEEP_NONE, seep_constant(0));
}

static seep_status restore_state(deriver *self)
{
    const seep_frontier *frontier = self->frontier;
    const seep_program *model = frontier->program;
    for (uint32_t i = (uint32_t)model->secrets.count; frontier->value && i < model->variables.count; i++) {
        if (model->variables.items[i].first > self->launch->pc ||
            model->variables.items[i].last < self->launch->pc)
            continue;
        for (size_t start = 0; start < self->launch->start_count; start++)
            self->column[start] = frontier->value(frontier->states, self->starts[start].halt, i);
        SEEP_TRY(give_by_start(self, &(seep_operand){.variable = i}));
    }
    return SEEP_OK;
}

static seep_status give_known_secrets(deriver *self)
{
    const size_t width = self->plan->secrets.count;
    for (size_t i = 0; i < width; i++) {
        if (self->frontier->program->variables.items[self->plan->secrets.items[i]].last < self->launch->pc)
            continue;
        for (size_t stratum = 0; stratum < self->launch->stratum_count; stratum++)
            self->by_stratum[stratum] = self->plan->row_values.items[self->strata[stratum].row * width + i];
        SEEP_TRY(give_by_stratum(self, &(seep_operand){.variable = self->plan->secrets.items[i]}));
    }
    return SEEP_OK;
}

typedef enum aspect { LOW_END, HIGH_END, IS_FREE } aspect;

static seep_status give_aspect(deriver *self, uint32_t secret, aspect wanted, seep_operand *value)
{
    const seep_range whole = self->program->variables.items[secret].range;
    for (size_t i = 0; i < self->launch->start_count; i++) {
        const uint32_t class = self->starts[i].class;
        const seep_range *bound = seep_divides(self->frontier, class, secret)
                                      ? seep_class_bound(self->frontier, class, secret)
                                      : NULL;
        const seep_range range = bound ? *bound : whole;
        self->column[i] = wanted == IS_FREE ? !bound : wanted == LOW_END ? range.low : range.high;
    }
    *value = seep_constant(0);
    return give_by_start(self, value);
}

static seep_status draw_secret(deriver *self, uint32_t secret)
{
    const seep_program *model = self->frontier->program;
    const uint32_t prior = model->secrets.items[secret].prior;
    seep_operand low, high, is_free = seep_constant(0);
    if (seep_distribution_segments(model, prior).count > 1)
        SEEP_TRY(give_aspect(self, secret, IS_FREE, &is_free));
    if (is_free.range.low == 0) {
        SEEP_TRY(give_aspect(self, secret, LOW_END, &low));
        SEEP_TRY(give_aspect(self, secret, HIGH_END, &high));
        SEEP_TRY(add(self, SEEP_OP_UNIFORM, secret, 0, low, high));
    }
    if (!seep_is_constant(is_free))
        SEEP_TRY(add_unary(self, SEEP_OP_IF, SEEP_NONE, is_free));
    if (is_free.range.high == 1)
        SEEP_TRY(add(self, SEEP_OP_CHOOSE, secret, prior, seep_constant(0), seep_constant(0)));
    for (seep_op op = SEEP_OP_ELSE; !seep_is_constant(is_free) && op <= SEEP_OP_END_IF; op++)
        SEEP_TRY(add_unary(self, op, SEEP_NONE, seep_constant(0)));
    return SEEP_PUSH(self->context, &self->program->outputs, secret);
}

static seep_status draw_secrets(deriver *self)
{
    seep_operand class;
    for (size_t i = 0; i < self->launch->start_count; i++)
        self->column[i] = self->starts[i].class;
    SEEP_TRY(new_value(self, range_of(self->column, self->launch->start_count), &class));
    SEEP_TRY(give_by_start(self, &class));
    SEEP_TRY(SEEP_PUSH(self->context, &self->program->outputs, class.variable));
    for (size_t i = 0; i < self->plan->secrets.count; i++)
        SEEP_TRY(draw_secret(self, self->plan->secrets.items[i]));
    return SEEP_OK;
}

static seep_status copy_code(deriver *self, uint32_t first, uint32_t end)
{
    for (const seep_instruction *at = self->frontier->program->code.items + first; first++ < end; at++)
        if (at->op != SEEP_OP_CUT)
            SEEP_TRY(SEEP_PUSH(self->context, &self->program->code, *at));
    return SEEP_OK;
}

/* From inside an arm, what follows is the rest of that arm and what follows the branch. From inside the body
 * of a loop, it is the rest of the body and then the whole loop. */
static seep_status copy_rest(deriver *self)
{
    const seep_program *model = self->frontier->program;
    const seep_instruction *code = model->code.items;
    for (uint32_t pc = self->launch->pc, end = 0; pc < model->code.count; pc = end) {
        const seep_op op = code[pc].op;
        end = op == SEEP_OP_ELSE ? code[pc].link + 1 : seep_statement_end(model, pc);
        if (op == SEEP_OP_REPEAT)
            SEEP_TRY(copy_code(self, code[pc].link, end));
        else if (op != SEEP_OP_ELSE && op != SEEP_OP_END_IF)
            SEEP_TRY(copy_code(self, pc, end));
        if (op == SEEP_OP_RETURN)
            break;
    }
    return SEEP_OK;
}

static seep_status transpose_inputs(deriver *self, seep_derived *derived)
{
    const size_t inputs = self->program->inputs.count, strata = derived->strata;
    SEEP_TRY(SEEP_RESERVE(self->context, &derived->inputs, inputs * strata));
    for (size_t i = 0; i < self->columns.count; i++)
        derived->inputs.items[i % strata * inputs + i / strata] = self->columns.items[i];
    derived->inputs.count = self->columns.count;
    return SEEP_OK;
}

static seep_status derive(deriver *self, seep_derived *derived)
{
    const seep_program *model = self->frontier->program;
    const seep_launch *launch = self->launch;
    seep_program *program = self->program;
    SEEP_TRY(SEEP_NEW(self->context, self->column, launch->start_count));
    SEEP_TRY(SEEP_NEW(self->context, self->pending, launch->start_count));
    SEEP_TRY(SEEP_NEW(self->context, self->by_stratum, SEEP_MAX(launch->start_count, launch->stratum_count)));
    SEEP_TRY(seep_program_copy(self->context, model, program));
    program->code.count = program->secrets.count = program->outputs.count = 0;
    for (size_t i = 0; i < launch->stratum_count; i++)
        self->direct = self->direct && self->strata[i].start_count == 1;
    if (!self->direct)
        SEEP_TRY(draw_start(self));
    SEEP_TRY(restore_state(self));
    if (launch->kind != SEEP_KIND_ABSTRACT)
        SEEP_TRY(launch->kind == SEEP_KIND_SAMPLED ? draw_secrets(self) : give_known_secrets(self));
    derived->strata = (uint32_t)launch->stratum_count;
    derived->row_outputs = program->outputs.count;
    for (size_t i = 0; i < model->outputs.count; i++)
        SEEP_TRY(SEEP_PUSH(self->context, &program->outputs, model->outputs.items[i]));
    SEEP_TRY(copy_rest(self));
    SEEP_TRY(seep_program_link(self->context, program));
    SEEP_TRY(seep_prune(self->context, program));
    return transpose_inputs(self, derived);
}

seep_status seep_derive(seep_context *context, const seep_frontier *frontier, const seep_strata *strata,
                        const seep_launch *launch, seep_derived *derived)
{
    deriver self = {.context = context,
                    .frontier = frontier,
                    .plan = strata,
                    .launch = launch,
                    .strata = strata->strata.items + launch->first_stratum,
                    .starts = frontier->starts.items + launch->first_start,
                    .program = &derived->program,
                    .place = frontier->program->code.items[launch->pc].place,
                    .direct = true};
    const seep_status status = derive(&self, derived);
    seep_free(context, self.column);
    seep_free(context, self.by_stratum);
    seep_free(context, self.pending);
    seep_free(context, self.columns.items);
    return status;
}

void seep_derived_free(seep_context *context, seep_derived *derived)
{
    seep_program_free(context, &derived->program);
    seep_free(context, derived->inputs.items);
    *derived = (seep_derived){0};
}

void seep_derived_pack(const seep_derived *derived, seep_buffer *buffer)
{
    seep_buffer_add_u64(buffer, derived->strata);
    seep_buffer_add_u64(buffer, derived->row_outputs);
    SEEP_BUFFER_ADD_VECTOR(buffer, &derived->inputs);
    seep_program_pack(&derived->program, buffer);
}

seep_status seep_derived_unpack(seep_cursor *cursor, const seep_source *source, seep_derived *derived)
{
    derived->strata = (uint32_t)seep_cursor_u64(cursor);
    derived->row_outputs = seep_cursor_u64(cursor);
    SEEP_CURSOR_VECTOR(cursor, &derived->inputs);
    return seep_program_unpack(cursor, source, &derived->program);
}
