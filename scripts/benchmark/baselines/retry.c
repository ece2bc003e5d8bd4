/* examples/retry.hyleak with N=9. */
#include "baseline.h"

enum { N = 9, CAP = 10 };

static inline outcome run(generator *random)
{
    const int threshold = between(random, 0, N);
    int attempts = 1;
    while (between(random, 1, N) < threshold)
        attempts++;
    return (outcome){threshold, attempts > CAP ? CAP : attempts};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, N + 1, CAP + 1);
}
