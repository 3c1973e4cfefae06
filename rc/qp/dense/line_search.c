/* The step along a direction: Harris's ratio test, on an objective that is quadratic between the
 * points where elastic rows change sides.
 *
 * At a degenerate vertex the steps have length zero, and may cycle. After a few of them each
 * constraint gets a random, infinitesimal slack, its gap, and ties are broken by the ratio test on
 * the gaps. The objective then falls by an infinitesimal amount at each step, so no working set
 * returns. This is Wolfe's perturbation, and leaves nothing to undo. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* A rate below this share of the direction's length is rounding in the direction. */
static const double negligible_rate = 1e-13;

/* An elastic row is crossed only if this share of the slope is left beyond it. */
static const double slope_left = 1e-9;

enum { STALLS_BEFORE_PERTURBING = 8 };

typedef struct {
    double rate, slack; /* the largest that count as zero */
} tolerances;

static tolerances choose_tolerances(const hsqpf_active_set *set)
{
    return (tolerances){.rate = negligible_rate * hsqpf_norm_max(set->problem.n, set->rate),
                        .slack = hsqpf_dense_primal_noise(set)};
}

/* The side at which constraint k is met when it changes at this rate, or 0 for none. */
static int side_ahead(const hsqpf_active_set *set, int k, double rate, tolerances zero)
{
    if (fabs(rate) <= zero.rate)
        return 0;
    switch (set->side[k]) {
    case HSQPF_INSIDE:
        return rate > 0 ? HSQPF_AT_UPPER : HSQPF_AT_LOWER;
    case HSQPF_BELOW:
        return rate > 0 ? HSQPF_AT_LOWER : 0;
    case HSQPF_ABOVE:
        return rate < 0 ? HSQPF_AT_UPPER : 0;
    default:
        return 0;
    }
}

static double slack_ahead(const hsqpf_active_set *set, int k, double rate, int side)
{
    double distance = hsqpf_dense_bound(set, k, side) - set->value[k];
    return hsqpf_max(0, rate > 0 ? distance : -distance);
}

double hsqpf_dense_room(const hsqpf_active_set *set, double sign, double *crossing)
{
    tolerances zero = choose_tolerances(set);
    double room = INFINITY;
    *crossing = 0;
    for (int k = 0; k < set->problem.n + set->problem.m; k++) {
        double rate = sign * set->rate[k];
        int side = side_ahead(set, k, rate, zero);
        if (!side)
            continue;
        double slack = slack_ahead(set, k, rate, side);
        if (slack <= zero.slack) {
            slack = 0;
            *crossing = hsqpf_max(*crossing, fabs(rate));
        }
        room = hsqpf_min(room, slack / fabs(rate));
    }
    return room;
}

typedef hsqpf_dense_obstacle obstacle;

static obstacle meet(const hsqpf_active_set *set, int k, tolerances zero)
{
    double rate = set->rate[k];
    int side = side_ahead(set, k, rate, zero);
    return (obstacle){k, side, side ? slack_ahead(set, k, rate, side) / fabs(rate) : INFINITY};
}

/* Of the constraints that are met first, give or take rounding, the one with the largest rate. */
static obstacle first_obstacle(const hsqpf_active_set *set, double limit, tolerances zero)
{
    int count = set->problem.n + set->problem.m;
    double reach = INFINITY;
    for (int k = 0; k < count; k++) {
        double rate = set->rate[k];
        int side = side_ahead(set, k, rate, zero);
        if (!side)
            continue;
        double slack = slack_ahead(set, k, rate, side) * (1 + HSQPF_DENSE_ROUNDING) + zero.slack;
        if (slack < reach * fabs(rate))
            reach = slack / fabs(rate);
    }
    obstacle first = {.k = -1, .step = limit};
    if (reach >= limit)
        return first;
    bool perturbed = set->stalls >= STALLS_BEFORE_PERTURBING;
    double best = INFINITY;
    for (int k = 0; k < count; k++) {
        obstacle met = meet(set, k, zero);
        if (met.step > reach)
            continue;
        double rank = (perturbed ? set->gap[k] : 1) / fabs(set->rate[k]);
        if (rank < best) {
            best = rank;
            first = met;
        }
    }
    return first;
}

