/* The primal-dual active-set method (Hintermueller, Ito and Kunisch, 2002): solve the equality QP
 * on a working set, then move at once every entry that is infeasible or has a multiplier of the
 * wrong sign. It is Newton's method on the optimality conditions: exact after one factorisation
 * from the right set, and unreliable far from it. */
#include "qp/sparse/active_set.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>

/* The relative residual asked of a solve, and the solves that one working set may take. */
static const double solve_accuracy = 1e-10;
enum { MOST_SOLVES = 4 };

/* The working sets in a row that may fail to lessen the number of changes. */
enum { PATIENCE = 3 };

static bool held(const hsqpf_subproblem *p, int k)
{
    return abs(p->set[k]) == 1;
}

static double held_value(const hsqpf_subproblem *p, int k)
{
    return p->set[k] < 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k);
}

bool hsqpf_set_factorize(hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        hsqpf_kkt_set(p->kkt, j, held(p, j) ? INFINITY : p->qp.shift + p->shift);
    for (int k = p->n; k < p->n + p->m; k++)
        hsqpf_kkt_set(p->kkt, k, held(p, k) ? 0 : INFINITY);
    return hsqpf_kkt_factorize(p->kkt, p->model);
}

static void start_at_centre(hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        p->value[j] = held(p, j) ? held_value(p, j) : p->centre[j];
    for (int k = p->n; k < p->n + p->m; k++)
        p->y[k] = held(p, k) ? p->centre[k] : p->set[k] / 2.0;
}

/* Leaves the residual of the equality QP in p->work, and returns it in units of the tolerances. */
static double residual(hsqpf_subproblem *p)
{
    double dual = 0;
    double primal = 0;
    hsqpf_subproblem_evaluate(p);
    for (int j = 0; j < p->n; j++) {
        p->work[j] = held(p, j) ? 0 : p->y[j];
        dual = hsqpf_max(dual, fabs(p->work[j]));
    }
    for (int k = p->n; k < p->n + p->m; k++) {
        p->work[k] = held(p, k) ? held_value(p, k) - p->value[k] : 0;
        primal += fabs(p->work[k]);
    }
    return hsqpf_max(dual / (p->qp.dual_tolerance + DBL_MIN),
                     primal / (p->qp.primal_tolerance + DBL_MIN));
}

/* Returns whether the equations hold: to the tolerances, or as well as rounding lets them. */
static bool solve_equalities(hsqpf_subproblem *p)
{
    start_at_centre(p);
    double error = residual(p);
    double relative = 1;
    for (int solves = 0; solves < MOST_SOLVES; solves++) {
        double reduction =
            hsqpf_kkt_solve(p->kkt, p->model, p->work, solves == 0 ? solve_accuracy : 1e-4);
        hsqpf_axpy(p->n, 1, p->work, p->value);
        hsqpf_axpy(p->m, 1, p->work + p->n, p->y + p->n);
        relative *= reduction;
        double previous = error;
        error = residual(p);
        if (error <= 0.5 || reduction > 0.1 || (solves > 0 && error > 0.1 * previous))
            break;
    }
    return error <= 1 || relative <= solve_accuracy;
}

static int entering(const hsqpf_subproblem *p, int k, double margin)
{
    double lower = hsqpf_lower_bound(p, k);
    double upper = hsqpf_upper_bound(p, k);
    margin += 10 * DBL_EPSILON * fabs(p->value[k]);
    if (p->value[k] < lower - margin)
        return HSQPF_AT_LOWER;
    return p->value[k] > upper + margin ? HSQPF_AT_UPPER : HSQPF_INSIDE;
}

static int next_place(const hsqpf_subproblem *p, int k, double primal_margin, double dual_margin)
{
    int place = (int)p->set[k];
    if (place == HSQPF_INSIDE)
        return entering(p, k, primal_margin);
    if (!held(p, k))
        return place * (held_value(p, k) - p->value[k]) > primal_margin ? place / 2 : place;
    if (k >= p->n && p->qp.elastic && fabs(p->y[k]) > 1 + dual_margin &&
        (place * p->y[k] > 0 || hsqpf_is_equality(p, k)))
        return p->y[k] > 0 ? HSQPF_ABOVE : HSQPF_BELOW;
    return place * p->y[k] < -dual_margin && !hsqpf_is_equality(p, k) ? HSQPF_INSIDE : place;
}

int hsqpf_set_revise(hsqpf_subproblem *p, bool move)
{
    /* What the margins let pass stays within the tolerances, with entries of J up to 100. */
    double primal_margin = 0.01 * p->qp.primal_tolerance / (p->n + p->m);
    int changes = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        int place = next_place(p, k, primal_margin, (k < p->n ? 0.5 : 0.01) * p->qp.dual_tolerance);
        changes += place != p->set[k];
        if (move)
            p->set[k] = (signed char)place;
    }
    return changes;
}

hsqpf_set_outcome hsqpf_set_iterate(hsqpf_subproblem *p, int limit, int tolerated)
{
    int fewest = INT_MAX;
    int setbacks = 0;
    for (int iteration = 0; iteration < limit && setbacks < PATIENCE; iteration++) {
        p->model->info.inner_iterations++;
        if (!hsqpf_set_factorize(p))
            return p->kkt->fault ? HSQPF_SET_UNSETTLED : HSQPF_SET_INDEFINITE;
        bool solved = solve_equalities(p);
        int changes = hsqpf_set_revise(p, true);
        if (changes == 0 && !solved && hsqpf_kkt_take_care(p->kkt, p->model))
            continue;
        if (changes == 0)
            return solved ? HSQPF_SET_OPTIMAL : HSQPF_SET_UNSETTLED;
        if (changes > tolerated)
            break;
        if (changes < fewest)
            fewest = changes;
        else
            setbacks++;
        setbacks += !solved;
    }
    return HSQPF_SET_UNSETTLED;
}
