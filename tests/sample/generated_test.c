/* Compares the sampler with a plain interpreter, on generated programs that draw nothing.
 *
 * A program's ranges are those that the interpreter saw. They are as tight as ranges can be, so lanes are
 * narrow and those that skip an instruction hold values far outside them. */
#include "sample/programs.h"

enum {
    PROGRAMS = 3000,
    STRATA = 150,
    INPUTS = 4,
    OUTPUTS = 5,
    FIELDS = OUTPUTS + 2,
    MOST_DEPTH = 4,
    TABLE = 40
};

typedef struct generator {
    seep_random random;
    seep_program program;
    SEEP_VECTOR(uint32_t) written; /* on every path to here */
    uint32_t array, length;
    uint32_t late_output; /* moved before each return */
} generator;

static uint32_t below(generator *state, size_t bound)
{
    return (uint32_t)seep_random_below(&state->random, bound);
}

static int64_t any_number(generator *state)
{
    static const uint32_t edges[] = {7, 8, 15, 16, 31, 32, 62, 63};
    if (below(state, 6))
        return (int64_t)below(state, 12) - 2;
    const uint64_t near_edge =
        (UINT64_C(1) << edges[below(state, SEEP_COUNT_OF(edges))]) + below(state, 3) - 1;
    return (int64_t)(below(state, 2) ? near_edge : 0 - near_edge);
}

static uint32_t any_variable(generator *state)
{
    const size_t count = state->written.count;
    if (below(state, 8) == 0)
        return state->array + below(state, state->length);
    return state->written.items[count - 1 - below(state, below(state, 2) ? count : SEEP_MIN(count, 4))];
}

static seep_operand any_operand(generator *state)
{
    return below(state, 5) ? operand_of(&state->program, any_variable(state))
                           : seep_constant(any_number(state));
}

static void note_written(generator *state, uint32_t variable)
{
    MUST(SEEP_PUSH(test_context, &state->written, variable));
}

static seep_operand fresh(generator *state, seep_op op, seep_operand a, seep_operand b)
{
    return compute(&state->program, op, a, b, SEEP_ANY_VALUE);
}

/* Half of all results overwrite a variable. */
static seep_instruction *assign(generator *state, seep_op op, seep_operand a, seep_operand b)
{
    if (below(state, 2))
        return emit(&state->program, op, any_variable(state), a, b);
    const uint32_t result = add_variable(&state->program, SEEP_ANY_VALUE);
    note_written(state, result);
    return emit(&state->program, op, result, a, b);
}

static seep_operand any_index(generator *state, uint32_t length)
{
    const int64_t first = below(state, 3);
    seep_operand index = any_operand(state);
    if (below(state, 12))
        index = fresh(state, SEEP_OP_ADD, fresh(state, SEEP_OP_MODULO, index, seep_constant(length)),
                      seep_constant(first));
    index = fresh(state, SEEP_OP_INDEX, index, seep_constant(first));
    state->program.code.items[state->program.code.count - 1].link = length;
    return index;
}

static seep_operand any_condition(generator *state)
{
    const seep_operand a = any_operand(state), b = any_operand(state);
    return below(state, 4) ? fresh(state, SEEP_OP_EQUAL + below(state, 4), a, b) : a;
}

static void add_statements(generator *state, uint32_t depth);

static void add_branches(generator *state, uint32_t depth)
{
    seep_program *program = &state->program;
    const uint32_t join = add_variable(program, SEEP_ANY_VALUE);
    emit_control(program, SEEP_OP_IF, any_condition(state));
    const size_t before = state->written.count;
    for (int branch = 0; branch < 2; branch++) {
        add_statements(state, depth + 1);
        const bool returns = below(state, 8) == 0;
        emit_move(program, returns ? state->late_output : join, any_operand(state));
        if (returns)
            emit_mark(program, SEEP_OP_RETURN);
        emit_mark(program, branch ? SEEP_OP_END_IF : SEEP_OP_ELSE);
        state->written.count = before;
    }
    note_written(state, join);
}

