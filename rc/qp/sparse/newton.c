/* The Newton step, with a shift in place of the trust region. A large box has too many faces to
 * resolve, whereas the minimiser s(t) of the QP with B + t I shortens steadily as t grows, stays
 * feasible, and improves on the shortest feasible step. An indefinite B is first bent to be convex.
 *
 * On one working set, w = -s'(t) costs one solve. Were s(t) - s(inf) an eigenvector of the reduced
 * Hessian, with eigenvalue e = s'w / w'w, then
 *
 *     s(t + u) = s(t) - h e w,    h = u / (e + u).
 *
 * This model gives the next shift; and since it is feasible, for a small h also the step itself. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum { MOST_SETS = 16, MOST_TRIALS = 30, MOST_LENGTHENINGS = 2, MOST_OVERSHOOTS = 3 };

/* The largest h for which the model's step is taken; and the range of h in which its shift is
 * believed, which keeps clear of its pole. */
static const double trusted_share = 0.5, least_share = -30, largest_share = 1 - 1e-12;

/* The least h that is tried where the model finds none that fits. */
static const double blind_share = 0.99;

/* A Newton step of which less would fit points along a direction where B is all but singular. */
static const double least_fraction = 1e-7;

/* A new shift aims at this share of the radius. */
static const double aim = 0.9;

/* Below this cosine between s and w, or this size of w against B, the rows leave s no freedom. */
static const double least_cosine = 1e-5, least_response = 1e-12;

typedef struct {
    double short_shift; /* too small; negative if none is known to be */
    double weak_bend;   /* leaves B indefinite */
    bool fits;          /* p->solution holds a step inside the radius, from: */
    double shift, bend;
    bool set_changed; /* since B was found indefinite */
    int lengthenings, overshoots;
} search;

typedef enum { FOUND, ABANDONED, RETRY } verdict;

/* Leaves -(s'(t), y'(t)) in p->work, and returns e; or 0 if the working set leaves no freedom. */
static double differentiate(hsqpf_subproblem *p)
{
    hsqpf_copy(p->n, p->value, p->work);
    hsqpf_fill(p->m, 0, p->work + p->n);
    hsqpf_kkt_solve(p->kkt, p->model, p->work, HSQPF_FULL_ACCURACY);
    double along = hsqpf_dot(p->n, p->value, p->work);
    double square = hsqpf_dot(p->n, p->work, p->work);
    double length = hsqpf_dot(p->n, p->value, p->value);
    bool moves = along > least_cosine * sqrt(square * length) &&
                 along * (p->curvature + p->shift) > least_response * length;
    return moves ? along / square : 0;
}

/* The least h at which s - h e w fits the radius; 1 or more if there is none below 1. */
static double fitting_share(const hsqpf_subproblem *p, double eigenvalue)
{
    double share = least_share;
    for (int j = 0; j < p->n; j++) {
        double rate = eigenvalue * p->work[j];
        if (rate * p->value[j] > 0)
            share = hsqpf_max(share, (fabs(p->value[j]) - p->qp.radius) / fabs(rate));
        else if (fabs(p->value[j]) > p->qp.radius)
            return 1;
    }
    return share;
}

static double modelled_shift(const hsqpf_subproblem *p, double share, double eigenvalue)
{
    return p->shift + eigenvalue * share / (1 - share);
}

/* Takes the model's step if it is feasible and fits. */
static bool interpolate(hsqpf_subproblem *p, double share, double eigenvalue)
{
    double shift = p->shift;
    hsqpf_axpy(p->n, -share * eigenvalue, p->work, p->value);
    hsqpf_axpy(p->m, -share * eigenvalue, p->work + p->n, p->y + p->n);
    p->shift = modelled_shift(p, share, eigenvalue);
    hsqpf_subproblem_evaluate(p);
    bool taken = hsqpf_norm_max(p->n, p->value) <= (1 + 1e-12) * p->qp.radius && hsqpf_set_fits(p);
    if (taken)
        hsqpf_set_answer(p);
    else
        p->shift = shift;
    return taken;
}

/* Where the rows alone determine the longest component of s, the combination of them that does so
 * proves that no step fits. */
static bool refute(hsqpf_subproblem *p)
{
    if (p->qp.elastic || p->m == 0)
        return false;
    int longest = 0;
    for (int j = 0; j < p->n; j++)
        if (fabs(p->value[j]) > fabs(p->value[longest]))
            longest = j;
    hsqpf_fill(p->n + p->m, 0, p->work);
    p->work[longest] = -p->value[longest];
    hsqpf_kkt_solve(p->kkt, p->model, p->work, HSQPF_FULL_ACCURACY);
    hsqpf_multiply_transposed(&p->model->jacobian, p->work + p->n, p->pull);
    if (!hsqpf_subproblem_refuted(p, p->work + p->n, p->pull))
        return false;
    hsqpf_scale(p->n, p->qp.radius / fabs(p->value[longest]), p->value);
    hsqpf_subproblem_answer(p, HSQPF_QP_INFEASIBLE);
    return true;
}

