/* Where the Hessian or the Jacobian is singular at the solution, or a function is steeply curved,
 * Newton's steps line up and shrink by a steady rate r < 1. Their sum is s / (1 - r), so a longer
 * step is tried first. It must pass Step 4 with the decrease predicted for s, so the theory holds.
 */
#include "sqp/sqp.h"

/* Steps line up if their cosine exceeds this, and their rate lies in this range. After a lengthened
 * step the rate is lower, and need only show that convergence is not yet quadratic. */
static const double aligned = 0.99, least_rate = 0.4, greatest_rate = 1.05, least_later_rate = 0.1;

/* Without constraints to blur it, such steps also gain more than the model says. */
static const double outperforms = 1.1;

/* The range of factors that is worth an evaluation. */
static const double least_factor = 1.3, greatest_factor = 2;

/* A change below this share of the step is rounding, and crosses no bound. */
static const double negligible_share = 1e-10;

/* After the k-th failure, k times this many Newton steps pass before the next try. */
enum { PENANCE = 3 };

/* The largest factor that crosses no bound, but for those of active nonlinear rows. */
static double room(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double negligible = negligible_share * sqp->step.length;
    double factor = greatest_factor;
    for (int k = 0; k < model->n + model->m; k++) {
        const int i = k - model->n;
        const double change = i < 0 ? sqp->step.qp.s[k] : sqp->step.js[i];
        const bool curves = i >= 0 && !hsqpf_is_linear(model, k) &&
                            (sqp->step.qp.y[i] != 0 || model->lower[k] == model->upper[k]);
        if (!curves && fabs(change) > negligible)
            factor = hsqpf_min(factor, (change > 0 ? sqp->upper[k] : sqp->lower[k]) / change);
    }
    return factor;
}

static bool is_newton_step(const hsqpf_sqp *sqp)
{
    return !sqp->restoring && sqp->kind != HSQPF_STEP_CURVATURE && !sqp->step.qp.truncated;
}

void hsqpf_record_newton_step(hsqpf_sqp *sqp)
{
    const hsqpf_verdict *verdict = &sqp->verdict;
    hsqpf_extrapolation *extrapolation = &sqp->extrapolation;
    if (verdict->accepted && (!verdict->altered || extrapolation->succeeded) &&
        is_newton_step(sqp) && (sqp->nonlinear || verdict->fit > outperforms))
        extrapolation->newton_steps++;
    else if (extrapolation->newton_steps > 0)
        extrapolation->newton_steps = 0;
}

/* The factor for a step whose product with the previous one is `product`; 1 for none. */
static double factor_for(const hsqpf_sqp *sqp, double product, double previous_square)
{
    const bool again = sqp->extrapolation.succeeded;
    const double rate = product / previous_square;
    if (!(product > aligned * sqrt(previous_square * sqp->step.square)) || rate > greatest_rate ||
        rate < (again ? least_later_rate : least_rate))
        return 1;
    return again || rate >= 1 ? greatest_factor : 1 / (1 - rate);
}

hsqpf_status hsqpf_extrapolate(hsqpf_sqp *sqp)
{
    enum { PRODUCT, SQUARE };
    hsqpf_frame *frame = &sqp->frames.extrapolation;
    hsqpf_model *model = &sqp->model;
    double *sums = sqp->sums;
    BEGIN(frame);
    if (!model->options.extrapolation || sqp->extrapolation.newton_steps < 1 ||
        !is_newton_step(sqp)) {
        sqp->extrapolation.succeeded = false;
        RETURN(frame, HSQPF_DONE);
    }
    for (int j = 0; j < model->n; j++)
        sqp->work[j] = model->iterate.x[j] - sqp->previous[j];
    sums[PRODUCT] = hsqpf_dot_variables(model, sqp->work, sqp->step.qp.s);
    sums[SQUARE] = hsqpf_dot_variables(model, sqp->work, sqp->work);
    AWAIT(frame, 1, hsqpf_reduce(model, sums, 2, NULL, 0));
    sqp->maxima[0] = -factor_for(sqp, sums[PRODUCT], sums[SQUARE]);
    sqp->extrapolation.succeeded = false;
    if (-sqp->maxima[0] < least_factor)
        RETURN(frame, HSQPF_DONE);
    sqp->maxima[0] = hsqpf_max(sqp->maxima[0], -room(sqp));
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, sqp->maxima, 1));
    const double factor = -sqp->maxima[0];
    if (factor < least_factor)
        RETURN(frame, HSQPF_DONE);
    for (int j = 0; j < model->n; j++)
        sqp->work[j] = factor * sqp->step.qp.s[j];
    AWAIT(frame, 3, hsqpf_judge_step(sqp, sqp->work));
    sqp->verdict.altered = true;
    sqp->verdict.accepted &= sqp->verdict.fit >= 1; /* s itself would have gained that much */
    sqp->extrapolation.succeeded = sqp->verdict.accepted;
    if (!sqp->verdict.accepted)
        sqp->extrapolation.newton_steps = -PENANCE * ++sqp->extrapolation.overshoots;
    END(frame);
}
