/* From the sums of a survey to the estimate, its interval and the verdict on it. docs/method.md gives the
 * formulas and their reasons. Information is in nats until it is written out. */
#include "stats/joint.h"

#include "stats/quantile.h"
#include "stats/survey.h"

#define MOST_UNIT 0.01       /* the mass that one sample may stand for in a reliable result */
#define MOST_SINGLETONS 0.02 /* the mass in cells seen once, likewise */
#define LEAST_VARIANCE 1e-10 /* of one sample, that is more than rounding */
#define MOST_RESIDUAL 0.75   /* the bias that may remain, in standard errors */

/* What makes one estimated quantity uncertain. */
typedef struct uncertainty {
    double variance, third; /* cumulants, to first order */
    double wobble;          /* the sum of v^2 / (n - 1) over the strata's variances v */
    double curvature;       /* the second-order variance */
    double unit;            /* the largest mass of a sample that bears on it */
    double below, above;    /* how far mass that was never drawn could move it */
    double residual;        /* the bias that may remain, either way */
} uncertainty;

typedef struct assessment {
    const seep_joint *joint;
    const seep_tiling *tiling;
    const seep_survey *survey;
    double confidence;
    double unseen; /* the expected count of an event that may well not have been drawn */
    double event;  /* the mean over the strata of the squared size of the events that make their variance */
    bool has_constant;                          /* some stratum has given one output only */
    uncertainty leakage, entropy, equivocation; /* of I(X;Y), H(X) and H(X|Y) */
} assessment;

static double clamp(double value, double low, double high)
{
    return fmax(low, fmin(value, high));
}

/* The variance of one sample, from the sum and the sum of squares of n. A single one is measured against
 * `guess`, which can only overstate it. */
static double sample_variance(double sum, double squares, double n, double guess)
{
    const double variance = n > 1 ? (squares - sum * sum / n) / (n - 1) : (sum - guess) * (sum - guess);
    return SEEP_MAX(variance, 0);
}

static void add_variance(uncertainty *quantity, double variance, double unit, double n)
{
    const double part = variance * unit * unit * n;
    quantity->variance += part;
    quantity->wobble += part * part / SEEP_MAX(n - 1, 1);
    quantity->unit = SEEP_MAX(quantity->unit, unit);
}

/* The surprise of the rarest secret that an unseen mass could belong to, in a sampled stratum. */
static double hidden_surprise(const assessment *self, double mass)
{
    const double uniform = log(self->survey->rows_seen);
    const bool all_seen = fabs(self->joint->row_entropy * M_LN2 - uniform) < 1e-9;
    return all_seen ? uniform : 1 - log(mass);
}

/* Returns the variance of one sample for `target`, with a cushion: the noise in its counts, which must not
 * steer the allocation, and one sample of what it has not shown. */
static double add_stratum(assessment *self, size_t index, double unit, seep_target target)
{
    const seep_stratum *stratum = &self->joint->strata.items[index];
    const seep_stratum_sums *sums = &self->survey->strata[index];
    const double n = (double)self->tiling->samples[index], mean = sums->information / n;
    const double unseen = unit * SEEP_MIN(n, self->unseen);
    const bool sampled = stratum->kind == SEEP_KIND_SAMPLED;
    self->has_constant = self->has_constant || stratum->cell_count == 1;

    const double variance =
        sample_variance(sums->information, sums->information_squared, n, self->survey->information);
    add_variance(&self->leakage, variance, unit, n);
    const double cubes =
        sums->information_cubed - mean * (3 * sums->information_squared - 2 * n * mean * mean);
    self->leakage.third += unit * unit * unit * cubes;
    const double event = cubes / n / (variance + LEAST_VARIANCE);
    self->event += stratum->weight * event * event;
    const double surprise = sampled ? hidden_surprise(self, unseen) : sums->surprise / n;
    self->leakage.above = SEEP_MAX(self->leakage.above, unseen * (surprise - mean));
    self->leakage.below = SEEP_MAX(self->leakage.below, unseen * mean);

    double row_variance = 0, equivocation = variance;
    if (sampled) {
        const double rows = self->survey->row_entropy;
        row_variance = sample_variance(sums->surprise, sums->surprise_squared, n, rows);
        equivocation = sample_variance(sums->surprise - sums->information,
                                       sums->surprise_squared - 2 * sums->product + sums->information_squared,
                                       n, rows - self->survey->information);
        add_variance(&self->entropy, row_variance, unit, n);
        self->entropy.above = SEEP_MAX(self->entropy.above, unseen * (1 - log(unseen)));
        self->entropy.below = SEEP_MAX(self->entropy.below, unseen * sums->surprise / n);
    }
    add_variance(&self->equivocation, equivocation, unit, n);

    const double noise = sqrt((double)self->joint->strata.count) * (double)stratum->cell_count;
    const double cushion = (noise + surprise * surprise) / n;
    if (target == SEEP_TARGET_ENTROPY)
        return sampled ? row_variance + cushion : 0;
    return variance + cushion;
}

