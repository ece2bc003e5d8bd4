/* How much does the running time of an early-exit comparison tell about a PIN?
 *
 * The attacker tries one PIN and times the check, through a little noise. seep runs the real routine
 * below, and compares it with one that always reads every digit.
 *
 *     cc early_exit.c $(pkg-config --cflags --libs seep) -o early_exit && ./early_exit
 *
 * Built with -DWITH_MPI and mpicc, it is a program that runs MPI itself and lends seep a communicator. */
#include <seep.h>

#include <stdio.h>
#include <stdlib.h>

#ifdef WITH_MPI
#include <mpi.h>
#endif

enum { DIGITS = 4, BASE = 4, PINS = BASE * BASE * BASE * BASE };

/* The routines under test. `steps` stands in for a clock, so that one seed gives one result. */
typedef bool comparison(const uint8_t *pin, const uint8_t *guess, int64_t *steps);

static bool compare_until_different(const uint8_t *pin, const uint8_t *guess, int64_t *steps)
{
    for (size_t i = 0; i < DIGITS; i++) {
        ++*steps;
        if (pin[i] != guess[i])
            return false;
    }
    return true;
}

static bool compare_all(const uint8_t *pin, const uint8_t *guess, int64_t *steps)
{
    unsigned difference = 0;
    for (size_t i = 0; i < DIGITS; i++) {
        ++*steps;
        difference |= (unsigned)(pin[i] ^ guess[i]);
    }
    return difference == 0;
}

static void spell(uint64_t number, uint8_t *digits)
{
    for (size_t i = 0; i < DIGITS; i++, number /= BASE)
        digits[i] = (uint8_t)(number % BASE);
}

typedef struct attack {
    const char *name;
    comparison *compare;
    uint64_t guess;
} attack;

/* One run: what the attacker sees is the time, which is one step late a quarter of the time, and the answer.
 */
static seep_status try_pin(void *user, uint64_t secret, seep_random *random, int64_t *output)
{
    const attack *plan = user;
    uint8_t pin[DIGITS], guess[DIGITS];
    spell(secret, pin);
    spell(plan->guess, guess);
    int64_t steps = seep_random_below(random, 4) == 0;
    const bool accepted = plan->compare(pin, guess, &steps);
    *output = 2 * steps + accepted;
    return SEEP_OK;
}

static seep_status measure(attack *plan, seep_cluster *cluster, seep_error *error)
{
    seep_result *result = NULL;
    const seep_status status = seep_sample_function(try_pin, plan, PINS, NULL, NULL, cluster, &result, error);
    if (result) { /* on rank 0 alone */
        const seep_summary *summary = seep_result_summary(result);
        printf("%s: %.5f of %.0f bits, within [%.5f, %.5f], %s, from %llu runs\n", plan->name,
               summary->leakage, summary->prior_entropy, summary->interval.low, summary->interval.high,
               summary->reliable ? "reliable" : "NOT reliable", (unsigned long long)summary->samples);
    }
    seep_result_free(result);
    return status;
}

int main(void)
{
    attack plans[] = {{"early exit", compare_until_different, 27}, {"constant time", compare_all, 27}};
    seep_cluster *cluster = NULL;
    seep_error error;
#ifdef WITH_MPI
    MPI_Init(NULL, NULL);
    MPI_Comm communicator = MPI_COMM_WORLD;
    seep_status status = seep_cluster_from_mpi(&communicator, &cluster, &error);
#else
    seep_status status = SEEP_OK;
#endif
    for (size_t i = 0; status == SEEP_OK && i < sizeof plans / sizeof plans[0]; i++)
        status = measure(&plans[i], cluster, &error);
    if (status != SEEP_OK && seep_cluster_rank(cluster) == 0)
        (void)fprintf(stderr, "early_exit: %s\n", error.message);
    seep_cluster_free(cluster);
#ifdef WITH_MPI
    MPI_Finalize();
#endif
    return status == SEEP_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
