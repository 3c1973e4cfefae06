/* Reasons not to try another step: a limit, an unbounded objective, or a stall. */
#include "sqp/sqp.h"

/* Steps in a row that may change nothing measurable. */
enum { PATIENCE = 8 };

/* An error this many times the least one seen is an unlucky place to stop, and earns more steps. */
static const double unlucky_factor = 3;
enum { UNLUCKY_PATIENCE = 3 * PATIENCE };

/* Forward differences give way to central ones within this factor of their error, or after this
 * many rejections in a row. */
static const double difference_margin = 100;
enum { DIFFERENCE_REJECTIONS = 3 };

/* Multipliers this much larger than omega and g mean that none exist at the limit. This many
 * steps are tried from such points, which the iterates may otherwise circle for ever. */
static const double unbounded_multiplier = 1e10;
enum { DEGENERATE_STEPS = 50 };

static bool outruns_differences(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return model->options.jacobian == HSQPF_DIFFERENCES && !model->differences.central &&
           (sqp->forcing < difference_margin * model->differences.error ||
            sqp->progress.rejections > DIFFERENCE_REJECTIONS);
}

/* Far out, rounding alone violates the rows. With no matrix to show the size of a row's terms, J u
 * shows it, for a u like x whose entries are weighted at random so that they do not cancel. */
static hsqpf_status confirm_unbounded(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.unbounded;
    hsqpf_model *model = &sqp->model;
    const hsqpf_point *iterate = &model->iterate;
    if (hsqpf_is_feasible(sqp, iterate))
        return HSQPF_UNBOUNDED;
    if (model->has_jacobian)
        return HSQPF_DONE;
    BEGIN(frame);
    for (int j = 0; j < model->n; j++)
        model->probe[j] = iterate->x[j] * hsqpf_probe_sign(model, j, 0) *
                          sqrt(2 + (double)(model->offset + j) / model->total_n);
    AWAIT(frame, 1, hsqpf_jacobian_times(model, model->probe, model->response));
    sqp->maxima[0] = 0;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double excess = hsqpf_excess(iterate->c[i], model->lower[k], model->upper[k]);
        sqp->maxima[0] = hsqpf_max(
            sqp->maxima[0], model->unit[k] * (excess - HSQPF_ROUNDING * fabs(model->response[i])));
    }
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, sqp->maxima, 1));
    RETURN(frame, sqp->maxima[0] <= model->options.feas_tol ? HSQPF_UNBOUNDED : HSQPF_DONE);
    END(frame);
}

bool hsqpf_is_degenerate(const hsqpf_sqp *sqp)
{
    return sqp->measure.multiplier > unbounded_multiplier * hsqpf_max(1, hsqpf_scaled_omega(sqp));
}

/* At the limit of precision the error wanders. A few more steps may end where it is small. */
static bool is_idle(const hsqpf_sqp *sqp)
{
    const hsqpf_progress *progress = &sqp->progress;
    const bool unlucky = sqp->measure.error > unlucky_factor * progress->least_error &&
                         progress->rejections < PATIENCE && sqp->model.noise.f == 0;
    return progress->idle >= (unlucky ? UNLUCKY_PATIENCE : PATIENCE);
}

hsqpf_status hsqpf_interruption(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    if (model->iterate.f * fabs(model->f_unit) <= -HSQPF_INFINITY) {
        const hsqpf_status status = confirm_unbounded(sqp);
        if (status != HSQPF_DONE)
            return status;
    }
    if (model->info.iterations >= model->options.max_iter)
        return HSQPF_ITERATION_LIMIT;
    if (is_idle(sqp) || !(sqp->radius >= HSQPF_LEAST_RADIUS) || outruns_differences(sqp))
        return HSQPF_STALLED;
    if (hsqpf_is_degenerate(sqp) && hsqpf_is_feasible(sqp, &model->iterate) &&
        ++sqp->progress.degenerate > DEGENERATE_STEPS)
        return HSQPF_STALLED;
    return HSQPF_DONE;
}
