/* Remedies for a stall that noise or the error of differences may have caused: a measurement of the
 * noise, central differences in place of forward ones, and steps that suit each variable. */
#include "sqp/sqp.h"

/* A radius that shrank for lack of precision starts again from at least this. */
static const double fresh_radius = 1e-2;

/* The steps are tuned again if that has paid, or once f has fallen by this many allowances. */
enum { MOST_TUNINGS = 5 };
static const double advance = 100;

static bool uses_differences(const hsqpf_model *model)
{
    return model->options.jacobian == HSQPF_DIFFERENCES;
}

static bool may_be_noise(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    if (uses_differences(model))
        return !sqp->measure.optimal &&
               (model->differences.central || sqp->progress.rejections > 0);
    return !hsqpf_is_feasible(sqp, &model->iterate) || sqp->measure.error > HSQPF_NEARLY_OPTIMAL;
}

static bool may_tune(const hsqpf_sqp *sqp)
{
    const hsqpf_progress *progress = &sqp->progress;
    const hsqpf_model *model = &sqp->model;
    if (!uses_differences(model) || sqp->restoring || progress->tunings == MOST_TUNINGS)
        return false;
    return progress->tunings == 0 || model->differences.improved ||
           model->iterate.f < progress->tuned_f - advance * hsqpf_allowance(sqp);
}

/* The error of forward differences is only guessed, so they prove no optimum. */
bool hsqpf_needs_sharpening(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return uses_differences(model) && (!model->differences.central ||
                                       (sqp->measure.doubt > model->options.tol && may_tune(sqp)));
}

hsqpf_status hsqpf_sharpen(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.sharpening;
    hsqpf_model *model = &sqp->model;
    hsqpf_progress *progress = &sqp->progress;
    BEGIN(frame);
    progress->sharpened = false;
    model->noise.louder = false;
    if (may_be_noise(sqp))
        AWAIT(frame, 1, hsqpf_measure_noise(model));

    if (model->noise.louder) {
        if (model->options.hessian == HSQPF_QUASI_NEWTON)
            hsqpf_quasi_newton_reset(model, 1);
        hsqpf_measure_violation(model, &model->iterate);
        AWAIT(frame, 2, hsqpf_share_violation(model, &model->iterate));
        hsqpf_differences_reset(model);
        progress->tunings = 0;
        if (uses_differences(model))
            AWAIT(frame, 3, hsqpf_differentiate(model));
    } else if (uses_differences(model) && !model->differences.central) {
        model->differences.central = true;
        AWAIT(frame, 4, hsqpf_differentiate(model));
    } else if (may_tune(sqp)) {
        progress->tunings++;
        progress->tuned_f = model->iterate.f;
        AWAIT(frame, 5, hsqpf_tune_differences(model));
    } else {
        RETURN(frame, HSQPF_DONE);
    }

    progress->sharpened = true;
    if (progress->rejections > 0)
        sqp->radius = hsqpf_max(progress->radius, fresh_radius);
    progress->idle = progress->rejections = 0;
    progress->least_error = INFINITY;
    if (sqp->restoring)
        AWAIT(frame, 6, hsqpf_resume_optimising(sqp));
    else
        AWAIT(frame, 7, hsqpf_measure_optimality(sqp, sqp->y));
    END(frame);
}
