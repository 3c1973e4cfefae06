/* noisy_values [--unstated] [--proportional] noise=E [seed=N] [option=value ...] MODEL.nl ...
 *
 * Solves each model from values alone: once clean, and once with each value v off by up to
 * E max(1, |v|), or by up to E |v| with --proportional. The solver is told E unless --unstated.
 * The noisy solve is near if its true objective and violation are at most 10 sqrt(E) above the
 * clean solve's, relative to the larger of 1 and that objective, or the bound.
 * With iterates=yes both solves are logged. */
#include <math.h>

#include "trials.h"

typedef struct {
    double level;
    bool unstated, proportional;
    uint64_t dice;
} noise;

typedef struct {
    int outcome;
    long long values;
    double objective, violation; /* without noise; the objective is to be minimised */
} ending;

static double disturb(noise *e, double value)
{
    const double size = e->proportional ? fabs(value) : fmax(1, fabs(value));
    return value + e->level * size * (2 * uniform(&e->dice) - 1);
}

static double relative_violation(const hsqpf_nl *nl)
{
    double worst = 0;
    for (int i = 0; i < nl->m; i++) {
        const double bound = fmin(fmax(nl->c[i], nl->lower[nl->n + i]), nl->upper[nl->n + i]);
        worst = fmax(worst, fabs(nl->c[i] - bound) / fmax(1, fabs(bound)));
    }
    return worst;
}

static ending solve(const char *path, hsqpf_options options, noise e)
{
    hsqpf_solver s = {.options = options};
    s.options.noise = e.unstated ? 0 : e.level;
    hsqpf_nl nl;
    open_model(&nl, path, &s);
    int status = 0;
    while ((status = hsqpf_nl_rc(&nl, &s)) > 0) {
        hsqpf_nl_answer(&nl, &s, status);
        char line[HSQPF_MESSAGE_SIZE];
        if (status == HSQPF_ITERATE && hsqpf_log_line(&s, line, sizeof line) > 0)
            puts(line);
        if (status != HSQPF_VALUES)
            continue;
        nl.f = disturb(&e, nl.f);
        for (int i = 0; i < nl.m; i++)
            nl.c[i] = disturb(&e, nl.c[i]);
    }
    hsqpf_nl_answer(&nl, &s, HSQPF_VALUES);
    const ending end = {status, s.info.values, s.options.maximize == HSQPF_YES ? -nl.f : nl.f,
                        s.reply == HSQPF_OK ? relative_violation(&nl) : INFINITY};
    hsqpf_nl_close(&nl);
    return end;
}

int main(int argc, char **argv)
{
    noise e = {0};
    int next = 1;
    for (; next < argc; next++) {
        if (strcmp(argv[next], "--unstated") == 0)
            e.unstated = true;
        else if (strcmp(argv[next], "--proportional") == 0)
            e.proportional = true;
        else
            break;
    }
    hsqpf_solver settings = {.options.jacobian = HSQPF_DIFFERENCES};
    uint64_t seed = 1;
    const int first = read_arguments(argc, argv, next, &settings, &seed);
    e.level = settings.options.noise;
    if (!first || e.level <= 0)
        return usage("noisy_values [--unstated] [--proportional] noise=E");
    const double tolerance = 10 * sqrt(e.level);

    int near = 0;
    int limited = 0;
    double log_ratios = 0;
    for (int k = first; k < argc; k++) {
        e.dice = dice_for(seed, argv[k]);
        const ending clean = solve(argv[k], settings.options, (noise){0});
        const ending noisy = solve(argv[k], settings.options, e);
        const double excess = (noisy.objective - clean.objective) / fmax(1, fabs(clean.objective));
        const bool is_near = excess <= tolerance && noisy.violation <= clean.violation + tolerance;
        near += is_near;
        limited += noisy.outcome == HSQPF_PRECISION_LIMITED || noisy.outcome == HSQPF_OPTIMAL;
        log_ratios += log((double)(1 + noisy.values) / (double)(1 + clean.values));
        printf("%-14s %-4s excess=%-10.2g violation=%-8.2g values=%lld/%lld %s\n",
               file_name(argv[k]), is_near ? "near" : "far", excess, noisy.violation, noisy.values,
               clean.values, hsqpf_status_name(noisy.outcome));
    }
    printf("models=%d near=%d optimal_or_precision_limited=%d values_ratio=%.2f\n", argc - first,
           near, limited, exp(log_ratios / (argc - first)));
    return EXIT_SUCCESS;
}
