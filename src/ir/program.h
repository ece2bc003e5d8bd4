/* The form that both engines run: three-address code with jumps that keeps the model's nesting.
 *
 *     IF a ... ELSE ... END_IF          the ELSE is always there
 *     LOOP ... WHILE a ... REPEAT       the code before the WHILE computes the guard
 *
 * Most variables are written by one instruction. Those that join branches, carry a value round a loop, lie
 * in an array or are outputs are written by several. On every path a variable is written before it is read,
 * secrets and inputs aside. The last instruction is a RETURN, and others may stand at any depth.
 *
 * Ranges hold on the runs that reach an instruction. An engine that computes it for other runs as well must
 * expect any value there. */
#ifndef SEEP_IR_PROGRAM_H
#define SEEP_IR_PROGRAM_H

#include "base/buffer.h"
#include "base/numbers.h"
#include "base/source.h"
#include "base/table.h"

typedef enum seep_op {
    SEEP_OP_MOVE, /* result := a */
    SEEP_OP_ADD,  /* result := a + b, and so on, as the language defines them */
    SEEP_OP_SUBTRACT,
    SEEP_OP_MULTIPLY,
    SEEP_OP_DIVIDE,
    SEEP_OP_MODULO,
    SEEP_OP_POWER,
    SEEP_OP_AND,
    SEEP_OP_OR,
    SEEP_OP_XOR,
    SEEP_OP_SHIFT_LEFT,
    SEEP_OP_SHIFT_RIGHT,
    SEEP_OP_EQUAL,
    SEEP_OP_UNEQUAL,
    SEEP_OP_LESS,
    SEEP_OP_AT_MOST,
    SEEP_OP_TO_REAL, /* a real is the bits of a double */
    SEEP_OP_REAL_ADD,
    SEEP_OP_REAL_SUBTRACT,
    SEEP_OP_REAL_MULTIPLY,
    SEEP_OP_REAL_DIVIDE,
    SEEP_OP_REAL_POWER,
    SEEP_OP_INDEX,     /* result := a - b, for a constant b; faults unless 0 <= result < link */
    SEEP_OP_LOOKUP,    /* result := tables[link + a] */
    SEEP_OP_LOAD,      /* result := the variable link + a, where link starts an array */
    SEEP_OP_STORE,     /* the variable link + a := b */
    SEEP_OP_UNIFORM,   /* result := a draw from a to b */
    SEEP_OP_BERNOULLI, /* result := 1 with the real probability a, else 0 */
    SEEP_OP_CHOOSE,    /* result := a draw from distributions[link] */
    SEEP_OP_IF,        /* if a is 0, go on after the ELSE at link */
    SEEP_OP_ELSE,      /* go on after the END_IF at link */
    SEEP_OP_END_IF,    /* link is its IF */
    SEEP_OP_LOOP,      /* link is its REPEAT */
    SEEP_OP_WHILE,     /* if a is 0, go on after the REPEAT at link */
    SEEP_OP_REPEAT,    /* counts one step, and goes back to the LOOP at link */
    SEEP_OP_CUT,       /* precise analysis hands over to sampling; link is 1 for simulate-abs */
    SEEP_OP_RETURN
} seep_op;

/* A variable with the range that it has at this use, or a constant, whose range is its value. An operand
 * that an instruction lacks is the constant 0. */
typedef struct seep_operand {
    seep_range range;
    uint32_t variable; /* SEEP_NONE for a constant */
} seep_operand;

typedef struct seep_instruction {
    seep_op op;
    bool checked;    /* it may fault; if not, the ranges prove that it cannot */
    bool floating;   /* the draw of a private variable, which may move past a CUT */
    bool pinned;     /* it stays, though nothing may seem to need it */
    uint32_t result; /* a variable, or SEEP_NONE */
    uint32_t link;
    uint32_t place; /* in the source */
    seep_operand a, b;
} seep_instruction;

typedef struct seep_variable {
    seep_range range; /* of every value that it is given; an array's elements share one */
    uint32_t array;   /* the first variable of the array that it lies in, or SEEP_NONE */
    uint32_t length;  /* of that array */
    /* It needs storage from instruction `first` to `last`, both included; an array's elements share these.
     * If nothing mentions it, `first` is SEEP_NONE. */
    uint32_t first, last;
} seep_variable;

/* Equally likely values. */
typedef struct seep_segment {
    seep_range values;
    double mass;      /* of them all */
    double log2_each; /* of the probability of one secret among them */
} seep_segment;

/* Segments that ascend and do not overlap. Their masses are above 0 and sum to 1. */
typedef struct seep_distribution {
    uint32_t first, count;
} seep_distribution;

/* Secret number i is variable i. No instruction writes it. */
typedef struct seep_secret {
    uint32_t prior; /* a distribution */
    /* A secret of more than 63 bits is held as its value less 1, and INT64_MAX stands for all the values
     * that no ordinary one reaches. */
    bool wide;
} seep_secret;

typedef struct seep_program {
    seep_source source; /* borrowed */
    SEEP_VECTOR(seep_instruction) code;
    SEEP_VECTOR(seep_variable) variables;
    SEEP_VECTOR(seep_secret) secrets; /* none in a program for the sampler: it draws them or is given them */
    SEEP_VECTOR(uint32_t) inputs;     /* variables that the sampler sets before the first instruction */
    SEEP_VECTOR(uint32_t) outputs;    /* variables that every RETURN reads */
    SEEP_VECTOR(int64_t) tables;
    SEEP_VECTOR(seep_segment) segments;
    SEEP_VECTOR(seep_distribution) distributions;
    uint64_t most_steps; /* a run is cut off at the REPEAT that would take it past this many */
} seep_program;

