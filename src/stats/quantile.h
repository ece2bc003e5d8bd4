/* How many standard errors an interval reaches. */
#ifndef SEEP_STATS_QUANTILE_H
#define SEEP_STATS_QUANTILE_H

#include <gsl/gsl_cdf.h>
#include <math.h>

/* The two-sided quantile of Student's t; `freedom` may be infinite. Arguments are kept to where GSL cannot
 * fail, since its error handler belongs to the program and aborts by default. */
static inline double seep_quantile(double confidence, double freedom)
{
    const double tail = fmax((1 - confidence) / 2, 1e-15);
    return freedom < 1e4 ? gsl_cdf_tdist_Qinv(tail, fmax(freedom, 2)) : gsl_cdf_ugaussian_Qinv(tail);
}

#endif
