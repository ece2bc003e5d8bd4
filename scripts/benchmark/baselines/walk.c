/* examples/walk.hyleak with STEPS=15. */
#include "baseline.h"

enum { STEPS = 15, FIRST = 201, LAST = 800, LOWEST = 200 - 10 * STEPS, OUTPUTS = 61 + 2 * STEPS };

static inline outcome run(generator *random)
{
    const int position = between(random, FIRST, LAST);
    int spot = (position + 49) / 100 * 100; /* the chain of branches, without its mispredictions */
    for (int pace = 0; pace < STEPS; pace++)
        spot += between(random, 0, 9) < 6 ? 10 : -10;
    return (outcome){position - FIRST, (spot - LOWEST) / 10};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, LAST - FIRST + 1, OUTPUTS);
}
