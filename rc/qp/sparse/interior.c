/* An infeasible primal-dual interior-point method with Mehrotra's predictor and corrector. Where B
 * is not convex, each step is that of a proximal problem which is, and mu falls only as fast as
 * such steps settle. The method ends by handing its guess of the active set to the active-set
 * method, whose answer lies exactly on its bounds. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/barrier.h"
#include "qp/sparse/methods.h"

enum { MOST_ITERATIONS = 400, MOST_IDLE = 12, MOST_SHIFTS = 40, POLISH_SETS = 4 };

typedef struct {
    hsqpf_barrier barrier;
    double shift;      /* of the latest step */
    double best_error; /* in units of the tolerances */
    double best_primal;
    double remainder; /* the share of the first residuals that the steps have left */
    double reach;
    int idle;            /* iterations since that fell */
    double polish_below; /* the mu from which a working set is worth another try */
    int changes;         /* in the guess of the active set */
} interior;

static double entry_norm(const hsqpf_subproblem *p, int k)
{
    if (k < p->n)
        return 1;
    const hsqpf_matrix *a = &p->model->jacobian;
    int first = a->start[k - p->n];
    double norm = hsqpf_norm_max(a->start[k - p->n + 1] - first, a->value + first);
    return norm > 0 ? norm : 1;
}

/* Puts each pair on the central path for `mu`, with a slack of at least `length`. An elastic side
 * needs no such floor, and is feasible. */
static void centre_pairs(hsqpf_barrier *b, double length, double mu)
{
    for (int a = 0; a < b->side_count; a++) {
        double gap = hsqpf_side_gap(b->p, b->sides[a]);
        double slack = hsqpf_max(gap, length * entry_norm(b->p, b->sides[a].entry));
        if (b->side_count + a < b->pair_count) {
            double lesser = mu + 2 * mu * mu / (hypot(gap, 2 * mu) + fabs(gap));
            double excess = lesser + hsqpf_max(0, -gap);
            slack = lesser + hsqpf_max(0, gap);
            b->pairs[b->side_count + a] =
                (hsqpf_barrier_pair){.slack = excess, .dual = mu / excess};
        }
        b->pairs[a] = (hsqpf_barrier_pair){.slack = slack, .dual = mu / slack};
    }
}

static bool factorize(interior *method)
{
    hsqpf_subproblem *p = method->barrier.p;
    double shift = method->shift > 1e-8 * p->curvature ? method->shift / 3 : 0;
    if (shift > 0 && method->barrier.p->model->info.inner_iterations % 3 == 0)
        shift = 0;
    for (int trial = 0; trial < MOST_SHIFTS && !p->kkt->fault; trial++) {
        if (hsqpf_barrier_factorize(&method->barrier, shift)) {
            method->shift = shift;
            if (shift > 0)
                p->shift_hint = shift;
            return true;
        }
        shift = hsqpf_larger_shift(p, shift);
    }
    return false;
}

/* After Gertz, Nocedal and Sartenaer (2004): a full predictor step shows the sizes of the slacks
 * and the multipliers to come, and the pairs are set back inside by as much as it overshoots. */
static void rescale_start(hsqpf_barrier *b, double length, double slope)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_barrier_direction(b, 0, 0);
    double primal = hsqpf_min(1, p->qp.radius / hsqpf_norm_max(p->n, b->step));
    hsqpf_barrier_advance(b, primal, primal);
    length *= 0.1;
    slope *= 0.1;
    for (int a = 0; a < b->side_count; a++) {
        double norm = entry_norm(p, b->sides[a].entry);
        length = hsqpf_max(length, -b->pairs[a].slack / norm);
        slope = hsqpf_max(slope, fabs(b->pairs[a].dual) * norm);
    }
    hsqpf_copy(p->n, p->centre, p->value);
    hsqpf_subproblem_evaluate(p);
    centre_pairs(b, length, length * slope);
}

