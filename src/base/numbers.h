/* Small numeric tools: ranges, compensated sums, hashing, and reading numbers whatever the locale. */
#ifndef SEEP_BASE_NUMBERS_H
#define SEEP_BASE_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The integers from low to high, both included. */
typedef struct seep_range {
    int64_t low, high;
} seep_range;

#define SEEP_ANY_VALUE ((seep_range){INT64_MIN, INT64_MAX})
#define SEEP_NO_VALUE ((seep_range){INT64_MAX, INT64_MIN}) /* its union with a range is that range */

/* One less than the number of values, which always fits. */
static inline uint64_t seep_range_span(seep_range range)
{
    return (uint64_t)range.high - (uint64_t)range.low;
}

static inline double seep_range_size(seep_range range)
{
    return (double)seep_range_span(range) + 1;
}

/* The bits that hold a value of the range as its distance from `low`. */
static inline uint32_t seep_range_bits(seep_range range)
{
    const uint64_t span = seep_range_span(range);
    return span ? 64 - (uint32_t)__builtin_clzll(span) : 0;
}

static inline seep_range seep_range_union(seep_range a, seep_range b)
{
    return (seep_range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

/* Its `low` is above its `high` if the ranges do not meet. */
static inline seep_range seep_range_intersection(seep_range a, seep_range b)
{
    return (seep_range){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

static inline bool seep_range_holds(seep_range range, int64_t value)
{
    return range.low <= value && value <= range.high;
}

static inline bool seep_range_covers(seep_range outer, seep_range inner)
{
    return outer.low <= inner.low && inner.high <= outer.high;
}

/* A sum that carries its own rounding error (Knuth's two-sum). All zero is empty. */
typedef struct seep_sum {
    double rounded, error;
} seep_sum;

static inline void seep_sum_add(seep_sum *sum, double term)
{
    const double rounded = sum->rounded + term, taken = rounded - sum->rounded;
    sum->error += (sum->rounded - (rounded - taken)) + (term - taken);
    sum->rounded = rounded;
}

static inline double seep_sum_value(seep_sum sum)
{
    return sum.rounded + sum.error;
}

static inline int64_t seep_real_to_bits(double real)
{
    int64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static inline double seep_real_from_bits(int64_t bits)
{
    double real = 0;
    memcpy(&real, &bits, sizeof real);
    return real;
}

/* Folds a word into a hash for tables in memory. Every bit of the result is fit for use. */
static inline uint64_t seep_hash_step(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    hash = (hash ^ (hash >> 32U)) * UINT64_C(0xD6E8FEB86659FD93);
    return hash ^ (hash >> 32U);
}

/* Each reads the whole of `text` as one finite decimal number, with a point and an exponent allowed. An
 * integer may be written as 1e9. */
bool seep_parse_real(const char *text, double *value);
bool seep_parse_integer(const char *text, int64_t *value);

#endif
