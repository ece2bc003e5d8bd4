/* Plain loops for the compiler to vectorise. The build compiles this file once for each instruction set. */
#include "sample/kernels.h"

#include <assert.h>

#if defined(SEEP_FOR_AVX512)
#define KERNELS seep_kernels_avx512
#define FEATURES "avx512f,avx512bw,avx512dq,avx512vl,bmi2,popcnt"
#define X86_VECTOR_BYTES 64
#elif defined(SEEP_FOR_AVX2)
#define KERNELS seep_kernels_avx2
#define FEATURES "avx2,bmi2,popcnt"
#define X86_VECTOR_BYTES 32
#else
#define KERNELS seep_kernels_baseline
#endif

#if defined(FEATURES) && defined(__x86_64__)
#define TARGET __attribute__((target(FEATURES)))
#define VECTOR_BYTES X86_VECTOR_BYTES
#else
#define TARGET
#define VECTOR_BYTES 16
#endif

/* Not every loop vectorises on every instruction set, or under a sanitizer. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

/* Random words are read in pieces, and reals as integers. */
typedef uint8_t u8;
typedef uint16_t __attribute__((may_alias)) u16;
typedef uint32_t __attribute__((may_alias)) u32;
typedef uint64_t __attribute__((may_alias)) u64;
typedef int8_t i8;
typedef int16_t __attribute__((may_alias)) i16;
typedef int32_t __attribute__((may_alias)) i32;
typedef int64_t __attribute__((may_alias)) i64;
typedef double __attribute__((may_alias)) real;

#define VECTOR_OF(type) type __attribute__((vector_size(VECTOR_BYTES), may_alias))
typedef VECTOR_OF(uint64_t) words;

#define UNUSED __attribute__((unused))

/* Lanes are independent, even where `out` is also an operand. */
#define EACH_BELOW(i, end) _Pragma("omp simd") for (size_t i = 0; i < (end); i++)
#define EACH_LANE(i) EACH_BELOW (i, lanes)

/* Defines a kernel whose body sees the step's fields, with these types for the columns. */
#define KERNEL(name, out_type, a_type, b_type, ...)                                   \
    TARGET static const seep_step *name(const seep_step *step, seep_machine *machine) \
    {                                                                                 \
        UNUSED out_type *const out = step->out;                                       \
        UNUSED const a_type *const a = step->a;                                       \
        UNUSED const b_type *const b = step->b;                                       \
        UNUSED const u8 *const c = step->c;                                           \
        UNUSED const a_type x = (a_type)step->x, y = (a_type)step->y;                 \
        UNUSED const size_t lanes = seep_lanes(machine);                              \
        __VA_ARGS__                                                                   \
        return step + 1;                                                              \
    }

/* Defines a kernel that gives lane i the value of an expression. */
#define MAP(name, out_type, type, expression) \
    KERNEL(name, out_type, type, type, {      \
        EACH_LANE (i)                         \
            out[i] = (out_type)(expression);  \
    })

/* A conditional would become a branch round a load or a store, which few instruction sets vectorise. */
#define BLEND(type, condition, yes, no) (type)((no) ^ (((yes) ^ (no)) & (type)((condition) ? -1 : 0)))

#define FOR_EACH_WIDTH(define) define(8) define(16) define(32) define(64)

/* Arithmetic. The factor 1U keeps a narrow product from becoming a signed int. */