/* Turns the variances in `spread` into spreads, in bits. Where rare events make the variance, a stratum that
 * happened to show one must not be given more samples than the rest: that would dilute its events and leave
 * the others' undrawn. So each stratum is credited with as many events of the usual size as there are strata.
 * One without samples is taken to be as spread as the most spread one. */
static void finish_spreads(const assessment *self, seep_target target, double *spread)
{
    const seep_joint *joint = self->joint;
    const double event = target == SEEP_TARGET_LEAKAGE ? self->event : 0;
    double widest = 0;
    for (size_t index = 0; index < joint->strata.count; index++)
        if (self->tiling->samples[index]) {
            const double credit = (double)joint->strata.count * event / (double)self->tiling->samples[index];
            spread[index] = sqrt(spread[index] + credit) / M_LN2;
            widest = SEEP_MAX(widest, spread[index]);
        }
    for (size_t index = 0; index < joint->strata.count; index++)
        spread[index] =
            joint->strata.items[index].weight * (self->tiling->samples[index] ? spread[index] : widest);
}

static void add_strata(assessment *self, seep_target target, double *spread)
{
    for (size_t index = 0; index < self->joint->strata.count; index++) {
        const double unit = seep_tiling_unit(self->tiling, self->joint, index);
        const double variance = unit > 0 ? add_stratum(self, index, unit, target) : 0;
        if (spread)
            spread[index] = variance;
    }
    if (spread)
        finish_spreads(self, target, spread);
}

/* About how often the rarest bins are expected to be seen. */
static double rare_rate(const seep_bin_totals *bins, double unit)
{
    return bins->once > 0 ? (bins->twice + unit) / (bins->once + unit) : INFINITY;
}

/* The bias that bins too rare for the correction leave, for each unit of mass seen once. It is exact if
 * their expected counts follow a power law, and errs upward if they are alike. */
static double rare_bias(const seep_bin_totals *bins, double unit)
{
    const double rate = rare_rate(bins, unit);
    return clamp(1 / (rate * pow(1.5, rate)), 0.5, 10);
}

/* The information that an unseen mass could take away, for each unit of it, by falling into cells that are
 * empty or thin. In empty cells that grows as -ln(mass), which would pad every interval of a symmetric
 * protocol severalfold. So it is held to the scale of the secret where nothing hints at rare noise: the
 * system is known to have no rare draw, no cell is rare, and no stratum looks deterministic. docs/method.md
 * states what that costs. */
static double unseen_loss(const assessment *self, double mass)
{
    const seep_survey *survey = self->survey;
    const bool deterministic = self->has_constant || survey->curvature <= LEAST_VARIANCE * mass * mass;
    const bool hinted =
        self->joint->may_draw_rarely || deterministic || survey->cells.once + survey->cells.twice > 0;
    const double in_empty_cells = log1p(survey->vacant / mass) + fmin(1, survey->vacant / mass);
    const double in_thin_cells = fmin(-survey->least_information, 1 - log(mass));
    return fmax(hinted ? in_empty_cells : fmin(in_empty_cells, survey->row_entropy), in_thin_cells);
}

