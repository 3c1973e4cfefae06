/* How the solver copes with failed evaluations, and what a warm start saves.
 *
 *     recovery failures|reloads|moved|restart [seed=N] [option=value ...] MODEL.nl ...
 *
 * failures  One trial point in five fails, at random.
 * reloads   The solve is saved and loaded at each request, and must end with the same bits.
 * moved     Every finite bound b moves by +-1e-3 max(1, |b|). A kept solver and a cold one, from
 *           the model's start, each solve the new problem.
 * restart   A fresh solver starts from the solution, with its multipliers and objective scale.
 *
 * Only models that are solved undisturbed count. Prints a line for each, and then the totals. */
#include <math.h>

#include "trials.h"
#include "verdict.h"

static const double failure_rate = 0.2, bound_shift = 1e-3;

/* A solution has moved if some variable has, by more than the solver's tolerance explains. */
static const double least_move = 1e-5;

typedef struct {
    hsqpf_solver s;
    hsqpf_nl nl;
    const char *path;
    uint64_t dice;
} trial;

typedef struct {
    hsqpf_options options;
    uint64_t seed;
    int models, successes, false_claims;
    double *values, *cold_values, *ratios; /* for each model that counts */
} tally;

static void open_trial(trial *t, const char *path, const tally *sum)
{
    *t = (trial){.s.options = sum->options, .path = path, .dice = dice_for(sum->seed, path)};
    open_model(&t->nl, path, &t->s);
}

static void close_trial(trial *t)
{
    hsqpf_release(&t->s);
    hsqpf_nl_close(&t->nl);
}

/* Solves, with each request for values after the first failing at this rate. */
static hsqpf_verdict solve(trial *t, double rate, double known_objective)
{
    t->nl.counts = (hsqpf_nl_counts){0};
    for (int request; (request = hsqpf_nl_rc(&t->nl, &t->s)) > 0;) {
        hsqpf_nl_answer(&t->nl, &t->s, request);
        if (request == HSQPF_VALUES && t->nl.counts.values > 1 && rate > 0 &&
            uniform(&t->dice) < rate)
            t->s.reply = HSQPF_FAILED;
    }
    return hsqpf_judge(&t->nl, &t->s, known_objective);
}

static void record(tally *sum, const trial *t, hsqpf_verdict verdict, const trial *cold)
{
    double values = verdict == HSQPF_SOLVED ? (double)t->nl.counts.values : INFINITY;
    sum->values[sum->models] = values;
    sum->cold_values[sum->models] = (double)cold->nl.counts.values;
    sum->ratios[sum->models++] = values / (double)cold->nl.counts.values;
    sum->false_claims += verdict == HSQPF_FALSE_CLAIM;
    printf("%s\t%s\tvalues=%lld\tgradients=%lld\tcold=%lld\t%s\n", file_name(t->path),
           hsqpf_verdict_name(verdict), (long long)t->nl.counts.values,
           (long long)t->nl.counts.gradients, (long long)cold->nl.counts.values,
           hsqpf_status_name(t->s.status));
}

/* Each experiment gets a solved model, and another copy that is as the file has it. */
typedef void experiment(tally *sum, trial *solved, trial *fresh);

static void with_failures(tally *sum, trial *solved, trial *fresh)
{
    hsqpf_verdict verdict = solve(fresh, failure_rate, solved->nl.f);
    sum->successes += verdict == HSQPF_SOLVED;
    record(sum, fresh, verdict, solved);
}

/* Replaces the solve by its checkpoint. Returns the repeated request, or an outcome. */
static int reload(trial *t)
{
    int64_t size = hsqpf_save(&t->s, NULL, 0);
    void *buffer = size > 0 ? malloc((size_t)size) : NULL;
    bool loaded = buffer && hsqpf_save(&t->s, buffer, size) == size &&
                  hsqpf_load(&t->s, t->nl.lower, t->nl.upper, buffer, size) == 0;
    free(buffer);
    return loaded ? hsqpf_nl_rc(&t->nl, &t->s) : HSQPF_BAD_CHECKPOINT;
}

static void with_reloads(tally *sum, trial *solved, trial *fresh)
{
    while (hsqpf_nl_rc(&fresh->nl, &fresh->s) > 0 && reload(fresh) > 0)
        hsqpf_nl_answer(&fresh->nl, &fresh->s, fresh->s.status);
    const hsqpf_nl *a = &solved->nl, *b = &fresh->nl;
    bool same = memcmp(&a->counts, &b->counts, sizeof a->counts) == 0 &&
                memcmp(a->x, b->x, (size_t)a->n * sizeof *a->x) == 0 &&
                memcmp(a->y, b->y, ((size_t)a->n + a->m) * sizeof *a->y) == 0;
    sum->successes += same;
    record(sum, fresh, same ? HSQPF_SOLVED : HSQPF_UNSOLVED, solved);
}

