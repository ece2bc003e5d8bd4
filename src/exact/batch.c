#include "exact/batch.h"

void seep_batch_free(seep_context *context, seep_batch *batch)
{
    for (size_t i = 0; i < batch->bags.count; i++)
        seep_free(context, batch->bags.items[i].records);
    seep_free(context, batch->bags.items);
    seep_free(context, batch->classes.items);
    seep_free(context, batch->open.items);
    seep_free(context, batch->boxes.items);
    *batch = (seep_batch){0};
}

size_t seep_batch_states(const seep_batch *batch)
{
    size_t states = 0;
    for (size_t i = 0; i < batch->bags.count; i++)
        states += batch->bags.items[i].count;
    return states;
}

seep_status seep_batch_bag(seep_context *context, seep_batch *batch, const seep_station *station,
                           seep_bag **bag)
{
    size_t at = batch->bags.count;
    while (at > 0 && batch->bags.items[at - 1].station->pc <= station->pc)
        at--;
    if (at == batch->bags.count || batch->bags.items[at].station != station) {
        SEEP_TRY(SEEP_RESERVE(context, &batch->bags, batch->bags.count + 1));
        memmove(&batch->bags.items[at + 1], &batch->bags.items[at],
                (batch->bags.count++ - at) * sizeof **bag);
        batch->bags.items[at] = (seep_bag){.station = station};
    }
    *bag = &batch->bags.items[at];
    return SEEP_OK;
}

void seep_batch_drop_bag(seep_context *context, seep_batch *batch, size_t index)
{
    seep_bag *bag = &batch->bags.items[index];
    seep_free(context, bag->records);
    memmove(bag, bag + 1, (--batch->bags.count - index) * sizeof *bag);
}

/* Gives each piece a copy of its parent's states. Those of class c are first[c] to first[c + 1] - 1. */
static seep_status replicate(seep_context *context, seep_bag *bag, const uint32_t *first)
{
    const size_t stride = seep_bag_stride(bag), count = bag->count;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t parent = bag->records[i * stride + SEEP_RECORD_CLASS];
        total += first[parent + 1] - first[parent];
    }
    SEEP_TRY(seep_bag_reserve(context, bag, total - count));
    bag->distinct = bag->distinct == count ? total : 0;
    bag->count = total;
    for (size_t i = count; i-- > 0;) {
        const uint64_t *record = bag->records + i * stride, parent = record[SEEP_RECORD_CLASS];
        for (uint32_t piece = first[parent + 1]; piece-- > first[parent];) {
            uint64_t *copy = bag->records + --total * stride;
            seep_record_copy(copy, record, stride);
            copy[SEEP_RECORD_CLASS] = piece;
        }
    }
    return SEEP_OK;
}

static seep_status replicate_all(seep_context *context, seep_batch *batch, const seep_piece *pieces,
                                 size_t count)
{
    uint32_t *first = NULL;
    SEEP_TRY(SEEP_NEW(context, first, batch->classes.count + 1));
    for (size_t i = 0; i < count; i++)
        first[pieces[i].parent + 1] = (uint32_t)i + 1;
    seep_status status = SEEP_OK;
    for (size_t i = 0; i < batch->bags.count && status == SEEP_OK; i++)
        status = replicate(context, &batch->bags.items[i], first);
    seep_free(context, first);
    return status;
}