static void add_second_order(assessment *self)
{
    const seep_survey *survey = self->survey;
    uncertainty *leakage = &self->leakage, *entropy = &self->entropy, *equivocation = &self->equivocation;
    const double unit = leakage->unit, unseen = fmin(1, self->unseen * unit);
    const double in_cells = fmax(0, survey->cells.once - survey->lone_mass) * rare_bias(&survey->cells, unit);
    const double in_rows = survey->rows.once * rare_bias(&survey->rows, unit);
    const double in_columns = survey->columns.once * rare_bias(&survey->columns, unit);

    leakage->curvature = survey->curvature;
    leakage->residual =
        in_cells + fmin(in_rows, in_columns) + fabs(survey->cells.remainder - survey->columns.remainder);
    leakage->below += unseen > 0 ? unseen * unseen_loss(self, unseen) : 0;

    entropy->curvature = survey->rows.curvature;
    entropy->residual = in_rows + survey->rows.remainder;

    equivocation->third = entropy->unit > 0 ? 0 : -leakage->third;
    equivocation->curvature = leakage->curvature;
    equivocation->residual = leakage->residual + entropy->residual;
    equivocation->below = fmax(leakage->above, entropy->below);
    equivocation->above = fmax(leakage->below, entropy->above);
}

/* The first-order variance, taken from the same counts, holds the second-order one twice over. */
static double variance_of(const uncertainty *quantity)
{
    return fmax(quantity->variance - quantity->curvature, quantity->curvature);
}

/* How far the interval reaches on one side, which is 1 or -1. `bends` tells whether the variance grows on
 * that side, as it does away from independence. */
static double reach(const uncertainty *quantity, double confidence, double side, bool bends)
{
    const double variance = variance_of(quantity), unseen = side > 0 ? quantity->above : quantity->below;
    const double freedom =
        quantity->wobble > 0 ? quantity->variance * quantity->variance / quantity->wobble : INFINITY;
    const double z = seep_quantile(confidence, freedom), normal = z * sqrt(variance);
    const double skew =
        side * quantity->third / (variance + quantity->unit * quantity->unit + SEEP_NEGLIGIBLE);
    const double bend = bends ? z * z / 2 * quantity->unit : 0;
    return fmax(hypot(normal, unseen), normal + fmax(0, skew) * (2 * z * z + 1) / 6 + bend) +
           quantity->residual;
}

/* An estimate and its interval, in bits. */
typedef struct figure {
    double value;
    seep_interval interval;
} figure;

/* The interval reaches from `centre`, but not past `most`. The estimate is `value`, which it always holds. */
static figure figure_of(double value, double centre, double below, double above, double most)
{
    const double low = clamp(centre - below, 0, value), high = fmax(value, fmin(most, centre + above));
    return (figure){value / M_LN2, {low / M_LN2, high / M_LN2}};
}

/* A correction can lift an estimate past what the secrets and outputs at hand could carry, so it is held to
 * that. So is the interval where the prior is sampled, unless a rare secret hints at others. */
static void write_figures(const assessment *self, seep_estimate *estimate)
{
    const seep_survey *survey = self->survey;
    const seep_joint *joint = self->joint;
    const double confidence = self->confidence, unfed = self->tiling->unfed;
    const bool known = !isnan(joint->row_entropy);
    const bool all_named = joint->rows > 1 && survey->rows.once + survey->rows.twice == 0;
    const double even_rows = log(fmax(joint->rows, 1)), even_columns = log(fmax(joint->columns, 1));
    const double all_rows = known ? joint->row_entropy * M_LN2 : even_rows;
    /* The strata without samples could do anything. */
    const double blind = unfed > 0 ? unfed * (all_rows + 1 - log(unfed)) : 0;

    const double entropy = fmax(0, survey->row_entropy + survey->rows.bias);
    const double entropy_above = reach(&self->entropy, confidence, 1, false) + blind;
    const double most_entropy = fmin(entropy + entropy_above, all_named && !known ? even_rows : INFINITY);
    const double held_entropy = fmin(entropy, even_rows);
    const figure prior = figure_of(held_entropy, entropy, reach(&self->entropy, confidence, -1, true) + blind,
                                   entropy_above, most_entropy);

    const double most = fmin(known ? all_rows : most_entropy,
                             joint->log2_outcomes > 0 ? joint->log2_outcomes * M_LN2 : INFINITY);
    const double bias = survey->cells.bias - survey->rows.bias - survey->columns.bias;
    const double leakage = clamp(survey->information - bias, 0, known ? most : fmin(most, entropy));
    const double held_leakage = fmin(leakage, fmin(even_rows, even_columns));
    const double lone = survey->lone_information + blind;
    const figure leak = figure_of(held_leakage, leakage, reach(&self->leakage, confidence, -1, false) + lone,
                                  reach(&self->leakage, confidence, 1, true) + blind, most);

    const figure posterior = figure_of(fmax(0, held_entropy - held_leakage), fmax(0, entropy - leakage),
                                       reach(&self->equivocation, confidence, -1, true) + blind,
                                       reach(&self->equivocation, confidence, 1, false) + lone, most_entropy);
    estimate->entropy = prior.value;
    estimate->entropy_interval = prior.interval;
    estimate->leakage = leak.value;
    estimate->interval = leak.interval;
    estimate->conditional_entropy = posterior.value;
    estimate->conditional_entropy_interval = posterior.interval;
    estimate->uncorrected = fmax(0, survey->information) / M_LN2;
    estimate->bias = estimate->uncorrected - estimate->leakage;
    estimate->variance = variance_of(&self->leakage) / (M_LN2 * M_LN2);
}