/* Takes an elastic row across its bound, if the objective still falls there. */
static bool cross(hsqpf_active_set *set, obstacle met, hsqpf_dense_line *line)
{
    double jump = set->problem.unit[met.k] * fabs(set->rate[met.k]);
    if (line->slope + met.step * line->curvature + jump >= -slope_left * jump)
        return false;
    line->slope += jump;
    set->side[met.k] = (signed char)(set->side[met.k] ? HSQPF_INSIDE : 2 * met.side);
    return true;
}

/* Puts `entry` at or below position `at` of a heap whose root is the nearest. */
static void sift(obstacle *heap, int count, int at, obstacle entry)
{
    for (int child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].step < heap[child].step;
        if (entry.step <= heap[child].step)
            break;
        heap[at] = heap[child];
    }
    heap[at] = entry;
}

/* Crosses elastic rows in their order, short of the box. Returns whether there were any. */
static bool cross_rows(hsqpf_active_set *set, hsqpf_dense_line *line, tolerances zero)
{
    obstacle *heap = set->heap;
    double box = INFINITY;
    int count = 0;
    for (int k = 0; k < set->problem.n + set->problem.m; k++) {
        obstacle met = meet(set, k, zero);
        if (k < set->problem.n)
            box = hsqpf_min(box, met.step);
        else if (met.step < box)
            heap[count++] = met;
    }
    for (int at = count / 2 - 1; at >= 0; at--)
        sift(heap, count, at, heap[at]);
    bool crossed = false;
    while (count > 0 && heap->step < box && cross(set, *heap, line)) {
        sift(heap, count, 0, meet(set, heap->k, zero));
        crossed = true;
    }
    return crossed;
}

/* A number between 1 and 2 that looks random. */
static double random_gap(int k, int64_t round)
{
    const double golden_ratio = 0.6180339887498949;
    double spin = golden_ratio * (k + 1.0) * (k + 1.0 + (double)round);
    return 1 + (spin - floor(spin));
}

/* Counts a step of length zero, and takes the infinitesimal step in its place. */
static void stall(hsqpf_active_set *set, obstacle met, tolerances zero)
{
    int count = set->problem.n + set->problem.m;
    if (++set->stalls == STALLS_BEFORE_PERTURBING)
        for (int k = 0; k < count; k++)
            set->gap[k] = random_gap(k, set->pivots);
    if (set->stalls <= STALLS_BEFORE_PERTURBING)
        return;
    double step = set->gap[met.k] / fabs(set->rate[met.k]);
    for (int k = 0; k < count; k++) {
        double rate = set->rate[k];
        int side = side_ahead(set, k, rate, zero);
        bool closing = side && slack_ahead(set, k, rate, side) <= zero.slack;
        set->gap[k] = hsqpf_max(0, set->gap[k] + (closing ? -step : step) * fabs(rate));
    }
}

bool hsqpf_dense_search(hsqpf_active_set *set, hsqpf_dense_line line)
{
    int count = set->problem.n + set->problem.m;
    tolerances zero = choose_tolerances(set);
    /* A ray may run to the radius, which would magnify its rounding without limit. */
    for (int k = 0; k < count && line.curvature <= 0; k++)
        if (fabs(set->rate[k]) <= zero.rate)
            set->rate[k] = 0;
    bool crossed = set->problem.elastic && set->stalls < STALLS_BEFORE_PERTURBING &&
                   cross_rows(set, &line, zero);
    double limit = line.curvature > 0 ? -line.slope / line.curvature : INFINITY;
    obstacle met = first_obstacle(set, limit, zero);
    while (met.k >= 0 && !hsqpf_dense_independent(set, met.k)) {
        set->rate[met.k] = 0;
        met = first_obstacle(set, limit, zero);
    }
    if (isinf(met.step))
        return false;
    if (met.k >= 0 && met.step * fabs(set->rate[met.k]) <= zero.slack)
        stall(set, met, zero);
    else
        set->stalls = 0;
    hsqpf_axpy(count, met.step, set->rate, set->value);
    set->farthest = hsqpf_max(set->farthest, hsqpf_norm_max(set->problem.n, set->value));
    if (met.k >= 0)
        hsqpf_dense_hold(set, met.k, met.side);
    return crossed || met.k >= 0;
}
