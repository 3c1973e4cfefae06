/* The method of multipliers: after each round y moves, and rho grows unless r fell fast. */
#include <string.h>

#include "qp/krylov/krylov.h"

/* Beyond this rho, rounding would swamp B. */
static const double most_penalty = 1e12;

/* Factors of r'Pr in a round: fast enough to keep rho, and no progress at all. */
static const double fast = 1e-2;
static const double standstill = 0.8;
static const int setback_limit = 4;

/* The share of the first round's violation that a long step may keep. */
static const double depth = 1e-4;

static void set_target(hsqpf_krylov *k, const hsqpf_qp *qp)
{
    if (k->rounds.first_primal == 0)
        k->rounds.first_primal = k->at.primal;
    double allowance = qp->primal_growth * k->at.length * k->at.length;
    k->primal_target =
        hsqpf_max(k->primal_tolerance, hsqpf_min(depth * k->rounds.first_primal, allowance));
}

/* Moves y, and raises rho if it must. Returns whether another round is worth having. */
static bool next_round(hsqpf_krylov *k, const hsqpf_model *model, const double *y)
{
    double progress = k->at.energy / k->penalty;
    if (!(progress > 0 && isfinite(progress)) || hsqpf_krylov_abandoned(k))
        return false;
    bool slow = progress > fast * k->rounds.progress;
    bool stuck = progress > standstill * k->rounds.progress;
    k->rounds.progress = progress;
    if (slow && k->penalty < most_penalty && k->at.primal > k->primal_target)
        k->penalty *= HSQPF_KRYLOV_GROWTH;
    else if (stuck && ++k->rounds.setbacks >= setback_limit)
        return false;
    hsqpf_copy(model->m, y, k->centre);
    return true;
}

hsqpf_status hsqpf_krylov_minimise(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                   hsqpf_qp_solution *solution)
{
    hsqpf_krylov_rounds *rounds = &k->rounds;
    BEGIN(rounds);
    *rounds = (hsqpf_krylov_rounds){.progress = INFINITY};
    k->primal_target = k->primal_tolerance;
    k->coupling = (hsqpf_krylov_coupling){0};
    memset(k->state, 0, (size_t)model->n + (size_t)model->m);
    solution->result = HSQPF_QP_INEXACT;
    for (;;) {
        if (model->options.preconditioner && model->total_m > 0)
            AWAIT(rounds, 1, hsqpf_krylov_couple(k, model, solution->s));
        AWAIT(rounds, 2, hsqpf_krylov_descend(k, model, qp, solution));
        k->budget--;
        set_target(k, qp);
        AWAIT(rounds, 3, hsqpf_krylov_uncouple(k, model, solution->y));
        if (k->coupling.released && k->budget > 0) {
            hsqpf_copy(model->m, solution->y, k->centre);
        } else if (hsqpf_krylov_solved(k) && !k->coupling.released) {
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
    END(rounds);
}
