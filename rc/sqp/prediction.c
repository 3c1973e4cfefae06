/* A kept solver still holds the values and derivatives at its solution. When the bounds move, the
 * quadratic subproblem there gives the new solution to first order, for no evaluation. That point
 * is only the start of the next solve, so the model may have changed as well. */
#include "sqp/sqp.h"

/* A prediction is trusted this far, relative to max(1, |x|_inf). No filter guards it. */
static const double reach = 0.1;

/* Whether entry k of (x, c), at the solution, is moved by a new bound on one side. */
static bool displaces(const hsqpf_sqp *sqp, int k, double bound, double old, int side)
{
    const hsqpf_model *model = &sqp->model;
    const double value = k < model->n ? model->iterate.x[k] : model->iterate.c[k - model->n];
    const double scaled = fabs(bound) >= HSQPF_INFINITY ? side * INFINITY : bound / model->unit[k];
    return scaled != old && (side * sqp->multipliers[k] > 0 || side * (value - scaled) > 0);
}

bool hsqpf_can_predict(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_call *call = &model->gate.call;
    if (!sqp->warm || !sqp->measure.optimal || !model->has_jacobian || !model->has_hessian ||
        !model->has_gradient)
        return false;
    for (int j = 0; j < model->n; j++)
        if (call->x[j] != model->unit[j] * model->iterate.x[j])
            return false;
    for (int k = 0; k < model->n + model->m; k++)
        if (displaces(sqp, k, call->lower[k], model->lower[k], -1) ||
            displaces(sqp, k, call->upper[k], model->upper[k], 1))
            return true;
    return false;
}

/* The iterate is the solution moved inside the new bounds, and `previous` the solution itself. */
hsqpf_status hsqpf_predict(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.prediction;
    hsqpf_model *model = &sqp->model;
    hsqpf_step *step = &sqp->step;
    double *x = model->iterate.x;
    const double radius = reach * hsqpf_max(1, hsqpf_norm_max(model->n, x));
    BEGIN(frame);
    if (model->options.hessian == HSQPF_QUASI_NEWTON)
        AWAIT(frame, 1, hsqpf_set_hessian(model, 1, sqp->y));
    for (int j = 0; j < model->n; j++)
        step->qp.s[j] = x[j] - sqp->previous[j];
    AWAIT(frame, 2, hsqpf_assess(sqp, true, step));
    hsqpf_axpy(model->n, 1, sqp->work, model->g);
    hsqpf_axpy(model->m, 1, step->js, model->iterate.c);
    hsqpf_measure_violation(model, &model->iterate);
    hsqpf_linearise(sqp, model->iterate.c);

    AWAIT(frame, 3,
          hsqpf_solve(sqp, hsqpf_subproblem(sqp, HSQPF_QP_ALTERNATIVE, radius), &step->qp));
    if (step->qp.result == HSQPF_QP_SOLVED && !step->qp.truncated) {
        for (int j = 0; j < model->n; j++)
            x[j] = hsqpf_displaced(model, x, step->qp.s, j);
        hsqpf_set_multipliers(sqp, step->qp.y);
    }
    END(frame);
}
