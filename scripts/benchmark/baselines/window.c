/* examples/window.hyleak with N=32. */
#include "baseline.h"

enum { N = 32, W = N / 2 };

static inline outcome run(generator *random)
{
    const int hidden = between(random, 0, N - 1);
    int edge = between(random, 0, N - W - 1);
    int width = between(random, 1, W);
    if ((unsigned)(hidden - edge) > (unsigned)width)
        return (outcome){hidden, between(random, 0, N - 1)};
    edge = between(random, 0, N - W - 1);
    width = between(random, 1, W);
    return (outcome){hidden, between(random, edge, edge + width)};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, N, N);
}
