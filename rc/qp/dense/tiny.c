/* On a few variables the active-set methods spend more time on preparation and safeguards than on
 * arithmetic. This shortcut guesses a working set and minimises on it. A feasible result whose
 * multipliers have the right signs is a strict local minimiser. Otherwise the guess is changed by
 * one constraint, a few times.
 *
 * It declines at any sign of degeneracy, ill-conditioning, negative curvature or an active trust
 * region, and it checks its own result. */
#include "qp/dense/tiny.h"

#include <string.h>

#include "linalg/vector.h"
#include "qp/dense/elimination.h"
#include "qp/working_set.h"

enum { GUESSES = 6 };

/* The share of the subproblem's tolerances that rounding may use up. */
static const double accuracy = 1e-3;

static bool is_equality(const hsqpf_tiny_qp *t, int k)
{
    return t->qp->lower[k] == t->qp->upper[k];
}

/* Entry k of (s, A s). */
static inline double value(const hsqpf_tiny_qp *t, int k)
{
    return k < t->n ? t->s[k] : hsqpf_tiny_dot(t->n, t->a[k - t->n], t->s);
}

/* Holds an equality, a row that has a multiplier, or a bound at s = 0 that the Lagrangian presses
 * on. A search for curvature holds only what is active and clearly pressed. */
static inline int guess_side(const hsqpf_tiny_qp *t, int k, double multiplier)
{
    const hsqpf_qp *qp = t->qp;
    const double slack = fabs(multiplier < 0 ? qp->lower[k] : qp->upper[k]);
    const bool held = qp->purpose == HSQPF_QP_CURVATURE
                          ? slack <= qp->dual_tolerance && fabs(multiplier) > qp->dual_tolerance
                          : (k < t->n ? slack == 0 : isfinite(slack)) && multiplier != 0;
    if (!held && !is_equality(t, k))
        return HSQPF_INSIDE;
    return multiplier < 0 ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
}

static void first_guess(hsqpf_tiny_qp *t)
{
    const double *y = t->qp->curved ? t->qp->y : NULL;
    memcpy(t->residual, t->g, sizeof t->g);
    for (int i = 0; i < t->m; i++) {
        if (y && y[i] != 0)
            hsqpf_tiny_add(t->n, y[i], t->a[i], t->residual);
        t->side[t->n + i] = guess_side(t, t->n + i, y ? y[i] : 0);
    }
    for (int j = 0; j < t->n; j++)
        t->side[j] = guess_side(t, j, y ? -t->residual[j] : 0);
}

/* For a guess with dependent constraints: frees the bound that is pressed least, but not `kept`. */
static bool loosen(hsqpf_tiny_qp *t, int kept)
{
    int weakest = -1;
    for (int j = 0; j < t->n; j++)
        if (t->side[j] && j != kept && !is_equality(t, j) &&
            (weakest < 0 || fabs(t->residual[j]) < fabs(t->residual[weakest])))
            weakest = j;
    if (weakest >= 0)
        t->side[weakest] = HSQPF_INSIDE;
    return weakest >= 0;
}

/* Frees the constraint whose multiplier is most wrong, if there is one. */
static bool release_worst(hsqpf_tiny_qp *t)
{
    int worst = -1;
    double largest = 0;
    for (int k = 0; k < t->n + t->m; k++) {
        if (!t->side[k])
            continue;
        const double error = t->side[k] * (k < t->n ? t->residual[k] : -t->y[k - t->n]);
        if (error > largest && !is_equality(t, k)) {
            largest = error;
            worst = k;
        }
    }
    if (worst >= 0)
        t->side[worst] = HSQPF_INSIDE;
    return worst >= 0;
}

/* Holds the most violated constraint and returns it, or -1. */
static int hold_worst(hsqpf_tiny_qp *t)
{
    const double *lower = t->qp->lower, *upper = t->qp->upper;
    int worst = -1;
    double largest = 0;
    for (int k = 0; k < t->n + t->m; k++) {
        const double excess = t->side[k] ? 0 : hsqpf_excess(value(t, k), lower[k], upper[k]);
        if (excess > largest) {
            largest = excess;
            worst = k;
        }
    }
    if (worst >= 0)
        t->side[worst] = value(t, worst) < lower[worst] ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
    return worst;
}

/* NaN fails each of these tests. */
static bool is_accurate(const hsqpf_tiny_qp *t)
{
    const hsqpf_qp *qp = t->qp;
    double gap = 0;
    for (int c = 0; c < t->row_count; c++)
        gap += fabs(value(t, t->n + t->rows[c]) - hsqpf_tiny_bound(t, t->n + t->rows[c]));
    for (int j = 0; j < t->n; j++)
        if (!(fabs(t->s[j]) < qp->radius) ||
            !(t->side[j] || fabs(t->residual[j]) <= accuracy * qp->dual_tolerance))
            return false;
    return gap <= accuracy * qp->primal_tolerance;
}

/* A minimiser above a feasible s = 0 is not one that a descent would reach. */
static bool is_reachable(const hsqpf_tiny_qp *t)
{
    const hsqpf_qp *qp = t->qp;
    double violation = 0;
    for (int k = t->n; k < t->n + t->m; k++)
        violation += hsqpf_excess(0, qp->lower[k], qp->upper[k]);
    return !qp->curved || violation > qp->primal_tolerance || hsqpf_tiny_objective(t) <= 0;
}

static bool find_minimiser(hsqpf_tiny_qp *t)
{
    int newest = -1; /* the constraint that was held last */
    for (int guess = 0; guess < GUESSES; guess++) {
        while (!hsqpf_tiny_enter(t))
            if (!loosen(t, newest))
                return false;
        if (!hsqpf_tiny_minimise(t))
            return false;
        hsqpf_tiny_price(t);
        if (release_worst(t))
            continue;
        newest = hold_worst(t);
        if (newest < 0)
            return is_accurate(t) && is_reachable(t);
    }
    return false;
}

bool hsqpf_dense_solve_tiny(const hsqpf_model *model, const hsqpf_qp *qp, signed char *side,
                            hsqpf_qp_solution *solution)
{
    if (model->n > HSQPF_TINY_VARIABLES || model->m > HSQPF_TINY_ROWS || qp->elastic || qp->start)
        return false;
    hsqpf_tiny_qp t; /* too large to zero */
    hsqpf_tiny_load(&t, model, qp);
    first_guess(&t);
    /* Where B is positive definite on the working set, there is no negative curvature to find. */
    const bool stays = qp->purpose == HSQPF_QP_CURVATURE;
    if (!(stays ? hsqpf_tiny_enter(&t) && hsqpf_tiny_minimise(&t) : find_minimiser(&t)))
        return false;
    for (int k = 0; k < t.n + t.m; k++) {
        side[k] = (signed char)t.side[k];
        if (k < t.n)
            solution->s[k] = stays ? 0 : t.s[k];
        else
            solution->y[k - t.n] = t.side[k] && !stays ? t.y[k - t.n] : 0;
    }
    solution->result = HSQPF_QP_SOLVED;
    solution->truncated = false;
    solution->strict = stays;
    return true;
}