static bool start(interior *method)
{
    hsqpf_barrier *b = &method->barrier;
    hsqpf_subproblem *p = b->p;
    hsqpf_copy(p->n, p->centre, p->value);
    hsqpf_copy(p->m, p->centre + p->n, p->y + p->n);
    hsqpf_subproblem_evaluate(p);
    double length = hsqpf_min(1, 0.5 * p->qp.radius);
    if (p->qp.elastic) {
        double violation = hsqpf_subproblem_violation(p, p->centre);
        centre_pairs(b, 0.1 * length, hsqpf_max(violation, p->qp.primal_tolerance) / (p->m + 1));
        return true;
    }
    double slope = hsqpf_max(hsqpf_norm_max(p->n, p->y), p->curvature * length);
    centre_pairs(b, length, length * slope);
    hsqpf_barrier_measure(b);
    if (!factorize(method))
        return false;
    if (method->shift == 0)
        rescale_start(b, length, slope);
    return true;
}

/* Tapia's indicator: the predictor takes a larger share of an active side's slack than of its
 * dual. Returns the number of entries whose place changes. */
static int guess_set(const hsqpf_barrier *b, signed char *set)
{
    hsqpf_subproblem *p = b->p;
    double *place = p->work;
    for (int k = 0; k < p->n + p->m; k++)
        place[k] = hsqpf_is_equality(p, k) ? HSQPF_AT_LOWER : HSQPF_INSIDE;
    for (int a = 0; a < b->pair_count; a++) {
        const hsqpf_barrier_pair *pair = &b->pairs[a];
        bool tight = pair->slack_step * pair->dual < pair->dual_step * pair->slack;
        hsqpf_side side = b->sides[a % b->side_count];
        if (a < b->side_count && tight && !hsqpf_is_equality(p, side.entry))
            place[side.entry] = -side.sign;
        else if (a >= b->side_count && !tight)
            place[side.entry] = -2 * side.sign;
    }
    int changes = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        changes += set[k] != place[k];
        set[k] = (signed char)place[k];
    }
    return changes;
}

static double mean_product(const hsqpf_barrier *b, double primal, double dual)
{
    double sum = 0;
    for (int a = 0; a < b->pair_count; a++)
        sum += (b->pairs[a].slack + primal * b->pairs[a].slack_step) *
               (b->pairs[a].dual + dual * b->pairs[a].dual_step);
    return sum / b->pair_count;
}

static bool take_step(interior *method)
{
    hsqpf_barrier *b = &method->barrier;
    hsqpf_subproblem *p = b->p;
    double primal = 0;
    double dual = 0;
    double residual = 0;
    double centring = 0;
    do {
        if (!factorize(method))
            return false;
        hsqpf_barrier_direction(b, 0, 0);
        method->changes = guess_set(b, p->set);
        hsqpf_barrier_limits(b, 1, &primal, &dual);
        double ratio = hsqpf_min(1, mean_product(b, primal, dual) / b->mu);
        centring = hsqpf_max(ratio * ratio * ratio, method->shift > 0 ? 0.3 : 1e-6);
        double reach = hsqpf_min(primal, dual);
        residual = hsqpf_barrier_direction(b, centring * b->mu, reach > 0.1 ? 1 : reach);
    } while (residual > 1e-5 && hsqpf_kkt_take_care(p->kkt, p->model));
    hsqpf_barrier_limits(b, 2, &primal, &dual);
    double fraction = hsqpf_clip(1 - centring, 0.99, 0.9999);
    primal = hsqpf_min(1, fraction * primal);
    dual = hsqpf_min(1, fraction * dual);
    if (p->qp.curved && method->shift == 0 && b->dual_error < 1e-2 * b->gap_error)
        primal = dual = hsqpf_min(primal, dual);
    if (!isfinite(mean_product(b, primal, dual)))
        return false;
    hsqpf_barrier_advance(b, primal, dual);
    method->remainder *= 1 - primal;
    method->reach = hsqpf_min(primal, dual);
    return true;
}

