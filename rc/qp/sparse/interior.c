/* An infeasible primal-dual interior-point method with Mehrotra's predictor and corrector. It ends
 * by handing its guess of the active set to the active-set method, whose answer lies exactly on its
 * bounds.
 *
 * Where K shows negative curvature, B is bent. A thorough solve bends it for one step at a time,
 * and so reaches a local minimiser, slowly. Any other keeps the bend, and solves a convex QP. */
#include "qp/sparse/active_set.h"
#include "qp/sparse/barrier.h"
#include "qp/sparse/methods.h"

enum { MOST_ITERATIONS = 400, MOST_IDLE = 12, MOST_BENDS = 40, POLISH_SETS = 4 };
enum { MOST_CORRECTORS = 2, MOST_JAMS = 4, MOST_RESTARTS = 2 };

/* A passing bend is dropped below this size, and tried without at every few steps. */
static const double least_bend = 1e-10;
enum { UNBENT_PERIOD = 4 };

/* The least share of mu that a step aims to keep: with a passing bend, lest it jam, and without. */
static const double bent_centring = 0.3, least_centring = 1e-6;

/* The range of the share that a step takes of the way to the boundary. */
static const double least_fraction = 0.99, largest_fraction = 0.9999;

/* A predictor that gets less far than this predicts its second-order term poorly. */
static const double short_predictor = 0.1;

/* What a corrector tries to add to one and a half times a step's length. */
static const double corrector_ambition = 0.2;

/* The relative residual above which a step is worth a more careful factorisation. */
static const double poor_solve = 1e-5;

/* The working set is tried once its guess stands still, the steps are long, and they have left this
 * share of the first residuals; and again each time that mu has fallen as far as the last. */
static const double long_step = 0.7, small_remainder = 1e-4, polish_spacing = 1e-3;
enum { SIDES_PER_CHANGE = 2000 }; /* in a guess that counts as still */

/* Below this share of the gap, the dual residual is worth keeping small by equal step lengths. */
static const double small_dual_share = 0.01;

/* The weight of the worst pair in the gap; and the gap, in tolerances, of a spent barrier. */
static const double worst_pair_weight = 10, spent_gap = 1e-12;

/* An error must fall to this share of its best to count as progress. */
static const double progress = 0.9;

typedef struct {
    hsqpf_barrier barrier;
    double bend, length; /* of the latest step */
    int bent_steps;
    int jams, restarts;  /* short, infeasible steps in a row; and what they led to */
    int changes;         /* in the guess of the active set */
    double remainder;    /* the share of the first residuals that the steps have left */
    double polish_below; /* the mu from which a working set is worth a try */
    double best_error, best_primal_error;
    int idle; /* iterations since either fell */
} interior;

/* With a margin, since the barrier's own curvature will fade. */
static bool keep_bend(interior *method, double bend)
{
    method->barrier.p->bend += 2 * bend;
    method->best_error = INFINITY;
    hsqpf_barrier_measure(&method->barrier);
    return hsqpf_barrier_factorize(&method->barrier, 0);
}

static bool factorize(interior *method)
{
    hsqpf_subproblem *p = method->barrier.p;
    bool lingers = method->bend > least_bend && method->bent_steps % UNBENT_PERIOD != 0;
    double bend = lingers ? method->bend / 3 : 0;
    for (int trial = 0; !hsqpf_barrier_factorize(&method->barrier, bend); trial++) {
        if (trial == MOST_BENDS || p->kkt->fault)
            return false;
        bend = bend == 0 && p->bend > 0 ? p->bend : hsqpf_larger_bend(p, bend);
    }
    method->bend = p->thorough ? bend : 0;
    if (bend == 0)
        return true;
    p->bend_hint = bend;
    method->bent_steps++;
    return p->thorough || keep_bend(method, bend);
}

/* Leaves the step in the barrier and returns its centring parameter; or -1 if there is none. */
static double predict_and_correct(interior *method)
{
    hsqpf_barrier *b = &method->barrier;
    while (factorize(method)) {
        double primal = 0;
        double dual = 0;
        hsqpf_barrier_direction(b, 0, 0);
        method->changes = hsqpf_barrier_guess_set(b);
        hsqpf_barrier_limits(b, 1, &primal, &dual);
        double ratio = hsqpf_min(hsqpf_barrier_product(b, primal, dual) / b->mu, 1);
        double centring =
            hsqpf_max(ratio * ratio * ratio, method->bend > 0 ? bent_centring : least_centring);
        double length = hsqpf_min(primal, dual);
        double residual =
            hsqpf_barrier_direction(b, centring * b->mu, length > short_predictor ? 1 : length);
        hsqpf_kkt *kkt = b->p->kkt;
        bool curable = residual > poor_solve && (kkt->slow || kkt->unstable);
        if (!curable || !hsqpf_kkt_take_care(kkt, b->p->model))
            return centring;
    }
    return -1;
}

