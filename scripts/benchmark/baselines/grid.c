/* examples/grid.hyleak with S=5. */
#include "baseline.h"

enum { N = 9, S = 5, LOW = 2, HIGH = 9, SECRETS = 243 /* 3 to the power S */ };

static inline outcome run(generator *random)
{
    int targets = 0, total = 0;
    for (int home = 0; home < S; home++) {
        const int usage = between(random, 0, 2);
        targets = 3 * targets + usage;
        total += usage;
    }
    for (int home = S; home < N; home++)
        total += between(random, 0, 2);
    const int raised = total < LOW ? LOW : total, supplied = raised > HIGH ? HIGH : raised;
    return (outcome){targets, total - supplied + LOW};
}

int main(int count, char **arguments)
{
    return sample(count, arguments, run, SECRETS, LOW + 2 * N - HIGH + 1);
}
