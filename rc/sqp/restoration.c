/* Feasibility restoration (2.17): a trust-region method for the sum of the violations. It shares
 * the radius and Step 4 with the iteration, and ends at the first point that the filter accepts and
 * whose linearisation is compatible.
 *
 * While the linearised constraints have a solution n that is not far off, the step is a part of n,
 * which lowers all violations alike. After that it minimises a model that keeps the kinks of the
 * sum and has the curvature of y'c, and so can tell a local minimiser. */
#include "sqp/sqp.h"

/* "Not far off", in radii. Only so many rejections may cut a step to less than this share of n. */
static const double newton_reach = 100, crawling_share = 0.1;
enum { CRAWLING_STEPS = 3 };

/* After a relapse, restoration goes on until the violation has fallen to this share. */
static const double relapse_share = 0.5;

/* Restoration has stalled if so many steps cut the violation by less than this share. */
enum { WINDOW = 200 };
static const double least_gain = 0.01;

/* y = +-1 on the violated rows: the slopes of the sum. */
static void mark_violations(const hsqpf_model *model, double *y)
{
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        y[i] = (model->iterate.c[i] > model->upper[k]) - (model->iterate.c[i] < model->lower[k]);
}

static bool newton_step_will_do(const hsqpf_sqp *sqp)
{
    const hsqpf_step *normal = &sqp->normal;
    return sqp->restoration.follows_newton && hsqpf_is_consistent(sqp, normal) &&
           normal->length > 0 && normal->length <= newton_reach * sqp->radius &&
           sqp->restoration.crawls < CRAWLING_STEPS;
}

static void shorten_newton_step(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double share = hsqpf_min(1, sqp->radius / sqp->normal.length);
    for (int j = 0; j < model->n; j++)
        sqp->step.qp.s[j] = share * sqp->normal.qp.s[j];
    mark_violations(model, sqp->step.qp.y);
    sqp->step.qp.result = HSQPF_QP_SOLVED;
    sqp->step.qp.truncated = share < 1;
    sqp->restoration.crawls += share < crawling_share && sqp->progress.rejections > 0;
}

static hsqpf_qp newton_problem(const hsqpf_sqp *sqp)
{
    const double reach = hsqpf_min(newton_reach * sqp->radius, HSQPF_GREATEST_RADIUS);
    return hsqpf_subproblem(sqp, HSQPF_QP_NORMAL, reach);
}

static hsqpf_status restoration_step(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.restoration_step;
    BEGIN(frame);
    sqp->kind = HSQPF_STEP_RESTORATION;
    hsqpf_linearise(sqp, sqp->model.iterate.c);
    if (sqp->restoration.follows_newton && !sqp->restoration.has_normal)
        AWAIT(frame, 1, hsqpf_compute(sqp, newton_problem(sqp), &sqp->normal));
    sqp->restoration.has_normal = true;
    sqp->restoration.follows_newton = newton_step_will_do(sqp);
    if (sqp->restoration.follows_newton) {
        shorten_newton_step(sqp);
        AWAIT(frame, 2, hsqpf_assess(sqp, false, &sqp->step));
    } else {
        AWAIT(frame, 3, hsqpf_refresh_hessian(sqp));
        AWAIT(frame, 4,
              hsqpf_compute(sqp, hsqpf_subproblem(sqp, HSQPF_QP_RESTORATION, sqp->radius),
                            &sqp->step));
    }
    AWAIT(frame, 5, hsqpf_measure_optimality(sqp, sqp->step.qp.y));
    END(frame);
}

static void begin(hsqpf_sqp *sqp)
{
    mark_violations(&sqp->model, sqp->y);
    sqp->restoring = true;
    sqp->restoration.follows_newton = sqp->model.options.newton_restoration;
    sqp->hessian_ready = sqp->restoration.has_normal = sqp->compatible = false;
    sqp->progress.idle = 0;

    /* Without a step since the last restoration, leaving it as early would only repeat that. */
    const bool relapse = sqp->model.info.step == HSQPF_STEP_RESTORATION;
    sqp->restoration.exit_violation = relapse ? relapse_share * sqp->model.iterate.total : INFINITY;
    if (!relapse)
        sqp->restoration.crawls = 0;
    sqp->forcing = hsqpf_min(1, sqp->model.iterate.total);
}

/* Neither slope nor curvature promises a lower violation. */
static bool is_local_minimiser(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double threshold = model->options.tol * hsqpf_min(1, model->iterate.total);
    return sqp->measure.criticality <= threshold && sqp->step.decrease <= threshold &&
           !hsqpf_is_feasible(sqp, &model->iterate);
}

/* Called before each step, with the number of steps so far. */
static bool creeps(hsqpf_sqp *sqp, int steps)
{
    const double total = sqp->model.iterate.total, earlier = sqp->restoration.window_violation;
    if (steps % WINDOW != 0)
        return false;
    sqp->restoration.window_violation = total;
    return steps > 0 && total > (1 - least_gain) * earlier;
}

static bool is_acceptable(const hsqpf_sqp *sqp)
{
    const hsqpf_point *iterate = &sqp->model.iterate;
    return hsqpf_is_feasible(sqp, iterate) ||
           (iterate->total <= sqp->restoration.exit_violation &&
            hsqpf_filter_accepts(&sqp->filter, hsqpf_pair_of(iterate), 0));
}

hsqpf_status hsqpf_restore(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.restoration;
    BEGIN(frame);
    begin(sqp);
    frame->k = 0;
    while (!sqp->compatible) {
        AWAIT(frame, 1, hsqpf_interruption(sqp));
        if (creeps(sqp, frame->k++))
            RETURN(frame, HSQPF_STALLED);
        AWAIT(frame, 2, restoration_step(sqp));
        if (is_local_minimiser(sqp))
            RETURN(frame, HSQPF_INFEASIBLE);

        AWAIT(frame, 3, hsqpf_try(sqp));
        if (!sqp->verdict.accepted) {
            hsqpf_shrink_radius(sqp);
            continue;
        }
        hsqpf_grow_radius(sqp);
        AWAIT(frame, 4, hsqpf_move(sqp));
        sqp->restoration.has_normal = false;
        if (is_acceptable(sqp)) {
            sqp->attempt = HSQPF_NOT_ATTEMPTED;
            AWAIT(frame, 5, hsqpf_normal_step(sqp));
        }
    }
    AWAIT(frame, 6, hsqpf_resume_optimising(sqp));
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
