/* The primal-dual active-set method (Hintermueller, Ito and Kunisch, 2002): solve the equality QP
 * on a working set, then move at once every entry that is infeasible or has a multiplier of the
 * wrong sign. It is Newton's method on the optimality conditions: exact after one factorisation
 * from the right set, and unreliable far from it. */
#include "qp/sparse/active_set.h"

#include <float.h>
#include <limits.h>

/* The relative residual of each solve on a working set: enough to tell a wrong set. */
static const double solve_accuracy = 1e-6;
enum { MOST_SOLVES = 5 };

/* A solve that leaves more than this share of its residual is not worth repeating. */
static const double poor_reduction = 0.1;

/* The working sets that may fail to lessen the number of changes, while that is small; and the
 * number below which only half of them are then made, to break a cycle. */
enum { PATIENCE = 3, CYCLE_SIZE = 10 };

/* The share of the entries that may be misplaced, and of the violation that they may leave. */
static const double stray_share = 2e-4, stray_violation = 0.1;

/* What a margin lets pass stays within the tolerance, with entries of J up to the reciprocal of the
 * first. A bound's multiplier meets no such entry. */
static const double row_margin = 0.01, bound_margin = 0.5;

static double held_value(const hsqpf_subproblem *p, int k)
{
    return p->set[k] < 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k);
}

/* Holds what is violated at s = 0, and what is on a bound that it presses against. */
static int guess_place(const hsqpf_subproblem *p, int k)
{
    double lower = p->qp.lower[k];
    double upper = p->qp.upper[k];
    if (lower > 0 || (p->y[k] < 0 && lower >= -p->qp.primal_tolerance))
        return HSQPF_AT_LOWER;
    if (upper < 0 || (p->y[k] > 0 && upper <= p->qp.primal_tolerance))
        return HSQPF_AT_UPPER;
    return HSQPF_INSIDE;
}

void hsqpf_set_begin(hsqpf_subproblem *p, bool known)
{
    if (!known)
        hsqpf_subproblem_recentre(p);
    for (int k = 0; k < p->n + p->m; k++) {
        if (!known)
            p->set[k] = (signed char)guess_place(p, k);
        if (fabs(held_value(p, k)) > (k < p->n ? p->qp.radius : DBL_MAX))
            p->set[k] = HSQPF_INSIDE;
        if (p->set[k] == HSQPF_INSIDE && hsqpf_is_equality(p, k))
            p->set[k] = HSQPF_AT_LOWER;
    }
}

bool hsqpf_set_factorize(hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        hsqpf_kkt_set(p->kkt, j,
                      hsqpf_is_held(p, j) ? INFINITY : p->qp.shift + hsqpf_damping(p, j));
    for (int k = p->n; k < p->n + p->m; k++)
        hsqpf_kkt_set(p->kkt, k, hsqpf_is_held(p, k) ? 0 : INFINITY);
    return hsqpf_kkt_factorize(p->kkt, p->model);
}

static void start_at_centre(hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        p->value[j] = hsqpf_is_held(p, j) ? held_value(p, j) : p->centre[j];
    for (int k = p->n; k < p->n + p->m; k++)
        p->y[k] = hsqpf_is_held(p, k) ? p->centre[k] : p->set[k] / 2.0;
}

/* Leaves the residual of the equality QP in p->work, and returns it in units of the tolerances. */
static double residual(hsqpf_subproblem *p)
{
    double dual = 0;
    double primal = 0;
    hsqpf_subproblem_evaluate(p);
    for (int j = 0; j < p->n; j++) {
        p->work[j] = hsqpf_is_held(p, j) ? 0 : p->y[j];
        dual = hsqpf_max(dual, fabs(p->work[j]));
    }
    for (int k = p->n; k < p->n + p->m; k++) {
        p->work[k] = hsqpf_is_held(p, k) ? held_value(p, k) - p->value[k] : 0;
        primal += fabs(p->work[k]);
    }
    return hsqpf_max(dual / (p->qp.dual_tolerance + DBL_MIN),
                     primal / (p->qp.primal_tolerance + DBL_MIN));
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
    if (!hsqpf_is_held(p, k))
        return place * (held_value(p, k) - p->value[k]) > primal_margin ? place / 2 : place;
    if (k >= p->n && p->qp.elastic && fabs(p->y[k]) > 1 + dual_margin &&
        (place * p->y[k] > 0 || hsqpf_is_equality(p, k)))
        return p->y[k] > 0 ? HSQPF_ABOVE : HSQPF_BELOW;
    return place * p->y[k] < -dual_margin && !hsqpf_is_equality(p, k) ? HSQPF_INSIDE : place;
}

