/* examples/reservoir.hyleak with N=12. Its arrays of bits are words, and it has no branch. */
#include "baseline.h"

enum { N = 12, K = N / 2 };

static inline outcome run(generator *random)
{
    const unsigned answers = (unsigned)between(random, 0, (1 << N) - 1);
    unsigned published = answers;
    for (int later = K; later < N; later++) {
        const int place = between(random, 0, later);
        published = (published & ~(1U << place)) | (answers >> later & 1U) << place;
    }
    return (outcome){(int)answers, (int)(published % (1U << K))};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, 1 << N, 1 << K);
}