#define ARITHMETIC(n)                                          \
    MAP(from_8_##n, i##n, i8, a[i])                            \
    MAP(from_16_##n, i##n, i16, a[i])                          \
    MAP(from_32_##n, i##n, i32, a[i])                          \
    MAP(from_64_##n, i##n, i64, a[i])                          \
    MAP(fill_##n, u##n, u##n, x)                               \
    MAP(add_##n, u##n, u##n, a[i] + b[i])                      \
    MAP(add_x_##n, u##n, u##n, a[i] + x)                       \
    MAP(multiply_##n, u##n, u##n, 1U * a[i] * b[i])            \
    MAP(multiply_x_##n, u##n, u##n, 1U * a[i] * x)             \
    MAP(and_##n, u##n, u##n, a[i] & b[i])                      \
    MAP(and_x_##n, u##n, u##n, a[i] & x)                       \
    MAP(or_##n, u##n, u##n, a[i] | b[i])                       \
    MAP(or_x_##n, u##n, u##n, a[i] | x)                        \
    MAP(xor_##n, u##n, u##n, a[i] ^ b[i])                      \
    MAP(xor_x_##n, u##n, u##n, a[i] ^ x)                       \
    MAP(subtract_##n, u##n, u##n, a[i] - b[i])                 \
    MAP(subtract_from_x_##n, u##n, u##n, x - a[i])             \
    MAP(and_not_##n, u##n, u##n, a[i] & ~b[i])                 \
    MAP(equal_##n, u8, i##n, a[i] == b[i])                     \
    MAP(unequal_##n, u8, i##n, a[i] != b[i])                   \
    MAP(less_##n, u8, i##n, a[i] < b[i])                       \
    MAP(at_most_##n, u8, i##n, a[i] <= b[i])                   \
    MAP(within_##n, u8, u##n, (u##n)(a[i] - x) <= y)           \
    MAP(select_##n, u##n, u##n, BLEND(u##n, c[i], a[i], b[i])) \
    MAP(select_x_##n, u##n, u##n, BLEND(u##n, c[i], x, b[i]))  \
    MAP(select_y_##n, u##n, u##n, BLEND(u##n, c[i], a[i], y))  \
    MAP(select_x_y_##n, u##n, u##n, BLEND(u##n, c[i], x, y))   \
    MAP(pack_##n, u##n, u##n, a[i] + 1U * (u##n)(b[i] - x) * y)
FOR_EACH_WIDTH(ARITHMETIC)

/* As a plain loop, C would widen narrow lanes to int for this. */
#define SHIFT_RIGHT_X(n)                                                            \
    KERNEL(shift_right_x_##n, i##n, i##n, i##n, {                                   \
        typedef VECTOR_OF(int##n##_t) vector;                                       \
        for (size_t i = 0; i < lanes; i += sizeof(vector) / sizeof *a)              \
            *(vector *)(out + i) = *(const vector *)(a + i) >> (i##n)(x & (n - 1)); \
    })
FOR_EACH_WIDTH(SHIFT_RIGHT_X)

#define SHIFTS(n)                                     \
    MAP(shift_left_##n, u##n, u##n, a[i] << b[i] % n) \
    MAP(shift_right_##n, i##n, i##n, a[i] >> SEEP_MIN((u##n)b[i], n - 1))
SHIFTS(32)
SHIFTS(64)

/* Processors divide vectors of reals only. With these few bits, the quotient is never rounded to an integer
 * that it is not. */
#define DIVISION(name, n, real_type, result)                                                \
    KERNEL(name##_##n, i##n, i##n, i##n, {                                                  \
        const i##n lowest = INT##n##_MIN;                                                   \
        EACH_LANE (i) {                                                                     \
            const int32_t dividend = a[i] + (a[i] == lowest), divisor = b[i] + (b[i] == 0); \
            const int32_t quotient = (int32_t)((real_type)dividend / (real_type)divisor);   \
            const int32_t rest = dividend - quotient * divisor;                             \
            const int32_t rounded_up = (rest != 0) & ((rest < 0) != (divisor < 0));         \
            out[i] = (i##n)(result);                                                        \
        }                                                                                   \
    })
DIVISION(divide, 16, float, quotient - rounded_up)
DIVISION(divide, 32, double, quotient - rounded_up)
DIVISION(modulo, 16, float, rest + (divisor & -rounded_up))
DIVISION(modulo, 32, double, rest + (divisor & -rounded_up))

MAP(multiply_high_16, u16, u16, (uint32_t)a[i] * x >> 16U)
MAP(multiply_high_32, u32, u32, (uint64_t)a[i] * x >> 32U)
MAP(multiply_high_64, u64, u64, (seep_uint128)a[i] * x >> 64U)

MAP(add_overflows, u8, u64, (~(a[i] ^ b[i]) & (a[i] ^ (a[i] + b[i]))) >> 63U)
MAP(subtract_overflows, u8, u64, ((a[i] ^ b[i]) & (a[i] ^ (a[i] - b[i]))) >> 63U)
KERNEL(multiply_overflows, u8, i64, i64, {
    int64_t product = 0;
    for (size_t i = 0; i < lanes; i++)
        out[i] = __builtin_mul_overflow(a[i], b[i], &product);
})

MAP(to_real, real, i64, a[i])
MAP(real_add, real, real, a[i] + b[i])
MAP(real_subtract, real, real, a[i] - b[i])
MAP(real_multiply, real, real, a[i] * b[i])
MAP(real_divide, real, real, a[i] / b[i])

/* Arrays and tables. A group either sweeps over every row that its index may name, a vector at a time, or
 * visits its lanes one by one. */

enum {
    VISIT_COST = 3,   /* of one lane, in vectors swept */
    ALWAYS_SWEPT = 24 /* vectors that cost less than a look at the mask */
};

typedef enum access_kind { LOAD, STORE, LOOKUP } access_kind;

/* Inlined, so that each access gets code of its own. */
#define SPECIALISED TARGET static inline __attribute__((always_inline))

/* Does the access for the vector of lanes that starts at `lane`. */
#define SWEEP(n)                                                                                       \
    SPECIALISED void sweep_##n(access_kind kind, const seep_step *step, size_t row_lanes, size_t lane) \
    {                                                                                                  \
        typedef VECTOR_OF(uint##n##_t) vector;                                                         \
        u##n *const out = (u##n *)step->out + lane;                                                    \
        const u##n *const b = step->b;                                                                 \
        vector distance = *(const vector *)((const u##n *)step->a + lane) - (u##n)step->x;             \
        vector held = kind == STORE ? *(const vector *)(b + lane) : (vector){0};                       \
        for (size_t row = (size_t)step->x; row <= (size_t)step->y; row++, distance -= 1) {             \
            const vector chosen = (vector)(distance == 0);                                             \
            if (kind == LOAD) {                                                                        \
                held |= chosen & *(const vector *)(b + row * row_lanes + lane);                        \
            } else if (kind == LOOKUP) {                                                               \
                held |= chosen & (u##n)((const int64_t *)step->data)[row];                             \
            } else {                                                                                   \
                vector *const to = (vector *)(out + row * row_lanes);                                  \
                *to ^= chosen & (*to ^ held);                                                          \
            }                                                                                          \
        }                                                                                              \
        if (kind != STORE)                                                                             \
            *(vector *)out = held;                                                                     \
    }
FOR_EACH_WIDTH(SWEEP)

/* A sweep needs an index as wide as the elements. The step is copied so that no store can alias it. */
#define ACCESS(name, kind, n, index_type)                                                                \
    KERNEL(name, u##n, index_type, u##n, {                                                               \
        const seep_step copy = *step;                                                                    \
        const size_t row_lanes = seep_row_bytes(machine->capacity, SEEP_##n) / sizeof *out;              \
        const size_t stride = VECTOR_BYTES / sizeof *out;                                                \
        const size_t swept = sizeof *a == sizeof *out ? (y - x + 1U) * (SEEP_GROUP / stride) : SIZE_MAX; \
        for (size_t first = 0; first < lanes; first += SEEP_GROUP) {                                     \
            uint64_t bits = swept <= ALWAYS_SWEPT ? UINT64_MAX : seep_group_bits(c + first);             \
            if (swept <= VISIT_COST * (size_t)__builtin_popcountll(bits)) {                              \
                for (size_t lane = first; lane < first + SEEP_GROUP; lane += stride)                     \
                    sweep_##n(kind, &copy, row_lanes, lane);                                             \
                continue;                                                                                \
            }                                                                                            \
            for (; bits; bits &= bits - 1) {                                                             \
                const size_t i = first + (size_t)__builtin_ctzll(bits), row = SEEP_MIN(a[i], y);         \
                if (kind == STORE)                                                                       \
                    out[row * row_lanes + i] = b[i];                                                     \
                else                                                                                     \
                    out[i] =                                                                             \
                        kind == LOAD ? b[row * row_lanes + i] : (u##n)((const int64_t *)copy.data)[row]; \
            }                                                                                            \
        }                                                                                                \
    })

#define ACCESSES(n)                   \
    ACCESS(load_##n, LOAD, n, u##n)   \
    ACCESS(store_##n, STORE, n, u##n) \
    ACCESS(lookup_##n, LOOKUP, n, u##n)
FOR_EACH_WIDTH(ACCESSES)

#define FAR_ACCESSES(n)                  \
    ACCESS(load_far_##n, LOAD, n, u32)   \
    ACCESS(store_far_##n, STORE, n, u32) \
    ACCESS(lookup_far_##n, LOOKUP, n, u32)
FAR_ACCESSES(8)
FAR_ACCESSES(16)

/* Draws. */

/* Each generator gives every eighth word, whatever the size of a vector. */
TARGET static const void *make_noise(seep_machine *machine, size_t bytes)
{
    unsigned char *noise = machine->noise;
    for (size_t first = 0; first < SEEP_GENERATORS; first += sizeof(words) / sizeof(uint64_t)) {
        words state[4], bits;
#pragma GCC unroll 4
        for (size_t word = 0; word < 4; word++)
            memcpy(&state[word], &machine->generators[word][first], sizeof(words));
        for (size_t at = first * sizeof(uint64_t); at < bytes; at += sizeof machine->generators[0]) {
            SEEP_XOSHIRO_NEXT(words, state, bits);
            memcpy(noise + at, &bits, sizeof bits);
        }
#pragma GCC unroll 4
        for (size_t word = 0; word < 4; word++)
            memcpy(&machine->generators[word][first], &state[word], sizeof(words));
    }
    return noise;
}

#define NOISE(type) const type *const noise = make_noise(machine, lanes * sizeof(type))

#define DRAW_BITS(n)                             \
    KERNEL(draw_bits_##n, u##n, u##n, u##n, {    \
        NOISE(u##n);                             \
        EACH_LANE (i)                            \
            out[i] = (u##n)((noise[i] & y) + x); \
    })
FOR_EACH_WIDTH(DRAW_BITS)

/* The high half of noise times bound is the draw. The few low halves that would bias it are drawn again. */
#define DRAWS(n, half, whole)                                                                   \
    KERNEL(draw_##n, u##n, u##n, u##n, {                                                        \
        NOISE(u##half);                                                                         \
        u8 *const again = machine->flags;                                                       \
        const u##half bound = (u##half)(step->y + 1), rejected = (u##half)(0U - bound) % bound; \
        EACH_LANE (i) {                                                                         \
            out[i] = (u##n)((u##half)((u##whole)noise[i] * bound >> half) + x);                 \
            again[i] = (u##half)(1U * noise[i] * bound) < rejected;                             \
        }                                                                                       \
        SEEP_FOR_MASKED (i, again, lanes)                                                       \
            out[i] = (u##n)(seep_random_below(&machine->random, bound) + x);                    \
    })                                                                                          \
    KERNEL(draw_up_to_##n, u##n, u##n, u##n, {                                                  \
        NOISE(u##half);                                                                         \
        u8 *const doubtful = machine->flags;                                                    \
        EACH_LANE (i) {                                                                         \
            const u##half bound = (u##half)(a[i] + 1);                                          \
            out[i] = (u##n)(u##half)((u##whole)noise[i] * bound >> half);                       \
            doubtful[i] = c[i] & ((u##half)(1U * noise[i] * bound) < bound);                    \
        }                                                                                       \
        SEEP_FOR_MASKED (i, doubtful, lanes) {                                                  \
            const u##half bound = (u##half)(a[i] + 1);                                          \
            if ((u##half)(1U * noise[i] * bound) < (u##half)(0U - bound) % bound)               \
                out[i] = (u##n)seep_random_below(&machine->random, bound);                      \
        }                                                                                       \
    })
DRAWS(8, 16, 32)
DRAWS(16, 16, 32)
DRAWS(32, 32, 64)

/* The low half that one draw leaves is noise for another. Together they are one draw below the bound squared
 * (Brackett-Rozinsky and Lemire, 2024), and are rejected together. */
KERNEL(draw_pairs, u8, u8, u8, {
    const size_t pairs = lanes / 2;
    const u16 *const noise = make_noise(machine, pairs * sizeof *noise);
    u8 *const again = machine->flags, *const second = out + pairs;
    const u16 bound = (u16)(step->y + 1), square = (u16)(bound * bound),
              rejected = (u16)(0U - square) % square;
    EACH_BELOW (i, pairs) {
        const u16 rest = (u16)(1U * noise[i] * bound);
        out[i] = (u8)((u16)((u32)noise[i] * bound >> 16U) + x);
        second[i] = (u8)((u16)((u32)rest * bound >> 16U) + x);
        again[i] = (u16)(1U * rest * bound) < rejected;
    }
    SEEP_FOR_MASKED (i, again, pairs) {
        out[i] = (u8)(seep_random_below(&machine->random, bound) + x);
        second[i] = (u8)(seep_random_below(&machine->random, bound) + x);
    }
})

KERNEL(draw_64, u64, u64, u64, {
    NOISE(u64);
    const uint64_t bound = y + 1, rejected = (0 - bound) % bound;
    for (size_t i = 0; i < lanes; i++) {
        const seep_uint128 product = (seep_uint128)noise[i] * bound;
        out[i] = x + ((uint64_t)product < rejected ? seep_random_below(&machine->random, bound)
                                                   : (uint64_t)(product >> 64U));
    }
})

KERNEL(draw_up_to_64, u64, u64, u64, {
    for (size_t i = 0; i < lanes; i++)
        if (c[i])
            out[i] = seep_random_up_to(&machine->random, a[i]);
})

/* The first 16 bits of a random fraction nearly always tell whether it is below the probability. */
KERNEL(chance_x, u8, i64, i64, {
    NOISE(u16);
    u8 *const tied = machine->flags;
    const double scaled = seep_real_from_bits(x) * 0x1p16;
    const u16 whole = (u16)scaled;
    EACH_LANE (i) {
        out[i] = noise[i] < whole;
        tied[i] = noise[i] == whole;
    }
    SEEP_FOR_MASKED (i, tied, lanes)
        out[i] = seep_random_chance(&machine->random, scaled - whole);
})

KERNEL(chance, u8, real, real, {
    NOISE(u16);
    u8 *const tied = machine->flags;
    EACH_LANE (i) {
        const double rest = a[i] * 0x1p16 - noise[i];
        out[i] = rest >= 1;
        tied[i] = c[i] & (rest > 0) & (rest < 1);
    }
    SEEP_FOR_MASKED (i, tied, lanes)
        out[i] = seep_random_chance(&machine->random, a[i] * 0x1p16 - noise[i]);
})

/* Runs as they enter, loop and leave. */

/* Each byte of the sums counts the lanes at its place in a vector. */
static_assert(SEEP_MOST_LANES / sizeof(words) <= UINT8_MAX, "a byte of the sums could overflow");

KERNEL(narrow, u8, u8, u8, {
    words sums = {0};
    for (size_t i = 0; i < lanes; i += sizeof sums) {
        const words kept = *(words *)(out + i) & *(const words *)(c + i);
        *(words *)(out + i) = kept;
        sums += kept;
    }
    const uint64_t ones = UINT64_MAX / UINT16_MAX, even_bytes = ones * UINT8_MAX;
    sums = (sums & even_bytes) + (sums >> 8U & even_bytes);
    uint64_t quarters = 0;
    for (size_t i = 0; i < sizeof sums / sizeof quarters; i++)
        quarters += sums[i];
    machine->active = (size_t)(quarters * ones >> 48U);
})

/* A stretch is written in whole vectors, and the next one overwrites the excess. */
#define SPREAD(n)                                                                                    \
    KERNEL(spread_##n, u##n, u64, u64, {                                                             \
        const int64_t *const values = step->data;                                                    \
        const seep_stretch *stretch = machine->stretches;                                            \
        const seep_stretch *const last = stretch + machine->stretch_count;                           \
        for (u##n *start = out; stretch < last; start += stretch++->runs) {                          \
            const u##n value = values ? (u##n)values[stretch->stratum * x] : (u##n)stretch->stratum; \
            const words copies = (words){0} + UINT64_MAX / UINT##n##_MAX * value;                    \
            for (size_t i = 0, runs = stretch->runs; i < runs; i += sizeof copies / sizeof value)    \
                memcpy(start + i, &copies, sizeof copies);                                           \
        }                                                                                            \
    })
FOR_EACH_WIDTH(SPREAD)

#define EMIT(n)                                         \
    KERNEL(emit_##n, u##n, u##n, u##n, {                \
        uint64_t *const keys = machine->keys + step->x; \
        const size_t key_words = (size_t)step->y;       \
        if (key_words == 1) {                           \
            EACH_LANE (i)                               \
                keys[i] = a[i];                         \
        } else {                                        \
            for (size_t i = 0; i < lanes; i++)          \
                keys[i * key_words] = a[i];             \
        }                                               \
    })
FOR_EACH_WIDTH(EMIT)

/* clang-format off */
#define ALL(name) {name##_8, name##_16, name##_32, name##_64}
/* clang-format on */

const seep_kernels *KERNELS(void)
{
    static const seep_kernels kernels = {{
        [SEEP_KERNEL_FROM_8] = ALL(from_8),
        [SEEP_KERNEL_FROM_16] = ALL(from_16),
        [SEEP_KERNEL_FROM_32] = ALL(from_32),
        [SEEP_KERNEL_FROM_64] = ALL(from_64),
        [SEEP_KERNEL_FILL] = ALL(fill),
        [SEEP_KERNEL_ADD] = ALL(add),
        [SEEP_KERNEL_ADD_X] = ALL(add_x),
        [SEEP_KERNEL_MULTIPLY] = ALL(multiply),
        [SEEP_KERNEL_MULTIPLY_X] = ALL(multiply_x),
        [SEEP_KERNEL_AND] = ALL(and),
        [SEEP_KERNEL_AND_X] = ALL(and_x),
        [SEEP_KERNEL_OR] = ALL(or),
        [SEEP_KERNEL_OR_X] = ALL(or_x),
        [SEEP_KERNEL_XOR] = ALL(xor),
        [SEEP_KERNEL_XOR_X] = ALL(xor_x),
        [SEEP_KERNEL_SUBTRACT] = ALL(subtract),
        [SEEP_KERNEL_SUBTRACT_FROM_X] = ALL(subtract_from_x),
        [SEEP_KERNEL_AND_NOT] = ALL(and_not),
        [SEEP_KERNEL_SHIFT_RIGHT_X] = ALL(shift_right_x),
        [SEEP_KERNEL_SHIFT_LEFT] = {[SEEP_32] = shift_left_32, [SEEP_64] = shift_left_64},
        [SEEP_KERNEL_SHIFT_RIGHT] = {[SEEP_32] = shift_right_32, [SEEP_64] = shift_right_64},
        [SEEP_KERNEL_DIVIDE] = {[SEEP_16] = divide_16, [SEEP_32] = divide_32},
        [SEEP_KERNEL_MODULO] = {[SEEP_16] = modulo_16, [SEEP_32] = modulo_32},
        [SEEP_KERNEL_MULTIPLY_HIGH] = {NULL, multiply_high_16, multiply_high_32, multiply_high_64},
        [SEEP_KERNEL_EQUAL] = ALL(equal),
        [SEEP_KERNEL_UNEQUAL] = ALL(unequal),
        [SEEP_KERNEL_LESS] = ALL(less),
        [SEEP_KERNEL_AT_MOST] = ALL(at_most),
        [SEEP_KERNEL_WITHIN] = ALL(within),
        [SEEP_KERNEL_ADD_OVERFLOWS] = {[SEEP_64] = add_overflows},
        [SEEP_KERNEL_SUBTRACT_OVERFLOWS] = {[SEEP_64] = subtract_overflows},
        [SEEP_KERNEL_MULTIPLY_OVERFLOWS] = {[SEEP_64] = multiply_overflows},
        [SEEP_KERNEL_SELECT] = ALL(select),
        [SEEP_KERNEL_SELECT_X] = ALL(select_x),
        [SEEP_KERNEL_SELECT_Y] = ALL(select_y),
        [SEEP_KERNEL_SELECT_X_Y] = ALL(select_x_y),
        [SEEP_KERNEL_TO_REAL] = {[SEEP_64] = to_real},
        [SEEP_KERNEL_REAL_ADD] = {[SEEP_64] = real_add},
        [SEEP_KERNEL_REAL_SUBTRACT] = {[SEEP_64] = real_subtract},
        [SEEP_KERNEL_REAL_MULTIPLY] = {[SEEP_64] = real_multiply},
        [SEEP_KERNEL_REAL_DIVIDE] = {[SEEP_64] = real_divide},
        [SEEP_KERNEL_LOAD] = ALL(load),
        [SEEP_KERNEL_LOAD_FAR] = {load_far_8, load_far_16},
        [SEEP_KERNEL_STORE] = ALL(store),
        [SEEP_KERNEL_STORE_FAR] = {store_far_8, store_far_16},
        [SEEP_KERNEL_LOOKUP] = ALL(lookup),
        [SEEP_KERNEL_LOOKUP_FAR] = {lookup_far_8, lookup_far_16},
        [SEEP_KERNEL_DRAW_BITS] = ALL(draw_bits),
        [SEEP_KERNEL_DRAW] = ALL(draw),
        [SEEP_KERNEL_DRAW_PAIRS] = {[SEEP_8] = draw_pairs},
        [SEEP_KERNEL_DRAW_UP_TO] = ALL(draw_up_to),
        [SEEP_KERNEL_CHANCE_X] = {[SEEP_8] = chance_x},
        [SEEP_KERNEL_CHANCE] = {[SEEP_8] = chance},
        [SEEP_KERNEL_NARROW] = {[SEEP_8] = narrow},
        [SEEP_KERNEL_SPREAD] = ALL(spread),
        [SEEP_KERNEL_PACK] = ALL(pack),
        [SEEP_KERNEL_EMIT] = ALL(emit),
    }};
    return &kernels;
}
