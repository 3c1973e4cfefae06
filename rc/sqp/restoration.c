/* Feasibility restoration (2.17): a trust-region method for the sum of the violations, whose model
 * keeps the kinks and has the curvature of y'c. It shares the radius and Step 4 with the iteration,
 * and ends at the first point that the filter accepts and whose linearisation is compatible. */
#include "sqp/sqp.h"

/* y = +-1 on the violated rows, so that the first Hessian has the violation's curvature. */
static void begin(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        sqp->y[i] =
            (model->iterate.c[i] > model->upper[k]) - (model->iterate.c[i] < model->lower[k]);
    sqp->restoring = true;
    sqp->hessian_ready = false;
    sqp->progress.idle = 0;
    sqp->forcing = hsqpf_min(1, model->iterate.total);
}

/* Neither slope nor curvature promises a lower violation. */
static bool is_local_minimiser(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double threshold = model->options.tol * hsqpf_min(1, model->iterate.total);
    return sqp->measure.criticality <= threshold && sqp->step.decrease <= threshold &&
           !hsqpf_is_feasible(sqp, &model->iterate);
}

static bool is_acceptable(const hsqpf_sqp *sqp)
{
    return hsqpf_filter_accepts(&sqp->filter, hsqpf_pair_of(&sqp->model.iterate), 0) ||
           hsqpf_is_feasible(sqp, &sqp->model.iterate);
}

hsqpf_status hsqpf_restore(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.restoration;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    begin(sqp);
    sqp->compatible = false;
    while (!sqp->compatible) {
        AWAIT(frame, 1, hsqpf_interruption(sqp));
        AWAIT(frame, 2, hsqpf_refresh_hessian(sqp));
        hsqpf_linearise(sqp, model->iterate.c);
        sqp->kind = HSQPF_STEP_RESTORATION;
        AWAIT(frame, 3,
              hsqpf_compute(sqp, hsqpf_subproblem(sqp, HSQPF_QP_RESTORATION, sqp->radius),
                            &sqp->step));
        AWAIT(frame, 4, hsqpf_measure_optimality(sqp, sqp->step.qp.y));
        if (is_local_minimiser(sqp))
            RETURN(frame, HSQPF_INFEASIBLE);

        AWAIT(frame, 5, hsqpf_try(sqp));
        if (!sqp->verdict.accepted) {
            hsqpf_shrink_radius(sqp);
            continue;
        }
        hsqpf_grow_radius(sqp);
        AWAIT(frame, 6, hsqpf_move(sqp));
        if (is_acceptable(sqp)) {
            sqp->attempt = HSQPF_NOT_ATTEMPTED;
            AWAIT(frame, 7, hsqpf_normal_step(sqp));
        }
    }
    AWAIT(frame, 8, hsqpf_resume_optimising(sqp));
    END(frame);
}

/* Leaves restoration, or starts afresh at a new iterate: y no longer means anything there. */
hsqpf_status hsqpf_resume_optimising(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.resumption;
    BEGIN(frame);
    sqp->restoring = sqp->hessian_ready = false;
    sqp->progress.idle = sqp->progress.rejections = 0;
    sqp->progress.least_error = INFINITY;
    hsqpf_fill(sqp->model.m, 0, sqp->y);
    if (sqp->model.options.least_squares && sqp->nonlinear)
        AWAIT(frame, 1, hsqpf_estimate_multipliers(sqp, true));
    AWAIT(frame, 2, hsqpf_measure_optimality(sqp, sqp->y));
    sqp->forcing = sqp->measure.residual + hsqpf_mean_violation(&sqp->model);
    END(frame);
}
