/* The paper's theory is first-order, so its iteration stops at saddle points and maximisers too.
 * With exact second derivatives, look for feasible negative curvature before stopping. */
#include "sqp/sqp.h"

/* Curvature counts as negative below this share of max(omega, |H|). */
static const double significant = 1e-6;

/* A gain below this many times tol is not worth leaving a verified point for. */
static const double worthwhile = 100;

/* Lengths tried: this first, and each a tenth of the one before. */
static const double first_length = 1;
enum { LENGTHS = 3 };

static bool curves_down(const hsqpf_sqp *sqp)
{
    const hsqpf_step *step = &sqp->step;
    const double omega = hsqpf_scaled_omega(sqp);
    const double size = hsqpf_max(omega, fabs(sqp->model.iterate.f));
    return step->qp.result != HSQPF_QP_INFEASIBLE &&
           step->curvature <
               -significant * hsqpf_max(omega, sqp->model.hessian_norm) * step->square &&
           step->decrease > worthwhile * sqp->model.options.tol * size;
}

static hsqpf_qp curvature_problem(const hsqpf_sqp *sqp)
{
    return hsqpf_subproblem(sqp, HSQPF_QP_CURVATURE, sqp->radius);
}

hsqpf_status hsqpf_escape(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.escape;
    hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    BEGIN(frame);
    sqp->verdict.accepted = false;
    if (!o->escape || o->hessian == HSQPF_QUASI_NEWTON || model->info.iterations >= o->max_iter)
        RETURN(frame, HSQPF_DONE);
    AWAIT(frame, 1, hsqpf_refresh_hessian(sqp));
    sqp->kind = HSQPF_STEP_CURVATURE;
    for (frame->k = 0; frame->k < LENGTHS && !sqp->verdict.accepted; frame->k++) {
        sqp->radius = frame->k == 0 ? first_length : sqp->step.length / 10;
        hsqpf_linearise(sqp, model->iterate.c);
        hsqpf_admit(sqp, NULL);
        AWAIT(frame, 2, hsqpf_compute(sqp, curvature_problem(sqp), &sqp->step));
        if (!curves_down(sqp)) {
            model->info.second_order = frame->k == 0 && sqp->step.qp.result == HSQPF_QP_SOLVED;
            break;
        }
        hsqpf_copy(model->m, sqp->y, sqp->step.qp.y);
        AWAIT(frame, 3, hsqpf_try(sqp));
    }
    if (sqp->verdict.accepted) {
        hsqpf_grow_radius(sqp);
        AWAIT(frame, 4, hsqpf_move(sqp));
    } else if (!sqp->step.qp.strict) {
        AWAIT(frame, 5, hsqpf_cross_plateau(sqp));
    }
    END(frame);
}