static double shifted(double bound, double sign)
{
    return fabs(bound) < HSQPF_INFINITY ? bound + sign * bound_shift * fmax(1, fabs(bound)) : bound;
}

/* Bounds that are equal, or so close that they would cross, move the same way. */
static void move_bounds(trial *t)
{
    for (int k = 0; k < t->nl.n + t->nl.m; k++) {
        double *lower = &t->nl.lower[k], *upper = &t->nl.upper[k];
        double lower_sign = uniform(&t->dice) < 0.5 ? -1 : 1;
        double upper_sign = uniform(&t->dice) < 0.5 ? -1 : 1;
        if (shifted(*lower, 1) > shifted(*upper, -1))
            upper_sign = lower_sign;
        *lower = shifted(*lower, lower_sign);
        *upper = shifted(*upper, upper_sign);
    }
}

static void with_moved_bounds(tally *sum, trial *kept, trial *cold)
{
    move_bounds(kept);
    move_bounds(cold);
    if (solve(cold, 0, NAN) != HSQPF_SOLVED)
        return;
    double *before = cold->nl.x;
    memcpy(before, kept->nl.x, (size_t)kept->nl.n * sizeof *before);
    hsqpf_verdict verdict = solve(kept, 0, cold->nl.f);
    bool moved = verdict != HSQPF_SOLVED;
    for (int j = 0; j < kept->nl.n; j++)
        moved |= fabs(kept->nl.x[j] - before[j]) > least_move * fmax(1, fabs(before[j]));
    if (!moved)
        return;
    sum->successes += verdict == HSQPF_SOLVED;
    record(sum, kept, verdict, cold);
}

/* A success takes one request for values and one for the gradient. */
static void with_restart(tally *sum, trial *solved, trial *fresh)
{
    const hsqpf_nl *from = &solved->nl;
    memcpy(fresh->nl.x, from->x, (size_t)from->n * sizeof *from->x);
    memcpy(fresh->nl.y, from->y, ((size_t)from->n + from->m) * sizeof *from->y);
    fresh->s.options.use_y = HSQPF_YES;
    fresh->s.options.objective_scale = solved->s.info.objective_scale;
    hsqpf_verdict verdict = solve(fresh, 0, from->f);
    const hsqpf_nl_counts *counts = &fresh->nl.counts;
    sum->successes += verdict == HSQPF_SOLVED && counts->values == 1 && counts->gradients == 1;
    record(sum, fresh, verdict, solved);
}

static void run(experiment *disturb, const char *path, tally *sum)
{
    trial first, second;
    open_trial(&first, path, sum);
    open_trial(&second, path, sum);
    if (solve(&first, 0, NAN) == HSQPF_SOLVED)
        disturb(sum, &first, &second);
    close_trial(&first);
    close_trial(&second);
}

static int ascending(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : NAN;
}

static experiment *experiment_named(const char *name)
{
    if (strcmp(name, "failures") == 0)
        return with_failures;
    if (strcmp(name, "reloads") == 0)
        return with_reloads;
    if (strcmp(name, "moved") == 0)
        return with_moved_bounds;
    return strcmp(name, "restart") == 0 ? with_restart : NULL;
}

int main(int argc, char **argv)
{
    experiment *disturb = argc > 1 ? experiment_named(argv[1]) : NULL;
    hsqpf_solver settings = {.options.keep = HSQPF_YES};
    tally sum = {.seed = 1};
    const int first = disturb ? read_arguments(argc, argv, 2, &settings, &sum.seed) : 0;
    if (!first)
        return usage("recovery failures|reloads|moved|restart");
    sum.options = settings.options;
    sum.values = allocate_reals(3 * (size_t)argc);
    sum.cold_values = sum.values + argc;
    sum.ratios = sum.cold_values + argc;
    for (int k = first; k < argc; k++)
        run(disturb, argv[k], &sum);
    printf("models=%d successes=%d false=%d median_values=%g median_cold=%g median_ratio=%.3g\n",
           sum.models, sum.successes, sum.false_claims, median(sum.values, sum.models),
           median(sum.cold_values, sum.models), median(sum.ratios, sum.models));
    free(sum.values);
    return EXIT_SUCCESS;
}