/* Keeps a shift between one that is too small and one that fits. */
static double bracket(const search *state, double shift)
{
    if (shift <= 0 && state->short_shift < 0)
        return 0;
    if (!state->fits || state->shift == 0 || (shift > state->short_shift && shift < state->shift))
        return shift;
    return state->short_shift > 0 ? sqrt(state->short_shift * state->shift) : state->shift / 10;
}

/* Without rows, a convex B is the best metric: its Newton step is cut back, as in a line search. */
static bool cut_back(hsqpf_subproblem *p)
{
    double fraction = p->qp.radius / hsqpf_norm_max(p->n, p->value);
    if (p->m > 0 || hsqpf_is_damped(p) || p->qp.purpose != HSQPF_QP_ALTERNATIVE ||
        fraction < least_fraction)
        return false;
    hsqpf_scale(p->n, fraction, p->value);
    hsqpf_subproblem_answer(p, HSQPF_QP_INEXACT);
    return true;
}

static verdict shorten(hsqpf_subproblem *p, search *state, bool may_damp)
{
    if (may_damp && cut_back(p))
        return FOUND;
    double eigenvalue = p->qp.g ? differentiate(p) : 0;
    double share = eigenvalue > 0 ? fitting_share(p, eigenvalue) : 1;
    if (share >= 1 && !state->fits && refute(p))
        return FOUND;
    state->overshoots += share >= 1;
    if (!may_damp || eigenvalue == 0 || state->overshoots > MOST_OVERSHOOTS)
        return ABANDONED;
    if (share <= trusted_share && interpolate(p, share, eigenvalue))
        return FOUND;
    if (share < 1)
        share = 1 - aim * (1 - share);
    else
        share = hsqpf_max(blind_share, 1 - p->qp.radius / hsqpf_norm_max(p->n, p->value));
    share = hsqpf_min(share, largest_share);
    state->short_shift = p->shift;
    p->shift = bracket(state, modelled_shift(p, share, eigenvalue));
    return RETRY;
}

static verdict lengthen(hsqpf_subproblem *p, search *state)
{
    hsqpf_set_answer(p);
    state->fits = true;
    state->shift = p->shift;
    state->bend = p->bend;
    if (!hsqpf_is_damped(p) || hsqpf_is_long_enough(p) ||
        state->lengthenings++ == MOST_LENGTHENINGS)
        return FOUND;
    if (p->shift > 0) {
        double eigenvalue = differentiate(p);
        double share = eigenvalue > 0 ? fitting_share(p, eigenvalue) : 0;
        p->shift = bracket(state, modelled_shift(p, share, eigenvalue));
    } else if (state->set_changed) { /* it may have come to hold the negative curvature */
        state->set_changed = false;
        p->bend = 0;
    } else if (p->bend / 3 > state->weak_bend) {
        p->bend /= 3;
    } else {
        return FOUND;
    }
    return RETRY;
}

static verdict try_damping(hsqpf_subproblem *p, search *state, bool may_damp)
{
    int64_t first_set = p->model->info.inner_iterations + 1;
    hsqpf_set_outcome outcome = hsqpf_set_iterate(p, MOST_SETS, p->n + p->m);
    state->set_changed |= !state->fits && p->model->info.inner_iterations > first_set;
    if (outcome == HSQPF_SET_INDEFINITE && may_damp && !state->fits) {
        state->weak_bend = p->bend;
        p->bend = hsqpf_larger_bend(p, p->bend);
        return RETRY;
    }
    if (outcome != HSQPF_SET_OPTIMAL)
        return ABANDONED;
    double length = hsqpf_norm_max(p->n, p->value);
    if (p->bend > 0)
        p->bend_hint = p->bend;
    if (!hsqpf_is_damped(p) && length > p->qp.radius && length <= p->qp.reach)
        p->qp.radius = p->qp.reach;
    return length > p->qp.radius ? shorten(p, state, may_damp) : lengthen(p, state);
}

bool hsqpf_newton_step(hsqpf_subproblem *p, bool may_damp)
{
    search state = {.short_shift = -1};
    verdict next = RETRY;
    p->boxed = false;
    for (int trial = 0; trial < MOST_TRIALS && next == RETRY; trial++)
        next = try_damping(p, &state, may_damp);
    if (!state.fits)
        return next == FOUND;
    if (next != FOUND) {
        p->shift = state.shift;
        p->bend = state.bend;
    }
    if (p->bend > 0)
        hsqpf_proximal_steps(p);
    return true;
}