static void judge(const assessment *self, seep_estimate *estimate)
{
    enum { AMPLE_COUNT = 8, MOST_GROWTH = 1000 };
    const uncertainty *leakage = &self->leakage;
    const double error = sqrt(variance_of(leakage));
    const double tolerable = MOST_RESIDUAL * error + fmax(leakage->below, leakage->above) / 2;
    /* The factor on the samples at which the rarest cells would be seen often enough. */
    double growth = clamp(AMPLE_COUNT / rare_rate(&self->survey->cells, leakage->unit), 2, MOST_GROWTH);
    if (self->tiling->unfed > 0) {
        estimate->doubt = "some secrets or components have no samples";
    } else if (self->survey->cells.once > MOST_SINGLETONS) {
        estimate->doubt = "too many runs gave a pair of secret and output that was seen only once";
    } else if (leakage->unit > MOST_UNIT * (1 + 1e-9)) {
        estimate->doubt = "a likely secret or component has too few samples";
        growth = fmax(2, leakage->unit / MOST_UNIT);
    } else if (leakage->residual > tolerable) {
        estimate->doubt = "rare pairs of secret and output may leave a bias as large as the sampling error";
        growth = clamp(pow(leakage->residual / tolerable, 2), 2, growth);
    }
    estimate->reliable = !estimate->doubt;
    if (estimate->doubt)
        estimate->samples_wanted = fmax(growth * (double)estimate->samples,
                                        fmax(1 / MOST_UNIT, AMPLE_COUNT * (double)self->joint->strata.count));
}

static seep_status conclude(seep_context *context, assessment *self, seep_target target,
                            seep_estimate *estimate, double *spread)
{
    const seep_survey *survey = self->survey;
    if (!(survey->information >= -1e-7 && survey->information <= survey->row_entropy + 1e-7 &&
          isfinite(survey->cells.bias + survey->rows.bias + survey->columns.bias + survey->curvature)))
        return seep_fail(context, SEEP_ERROR_SYSTEM,
                         "a numeric check failed: the sampled leakage %.12g is not between 0 and %.12g, or "
                         "its bias is not finite",
                         survey->information / M_LN2, survey->row_entropy / M_LN2);
    add_strata(self, target, spread);
    add_second_order(self);
    *estimate = (seep_estimate){.correction = "digamma"};
    for (size_t index = 0; index < self->joint->strata.count; index++)
        estimate->samples += self->tiling->samples[index];
    write_figures(self, estimate);
    judge(self, estimate);
    return SEEP_OK;
}

seep_status seep_joint_estimate(seep_context *context, const seep_joint *joint, double confidence,
                                seep_target target, seep_estimate *estimate, double *spread)
{
    seep_tiling tiling = {0};
    seep_survey survey = {0};
    assessment self = {.joint = joint,
                       .tiling = &tiling,
                       .survey = &survey,
                       .confidence = confidence,
                       .unseen = log(2 / (1 - confidence))};
    seep_status status = seep_tiling_init(context, joint, &tiling);
    if (status == SEEP_OK)
        status = seep_survey_take(context, joint, &tiling, &survey);
    if (status == SEEP_OK)
        status = conclude(context, &self, target, estimate, spread);
    seep_free(context, survey.strata);
    seep_tiling_free(context, &tiling);
    return status;
}
