/* scripts/benchmark/probing.hyleak. */
#include "baseline.h"

enum { SLOTS = 61, KEYS = 40, RECENT = 12, HIGHEST = 255, COMPARISONS = 5 };

/* Gives the slot that holds the key or would take it, and adds the steps to there to `probes`. */
static inline int find(const uint8_t *table, int key, int *probes)
{
    int at = key * key % SLOTS;
    for (; table[at] != 0 && table[at] != key; ++*probes)
        at = at + 1 == SLOTS ? 0 : at + 1;
    return at;
}

static inline void insert(uint8_t *recent, int at, int key)
{
    for (; at > 0 && recent[at - 1] > key; at--)
        recent[at] = recent[at - 1];
    recent[at] = (uint8_t)key;
}

static inline outcome run(generator *random)
{
    const int wanted = between(random, 1, HIGHEST);
    uint8_t table[SLOTS] = {0}, recent[RECENT] = {0};
    int unseen = 0, probes = 0, comparisons = 0;
    for (int count = 0; count < KEYS; count++) {
        const int key = between(random, 1, HIGHEST);
        table[find(table, key, &unseen)] = (uint8_t)key;
        if (count >= KEYS - RECENT)
            insert(recent, count - (KEYS - RECENT), key);
    }
    find(table, wanted, &probes);
    for (int low = 0, high = RECENT; low < high; comparisons++) {
        const int middle = (low + high) / 2;
        if (recent[middle] < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return (outcome){wanted - 1, probes * COMPARISONS + comparisons};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, HIGHEST, (KEYS + 1) * COMPARISONS);
}
