/* Step 2: a step straight from the trust-region QP (2.4).
 *
 * Taken literally, (2.18) rejects Newton steps: near a solution their decrease is of order pi^2,
 * and on the way to feasibility the model may rise. The test here is
 *
 *     m(0) - m(s) + nu theta >= kappa_tmd pi min(pi / beta, radius, 1),   nu = 2 max(1, |y|_inf),
 *
 * which the solution of a convex QP passes, and which is all that Lemmas 5, 10 and 13 use. */
#include "sqp/sqp.h"

/* The theory needs nu bounded. */
static const double greatest_nu = 1e10;

/* (2.19) */
static bool too_infeasible(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double radius = sqp->radius,
                 kappa_u = model->options.kappa_u * hsqpf_max(1, model->total_m);
    return model->iterate.violation >
           kappa_u * radius * (radius < 1 ? pow(radius, model->options.mu) : 1);
}

static bool decreases_enough(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double pi = sqp->measure.criticality;
    const double nu = hsqpf_min(greatest_nu, 2 * hsqpf_max(1, sqp->measure.multiplier));
    return sqp->step.decrease + nu * model->iterate.total + hsqpf_allowance(sqp) >=
           model->options.kappa_tmd * pi * hsqpf_min(pi / model->beta, hsqpf_min(sqp->radius, 1));
}

hsqpf_status hsqpf_alternative_step(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.alternative;
    hsqpf_step *step = &sqp->step;
    BEGIN(frame);
    sqp->kind = HSQPF_STEP_NONE;
    sqp->attempt = HSQPF_NOT_ATTEMPTED;
    if (sqp->model.options.steps == HSQPF_COMPOSITE || too_infeasible(sqp))
        RETURN(frame, HSQPF_DONE);

    hsqpf_linearise(sqp, sqp->model.iterate.c);
    AWAIT(frame, 1,
          hsqpf_compute(sqp, hsqpf_subproblem(sqp, HSQPF_QP_ALTERNATIVE, sqp->radius), step));
    if (step->qp.result == HSQPF_QP_INFEASIBLE || !hsqpf_is_consistent(sqp, step)) {
        sqp->attempt = HSQPF_INCONSISTENT;
        RETURN(frame, HSQPF_DONE);
    }
    sqp->attempt = HSQPF_CONSISTENT;
    AWAIT(frame, 2, hsqpf_measure_criticality(sqp, step->qp.y));
    if (sqp->measure.optimal || decreases_enough(sqp))
        sqp->kind = HSQPF_STEP_ALTERNATIVE;
    END(frame);
}
