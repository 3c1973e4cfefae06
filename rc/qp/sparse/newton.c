/* The Newton step, with a shift in place of the trust region. A large box has too many faces to
 * resolve, whereas the minimiser s(t) of the QP with B + t I shortens steadily as t grows, stays
 * feasible, and improves on the shortest feasible step.
 *
 * On one working set, w = -s'(t) costs one solve. Were s(t) - s(inf) an eigenvector of the reduced
 * Hessian, with eigenvalue e = s'w / w'w, then
 *
 *     s(t + u) = s(t) - h e w,    h = u / (e + u).
 *
 * This model gives the next shift; and since it is feasible, for a small h also the step itself. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum { MOST_SETS = 12, MOST_SHIFTS = 30, MOST_LENGTHENINGS = 2 };

/* A shifted step that fills this much of the radius is long enough. */
static const double long_enough = 0.5;

/* The largest h for which the model's step is taken, and for which its shift is believed. */
static const double trusted_share = 0.5;
static const double largest_share = 0.99;

typedef struct {
    double low, high; /* shifts that are too small, and that give a step inside the radius */
    int lengthenings, overshoots;
} bracket;

/* Leaves -(s'(t), y'(t)) in p->work, and returns e; or 0 if the working set leaves no freedom. */
static double differentiate(hsqpf_subproblem *p)
{
    hsqpf_copy(p->n, p->value, p->work);
    hsqpf_fill(p->m, 0, p->work + p->n);
    hsqpf_kkt_solve(p->kkt, p->model, p->work, 1e-10);
    double along = hsqpf_dot(p->n, p->value, p->work);
    double square = hsqpf_dot(p->n, p->work, p->work);
    bool moves = along > 1e-5 * sqrt(square * hsqpf_dot(p->n, p->value, p->value)) &&
                 along * (p->curvature + p->shift) > 1e-12 * hsqpf_dot(p->n, p->value, p->value);
    return moves ? along / square : 0;
}

/* The least h at which s - h e w fits the radius; 1 or more if there is none below 1. */
static double fitting_share(const hsqpf_subproblem *p, double eigenvalue)
{
    double share = -INFINITY;
    for (int j = 0; j < p->n; j++) {
        double rate = eigenvalue * p->work[j];
        if (rate * p->value[j] > 0)
            share = hsqpf_max(share, (fabs(p->value[j]) - p->qp.radius) / fabs(rate));
        else if (fabs(p->value[j]) > p->qp.radius)
            return 1;
    }
    return share;
}

/* Takes the model's step if it is feasible and fits. */
static bool interpolate(hsqpf_subproblem *p, double share, double eigenvalue)
{
    hsqpf_axpy(p->n, -share * eigenvalue, p->work, p->value);
    hsqpf_axpy(p->m, -share * eigenvalue, p->work + p->n, p->y + p->n);
    double shift = p->shift;
    p->shift += eigenvalue * share / (1 - share);
    hsqpf_subproblem_evaluate(p);
    bool taken = hsqpf_norm_max(p->n, p->value) <= (1 + 1e-12) * p->qp.radius &&
                 hsqpf_set_revise(p, false) == 0;
    if (taken)
        hsqpf_subproblem_answer(p, HSQPF_QP_INEXACT);
    else
        p->shift = shift;
    return taken;
}

/* Where the rows alone determine the longest component of s, the combination of them that does so
 * proves that no step fits. */
static bool refute(hsqpf_subproblem *p)
{
    int longest = 0;
    for (int j = 0; j < p->n; j++)
        if (fabs(p->value[j]) > fabs(p->value[longest]))
            longest = j;
    if (p->qp.elastic || p->m == 0)
        return false;
    hsqpf_fill(p->n + p->m, 0, p->work);
    p->work[longest] = -p->value[longest];
    hsqpf_kkt_solve(p->kkt, p->model, p->work, 1e-10);
    hsqpf_multiply_transposed(&p->model->jacobian, p->work + p->n, p->pull);
    if (!hsqpf_subproblem_refuted(p, p->work + p->n, p->pull))
        return false;
    hsqpf_scale(p->n, p->qp.radius / fabs(p->value[longest]), p->value);
    hsqpf_subproblem_answer(p, HSQPF_QP_INFEASIBLE);
    return true;
}

static double inside(const bracket *b, double shift)
{
    if (shift > b->low && shift < b->high)
        return shift;
    return b->low > 0 ? sqrt(b->low * b->high) : b->high / 10;
}

typedef enum { FOUND, ABANDONED, RESHIFTED } verdict;

static verdict shorten(hsqpf_subproblem *p, bracket *b, bool may_shift)
{
    double eigenvalue = p->qp.g || p->qp.elastic ? differentiate(p) : 0;
    double share = eigenvalue > 0 ? fitting_share(p, eigenvalue) : 1;
    if (share >= 1 && refute(p))
        return FOUND;
    b->overshoots += share >= 1;
    if (!may_shift || eigenvalue == 0 || b->overshoots > 3)
        return ABANDONED;
    if (share <= trusted_share && interpolate(p, share, eigenvalue))
        return FOUND;
    /* Aim a little inside the radius. */
    share = share < 1 ? 1 - 0.9 * (1 - share) : largest_share;
    b->low = p->shift;
    p->shift = inside(b, p->shift + eigenvalue * share / (1 - share));
    return RESHIFTED;
}

static verdict lengthen(hsqpf_subproblem *p, bracket *b, double length)
{
    hsqpf_subproblem_answer(p, p->shift > 0 ? HSQPF_QP_INEXACT : HSQPF_QP_SOLVED);
    b->high = p->shift;
    if (p->shift == 0 || length >= long_enough * p->qp.radius ||
        b->lengthenings++ == MOST_LENGTHENINGS)
        return FOUND;
    double eigenvalue = differentiate(p);
    double share = eigenvalue > 0 ? fitting_share(p, eigenvalue) : -INFINITY;
    /* The model overstates the least eigenvalue, so keep clear of its pole. */
    share = hsqpf_max(share, -3);
    double shift = eigenvalue > 0 ? p->shift + eigenvalue * share / (1 - share) : 0;
    if (shift <= 0 && b->lengthenings == 1 && p->m + 1 > 0) {
        b->low = -1;
        p->shift = 0;
    } else {
        p->shift = inside(b, shift);
    }
    return RESHIFTED;
}

bool hsqpf_newton_step(hsqpf_subproblem *p, bool may_shift)
{
    bracket b = {.high = INFINITY};
    verdict next = RESHIFTED;
    p->boxed = false;
    p->shift = 0;
    for (int trial = 0; trial < MOST_SHIFTS && next == RESHIFTED; trial++) {
        hsqpf_set_outcome outcome = hsqpf_set_iterate(p, MOST_SETS, p->n + p->m);
        if (outcome == HSQPF_SET_OPTIMAL) {
            double length = hsqpf_norm_max(p->n, p->value);
            if (p->shift > 0)
                p->shift_hint = p->shift;
            next = length > p->qp.radius ? shorten(p, &b, may_shift) : lengthen(p, &b, length);
        } else if (outcome == HSQPF_SET_INDEFINITE && may_shift) {
            b.low = p->shift;
            if (isfinite(b.high) && b.lengthenings++ >= MOST_LENGTHENINGS)
                break;
            p->shift = inside(&b, hsqpf_larger_shift(p, p->shift));
        } else {
            next = ABANDONED;
        }
    }
    if (next != FOUND && isfinite(b.high))
        p->shift = b.high;
    return next == FOUND || isfinite(b.high);
}
