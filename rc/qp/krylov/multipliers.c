/* The method of multipliers. A round descends on phi, face by face, until its projected gradient is
 * small beside rho r'Pr (Rockafellar's criterion); then y moves, and rho grows unless r fell fast.
 */
#include <string.h>

#include "qp/krylov/krylov.h"

/* rho grows by this factor, until rounding would swamp B. Negative curvature that outlasts
 * convex_penalty is taken to be feasible. */
static const double growth = 10;
static const double convex_penalty = 1e3;
static const double most_penalty = 1e12;

/* Factors of r'Pr in a round: fast enough to keep rho, and no progress at all. */
static const double fast = 1e-2;
static const double standstill = 0.8;
static const int setback_limit = 4;

/* A round ends after this many steps in a row that leave this share of the squared gradient. */
static const double no_gain = 0.5;
static const int stall_limit = 3;

/* A step of some tens of rounding errors in s changes phi by this share of the objective. */
static const double no_change = 1e-27;

/* The squared gradient at the bounds, over that off them, which frees them at once. */
static const double proportion = 100;

/* The share of the first round's violation that a long step may keep. */
static const double depth = 1e-4;

static bool solved(const hsqpf_krylov *k)
{
    return k->at.dual <= k->dual_tolerance && k->at.primal <= k->primal_target;
}

static bool round_over(const hsqpf_krylov *k)
{
    const hsqpf_krylov_measures *at = &k->at;
    return solved(k) || at->separated || k->budget <= 0 || k->stalls >= stall_limit ||
           hsqpf_krylov_settled(at->free + at->chopped, at->energy);
}

/* Variables leave their bounds only when the face has been explored, or has little to offer.
 * Just after y has moved, the gradient at a bound says little. */
static bool may_release(const hsqpf_krylov *k)
{
    return !(k->fresh || k->search.blocked) || k->at.chopped > proportion * k->at.free;
}

/* Rounding rules if phi did not fall, or if the gradient did not when its face was solved again. */
static void count_stalls(hsqpf_krylov *k)
{
    bool solved_face = k->conjugate.converged && !k->search.blocked && k->search.steps == 1 &&
                       k->at.bounds == k->bounds;
    double gradient = k->at.free + k->at.chopped;
    bool stalled = !(k->search.change < -no_change * fabs(k->at.objective)) ||
                   (solved_face && gradient > no_gain * k->least_gradient);
    k->stalls = stalled ? k->stalls + 1 : 0;
    k->least_gradient = solved_face ? hsqpf_min(k->least_gradient, gradient) : INFINITY;
}

static hsqpf_status descend(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                            hsqpf_qp_solution *solution)
{
    hsqpf_frame *frame = &k->frames.descent;
    BEGIN(frame);
    k->stalls = 0;
    k->fresh = true;
    k->least_gradient = INFINITY;
    k->search.blocked = false;
    AWAIT(frame, 1, hsqpf_krylov_measure(k, model, qp, solution));
    while (!round_over(k)) {
        if (!model->options.distributed && hsqpf_out_of_time(model))
            RETURN(frame, HSQPF_TIME_LIMIT);
        AWAIT(frame, 2, hsqpf_krylov_direction(k, model, qp, solution->s, may_release(k)));
        if (k->conjugate.too_soft && k->penalty < convex_penalty) {
            k->penalty *= growth;
            AWAIT(frame, 3, hsqpf_krylov_measure(k, model, qp, solution));
            continue;
        }
        k->bounds = k->at.bounds;
        AWAIT(frame, 4, hsqpf_krylov_advance(k, model, qp, solution->s));
        AWAIT(frame, 5, hsqpf_krylov_measure(k, model, qp, solution));
        k->fresh = false;
        count_stalls(k);
    }
    END(frame);
}

static void set_target(hsqpf_krylov *k, const hsqpf_qp *qp)
{
    if (k->first_primal == 0)
        k->first_primal = k->at.primal;
    double allowance = qp->primal_growth * k->at.length * k->at.length;
    k->primal_target =
        hsqpf_max(k->primal_tolerance, hsqpf_min(depth * k->first_primal, allowance));
}

/* Moves y, and raises rho if it must. Returns whether another round is worth having. */
static bool next_round(hsqpf_krylov *k, const hsqpf_model *model, const double *y)
{
    double progress = k->at.energy / k->penalty;
    if (!(progress > 0 && isfinite(progress)) || k->at.separated || k->budget <= 0)
        return false;
    bool slow = progress > fast * k->progress;
    bool stuck = progress > standstill * k->progress;
    k->progress = progress;
    if (slow && k->penalty < most_penalty && k->at.primal > k->primal_target)
        k->penalty *= growth;
    else if (stuck && ++k->setbacks >= setback_limit)
        return false;
    for (int i = 0; i < model->m; i++)
        k->centre[i] = y[i];
    return true;
}

/* Notes whether the multiplier of a coupled row has left the range in which the row is held. */
static void check_signs(hsqpf_krylov *k, const hsqpf_model *model, double *y)
{
    int n = model->n;
    k->maxima[0] = 0;
    for (int i = 0; i < model->m; i++) {
        bool one_sided = k->lower[n + i] < k->upper[n + i];
        bool crossed = one_sided && y[i] * k->centre[i] < 0;
        if (hsqpf_krylov_is_coupled(k, n, i) && (crossed || fabs(y[i]) > k->cap)) {
            y[i] = crossed ? 0 : copysign(k->cap, y[i]);
            k->state[n + i] = HSQPF_KRYLOV_RELEASED;
            k->maxima[0] = 1;
        }
    }
}

hsqpf_status hsqpf_krylov_minimise(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                   hsqpf_qp_solution *solution)
{
    hsqpf_frame *frame = &k->frames.rounds;
    BEGIN(frame);
    k->progress = INFINITY;
    k->setbacks = 0;
    k->first_primal = 0;
    k->primal_target = k->primal_tolerance;
    k->coupling = (hsqpf_krylov_coupling){0};
    memset(k->state, 0, (size_t)model->n + (size_t)model->m);
    solution->result = HSQPF_QP_INEXACT;
    for (;;) {
        if (model->options.preconditioner && model->total_m > 0)
            AWAIT(frame, 1, hsqpf_krylov_couple(k, model, solution->s));
        AWAIT(frame, 2, descend(k, model, qp, solution));
        k->budget--;
        set_target(k, qp);
        k->coupling.released = false;
        if (k->coupling.used) {
            check_signs(k, model, solution->y);
            AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
            k->coupling.released = k->maxima[0] > 0;
        }
        if (k->coupling.released && k->budget > 0) {
            hsqpf_copy(model->m, solution->y, k->centre);
        } else if (solved(k) && !k->coupling.released) {
            solution->result = HSQPF_QP_SOLVED;
            break;
        } else if (!next_round(k, model, solution->y)) {
            solution->result = k->at.separated ? HSQPF_QP_INFEASIBLE : HSQPF_QP_INEXACT;
            break;
        }
    }
    if (k->at.level && solution->result == HSQPF_QP_SOLVED)
        hsqpf_fill(model->m, 0, solution->y);
    solution->truncated = k->at.truncated;
    END(frame);
}