static void add_loop(generator *state, uint32_t depth)
{
    seep_program *program = &state->program;
    const seep_operand left =
        fresh(state, SEEP_OP_MODULO, any_operand(state), seep_constant(below(state, 8) ? 11 : 401));
    emit_mark(program, SEEP_OP_LOOP);
    add_statements(state, MOST_DEPTH - below(state, 2));
    emit_control(program, SEEP_OP_WHILE, below(state, 8) ? left : any_condition(state));
    const size_t before = state->written.count;
    add_statements(state, depth + 1);
    emit_move(program, left.variable, fresh(state, SEEP_OP_SUBTRACT, left, seep_constant(1)));
    emit_mark(program, SEEP_OP_REPEAT);
    state->written.count = before;
}

static void add_access(generator *state)
{
    const uint32_t kind = below(state, 3);
    const seep_operand index = any_index(state, kind == 0 ? TABLE : state->length);
    if (kind == 0)
        assign(state, SEEP_OP_LOOKUP, index, seep_constant(0))->link = 1;
    else if (kind == 1)
        assign(state, SEEP_OP_LOAD, index, seep_constant(0))->link = state->array;
    else
        emit(&state->program, SEEP_OP_STORE, SEEP_NONE, index, any_operand(state))->link = state->array;
}

static void add_statements(generator *state, uint32_t depth)
{
    for (uint32_t count = depth ? below(state, 4) : 10; count > 0; count--) {
        const uint32_t kind = below(state, depth < MOST_DEPTH ? 20 : 13);
        const seep_operand a = any_operand(state), b = any_operand(state);
        if (kind < 9) {
            assign(state, (seep_op)below(state, SEEP_OP_AT_MOST + 1), a, b);
        } else if (kind < 10) {
            const seep_operand real_a = fresh(state, SEEP_OP_TO_REAL, a, seep_constant(0));
            const seep_operand real_b = fresh(state, SEEP_OP_TO_REAL, b, seep_constant(0));
            assign(state, SEEP_OP_REAL_ADD + below(state, 5), real_a, real_b);
        } else if (kind < 13) {
            add_access(state);
        } else if (kind < 18) {
            add_branches(state, depth);
        } else {
            add_loop(state, depth);
        }
    }
}

static void generate(generator *state)
{
    static const uint64_t step_limits[] = {0, 7, 254, 255, 256, 600};
    seep_program *program = &state->program;
    program->most_steps = step_limits[below(state, SEEP_COUNT_OF(step_limits))];
    for (size_t i = 0; i <= TABLE; i++)
        MUST(SEEP_PUSH(test_context, &program->tables, i % 2 ? any_number(state) % 100 : 3));
    for (size_t i = 1; i < INPUTS; i++)
        note_written(state, add_input(program, SEEP_ANY_VALUE).variable);
    state->length = 1 + below(state, below(state, 4) ? 6 : 200);
    state->array = add_array(program, SEEP_ANY_VALUE, state->length);
    MUST(SEEP_PUSH(test_context, &program->inputs, state->array));
    for (uint32_t i = 1; i < state->length; i++)
        emit_move(program, state->array + i, seep_constant(i % 50));

    state->late_output = add_variable(program, SEEP_ANY_VALUE);
    const uint32_t row = fresh(state, SEEP_OP_MOVE, operand_of(program, 0), seep_constant(0)).variable;
    const uint32_t outputs[OUTPUTS - 1] = {row, 1, 2, state->array + below(state, state->length)};
    for (size_t i = 0; i < SEEP_COUNT_OF(outputs); i++)
        MUST(SEEP_PUSH(test_context, &program->outputs, outputs[i]));
    add_statements(state, 0);
    /* The last output depends on all that is still there. */
    seep_operand digest = seep_constant(0);
    for (size_t i = 0; i < state->written.count; i++)
        digest = fresh(state, SEEP_OP_XOR, digest, operand_of(program, state->written.items[i]));
    emit_move(program, state->late_output, digest);
    finish_with(program, operand_of(program, state->late_output));
}

