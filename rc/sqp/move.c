/* Changes of iterate: along an accepted step (Step 6), or to a given point. */
#include "sqp/sqp.h"

/* Where the values or the gradient fail at a point, others are tried this far off, relative to
 * max(1, |x_j|), in one direction and then in the opposite one. */
static const double offsets[] = {1e-2, 1e-1, 1, 1e-5};
enum { ATTEMPTS = 1 + 2 * (sizeof offsets / sizeof *offsets) };

/* A relative move that is far above rounding and far below the usual tolerances. */
static const double hair = 1e-10;

void hsqpf_set_multipliers(hsqpf_sqp *sqp, const double *y)
{
    hsqpf_copy(sqp->model.m, y, sqp->y);
    sqp->hessian_ready = false;
}

/* Tells the caller of an iterate whose optimality has been measured. */
hsqpf_status hsqpf_arrive(hsqpf_sqp *sqp)
{
    hsqpf_model *model = &sqp->model;
    hsqpf_info *info = &model->info;
    sqp->forcing = sqp->measure.residual + (sqp->restoring ? 0 : hsqpf_mean_violation(model));
    info->objective = model->f_unit * model->iterate.f;
    info->violation = model->iterate.worst;
    info->error = sqp->measure.error;
    info->objective_scale = sqp->omega;
    info->radius = sqp->radius;
    info->step_length = sqp->previous_length;
    info->step = sqp->kind;
    info->engine = sqp->engine.kind;
    return model->options.iterates ? hsqpf_report(model, sqp->multipliers) : HSQPF_DONE;
}

/* The secant pair, in `work` and `other`. On entry `other` is the old gradient for the new y. */
static void form_secant_pair(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    for (int j = 0; j < model->n; j++) {
        sqp->work[j] = model->iterate.x[j] - sqp->previous[j];
        sqp->other[j] = sqp->gradient[j] - sqp->other[j];
    }
}

hsqpf_status hsqpf_move(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.move;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    hsqpf_copy(model->n, model->iterate.x, sqp->previous);
    hsqpf_copy(model->n, sqp->gradient, sqp->other);
    sqp->previous_length = sqp->step.length;
    hsqpf_leave_iterate(sqp);
    hsqpf_accept_trial(model);
    hsqpf_rank_iterate(sqp);
    hsqpf_set_multipliers(sqp, sqp->step.qp.y);

    AWAIT(frame, 1, hsqpf_engine_review(&sqp->engine, model));
    AWAIT(frame, 2, hsqpf_differentiate(model));
    AWAIT(frame, 3, hsqpf_measure_optimality(sqp, sqp->y));
    if (model->options.hessian == HSQPF_QUASI_NEWTON) {
        form_secant_pair(sqp);
        AWAIT(frame, 4,
              hsqpf_quasi_newton_update(model, sqp->restoring ? 0 : 1, sqp->work, sqp->other));
    }
    AWAIT(frame, 5, hsqpf_arrive(sqp));
    END(frame);
}

/* `work` = x, moved by `offset` in a direction that looks random and points inside the bounds. */
static void displace(hsqpf_sqp *sqp, const double *x, double offset, int round)
{
    const hsqpf_model *model = &sqp->model;
    for (int j = 0; j < model->n; j++) {
        const double below = x[j] - model->lower[j], above = model->upper[j] - x[j];
        const double size = hsqpf_min(hsqpf_max(1, fabs(x[j])), (below + above) / 2);
        double move = offset * size * hsqpf_probe_sign(model, j, round);
        if (move < -below || move > above)
            move = -move;
        sqp->work[j] = x[j] + move;
    }
}

/* Roots and logarithms lack a derivative only on thin sets, such as the bound that guards them,
 * and steps may end there however short they are. Moves the iterate a hair off. */
hsqpf_status hsqpf_nudge(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.nudge;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    displace(sqp, model->iterate.x, hair, 0);
    hsqpf_leave_iterate(sqp);
    AWAIT(frame, 1, hsqpf_visit(model, sqp->work));
    if (model->gate.failed)
        RETURN(frame, HSQPF_DERIVATIVE_FAILED);
    hsqpf_rank_iterate(sqp);
    AWAIT(frame, 2, hsqpf_differentiate(model));
    END(frame);
}

/* Makes x, moved by `scatter`, or else a point nearby the iterate, with its first derivatives. */
hsqpf_status hsqpf_relocate(hsqpf_sqp *sqp, const double *x, double scatter)
{
    hsqpf_frame *frame = &sqp->frames.relocate;
    hsqpf_model *model = &sqp->model;
    hsqpf_status status = HSQPF_DONE;
    BEGIN(frame);
    hsqpf_copy(model->n, x, sqp->other);
    sqp->hessian_ready = false;
    sqp->kind = HSQPF_STEP_NONE;
    for (frame->k = 0; frame->k < ATTEMPTS; frame->k++) {
        if (frame->k == 0)
            displace(sqp, sqp->other, scatter, sqp->remedies.restarts);
        else
            displace(sqp, sqp->other, (frame->k % 2 ? 1 : -1) * offsets[(frame->k - 1) / 2],
                     (frame->k - 1) / 2);
        hsqpf_leave_iterate(sqp);
        AWAIT(frame, 1, hsqpf_visit(model, sqp->work));
        if (model->gate.failed)
            continue;
        hsqpf_rank_iterate(sqp);
        if (!model->has_gradient)
            CATCH(frame, 2, status, hsqpf_differentiate(model));
        if (status != HSQPF_DERIVATIVE_FAILED)
            RETURN(frame, status);
    }
    RETURN(frame, HSQPF_EVALUATION_FAILED);
    END(frame);
}
