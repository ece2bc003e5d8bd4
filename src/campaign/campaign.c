/* What every rank does in a campaign: hear rank 0's order, run a shift, hand in the counts, and again. */
#include "campaign/campaign.h"

#include "campaign/director.h"
#include "cluster/exchange.h"

typedef struct member {
    seep_context *context;
    seep_cluster *cluster;
    seep_director *director; /* NULL but on rank 0 */
    seep_roster roster;
    seep_ledger ledger;
    seep_waves waves;
    seep_buffer order;
    seep_tally *fresh; /* for each source, the counts of the last shift */
} member;

static seep_status agree(member *self, seep_status status)
{
    return seep_cluster_agree(self->cluster, status, &self->context->error);
}

static seep_status prepare(member *self, seep_sources sources)
{
    SEEP_TRY(seep_roster_init(self->context, sources, &self->roster));
    SEEP_TRY(seep_ledger_init(self->context, sources, &self->ledger));
    SEEP_TRY(seep_waves_init(&self->waves));
    SEEP_TRY(SEEP_NEW(self->context, self->fresh, sources.count));
    for (size_t i = 0; i < sources.count; i++)
        self->fresh[i].width = self->ledger.tallies[i].width;
    return self->director ? seep_director_start(self->director) : SEEP_OK;
}

/* An order is a shift, the time limit and the present round. An empty one ends the campaign. */
static void write_order(member *self)
{
    const seep_context *context = self->context;
    seep_buffer_clear(&self->order);
    if (self->director->finished)
        return;
    const seep_shift shift = seep_director_shift(self->director);
    seep_buffer_add(&self->order, &shift, sizeof shift);
    seep_buffer_add_real(&self->order, context->time_limit);
    seep_buffer_add_real(&self->order, seep_now() - context->started);
    seep_ledger_write_round(&self->ledger, &self->order);
}

static seep_status read_order(member *self, seep_shift *shift)
{
    seep_context *context = self->context;
    seep_cursor from = {.context = context, .data = self->order.data, .size = self->order.size};
    memcpy(shift, seep_cursor_take(&from, sizeof *shift), sizeof *shift);
    const double time_limit = seep_cursor_real(&from), seconds_spent = seep_cursor_real(&from);
    if (!self->director) {
        /* Every rank must be able to give up a long block when rank 0's time runs out. */
        context->time_limit = time_limit;
        context->started = seep_now() - seconds_spent;
    }
    return seep_ledger_read_round(&from, &self->ledger, &self->roster);
}

static seep_status drain_sources(member *self)
{
    for (size_t i = 0; i < self->roster.sources.count; i++)
        SEEP_TRY(seep_counts_drain(self->roster.sources.items[i].counts, &self->fresh[i]));
    return SEEP_OK;
}

static seep_status enter_counts(member *self)
{
    for (size_t i = 0; i < self->roster.sources.count; i++) {
        seep_tally *total = &self->ledger.tallies[i], *fresh = &self->fresh[i];
        if (total->count == 0) {
            const seep_tally empty = *total;
            *total = *fresh;
            *fresh = empty;
        } else if (fresh->count > 0) {
            SEEP_TRY(seep_tally_merge(self->context, total, fresh));
        }
        seep_tally_free(self->context, fresh);
    }
    return SEEP_OK;
}

static seep_status direct(member *self, seep_ending ending)
{
    SEEP_TRY(enter_counts(self));
    return seep_director_advance(self->director, ending);
}

static seep_status work_shift(member *self)
{
    seep_shift shift;
    seep_ending ending = SEEP_COMPLETE;
    SEEP_TRY(agree(self, read_order(self, &shift)));
    SEEP_TRY(seep_waves_run(&self->waves, &shift, &self->ledger, &ending));
    SEEP_TRY(agree(self, drain_sources(self)));
    for (size_t i = 0; i < self->roster.sources.count; i++)
        SEEP_TRY(seep_cluster_reduce(self->context, self->cluster, &self->fresh[i]));
    return agree(self, self->director ? direct(self, ending) : SEEP_OK);
}

static seep_status take_part(member *self, seep_sources sources)
{
    SEEP_TRY(agree(self, prepare(self, sources)));
    for (;;) {
        if (self->director)
            write_order(self);
        SEEP_TRY(seep_cluster_broadcast(self->context, self->cluster, &self->order));
        if (self->order.size == 0)
            return SEEP_OK;
        SEEP_TRY(work_shift(self));
    }
}

seep_status seep_campaign_run(seep_context *context, seep_cluster *cluster, const seep_sample_source *sources,
                              size_t source_count, const seep_campaign *campaign, seep_estimate *estimate,
                              seep_result *result)
{
    member self = {.context = context, .cluster = cluster, .order = {.context = context}};
    self.waves = (seep_waves){.context = context, .cluster = cluster, .roster = &self.roster};
    seep_director director = {.context = context,
                              .campaign = campaign,
                              .ledger = &self.ledger,
                              .roster = &self.roster,
                              .result = result};
    if (seep_cluster_rank(cluster) == 0)
        self.director = &director;

    seep_begin_phase(context, "sampling");
    const seep_status status = take_part(&self, seep_sources_of(sources, source_count));
    if (status == SEEP_OK && self.director) {
        *estimate = director.review.estimate;
        result->summary.ranks = seep_cluster_size(cluster);
    }

    for (size_t i = 0; self.fresh && i < source_count; i++)
        seep_tally_free(context, &self.fresh[i]);
    seep_free(context, self.fresh);
    seep_director_free(&director);
    seep_buffer_free(&self.order);
    seep_waves_free(&self.waves);
    seep_ledger_free(context, &self.ledger);
    seep_roster_free(context, &self.roster);
    return status;
}