/* Counts the entries that should move, and moves every `stride`th of them, if that is not 0. */
static int revise(hsqpf_subproblem *p, int stride)
{
    double primal_margin = row_margin * p->qp.primal_tolerance / (p->n + p->m);
    int changes = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        double dual_margin = (k < p->n ? bound_margin : row_margin) * p->qp.dual_tolerance;
        int place = next_place(p, k, primal_margin, dual_margin);
        if (place == p->set[k])
            continue;
        if (stride > 0 && changes % stride == 0)
            p->set[k] = (signed char)place;
        changes++;
    }
    return changes;
}

bool hsqpf_set_fits(hsqpf_subproblem *p)
{
    return revise(p, 0) == 0;
}

/* Returns whether the equations hold: to the tolerances, or as well as rounding lets them; or, on a
 * working set that is plainly wrong, well enough to show that. */
static bool solve_equalities(hsqpf_subproblem *p)
{
    start_at_centre(p);
    double error = residual(p);
    double relative = 1;
    for (int solves = 0; solves < MOST_SOLVES; solves++) {
        double reduction = hsqpf_kkt_solve(p->kkt, p->model, p->work, solve_accuracy);
        hsqpf_axpy(p->n, 1, p->work, p->value);
        hsqpf_axpy(p->m, 1, p->work + p->n, p->y + p->n);
        relative *= reduction;
        double previous = error;
        error = residual(p);
        bool exact = relative <= HSQPF_FULL_ACCURACY;
        if ((error <= 0.5 && (exact || solves > 0)) || reduction > poor_reduction ||
            (solves > 0 && error > poor_reduction * previous))
            break;
        if (solves == 0 && revise(p, 0) > hsqpf_few_changes(p))
            return relative <= 10 * solve_accuracy;
    }
    return error <= 1 || relative <= HSQPF_FULL_ACCURACY;
}

/* A damped step only stands in for the QP's minimiser, so a few strays are not worth a
 * factorisation. They are clipped, if the step still removes most of the violation. */
static bool is_near_enough(hsqpf_subproblem *p)
{
    int most_strays = (int)(stray_share * (p->n + p->m));
    if (most_strays == 0 || !hsqpf_is_damped(p) || p->qp.purpose != HSQPF_QP_ALTERNATIVE)
        return false;
    int strays = revise(p, 0);
    if (strays == 0 || strays > most_strays)
        return false;
    for (int j = 0; j < p->n; j++)
        p->work[j] = hsqpf_clip(p->value[j], p->qp.lower[j], p->qp.upper[j]);
    double before = 0;
    for (int k = p->n; k < p->n + p->m; k++)
        before += hsqpf_excess(0, p->qp.lower[k], p->qp.upper[k]);
    return hsqpf_subproblem_violation(p, p->work) <=
           stray_violation * before + p->qp.primal_tolerance;
}

hsqpf_set_outcome hsqpf_set_iterate(hsqpf_subproblem *p, int limit, int tolerated)
{
    int fewest = INT_MAX;
    int setbacks = 0;
    int care = p->kkt->care;
    for (int iteration = 0; iteration < limit && setbacks < PATIENCE; iteration++) {
        p->model->info.inner_iterations++;
        if (!hsqpf_set_factorize(p)) {
            if (p->kkt->fault || p->kkt->care != care)
                break;
            return HSQPF_SET_INDEFINITE;
        }
        bool solved = solve_equalities(p);
        if (solved && is_near_enough(p)) {
            p->rough = true;
            return HSQPF_SET_OPTIMAL;
        }
        int changes = revise(p, setbacks > 0 && fewest <= CYCLE_SIZE ? 2 : 1);
        p->rough = !solved;
        if (changes == 0 && (solved || p->m == 0)) /* without rows, any such step is of use */
            return HSQPF_SET_OPTIMAL;
        if (changes == 0 && hsqpf_kkt_take_care(p->kkt, p->model))
            continue;
        if (changes == 0 || changes > tolerated)
            break;
        setbacks += ((changes >= fewest) + !solved) * (changes > hsqpf_few_changes(p) ? 2 : 1);
        fewest = changes < fewest ? changes : fewest;
    }
    hsqpf_kkt_set_care(p->kkt, care); /* the working sets were singular, not ill-conditioned */
    return HSQPF_SET_UNSETTLED;
}

/* The damping's share of y would make the next H more indefinite, and so call for more damping. It
 * is taken out by a least-squares solve. */
void hsqpf_set_answer(hsqpf_subproblem *p)
{
    if (hsqpf_is_damped(p) && p->m > 0) {
        for (int j = 0; j < p->n; j++)
            p->work[j] = hsqpf_damping(p, j) * (p->value[j] - p->anchor[j]);
        hsqpf_fill(p->m, 0, p->work + p->n);
        hsqpf_kkt_solve(p->kkt, p->model, p->work, solve_accuracy);
        hsqpf_axpy(p->m, 1, p->work + p->n, p->y + p->n);
    }
    hsqpf_subproblem_answer(p, p->rough ? HSQPF_QP_INEXACT : HSQPF_QP_SOLVED);
}
