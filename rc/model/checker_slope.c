/* Two steps s > t, with quotients p and q, give the estimate (s q - t p) / (s - t), whose error is
 * O(s t) + O(noise / t). No one step suits every function, so an estimate is trusted as far as the
 * estimates on either side agree with it: the longer one shows truncation, the shorter one noise.
 * A given slope is refuted only by a trusted estimate, and only if no other confirms it and the
 * shortest steps do not head for it, as they do where the longer ones pass over a fine feature. */
#include "model/checker_slope.h"

#include "linalg/vector.h"

/* Not a power of two, or rounding errors would repeat from one level to the next. */
static const double level_ratio = 7;
/* The relative accuracy that confirms a slope. */
static const double accuracy = 1e-6;
/* A slope below this share of the longest step's quotient is held to that share's accuracy. */
static const double flat = 1e-3;
/* A refuted slope is off by this many error bounds, which are themselves generous. */
static const double margin = 3;
/* The shortest steps, whose scatter is taken for noise. Of many rows, some fool any one. */
enum { NOISE_SAMPLES = 3 };

double hsqpf_level_step(int level)
{
    double step = 1;
    while (level-- > 0)
        step /= level_ratio;
    return step;
}

typedef struct {
    int count;
    double value[HSQPF_LEVELS];
    int longer[HSQPF_LEVELS];     /* the level of each estimate's longer step */
    double shorter[HSQPF_LEVELS]; /* and the length of its other one */
    double noise;                 /* that the shortest steps show in F */
} estimates;

/* Once F stops changing, the shorter steps show nothing but its rounding. */
static estimates extrapolate(const double *change, const bool *sampled)
{
    estimates e = {0};
    for (int k = 0, last = -1; k < HSQPF_LEVELS; k++) {
        if (!sampled[k])
            continue;
        if (last >= 0 && change[k] == 0 && change[last] != 0) {
            e.noise = fabs(change[last]) / level_ratio;
            break;
        }
        if (last >= 0) {
            const double s = hsqpf_level_step(last), t = hsqpf_level_step(k);
            e.value[e.count] = (s * change[k] / t - t * change[last] / s) / (s - t);
            e.longer[e.count] = last;
            e.shorter[e.count++] = t;
        }
        last = k;
    }
    for (int k = e.count - 1; k > 0 && k >= e.count - NOISE_SAMPLES; k--)
        e.noise = hsqpf_max(e.noise, fabs(e.value[k] - e.value[k - 1]) * e.shorter[k]);
    return e;
}

static hsqpf_slope most_trusted(const estimates *e, double noise)
{
    hsqpf_slope best = {.value = e->value[0], .error = INFINITY, .level = e->longer[0]};
    for (int k = 0; k + 1 < e->count; k++) {
        double error = fabs(e->value[k] - e->value[k + 1]);
        if (k > 0)
            error = hsqpf_max(error, fabs(e->value[k] - e->value[k - 1]));
        /* The first estimate is vouched for by the second alone, and so has its noise. */
        error += 2 * hsqpf_max(noise, e->noise) / e->shorter[k > 0 ? k : 1];
        if (error < best.error)
            best = (hsqpf_slope){.value = e->value[k], .error = error, .level = e->longer[k]};
    }
    return best;
}

hsqpf_slope hsqpf_judge_slope(const double *change, const bool *sampled, double noise, double given)
{
    const estimates e = extrapolate(change, sampled);
    if (e.count == 0)
        return (hsqpf_slope){.value = given, .error = INFINITY};
    hsqpf_slope slope = most_trusted(&e, noise);

    const double quotient = change[e.longer[0]] / hsqpf_level_step(e.longer[0]);
    const double tolerance =
        accuracy * hsqpf_max(fabs(given), flat * fabs(quotient)) + 2 * noise / e.shorter[0];
    for (int k = 0; k < e.count; k++)
        slope.agrees |= fabs(e.value[k] - given) <= tolerance;

    const double gap = fabs(slope.value - given);
    const bool converges = e.count > 1 && 2 * fabs(e.value[e.count - 1] - given) < gap &&
                           2 * fabs(e.value[e.count - 2] - given) < gap;
    /* Where F changes as much in the shortest step as in the longest, no step resolves it. */
    const bool jumps = 2 * fabs(change[e.longer[e.count - 1]]) > fabs(change[e.longer[0]]);
    if (!slope.agrees && gap > margin * slope.error && !converges && !jumps)
        slope.conflict = gap;
    return slope;
}
