/* The fixed cost of a solve: Hock-Schittkowski 71, over and over in one process, by hsqpf and by
 * the peers that configure found.
 *
 *     hs71_timing [ROUNDS]
 *
 * The solvers take turns, and each is credited with the CPU time of its fastest round, since other
 * work on the machine can only add to a time. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "hs71.h"

/* Of x, against the published solution. */
#define ACCURACY 1e-5

enum { EXIT_USAGE = 2, USUAL_ROUNDS = 200 };

static const struct {
    const char *name;
    bool (*repeat)(int count, double *x);
    int count; /* solves in a round, which should be short enough to go undisturbed */
} solvers[] = {
    {"hsqpf", repeat_hsqpf, 50},
#ifdef WITH_SLSQP
    {"slsqp-1e-6", repeat_slsqp, 50},
    {"slsqp-1e-8", repeat_tight_slsqp, 50},
#endif
#ifdef WITH_IPOPT
    {"ipopt", repeat_ipopt, 1},
#endif
};

enum { SOLVERS = sizeof solvers / sizeof *solvers };

typedef struct {
    double seconds, values, error; /* of one solve */
} record;

static bool time_round(int solver, record *best)
{
    static const double solution[] = {1, 4.7429994, 3.8211503, 1.3794082};
    double x[HS71_N];
    int count = solvers[solver].count;
    /* Untimed, so that no solver pays for the caches and the heap that the one before it left. */
    if (!solvers[solver].repeat(count, x))
        return false;
    hs71_values = 0;
    clock_t started = clock();
    if (!solvers[solver].repeat(count, x))
        return false;
    best->seconds = fmin(best->seconds, (double)(clock() - started) / CLOCKS_PER_SEC / count);
    best->values = (double)hs71_values / count;
    for (int j = 0; j < HS71_N; j++)
        best->error = fmax(best->error, fabs(x[j] - solution[j]));
    return best->error <= ACCURACY;
}

int main(int argc, char **argv)
{
    char *end = "";
    long rounds = argc > 1 ? strtol(argv[1], &end, 10) : USUAL_ROUNDS;
    if (argc > 2 || rounds < 1 || *end) {
        (void)fprintf(stderr, "usage: %s [ROUNDS]\n", argv[0]);
        return EXIT_USAGE;
    }
    record best[SOLVERS];
    for (int k = 0; k < SOLVERS; k++)
        best[k] = (record){.seconds = INFINITY};
    while (rounds-- > 0)
        for (int k = 0; k < SOLVERS; k++)
            if (!time_round(k, &best[k])) {
                (void)fprintf(stderr, "%s: %s missed the solution\n", argv[0], solvers[k].name);
                return EXIT_FAILURE;
            }
    for (int k = 0; k < SOLVERS; k++)
        printf("solver=%s microseconds=%.1f ratio=%.2f values=%.0f error=%.0e\n", solvers[k].name,
               1e6 * best[k].seconds, best[k].seconds / best[0].seconds, best[k].values,
               best[k].error);
    return EXIT_SUCCESS;
}
