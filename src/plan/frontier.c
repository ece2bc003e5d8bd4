#include "plan/frontier.h"

void seep_frontier_free(seep_context *context, seep_frontier *frontier)
{
    seep_free(context, frontier->classes.items);
    seep_free(context, frontier->bounds.items);
    seep_free(context, frontier->starts.items);
    *frontier = (seep_frontier){0};
}

const seep_range *seep_class_bound(const seep_frontier *frontier, uint32_t class, uint32_t secret)
{
    const seep_secret_class *found = &frontier->classes.items[class];
    size_t low = found->first_bound, high = low + found->bound_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const seep_bound *bound = &frontier->bounds.items[middle];
        if (bound->secret == secret)
            return &bound->range;
        if (bound->secret < secret)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

seep_segments seep_class_values(const seep_frontier *frontier, uint32_t class, uint32_t secret,
                                seep_segment *room)
{
    return seep_secret_values(frontier->program, secret, seep_class_bound(frontier, class, secret), room);
}