seep_status seep_batch_refine(seep_context *context, seep_batch *batch, uint32_t secret,
                              const seep_piece *pieces, size_t count)
{
    const size_t old_width = batch->open.count;
    size_t slot = 0;
    while (slot < old_width && batch->open.items[slot] != secret)
        slot++;
    if (slot == old_width)
        SEEP_TRY(SEEP_PUSH(context, &batch->open, secret));
    if (count > batch->classes.count)
        SEEP_TRY(replicate_all(context, batch, pieces, count));
    SEEP_TRY(SEEP_RESERVE(context, &batch->classes, count));
    SEEP_TRY(SEEP_RESERVE(context, &batch->boxes, count * batch->open.count));
    batch->classes.count = count;
    batch->boxes.count = count * batch->open.count;
    /* From the last, since no piece comes before its parent. */
    for (size_t i = count; i-- > 0;) {
        const seep_piece *piece = &pieces[i];
        const seep_class parent = batch->classes.items[piece->parent];
        batch->classes.items[i] = (seep_class){.mass = SEEP_MAX(parent.mass * piece->share, SEEP_FAINTEST),
                                               .log2_peak = parent.log2_peak + piece->log2_gain,
                                               .endless = parent.endless};
        seep_range *box = seep_batch_box(batch, i);
        memmove(box, batch->boxes.items + piece->parent * old_width, old_width * sizeof *box);
        box[slot] = piece->range;
    }
    return SEEP_OK;
}

static seep_status part_bag(seep_context *context, seep_bag *bag, const bool *leaves,
                            const uint32_t *renumbered, seep_batch *other)
{
    const size_t stride = seep_bag_stride(bag);
    size_t leaving = 0, kept = 0;
    for (size_t i = 0; other && i < bag->count; i++)
        leaving += leaves[bag->records[i * stride + SEEP_RECORD_CLASS]];
    seep_bag *away = NULL;
    if (leaving > 0) {
        SEEP_TRY(seep_batch_bag(context, other, bag->station, &away));
        SEEP_TRY(seep_bag_reserve(context, away, leaving));
        away->distinct = bag->distinct == bag->count ? leaving : 0;
    }
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = bag->records + i * stride, class = record[SEEP_RECORD_CLASS];
        if (leaves[class] && !away)
            continue;
        uint64_t *to =
            leaves[class] ? away->records + away->count++ * stride : bag->records + kept++ * stride;
        seep_record_copy(to, record, stride);
        to[SEEP_RECORD_CLASS] = renumbered[class];
    }
    bag->distinct = bag->distinct == bag->count ? kept : 0;
    bag->count = kept;
    return SEEP_OK;
}

static seep_status part_classes(seep_context *context, seep_batch *batch, const bool *leaves,
                                uint32_t *renumbered, seep_batch *other)
{
    const size_t width = batch->open.count, count = batch->classes.count;
    batch->classes.count = batch->boxes.count = 0;
    for (size_t i = 0; i < count; i++) {
        seep_batch *to = leaves[i] ? other : batch;
        if (!to)
            continue;
        renumbered[i] = (uint32_t)to->classes.count;
        const seep_class class = batch->classes.items[i];
        SEEP_TRY(SEEP_PUSH(context, &to->classes, class));
        SEEP_TRY(SEEP_RESERVE(context, &to->boxes, to->boxes.count + width));
        for (size_t j = 0; j < width; j++)
            to->boxes.items[to->boxes.count++] = batch->boxes.items[i * width + j];
    }
    for (size_t i = 0; i < batch->bags.count;) {
        SEEP_TRY(part_bag(context, &batch->bags.items[i], leaves, renumbered, other));
        if (batch->bags.items[i].count == 0)
            seep_batch_drop_bag(context, batch, i);
        else
            i++;
    }
    return SEEP_OK;
}

seep_status seep_batch_part(seep_context *context, seep_batch *batch, const bool *leaves, seep_batch *other)
{
    if (other) {
        *other = (seep_batch){
            .steps = batch->steps, .closed_before = batch->closed_before, .merges = batch->merges};
        for (size_t i = 0; i < batch->open.count; i++)
            SEEP_TRY(SEEP_PUSH(context, &other->open, batch->open.items[i]));
    }
    uint32_t *renumbered = NULL;
    SEEP_TRY(SEEP_NEW(context, renumbered, batch->classes.count));
    const seep_status status = part_classes(context, batch, leaves, renumbered, other);
    seep_free(context, renumbered);
    return status;
}