typedef enum outcome { RETURNED, CUT_OFF, FAULTED, OUTCOMES } outcome;

typedef struct interpreter {
    seep_program *program;
    int64_t *values;
    size_t *outcomes; /* how often each occurred */
} interpreter;

static const seep_range nothing = {INT64_MAX, INT64_MIN};

static int64_t observe(seep_range *range, int64_t value)
{
    *range = seep_range_union(*range, (seep_range){value, value});
    return value;
}

static int64_t get(const interpreter *state, seep_operand *operand)
{
    return seep_is_constant(*operand) ? operand->range.low
                                      : observe(&operand->range, state->values[operand->variable]);
}

static void set(const interpreter *state, uint32_t variable, int64_t value)
{
    seep_variable *variables = state->program->variables.items;
    const uint32_t owner = variables[variable].array == SEEP_NONE ? variable : variables[variable].array;
    state->values[variable] = observe(&variables[owner].range, value);
}

static bool execute(const interpreter *state, const seep_instruction *instruction, int64_t a, int64_t b)
{
    int64_t result = b;
    if (instruction->op == SEEP_OP_INDEX) {
        if (a < b || a >= b + instruction->link)
            return false;
        result = a - b;
    } else if (instruction->op == SEEP_OP_LOOKUP) {
        result = state->program->tables.items[instruction->link + a];
    } else if (instruction->op == SEEP_OP_LOAD) {
        result = state->values[instruction->link + a];
    } else if (instruction->op != SEEP_OP_STORE && !seep_op_apply(instruction->op, a, b, &result)) {
        return false;
    }
    set(state, instruction->op == SEEP_OP_STORE ? instruction->link + (uint32_t)a : instruction->result,
        result);
    return true;
}

/* Widens the program's ranges to what it meets, marks what faults, and leaves the fault in test_context. */
static outcome interpret(const interpreter *state, const int64_t *inputs)
{
    seep_program *program = state->program;
    for (size_t i = 0; i < INPUTS; i++)
        set(state, program->inputs.items[i], inputs[i]);
    uint64_t steps = 0;
    for (size_t pc = 0; program->code.items[pc].op != SEEP_OP_RETURN; pc++) {
        seep_instruction *instruction = &program->code.items[pc];
        const seep_op op = instruction->op;
        const int64_t a = get(state, &instruction->a), b = get(state, &instruction->b);
        if (op == SEEP_OP_REPEAT && ++steps > program->most_steps)
            return CUT_OFF;
        if (op == SEEP_OP_ELSE || op == SEEP_OP_REPEAT ||
            ((op == SEEP_OP_IF || op == SEEP_OP_WHILE) && a == 0))
            pc = instruction->link;
        if (!seep_op_controls(op) && !execute(state, instruction, a, b)) {
            instruction->checked = true;
            seep_fault(test_context, &program->source, instruction, a, b);
            return FAULTED;
        }
    }
    return RETURNED;
}

static void forget_ranges(seep_program *program)
{
    for (size_t i = 0; i < program->variables.count; i++)
        program->variables.items[i].range = nothing;
    for (size_t pc = 0; pc < program->code.count; pc++) {
        seep_instruction *instruction = &program->code.items[pc];
        instruction->a.range = seep_is_constant(instruction->a) ? instruction->a.range : nothing;
        instruction->b.range = seep_is_constant(instruction->b) ? instruction->b.range : nothing;
    }
}

static seep_range or_small(seep_range range)
{
    return range.low > range.high ? (seep_range){0, 3} : range;
}

static void complete_ranges(seep_program *program)
{
    seep_variable *variables = program->variables.items;
    for (size_t i = 0; i < program->variables.count; i++)
        variables[i].range =
            or_small(variables[variables[i].array == SEEP_NONE ? i : variables[i].array].range);
    for (size_t pc = 0; pc < program->code.count; pc++) {
        seep_instruction *instruction = &program->code.items[pc];
        instruction->a.range = or_small(instruction->a.range);
        instruction->b.range = or_small(instruction->b.range);
    }
}

