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

double hsqpf_level_step(int level)
{
    double step = 1;
    while (level-- > 0)
        step /= level_ratio;
    return step;
}

typedef struct {
    double value, noise;
    int level;
} estimate;

/* Returns their number. Once F stops changing, the shorter steps show nothing but its rounding. */
static int extrapolate(const double *change, const bool *sampled, double noise, estimate *list)
{
    int count = 0;
    for (int k = 0, last = -1; k < HSQPF_LEVELS; k++) {
        if (!sampled[k])
            continue;
        if (last >= 0) {
            if (change[k] == 0 && change[last] != 0)
                break;
            const double s = hsqpf_level_step(last);
            const double t = hsqpf_level_step(k);
            const double value = (s * change[k] / t - t * change[last] / s) / (s - t);
            list[count++] = (estimate){value, 2 * noise / t, last};
        }
        last = k;
    }
    return count;
}

/* Whether F changes about as much in the shortest step as in the longest, so that none of the steps
 * resolves it. */
static bool jumps(const double *change, const bool *sampled, int longest)
{
    int shortest = HSQPF_LEVELS - 1;
    while (!sampled[shortest])
        shortest--;
    return 2 * fabs(change[shortest]) > fabs(change[longest]);
}

hsqpf_slope hsqpf_judge_slope(const double *change, const bool *sampled, double noise, double given)
{
    estimate list[HSQPF_LEVELS];
    const int count = extrapolate(change, sampled, noise, list);
    if (count == 0)
        return (hsqpf_slope){.value = given, .error = INFINITY};
    hsqpf_slope slope = {.value = list[0].value, .error = INFINITY, .level = list[0].level};

    double closest = INFINITY;
    for (int k = 0; k < count; k++) {
        closest = hsqpf_min(closest, fabs(list[k].value - given));
        if (k + 1 == count)
            break;
        double error = fabs(list[k].value - list[k + 1].value);
        if (k > 0)
            error = hsqpf_max(error, fabs(list[k].value - list[k - 1].value));
        error += list[k].noise;
        if (error < slope.error)
            slope = (hsqpf_slope){.value = list[k].value, .error = error, .level = list[k].level};
    }

    const double quotient = change[list[0].level] / hsqpf_level_step(list[0].level);
    const double tolerance = accuracy * hsqpf_max(fabs(given), flat * fabs(quotient));
    const double gap = fabs(slope.value - given);
    slope.agrees = closest <= tolerance + list[0].noise;
    const bool converges = count > 1 && 2 * fabs(list[count - 1].value - given) < gap &&
                           2 * fabs(list[count - 2].value - given) < gap;
    if (!slope.agrees && gap > margin * slope.error && !converges &&
        !jumps(change, sampled, list[0].level))
        slope.conflict = gap;
    return slope;
}
