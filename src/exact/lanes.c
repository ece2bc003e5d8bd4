/* Runs lanes of states through the code between stations. */
#include "exact/kernels.h"

static seep_view variable_view(const seep_exact *engine, uint32_t variable)
{
    const seep_bitfield field = engine->layout.fields[variable];
    return (seep_view){seep_lane_word(&engine->lanes, field.word), field};
}

static seep_view constant_view(const seep_exact *engine, int64_t value)
{
    return (seep_view){engine->lanes.classes, {.low = value}};
}

/* A secret's values are gathered into `scratch`. */
static seep_view view_of(const seep_exact *engine, seep_operand operand, uint64_t *scratch)
{
    if (seep_is_constant(operand))
        return constant_view(engine, operand.range.low);
    if (!seep_is_secret(engine, operand))
        return variable_view(engine, operand.variable);
    const seep_range *ranges = engine->batch.boxes.items + engine->slots[operand.variable];
    const size_t width = engine->batch.open.count, count = engine->lanes.count;
    if (engine->batch.classes.count == 1)
        return constant_view(engine, ranges->low);
    for (size_t i = 0; i < count; i++)
        scratch[i] = (uint64_t)ranges[engine->lanes.classes[i] * width].low;
    return (seep_view){scratch, {.mask = UINT64_MAX}};
}

static int64_t get(seep_view view, size_t lane)
{
    return seep_bitfield_get(view.field, view.column[lane]);
}

static void put(seep_view view, size_t lane, int64_t value)
{
    view.column[lane] = seep_bitfield_put(view.field, view.column[lane], value);
}

/* Returns false if it faults. */
static bool compute_one(const seep_exact *engine, const seep_instruction *instruction, size_t lane, int64_t a,
                        int64_t b, int64_t *result)
{
    const uint32_t element = instruction->link + (uint32_t)a;
    switch (instruction->op) {
    case SEEP_OP_INDEX:
        return !__builtin_sub_overflow(a, b, result) && *result >= 0 && *result < instruction->link;
    case SEEP_OP_LOOKUP:
        *result = engine->program.tables.items[element];
        return true;
    case SEEP_OP_LOAD:
        *result = element < engine->program.secrets.count
                      ? seep_class_range(engine, engine->lanes.classes[lane], element).low
                      : get(variable_view(engine, element), lane);
        return true;
    default:
        return seep_op_apply(instruction->op, a, b, result);
    }
}

static seep_status compute_each(seep_exact *engine, uint32_t pc, seep_view a, seep_view b)
{
    const seep_instruction *instruction = &engine->program.code.items[pc];
    const seep_lanes *lanes = &engine->lanes;
    for (size_t i = 0; i < lanes->count; i++) {
        if (lanes->resume[i] > pc)
            continue;
        const int64_t x = get(a, i), y = get(b, i);
        int64_t result = 0;
        if (instruction->op == SEEP_OP_STORE)
            put(variable_view(engine, instruction->link + (uint32_t)x), i, y);
        else if (compute_one(engine, instruction, i, x, y, &result))
            put(variable_view(engine, instruction->result), i, result);
        else
            return seep_fault(engine->context, &engine->program.source, instruction, x, y);
    }
    engine->report.work += SEEP_COST_SCALAR * (double)lanes->count;
    return SEEP_OK;
}

/* Does a LOAD or a STORE in a vector kernel, if the array lies in one word. */
static bool index_in_word(const seep_exact *engine, uint32_t pc, seep_view a, seep_view b)
{
    const seep_instruction *instruction = &engine->program.code.items[pc];
    const seep_variable *first = &engine->program.variables.items[instruction->link];
    const uint32_t bits = seep_range_bits(first->range);
    if (instruction->link < engine->program.secrets.count || (uint64_t)bits * first->length > 64)
        return false;
    const seep_view array = variable_view(engine, instruction->link);
    if (instruction->op == SEEP_OP_LOAD)
        seep_lanes_load(&engine->lanes, pc, variable_view(engine, instruction->result), array, bits, a);
    else
        seep_lanes_store(&engine->lanes, pc, array, bits, a, b);
    return true;
}

static seep_status compute(seep_exact *engine, uint32_t pc)
{
    const seep_instruction *instruction = &engine->program.code.items[pc];
    const seep_view a = view_of(engine, instruction->a, engine->lanes.scratch[0]);
    const seep_view b = view_of(engine, instruction->b, engine->lanes.scratch[1]);
    const bool done =
        instruction->op == SEEP_OP_LOAD || instruction->op == SEEP_OP_STORE
            ? index_in_word(engine, pc, a, b)
            : !instruction->checked && seep_lanes_compute(&engine->lanes, pc, instruction->op,
                                                          variable_view(engine, instruction->result), a, b);
    return done ? SEEP_OK : compute_each(engine, pc, a, b);
}

static bool is_single(const seep_exact *engine, uint32_t secret)
{
    return secret >= engine->program.secrets.count ||
           (engine->single[secret] && seep_is_open(engine, secret));
}

/* Whether lanes can run through a station: it only reads secrets, and classes have one value of those. */
static bool can_pass(const seep_exact *engine, const seep_instruction *instruction)
{
    if (seep_op_draws(instruction->op) || instruction->op >= SEEP_OP_REPEAT)
        return false;
    for (int64_t i = instruction->a.range.low;
         instruction->op == SEEP_OP_LOAD && i <= instruction->a.range.high; i++)
        if (!is_single(engine, instruction->link + (uint32_t)i))
            return false;
    return is_single(engine, instruction->a.variable) && is_single(engine, instruction->b.variable);
}

seep_status seep_engine_execute(seep_exact *engine, uint32_t pc, bool resolved)
{
    seep_lanes *lanes = &engine->lanes;
    const seep_layout *layout = &engine->layout;
    const seep_view always = constant_view(engine, 0);
    memset(lanes->resume, 0, lanes->count * sizeof *lanes->resume);
    size_t executed = 0;
    for (int64_t next = pc; next != SEEP_ARRIVED; resolved = false, executed++) {
        pc = (uint32_t)next;
        const seep_instruction *instruction = &engine->program.code.items[pc];
        const uint32_t station =
            layout->station_at[instruction->op == SEEP_OP_RETURN ? engine->program.code.count - 1 : pc];
        next = 0;
        if (station != SEEP_NONE && !resolved && !can_pass(engine, instruction)) {
            SEEP_TRY(seep_engine_arrive(engine, pc, &layout->stations.items[station]));
            next = seep_lanes_branch(lanes, pc, always, SEEP_ARRIVED);
        } else if (instruction->op == SEEP_OP_IF || instruction->op == SEEP_OP_ELSE ||
                   instruction->op == SEEP_OP_WHILE) {
            next = seep_lanes_branch(lanes, pc, view_of(engine, instruction->a, lanes->scratch[0]),
                                     instruction->link + 1);
        } else if (!seep_op_controls(instruction->op)) {
            SEEP_TRY(compute(engine, pc));
        }
        next = SEEP_MAX(next, (int64_t)layout->following[pc]);
    }
    const double lane_steps = (double)(executed + layout->words) * (double)(lanes->count + 64);
    lanes->count = 0;
    return seep_engine_spend(engine, SEEP_COST_COLUMN * lane_steps);
}