/* Adds what the interpreter finds to `counts`, and lists the strata that do not fault. */
static size_t count_plainly(const interpreter *state, const int64_t *inputs, seep_random *random,
                            seep_counts *counts, seep_stretch *stretches)
{
    const seep_program *program = state->program;
    size_t count = 0;
    for (uint32_t stratum = 0; stratum < STRATA; stratum++) {
        const outcome end = interpret(state, inputs + stratum * INPUTS);
        state->outcomes[end]++;
        if (end == FAULTED)
            continue;
        int64_t tuple[FIELDS] = {[0] = stratum, [FIELDS - 1] = end == CUT_OFF};
        for (size_t i = 0; i < OUTPUTS; i++) {
            const uint32_t output = program->outputs.items[i];
            tuple[i + 1] =
                end == CUT_OFF && i > 0 ? program->variables.items[output].range.low : state->values[output];
        }
        stretches[count] =
            (seep_stretch){stratum, (uint32_t)seep_random_below(random, stratum % 50 ? 12 : 700)};
        MUST(seep_counts_add(counts, tuple, stretches[count++].runs));
    }
    return count;
}

static void compare_faults(const interpreter *state, const int64_t *inputs, seep_sampler *sampler)
{
    for (uint32_t stratum = 0; stratum < STRATA; stratum += 10) {
        if (interpret(state, inputs + stratum * INPUTS) != FAULTED)
            continue;
        const seep_error expected = test_context->error;
        test_context->error.message[0] = '\0';
        const seep_block block = {.stretches = &(seep_stretch){stratum, 3}, .stretch_count = 1};
        ASSERT_FAILS(seep_sampler_run(sampler, &block), SEEP_ERROR_INPUT, expected.message);
    }
}

static void compare(uint64_t seed, size_t *outcomes)
{
    generator source = {.program = empty_program()};
    seep_random_start(&source.random, &(seep_stream){.seed = seed});
    generate(&source);
    interpreter plain = {.program = &source.program};
    plain.outcomes = outcomes;
    MUST(SEEP_NEW(test_context, plain.values, source.program.variables.count));
    int64_t inputs[STRATA * INPUTS];
    for (size_t i = 0; i < SEEP_COUNT_OF(inputs); i++)
        inputs[i] = any_number(&source) % (INT64_MAX >> (seed % 4 * 19));
    forget_ranges(&source.program);
    for (size_t stratum = 0; stratum < STRATA; stratum++)
        interpret(&plain, inputs + stratum * INPUTS);
    complete_ranges(&source.program);

    const seep_sampler_job job = {
        .program = &source.program, .strata = STRATA, .inputs = inputs, .row_outputs = 1};
    seep_sampler *sampler = new_sampler(&job, instruction_sets[seed % SEEP_COUNT_OF(instruction_sets)]);
    seep_stretch stretches[STRATA];
    seep_block block = {.stretches = stretches};
    block.stretch_count =
        count_plainly(&plain, inputs, &source.random, seep_sampler_counts(sampler), stretches);
    seep_tally expected = drain(seep_sampler_counts(sampler));
    compare_faults(&plain, inputs, sampler);
    const seep_status status = seep_sampler_run(sampler, &block);
    seep_tally found = drain(seep_sampler_counts(sampler));
    ck_assert_msg(status == SEEP_OK && same_tallies(&expected, &found), "program %u differs", (unsigned)seed);

    seep_tally_free(test_context, &expected);
    seep_tally_free(test_context, &found);
    seep_sampler_free(sampler);
    seep_free(test_context, plain.values);
    seep_free(test_context, source.written.items);
    seep_program_free(test_context, &source.program);
}

START_TEST(counts_and_faults_match_an_interpreter)
{
    size_t outcomes[OUTCOMES] = {0};
    for (uint64_t seed = 0; seed < PROGRAMS; seed++)
        compare(seed, outcomes);
    for (size_t i = 0; i < OUTCOMES; i++)
        ck_assert_uint_gt(outcomes[i], PROGRAMS * STRATA / 10);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, counts_and_faults_match_an_interpreter);
}
