/* One round: descends on phi, face by face, until its projected gradient is small beside rho r'Pr
 * (Rockafellar's criterion), or the subproblem is solved. */
#include "qp/krylov/krylov.h"

/* Negative curvature that outlasts this rho is taken to be feasible. */
static const double convex_penalty = 1e3;

/* A round ends after this many steps in a row that leave this share of the squared gradient. */
static const double no_gain = 0.5;
static const int stall_limit = 3;

/* A step of some tens of rounding errors in s changes phi by this share of the objective. */
static const double no_change = 1e-27;

/* The squared gradient at the bounds, over that off them, which frees them at once. */
static const double proportion = 100;

static bool round_over(const hsqpf_krylov *k)
{
    const hsqpf_krylov_measures *at = &k->at;
    return hsqpf_krylov_solved(k) || hsqpf_krylov_abandoned(k) ||
           k->descent.stalls >= stall_limit ||
           hsqpf_krylov_settled(at->free + at->chopped, at->energy);
}

/* Variables leave their bounds only when the face has been explored, or has little to offer.
 * Just after y has moved, the gradient at a bound says little. */
static bool may_release(const hsqpf_krylov *k)
{
    return !(k->descent.fresh || k->search.blocked) || k->at.chopped > proportion * k->at.free;
}

/* Rounding rules if phi did not fall, or if the gradient did not when its face was solved again. */
static void count_stalls(hsqpf_krylov *k)
{
    bool solved_face = k->conjugate.converged && !k->search.blocked && k->search.steps == 1 &&
                       k->at.bounds == k->descent.bounds;
    double gradient = k->at.free + k->at.chopped;
    bool stalled = !(k->search.change < -no_change * fabs(k->at.objective)) ||
                   (solved_face && gradient > no_gain * k->descent.least_gradient);
    k->descent.stalls = stalled ? k->descent.stalls + 1 : 0;
    k->descent.least_gradient =
        solved_face ? hsqpf_min(k->descent.least_gradient, gradient) : INFINITY;
}

hsqpf_status hsqpf_krylov_descend(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  hsqpf_qp_solution *solution)
{
    hsqpf_krylov_descent *descent = &k->descent;
    BEGIN(descent);
    *descent = (hsqpf_krylov_descent){.fresh = true, .least_gradient = INFINITY};
    k->search.blocked = false;
    AWAIT(descent, 1, hsqpf_krylov_measure(k, model, qp, solution));
    while (!round_over(k)) {
        if (!model->options.distributed && hsqpf_out_of_time(model))
            RETURN(descent, HSQPF_TIME_LIMIT);
        AWAIT(descent, 2, hsqpf_krylov_direction(k, model, qp, solution->s, may_release(k)));
        if (k->conjugate.too_soft && k->penalty < convex_penalty) {
            k->penalty *= HSQPF_KRYLOV_GROWTH;
            AWAIT(descent, 3, hsqpf_krylov_measure(k, model, qp, solution));
            continue;
        }
        descent->bounds = k->at.bounds;
        AWAIT(descent, 4, hsqpf_krylov_advance(k, model, qp, solution->s));
        AWAIT(descent, 5, hsqpf_krylov_measure(k, model, qp, solution));
        descent->fresh = false;
        count_stalls(k);
    }
    END(descent);
}
