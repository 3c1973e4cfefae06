/* Whether the iteration is getting anywhere, and how much of a change in f is rounding or noise. */
#include "sqp/sqp.h"

/* A measurable change is this many allowances in f, or these shares of theta or of the error. */
static const double f_change = 10, violation_change = 1e-3, error_change = 0.1;

/* In restoration it is also this share of theta at least. */
static const double restoration_change = 1e-9;

/* A fall in f by this many allowances has got somewhere new. */
static const double clear_fall = 100;

/* Two noisy values seldom differ by more than this many times the noise. */
static const double noise_spread = 4;

/* The gap between actual and predicted decrease is noise if it fails to halve while the latter
 * falls tenfold, as long as it is below this share of f. The step's length is no guide: the radius
 * may cut only a flat part of it. */
static const double loudest_noise = 1e-4;

/* Added to both sides of the ratio (2.21), and to the filter's test on f. */
double hsqpf_allowance(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_point *iterate = &model->iterate;
    if (sqp->restoring)
        return HSQPF_ROUNDING * iterate->total +
               (model->options.preset == HSQPF_PAPER ? 0 : iterate->total - iterate->violation);
    const double known = hsqpf_objective_noise(model, iterate->f);
    return HSQPF_ROUNDING * hsqpf_size_of_f(sqp) +
           noise_spread * hsqpf_max(known, sqp->progress.noise);
}

bool hsqpf_has_fallen(const hsqpf_sqp *sqp, double earlier_f)
{
    return sqp->model.iterate.f < earlier_f - clear_fall * hsqpf_allowance(sqp);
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
        discrepancy <= loudest_noise * hsqpf_size_of_f(sqp)) {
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
               hsqpf_max(threshold, restoration_change * from->total);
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
        sqp->remedies.failures = 0;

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
