/* Each halted state is a component, as in the paper. Where the budget could not feed them all, the states at
 * one instruction are pooled into one component, whose runs first draw their state. */
#include "plan/strata.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_STRATA = 1 << 18,
    MOST_ROW_VALUES = 1 << 24,
    MOST_COMPONENTS = 1 << 12,
    SAMPLES_FOR_A_COMPONENT = 100, /* or for each of its secrets, to keep it out of a pool */
    SAMPLES_FOR_A_SECRET = 10,     /* to use the known prior unasked */
    FEWEST_SAMPLES = 2             /* to use it when asked */
};

typedef struct stratifier {
    seep_context *context;
    seep_frontier *frontier;
    const seep_strata_request *request;
    seep_strata *strata;
    double *sizes;       /* by class: how many rows it is divided into */
    uint32_t *first_row; /* by class, and one more */
    bool abstraction, pooled;
} stratifier;

static int order(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int by_halt(const void *a, const void *b)
{
    const seep_start *left = a, *right = b;
    return 4 * order(left->pc, right->pc) + 2 * order(left->halt, right->halt) +
           order(left->class, right->class);
}

static int by_class(const void *a, const void *b)
{
    const seep_start *left = a, *right = b;
    return 2 * order(left->class, right->class) + order(left->halt, right->halt);
}

static bool marked_abstract(const seep_program *program, uint32_t pc)
{
    return program->code.items[pc].op == SEEP_OP_CUT && program->code.items[pc].link;
}

static bool is_abstract(const stratifier *self, uint32_t pc)
{
    return self->abstraction && marked_abstract(self->frontier->program, pc);
}

static double count_halts(const seep_frontier *frontier, bool abstract)
{
    double count = 0;
    SEEP_FOR_EACH (const seep_start, start, &frontier->starts)
        count += marked_abstract(frontier->program, start->pc) == abstract &&
                 (start == frontier->starts.items || start[-1].halt != start->halt);
    return count;
}

static bool can_feed_apart(const stratifier *self, double components)
{
    return components <= MOST_COMPONENTS && components * SAMPLES_FOR_A_COMPONENT <= self->request->budget;
}

/* Without abstraction, a component that could have had it is told apart by every secret that was read. */
static seep_status divide_classes(stratifier *self)
{
    seep_frontier *frontier = self->frontier;
    const seep_program *program = frontier->program;
    uint32_t earliest = SEEP_NONE;
    for (size_t i = 0; i < frontier->starts.count; i++) {
        const seep_start *start = &frontier->starts.items[i];
        seep_secret_class *class = &frontier->classes.items[start->class];
        const bool refused = !self->request->abstraction && marked_abstract(program, start->pc);
        if (is_abstract(self, start->pc))
            class->has_fixed_rows = true;
        else
            class->divided_from = SEEP_MIN(class->divided_from, refused ? 0 : start->pc);
        earliest = SEEP_MIN(earliest, class->divided_from);
    }
    uint32_t first_read[SEEP_MOST_MENTIONS];
    const size_t mentions = seep_instruction_storage(program, &program->code.items[0], first_read);
    for (uint32_t secret = 0; secret < program->secrets.count; secret++) {
        const uint32_t last = program->variables.items[secret].last;
        bool read = last > 0;
        for (size_t i = 0; i < mentions; i++)
            read = read || first_read[i] == seep_storage_of(program, secret);
        if (read && last >= earliest)
            SEEP_TRY(SEEP_PUSH(self->context, &self->strata->secrets, secret));
    }
    return SEEP_OK;
}

static void measure_classes(stratifier *self)
{
    const seep_frontier *frontier = self->frontier;
    for (uint32_t class = 0; class < frontier->classes.count; class ++) {
        self->sizes[class] = frontier->classes.items[class].divided_from != SEEP_NONE;
        for (size_t i = 0; i < self->strata->secrets.count && self->sizes[class] > 0; i++) {
            seep_segment room;
            const uint32_t secret = self->strata->secrets.items[i];
            if (seep_divides(frontier, class, secret))
                self->sizes[class] *=
                    seep_distribution_size(seep_class_values(frontier, class, secret, &room));
        }
    }
}

static void choose_kinds(stratifier *self)
{
    const seep_frontier *frontier = self->frontier;
    seep_strata *strata = self->strata;
    const seep_strata_request *request = self->request;
    uint32_t *counted_at = self->first_row; /* by class: the last instruction, plus 1 */
    double apart = 0;
    SEEP_FOR_EACH (const seep_start, start, &frontier->starts) {
        if (is_abstract(self, start->pc))
            continue;
        apart += self->sizes[start->class];
        strata->secret_values += counted_at[start->class] == start->pc + 1 ? 0 : self->sizes[start->class];
        counted_at[start->class] = start->pc + 1;
    }
    const double each = request->known_prior_asked ? FEWEST_SAMPLES : SAMPLES_FOR_A_SECRET;
    const double most = SEEP_MIN((double)MOST_STRATA, MOST_ROW_VALUES / ((double)strata->secrets.count + 1));
    strata->known_prior =
        !request->sampled_prior_asked && strata->secret_values <= SEEP_MIN(most, request->budget / each);
    const double halts = count_halts(frontier, false) + (self->abstraction ? 0 : count_halts(frontier, true));
    self->pooled = !can_feed_apart(self, halts) ||
                   (strata->known_prior && apart > SEEP_MIN(most, request->budget / SAMPLES_FOR_A_COMPONENT));
}

double seep_row_share(const seep_frontier *frontier, const seep_strata *strata, uint32_t class,
                      const int64_t *values)
{
    double share = 1;
    for (size_t i = 0; i < strata->secrets.count; i++) {
        seep_segment room;
        if (!seep_divides(frontier, class, strata->secrets.items[i]))
            continue;
        const seep_segment *segment =
            seep_segment_of(seep_class_values(frontier, class, strata->secrets.items[i], &room), values[i]);
        share *= segment->mass / seep_range_size(segment->values);
    }
    return share;
}

double seep_row_entropy(const seep_frontier *frontier, const seep_strata *strata)
{
    seep_sum entropy = {0};
    for (uint32_t class = 0; class < frontier->classes.count; class ++) {
        const double mass = frontier->classes.items[class].mass;
        seep_sum_add(&entropy, -mass * log2(mass));
        for (size_t i = 0; i < strata->secrets.count; i++) {
            seep_segment room;
            const seep_segments values = seep_class_values(frontier, class, strata->secrets.items[i], &room);
            for (size_t j = 0; seep_divides(frontier, class, strata->secrets.items[i]) && j < values.count;
                 j++)
                seep_sum_add(&entropy, mass * values.items[j].mass *
                                           (log2(seep_range_size(values.items[j].values)) -
                                            log2(values.items[j].mass)));
        }
    }
    return SEEP_MAX(seep_sum_value(entropy), 0.0);
}

/* Steps the values like an odometer. Returns false after the last. */
static bool next_row(const stratifier *self, uint32_t class, int64_t *values)
{
    for (size_t i = self->strata->secrets.count; i-- > 0;) {
        seep_segment room;
        const uint32_t secret = self->strata->secrets.items[i];
        if (seep_divides(self->frontier, class, secret) &&
            seep_next_value(seep_class_values(self->frontier, class, secret, &room), &values[i]))
            return true;
    }
    return false;
}

static seep_status list_rows(stratifier *self, uint32_t class)
{
    seep_strata *strata = self->strata;
    const size_t width = strata->secrets.count;
    SEEP_TRY(SEEP_RESERVE(self->context, &strata->row_values,
                          strata->row_values.count + ((size_t)self->sizes[class] + 1) * width + 1));
    int64_t *values = strata->row_values.items + strata->row_values.count;
    for (size_t i = 0; i < width; i++) {
        seep_segment room;
        values[i] =
            seep_class_values(self->frontier, class, strata->secrets.items[i], &room).items[0].values.low;
    }
    do {
        SEEP_TRY(SEEP_PUSH(self->context, &strata->rows,
                           (seep_known_row){class, seep_row_share(self->frontier, strata, class, values)}));
        strata->row_values.count += width;
        values = memcpy(values + width, values, width * sizeof *values);
    } while (next_row(self, class, values));
    return SEEP_OK;
}

static double mass_of(const seep_start *starts, size_t count)
{
    seep_sum mass = {0};
    for (size_t i = 0; i < count; i++)
        seep_sum_add(&mass, starts[i].mass);
    return seep_sum_value(mass);
}

static seep_status add_component(stratifier *self, const seep_launch *launch, size_t first, size_t count)
{
    seep_strata *strata = self->strata;
    const seep_start *starts = self->frontier->starts.items;
    seep_planned_stratum stratum = {(uint32_t)strata->components.count, SEEP_NONE,
                                    mass_of(starts + first, count), first, count};
    SEEP_TRY(SEEP_PUSH(self->context, &strata->components,
                       (seep_planned_component){launch->pc, launch->kind, stratum.weight}));
    if (launch->kind != SEEP_KIND_KNOWN_PRIOR)
        return SEEP_PUSH(self->context, &strata->strata, stratum);
    for (; stratum.first_start < first + count; stratum.first_start += stratum.start_count) {
        const seep_start *start = &starts[stratum.first_start];
        stratum.start_count = 1;
        while (stratum.first_start + stratum.start_count < first + count &&
               start[stratum.start_count].class == start->class)
            stratum.start_count++;
        const double mass = mass_of(start, stratum.start_count);
        for (stratum.row = self->first_row[start->class]; stratum.row < self->first_row[start->class + 1];
             stratum.row++) {
            stratum.weight = mass * strata->rows.items[stratum.row].share;
            SEEP_TRY(SEEP_PUSH(self->context, &strata->strata, stratum));
        }
    }
    return SEEP_OK;
}

static seep_status add_launch(stratifier *self, size_t first, size_t count)
{
    seep_strata *strata = self->strata;
    seep_start *starts = self->frontier->starts.items;
    seep_launch launch = {.pc = starts[first].pc,
                          .first_stratum = strata->strata.count,
                          .first_start = first,
                          .start_count = count};
    launch.kind = is_abstract(self, launch.pc) ? SEEP_KIND_ABSTRACT
                  : strata->known_prior        ? SEEP_KIND_KNOWN_PRIOR
                                               : SEEP_KIND_SAMPLED;
    const bool pooled = self->pooled && launch.kind != SEEP_KIND_ABSTRACT;
    if (pooled)
        qsort(starts + first, count, sizeof *starts, by_class);
    for (size_t from = first, to = first; from < first + count; from = to) {
        while (to < first + count && (pooled || starts[to].halt == starts[from].halt))
            to++;
        SEEP_TRY(add_component(self, &launch, from, to - from));
    }
    launch.stratum_count = strata->strata.count - launch.first_stratum;
    return SEEP_PUSH(self->context, &strata->launches, launch);
}

static seep_status stratify(stratifier *self)
{
    seep_frontier *frontier = self->frontier;
    const size_t classes = frontier->classes.count;
    qsort(frontier->starts.items, frontier->starts.count, sizeof(seep_start), by_halt);
    self->abstraction = self->request->abstraction && can_feed_apart(self, count_halts(frontier, true));
    SEEP_TRY(SEEP_NEW(self->context, self->sizes, classes));
    SEEP_TRY(SEEP_NEW(self->context, self->first_row, classes + 1));
    SEEP_TRY(divide_classes(self));
    measure_classes(self);
    choose_kinds(self);
    self->first_row[0] = 0;
    for (uint32_t class = 0; class < classes; class ++) {
        if (self->strata->known_prior && self->sizes[class] > 0)
            SEEP_TRY(list_rows(self, class));
        self->first_row[class + 1] = (uint32_t)self->strata->rows.count;
    }
    for (size_t first = 0, end = 0; first < frontier->starts.count; first = end) {
        while (end < frontier->starts.count &&
               frontier->starts.items[end].pc == frontier->starts.items[first].pc)
            end++;
        SEEP_TRY(add_launch(self, first, end - first));
    }
    return SEEP_OK;
}

seep_status seep_stratify(seep_context *context, seep_frontier *frontier, const seep_strata_request *request,
                          seep_strata *strata)
{
    stratifier self = {.context = context, .frontier = frontier, .request = request, .strata = strata};
    const seep_status status = stratify(&self);
    seep_free(context, self.sizes);
    seep_free(context, self.first_row);
    return status;
}

void seep_strata_free(seep_context *context, seep_strata *strata)
{
    seep_free(context, strata->secrets.items);
    seep_free(context, strata->rows.items);
    seep_free(context, strata->row_values.items);
    seep_free(context, strata->strata.items);
    seep_free(context, strata->launches.items);
    seep_free(context, strata->components.items);
    *strata = (seep_strata){0};
}