static inline seep_operand seep_constant(int64_t value)
{
    return (seep_operand){.range = {value, value}, .variable = SEEP_NONE};
}

static inline seep_instruction seep_cut(bool abstract, uint32_t place)
{
    return (seep_instruction){.op = SEEP_OP_CUT,
                              .result = SEEP_NONE,
                              .link = abstract,
                              .place = place,
                              .a = seep_constant(0),
                              .b = seep_constant(0)};
}

static inline bool seep_is_constant(seep_operand operand)
{
    return operand.variable == SEEP_NONE;
}

static inline bool seep_op_compares(seep_op op)
{
    return op >= SEEP_OP_EQUAL && op <= SEEP_OP_AT_MOST;
}

static inline bool seep_op_tests(seep_op op)
{
    return seep_op_compares(op) || op == SEEP_OP_IF || op == SEEP_OP_WHILE;
}

/* Whether a test tells the other operand's value from the one below it, and from the one above. */
typedef struct seep_sides {
    bool below, above;
} seep_sides;

/* For the operand on the `left`, or else the right, of a comparison, an IF or a WHILE. */
static inline seep_sides seep_op_sides(seep_op op, bool left)
{
    if (op != SEEP_OP_LESS && op != SEEP_OP_AT_MOST)
        return (seep_sides){true, true};
    const bool below = (op == SEEP_OP_LESS) == left;
    return (seep_sides){below, !below};
}

static inline bool seep_op_draws(seep_op op)
{
    return op >= SEEP_OP_UNIFORM && op <= SEEP_OP_CHOOSE;
}

static inline bool seep_op_controls(seep_op op)
{
    return op >= SEEP_OP_IF;
}

/* The variable that stands for this one in analyses that take an array as a whole. */
static inline uint32_t seep_storage_of(const seep_program *program, uint32_t variable)
{
    const uint32_t array = program->variables.items[variable].array;
    return array == SEEP_NONE ? variable : array;
}

typedef struct seep_segments {
    const seep_segment *items;
    size_t count;
} seep_segments;

static inline seep_segments seep_distribution_segments(const seep_program *program, uint32_t distribution)
{
    const seep_distribution *found = &program->distributions.items[distribution];
    return (seep_segments){program->segments.items + found->first, found->count};
}

seep_range seep_distribution_range(const seep_program *program, uint32_t distribution);

/* The log2 of the probability of the likeliest secret. */
double seep_distribution_peak(seep_segments segments);

/* At most how many values a draw has. */
double seep_draw_outcomes(const seep_program *program, const seep_instruction *draw);
double seep_distribution_size(seep_segments segments);

/* Whether all its values are equally likely. */
bool seep_distribution_is_flat(seep_segments segments);

/* The segment that holds `value`. */
const seep_segment *seep_segment_of(seep_segments segments, int64_t value);

/* Steps a value to the next one. From the last it goes back to the first, and returns false. */
bool seep_next_value(seep_segments segments, int64_t *value);

/* The prior of a secret or, unless `bound` is NULL, of the part of one segment that it names, which is put in
 * `room`. Either way the masses sum to 1. */
seep_segments seep_secret_values(const seep_program *program, uint32_t secret, const seep_range *bound,
                                 seep_segment *room);

/* H(X), in bits. */
double seep_prior_entropy_of(const seep_program *program);

/* The log2 of the probability of the likeliest secret; and of how many outputs the ranges allow. */
double seep_prior_peak(const seep_program *program);
double seep_log2_outputs(const seep_program *program);

enum { SEEP_MOST_MENTIONS = 4 };

/* Lists the storage that an instruction reads or writes, a RETURN's outputs aside, and returns how many. */
size_t seep_instruction_storage(const seep_program *program, const seep_instruction *instruction,
                                uint32_t storage[SEEP_MOST_MENTIONS]);

bool seep_reads_secret(const seep_program *program, const seep_instruction *instruction);

/* The instruction after the one at `pc` or, if that opens a branch or a loop, after the whole of it. */
uint32_t seep_statement_end(const seep_program *program, uint32_t pc);

/* Lists where a run may go from `pc`, and returns how many places there are. */
size_t seep_successors(const seep_program *program, uint32_t pc, uint32_t next[2]);

void seep_program_free(seep_context *context, seep_program *program);
seep_status seep_program_copy(seep_context *context, const seep_program *program, seep_program *copy);
seep_status seep_program_add_variable(seep_context *context, seep_program *program, seep_range range,
                                      uint32_t *variable);

/* Sets the links of the control instructions and the lifetimes of the variables from the rest, and checks
 * that the program is well formed. Call it after any change to the code. */
seep_status seep_program_link(seep_context *context, seep_program *program);

/* For the trip between ranks. The source does not travel with it. */
void seep_program_pack(const seep_program *program, seep_buffer *buffer);
seep_status seep_program_unpack(seep_cursor *cursor, const seep_source *source, seep_program *program);

/* Computes an operation from MOVE to REAL_POWER. Returns false if it faults. */
bool seep_op_apply(seep_op op, int64_t a, int64_t b, int64_t *result);

/* Records the fault that `instruction` meets on these operands, and returns SEEP_ERROR_INPUT. */
seep_status seep_fault(seep_context *context, const seep_source *source, const seep_instruction *instruction,
                       int64_t a, int64_t b);

#endif
