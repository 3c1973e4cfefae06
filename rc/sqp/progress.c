/* Whether the iteration is getting anywhere, and how much of a change in f is rounding or noise. */
#include <float.h>

#include "sqp/sqp.h"

static const double roundings = 10 * DBL_EPSILON;

/* Steps in a row that may change nothing measurable. */
enum { PATIENCE = 8 };

/* An error this many times the least one seen is an unlucky place to stop. */
static const double unlucky_factor = 3;

/* A measurable change is this many allowances in f, or these shares of theta or of the error. */
static const double f_change = 10, violation_change = 1e-3, error_change = 0.1;

/* The gap between actual and predicted decrease is noise if it fails to halve while the latter
 * falls tenfold, as long as it is below this share of f. The step's length is no guide: the radius
 * may cut only a flat part of it. */
static const double loudest_noise = 1e-4;

/* Forward differences give way to central ones within this factor of their error, or after this
 * many rejections in a row. */
static const double difference_margin = 100;
enum { DIFFERENCE_REJECTIONS = 3 };

/* Multipliers this much larger than omega and g mean that none exist at the limit. This many
 * steps are tried from such points, which the iterates may otherwise circle for ever. */
static const double unbounded_multiplier = 1e10;
enum { DEGENERATE_STEPS = 50 };

static double size_of_f(const hsqpf_sqp *sqp)
{
    return hsqpf_max(hsqpf_scaled_omega(sqp), fabs(sqp->model.iterate.f));
}

/* Added to both sides of the ratio (2.21), and to the filter's test on f. */
double hsqpf_allowance(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_point *iterate = &model->iterate;
    if (sqp->restoring)
        return roundings * iterate->total +
               (model->options.preset == HSQPF_PAPER ? 0 : iterate->total - iterate->violation);
    const double known = hsqpf_objective_noise(model, iterate->f);
    return roundings * size_of_f(sqp) + 4 * hsqpf_max(known, sqp->progress.noise);
}

/* After a rejection. A smooth f would fit its model better as the step shrinks. */
static void listen_for_noise(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    hsqpf_progress *progress = &sqp->progress;
    const double actual = model->iterate.f - model->trial.f, predicted = sqp->step.decrease;
    const double discrepancy = fabs(actual - predicted);
    const bool shorter = predicted <= progress->decrease / 10;
    const bool persists = shorter && discrepancy >= progress->discrepancy / 2;
    if ((actual == 0 || persists) && discrepancy >= predicted && discrepancy > progress->noise &&
        discrepancy <= loudest_noise * size_of_f(sqp)) {
        progress->noise = discrepancy;
        progress->radius_was_wronged = true;
    }
    if (shorter || progress->decrease == 0) {
        progress->decrease = predicted;
        progress->discrepancy = discrepancy;
    }
}

static bool changes_measurably(const hsqpf_sqp *sqp)
{
    const hsqpf_point *from = &sqp->model.iterate, *to = &sqp->model.trial;
    const double threshold = f_change * hsqpf_allowance(sqp);
    if (sqp->model.trial_result == HSQPF_TRIAL_UNMOVED)
        return false;
    if (sqp->restoring)
        return (sqp->verdict.accepted ? from->total - to->total : sqp->step.decrease) >
               hsqpf_max(threshold, 1e-9 * from->total);
    if (!sqp->verdict.accepted)
        return fabs(sqp->step.decrease) > threshold || !hsqpf_is_feasible(sqp, from);
    return fabs(from->f - to->f) > threshold ||
           (!hsqpf_is_feasible(sqp, from) &&
            fabs(from->violation - to->violation) > violation_change * from->violation);
}

/* Noisy gradients keep stepping off the constraints, and the way back is no progress. */
static bool only_returns(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return model->noise.f > 0 && !sqp->restoring &&
           fabs(model->iterate.f - model->trial.f) <= f_change * hsqpf_allowance(sqp);
}

void hsqpf_record_trial(hsqpf_sqp *sqp)
{
    hsqpf_progress *progress = &sqp->progress;
    const bool measurable = changes_measurably(sqp), accepted = sqp->verdict.accepted;
    if ((measurable && accepted && !only_returns(sqp)) ||
        sqp->measure.error < (1 - error_change) * progress->least_error) {
        progress->least_error = sqp->measure.error;
        progress->idle = 0;
    } else if (!measurable) {
        progress->idle++;
    }
    if (accepted && sqp->previous_length > 0)
        progress->failures = 0;

    progress->radius_was_wronged = false;
    progress->acceptances = accepted ? progress->acceptances + 1 : 0;
    progress->rejections = accepted ? 0 : progress->rejections + 1;
    if (progress->rejections == 1) {
        progress->radius = sqp->radius;
        progress->decrease = 0;
    }
    if (!accepted && sqp->verdict.f_step && !sqp->verdict.altered)
        listen_for_noise(sqp);
}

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
            sqp->maxima[0], model->unit[k] * (excess - roundings * fabs(model->response[i])));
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
    return progress->idle >= (unlucky ? 3 * PATIENCE : PATIENCE);
}

/* The reason not to try another step, or done. */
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
