/* What the iteration's multipliers say about the constraints that are active. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* An elastic row whose multiplier is this near its weight of 1 is violated, or may as well be. */
static const double saturation = 1 - 1e-9;

void hsqpf_dense_propose_equalities(hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    for (int k = 0; k < problem->n + problem->m; k++) {
        bool held = hsqpf_dense_equality(set, k) && (k < problem->n || !problem->elastic);
        set->side[k] = held ? HSQPF_AT_LOWER : HSQPF_INSIDE;
    }
}

/* g + A'y, in `residual`. */
static const double *lagrangian_gradient(hsqpf_active_set *set, const double *y)
{
    const hsqpf_dense_problem *problem = &set->problem;
    int n = problem->n;
    hsqpf_copy(n, problem->g, set->residual);
    for (int i = 0; y && i < problem->m; i++)
        if (y[i] != 0)
            hsqpf_dense_add_normal(problem, n + i, y[i] * problem->unit[n + i], set->residual,
                                   NULL);
    return set->residual;
}

static bool saturated(const hsqpf_dense_problem *problem, int k, double y)
{
    return k >= problem->n && problem->elastic && fabs(y) >= saturation;
}

bool hsqpf_dense_propose_active(hsqpf_active_set *set, const double *y)
{
    const hsqpf_dense_problem *problem = &set->problem;
    const double *gradient = lagrangian_gradient(set, y);
    int n = problem->n;
    bool any = false;
    hsqpf_dense_propose_equalities(set);
    for (int k = 0; k < n + (y ? problem->m : 0); k++) {
        double multiplier = k < n ? -gradient[k] : y[k - n];
        int side = multiplier < 0 ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
        double bound = hsqpf_dense_bound(set, k, side);
        if (set->side[k] || multiplier == 0 || saturated(problem, k, multiplier))
            continue;
        if (k < n ? bound == 0 : isfinite(bound)) {
            set->side[k] = (signed char)side;
            any = true;
        }
    }
    return any;
}

void hsqpf_dense_propose_again(hsqpf_active_set *set, const signed char *sides)
{
    hsqpf_dense_propose_equalities(set);
    for (int k = 0; k < set->problem.n + set->problem.m; k++)
        if (hsqpf_is_on_bound(sides[k]) && isfinite(hsqpf_dense_bound(set, k, sides[k])))
            set->side[k] = sides[k];
}

/* A constraint with a multiplier stays where it is. But an elastic row that costs its full weight
 * may move anywhere on its violated side, since the Lagrangian has that cost in it already. */
static void narrow(hsqpf_active_set *set, int k, double y, double tolerance)
{
    hsqpf_dense_problem *problem = &set->problem;
    double lower = hsqpf_min(problem->lower[k], 0);
    double upper = hsqpf_max(problem->upper[k], 0);
    double force = fabs(y) * (k < problem->n ? 1 : problem->unit[k]);
    double slack = problem->unit[k] * (y < 0 ? -lower : upper);
    if (saturated(problem, k, y)) {
        lower = y < 0 ? -INFINITY : hsqpf_min(problem->upper[k], 0);
        upper = y > 0 ? INFINITY : hsqpf_max(problem->lower[k], 0);
    } else if (hsqpf_dense_equality(set, k) || (force > tolerance && slack <= fabs(y))) {
        lower = upper = 0;
    }
    problem->lower[k] = lower;
    problem->upper[k] = upper;
}

void hsqpf_dense_narrow_to_critical_cone(hsqpf_active_set *set, const hsqpf_qp *qp)
{
    hsqpf_dense_problem *problem = &set->problem;
    const double *gradient = lagrangian_gradient(set, qp->y);
    for (int j = 0; j < problem->n; j++)
        narrow(set, j, -gradient[j] / problem->unit[j], qp->dual_tolerance);
    for (int i = 0; i < problem->m; i++)
        narrow(set, problem->n + i, qp->y ? qp->y[i] : 0, qp->dual_tolerance);
    problem->elastic = false;
    hsqpf_fill(problem->n, 0, problem->g);
}
