/* A plain bin holds a binomial count k of n, and its ln(k/n) gives way to G(k) - G(n), where
 *
 *     G(k) = digamma(k) + (-1)^k * integral from 0 to 1/2 of t^(k-1) / (1 + t) dt.
 *
 * This is Schuermann's form of Grassberger's estimator. What bias it leaves falls as (1 - 1.5 p)^n, where a
 * Taylor series or a jackknife leaves a power of 1/n. Any other bin gets the Taylor series to second order,
 * from the cumulants of its mass; its first term is the correction of Biondi et al. */
#include "stats/bin.h"

#include <gsl/gsl_math.h>

enum { LEAST_TABLE = 48, MOST_TABLE = 4096 };

seep_count_terms seep_large_count_terms(double count)
{
    const double inverse = 1 / count;
    return (seep_count_terms){log(count), inverse, 0.5 + inverse / 12 * (1 - inverse * inverse / 10)};
}

seep_status seep_count_table_init(seep_context *context, size_t uses, seep_count_table *table)
{
    table->size = LEAST_TABLE + SEEP_MIN(uses / 8, (size_t)MOST_TABLE);
    SEEP_TRY(SEEP_NEW(context, table->terms, table->size));
    double digamma = -M_EULER, integral = log(1.5), power = 0.5, sign = -1;
    for (uint32_t k = 1; k < LEAST_TABLE; k++) {
        table->terms[k] = (seep_count_terms){log(k), 1.0 / k, k * (log(k) - digamma - sign * integral)};
        digamma += 1.0 / k;
        integral = power / k - integral;
        power /= 2;
        sign = -sign;
    }
    for (uint32_t k = LEAST_TABLE; k < table->size; k++)
        table->terms[k] = seep_large_count_terms(k);
    return SEEP_OK;
}

seep_draws seep_draws_of(const seep_count_table *table, uint64_t samples)
{
    const double n = (double)samples;
    const seep_count_terms terms = seep_count_lookup(table, samples);
    return (seep_draws){.samples = n,
                        .inverse = terms.inverse,
                        .second = samples > 1 ? n / (n - 1) : 1,
                        .third = samples > 2 ? n * n / ((n - 1) * (n - 2)) : 0,
                        .excess = terms.excess * terms.inverse};
}

void seep_bin_close(const seep_count_table *table, seep_bin bin, seep_bin_totals *totals)
{
    const bool plain = seep_bin_is_plain(&bin);
    if (plain) {
        const seep_count_terms terms = seep_count_lookup(table, bin.count);
        totals->bias += bin.unit * seep_plain_bias(bin.draws, (double)bin.count, terms);
        totals->once += bin.count == 1 ? bin.mass : 0;
        totals->twice += bin.count == 2 ? bin.mass : 0;
    }
    seep_bin_settle(&bin);
    const double first = bin.second / bin.mass, relative = first / bin.mass;
    totals->curvature += first * first / 2;
    if (!plain) {
        totals->bias += first / 2 + bin.third / bin.mass / bin.mass / 3 - first * relative / 4;
        /* The next term vanishes if all samples have one mass, and is large if a few heavy ones stand out. */
        const double heaviest = bin.second > 0 ? bin.third / bin.second / bin.mass : 0;
        totals->remainder +=
            first * (relative * relative / 4 + fmax(0, heaviest * heaviest - relative * relative));
    }
}