/* The longest steps up to `most`, after those of Gondzio's correctors that lengthen them. */
static void lengthen_step(hsqpf_barrier *b, double target, double most, double *primal,
                          double *dual)
{
    hsqpf_barrier_limits(b, most, primal, dual);
    for (int round = 0; round < MOST_CORRECTORS && hsqpf_min(*primal, *dual) < long_step; round++) {
        double new_primal = hsqpf_min(1, 1.5 * *primal + corrector_ambition);
        double new_dual = hsqpf_min(1, 1.5 * *dual + corrector_ambition);
        hsqpf_barrier_recentre_step(b, target, new_primal, new_dual);
        hsqpf_barrier_limits(b, most, &new_primal, &new_dual);
        if (!(progress * new_primal * new_dual > *primal * *dual)) {
            hsqpf_barrier_restore_step(b);
            return;
        }
        *primal = new_primal;
        *dual = new_dual;
    }
}

static bool take_step(interior *method)
{
    hsqpf_barrier *b = &method->barrier;
    double centring = predict_and_correct(method);
    if (centring < 0)
        return false;
    double primal = 0;
    double dual = 0;
    double fraction = hsqpf_clip(1 - centring, least_fraction, largest_fraction);
    lengthen_step(b, centring * b->mu, 1 / fraction, &primal, &dual);
    primal *= fraction;
    dual *= fraction;
    /* Unequal lengths leave a dual residual of B ds times their difference. */
    if (b->p->qp.curved && method->bend == 0 && b->dual_error < small_dual_share * b->gap_error)
        primal = dual = hsqpf_min(primal, dual);
    if (!isfinite(hsqpf_barrier_product(b, primal, dual)))
        return false;
    hsqpf_barrier_advance(b, primal, dual);
    method->remainder *= hsqpf_max(0, 1 - primal);
    method->length = hsqpf_min(primal, dual);
    bool jammed = primal < short_predictor && method->bend == 0 && !b->p->qp.elastic &&
                  b->primal_error > b->p->qp.primal_tolerance;
    method->jams = jammed ? method->jams + 1 : 0;
    return true;
}

static bool polish(interior *method)
{
    hsqpf_subproblem *p = method->barrier.p;
    method->polish_below = polish_spacing * method->barrier.mu;
    if (hsqpf_set_iterate(p, POLISH_SETS, hsqpf_few_changes(p)) != HSQPF_SET_OPTIMAL)
        return false;
    hsqpf_set_answer(p);
    if (p->bend > 0)
        hsqpf_proximal_steps(p);
    return true;
}

static bool worth_polishing(const interior *method)
{
    const hsqpf_barrier *b = &method->barrier;
    return method->changes <= b->side_count / SIDES_PER_CHANGE && method->bend == 0 &&
           method->length > long_step && method->remainder < small_remainder &&
           b->mu < method->polish_below;
}

/* Returns the error in units of the tolerances, and keeps count of idle iterations. */
static double record_error(interior *method)
{
    const hsqpf_barrier *b = &method->barrier;
    const hsqpf_qp *qp = &b->p->qp;
    double gap = (worst_pair_weight * b->gap_error + b->mu * b->pair_count) / qp->dual_tolerance;
    double primal = b->primal_error / qp->primal_tolerance;
    double error = primal + b->dual_error / qp->dual_tolerance + gap;
    method->idle++;
    if (error < progress * method->best_error || method->bend > 0) {
        method->best_error = error;
        method->idle = 0;
    }
    if (primal > 1 && primal < progress * method->best_primal_error) {
        method->best_primal_error = primal;
        method->idle = 0;
    }
    if (gap < spent_gap)
        method->idle = MOST_IDLE;
    return error;
}

static void reset(interior *method)
{
    method->remainder = 1;
    method->polish_below = method->best_error = method->best_primal_error = INFINITY;
    method->idle = method->jams = 0;
}

static void restart(interior *method)
{
    hsqpf_barrier_restart(&method->barrier);
    method->restarts++;
    reset(method);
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
        solved = record_error(method) <= 1;
        p->model->info.inner_iterations++;
        if (solved || !take_step(method))
            break;
        if (worth_polishing(method) && polish(method))
            return true;
        if (method->jams >= MOST_JAMS && method->restarts < MOST_RESTARTS)
            restart(method);
    }
    if (method->remainder < 10 * small_remainder && polish(method))
        return true;
    hsqpf_barrier_round_off(b);
    hsqpf_subproblem_answer(p, solved ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT);
    return solved || p->qp.elastic ||
           hsqpf_subproblem_violation(p, p->solution->s) <= p->qp.primal_tolerance;
}

bool hsqpf_interior_step(hsqpf_subproblem *p)
{
    interior method = {0};
    reset(&method);
    bool found = false;
    p->boxed = true;
    p->shift = 0;
    if (hsqpf_barrier_create(&method.barrier, p)) {
        hsqpf_barrier_start(&method.barrier);
        found = iterate(&method);
    } else {
        p->kkt->fault = HSQPF_OUT_OF_MEMORY;
    }
    hsqpf_barrier_destroy(&method.barrier);
    return found;
}
