/* The primal active-set method. It minimises on Z1, widens Z1 downhill, releases a constraint
 * whose multiplier is out of range, and last of all looks for negative curvature. The objective
 * never rises, so the minimiser is one that can be reached from the start. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* One Newton step minimises on Z1; the others are iterative refinement. */
enum { NEWTON_STEPS = 3 };

/* The range of the multiplier of working constraint k is [-cost(lower), cost(upper)]. */
static double cost(const hsqpf_active_set *set, int k, int side)
{
    if (set->side[k] != side && !hsqpf_dense_equality(set, k))
        return 0;
    return set->problem.elastic && k >= set->problem.n ? set->problem.unit[k] : INFINITY;
}

static double out_of_range(const hsqpf_active_set *set, int k)
{
    return fabs(set->y[k]) - cost(set, k, set->y[k] < 0 ? HSQPF_AT_LOWER : HSQPF_AT_UPPER);
}

/* Whether an error of this size in the multiplier would show in the Lagrangian's gradient. */
static bool shows(const hsqpf_active_set *set, int k, double error)
{
    const hsqpf_dense_problem *problem = &set->problem;
    const hsqpf_matrix *a = &problem->a;
    if (k < problem->n)
        return error > set->noise[k];
    for (int e = a->start[k - problem->n]; e < a->start[k - problem->n + 1]; e++)
        if (error * fabs(a->value[e]) > set->noise[a->column[e]])
            return true;
    return false;
}

static bool release_worst(hsqpf_active_set *set)
{
    int worst = -1;
    double largest = 0;
    for (int k = 0; k < set->problem.n + set->problem.m; k++) {
        double error = hsqpf_dense_working(set, k) ? out_of_range(set, k) : 0;
        if (error > largest && shows(set, k, error)) {
            largest = error;
            worst = k;
        }
    }
    if (worst < 0)
        return false;
    int towards = set->y[worst] < 0 ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
    hsqpf_dense_release(set, worst, cost(set, worst, towards) > 0 ? 2 * towards : HSQPF_INSIDE);
    return true;
}

/* Points a direction of negative curvature the way that has more room, or is less blocked. */
static void orient(hsqpf_active_set *set)
{
    double crossing_ahead;
    double crossing_behind;
    double ahead = hsqpf_dense_room(set, 1, &crossing_ahead);
    double behind = hsqpf_dense_room(set, -1, &crossing_behind);
    if (behind > ahead || (behind == ahead && (crossing_behind < crossing_ahead) != set->contrary))
        hsqpf_scale(set->problem.n + set->problem.m, -1, set->rate);
}

static void clip_multipliers(hsqpf_active_set *set)
{
    for (int i = 0; i < set->factors.row_count; i++) {
        int k = set->factors.rows[i];
        set->y[k] =
            hsqpf_clip(set->y[k], -cost(set, k, HSQPF_AT_LOWER), cost(set, k, HSQPF_AT_UPPER));
    }
}

bool hsqpf_dense_descend(hsqpf_active_set *set)
{
    int newton_steps = 0;
    bool minimal = false;
    set->stalls = 0;
    while (!minimal) {
        hsqpf_dense_line line;
        bool stationary = hsqpf_dense_price(set);
        if (!hsqpf_dense_may_pivot(set))
            break;
        if (!stationary && newton_steps < NEWTON_STEPS &&
            hsqpf_dense_newton_direction(set, &line)) {
            newton_steps = hsqpf_dense_search(set, line) ? 0 : newton_steps + 1;
        } else if (!stationary && hsqpf_dense_conjugate_direction(set, &line)) {
            newton_steps = hsqpf_dense_search(set, line) ? 0 : 1;
        } else if (release_worst(set)) {
            newton_steps = NEWTON_STEPS;
        } else if (hsqpf_dense_concave_direction(set, &line)) {
            orient(set);
            newton_steps = 0;
            minimal = !hsqpf_dense_search(set, line);
        } else {
            minimal = true;
        }
    }
    clip_multipliers(set);
    return minimal;
}