static bool polish(interior *method)
{
    hsqpf_subproblem *p = method->barrier.p;
    method->polish_below = 1e-3 * method->barrier.mu;
    if (hsqpf_set_iterate(p, POLISH_SETS, 10 + (p->n + p->m) / 50) != HSQPF_SET_OPTIMAL)
        return false;
    hsqpf_subproblem_answer(p, p->shift > 0 ? HSQPF_QP_INEXACT : HSQPF_QP_SOLVED);
    return true;
}

/* Answers with the iterate itself, rid of the slacks and multipliers that are all but zero. */
static void round_off(hsqpf_barrier *b, hsqpf_qp_result result)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_barrier_measure(b);
    for (int k = 0; k < p->n + p->m; k++)
        p->set[k] = hsqpf_is_equality(p, k) ? HSQPF_AT_LOWER : HSQPF_INSIDE;
    for (int a = 0; a < b->side_count; a++) {
        hsqpf_side side = b->sides[a];
        int k = side.entry;
        const hsqpf_barrier_pair *pair = &b->pairs[a];
        if (k >= p->n && side.sign * p->y[k] < 0 &&
            (pair->dual > pair->slack || pair->dual > 0.01 * p->qp.dual_tolerance))
            p->set[k] = (signed char)-side.sign;
        if (k < p->n && pair->dual > pair->slack) {
            p->set[k] = (signed char)-side.sign;
            if (pair->slack <= p->qp.primal_tolerance)
                p->value[k] = side.sign > 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k);
        }
    }
    hsqpf_subproblem_answer(p, result);
}

/* Returns whether the iterate meets the tolerances, and keeps count of idle iterations. */
static bool converged(interior *method)
{
    const hsqpf_barrier *b = &method->barrier;
    const hsqpf_qp *qp = &b->p->qp;
    double error = b->primal_error / qp->primal_tolerance +
                   (b->dual_error + 10 * b->gap_error + b->mu * b->pair_count) / qp->dual_tolerance;
    method->idle++;
    if (error < 0.9 * method->best_error || method->shift > 0) {
        method->best_error = error;
        method->idle = 0;
    }
    if (b->primal_error > qp->primal_tolerance && b->primal_error < 0.9 * method->best_primal) {
        method->best_primal = b->primal_error;
        method->idle = 0;
    }
    return error <= 1 || b->mu * b->pair_count + b->gap_error < 1e-12 * qp->dual_tolerance;
}

static bool iterate(interior *method)
{
    hsqpf_barrier *b = &method->barrier;
    hsqpf_subproblem *p = b->p;
    bool solved = false;
    for (int iteration = 0; iteration < MOST_ITERATIONS && method->idle < MOST_IDLE; iteration++) {
        hsqpf_barrier_measure(b);
        if (!p->qp.elastic && p->m > 0 && hsqpf_subproblem_refuted(p, p->y + p->n, p->pull)) {
            hsqpf_subproblem_answer(p, HSQPF_QP_INFEASIBLE);
            return true;
        }
        solved = converged(method);
        p->model->info.inner_iterations++;
        if (solved || !take_step(method))
            break;
        if (method->changes <= b->side_count / 2000 && method->shift == 0 &&
            method->remainder < 1e-4 && method->reach > 0.7 && b->mu < method->polish_below &&
            polish(method))
            return true;
    }
    if (method->remainder < 1e-3 && polish(method))
        return true;
    round_off(b, solved && p->shift == 0 ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT);
    return solved || p->qp.elastic ||
           hsqpf_subproblem_violation(p, p->solution->s) <= p->qp.primal_tolerance;
}

bool hsqpf_interior_step(hsqpf_subproblem *p)
{
    interior method = {
        .best_error = INFINITY, .best_primal = INFINITY, .remainder = 1, .polish_below = INFINITY};
    bool found = false;
    p->boxed = true;
    if (!hsqpf_barrier_create(&method.barrier, p))
        p->kkt->fault = HSQPF_OUT_OF_MEMORY;
    else if (method.barrier.pair_count > 0 && start(&method))
        found = iterate(&method);
    else
        hsqpf_subproblem_answer(p, HSQPF_QP_INEXACT);
    hsqpf_barrier_destroy(&method.barrier);
    return found;
}
