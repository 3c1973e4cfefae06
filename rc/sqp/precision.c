/* Remedies for a stall that noise or the error of differences may have caused: a measurement of the
 * noise, central differences in place of forward ones, and steps that suit each variable. */
#include "sqp/sqp.h"

/* The steps are tuned again if that has paid, or once f has fallen. */
enum { MOST_TUNINGS = 5 };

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
    const hsqpf_remedies *remedies = &sqp->remedies;
    const hsqpf_model *model = &sqp->model;
    if (!uses_differences(model) || sqp->restoring || remedies->tunings == MOST_TUNINGS)
        return false;
    return remedies->tunings == 0 || model->differences.improved ||
           hsqpf_has_fallen(sqp, remedies->tuned_f);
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
    hsqpf_remedies *remedies = &sqp->remedies;
    BEGIN(frame);
    remedies->sharpened = false;
    model->noise.louder = false;
    if (may_be_noise(sqp))
        AWAIT(frame, 1, hsqpf_measure_noise(model));

    if (model->noise.louder) {
        if (model->options.hessian == HSQPF_QUASI_NEWTON)
            hsqpf_quasi_newton_reset(model, 1);
        hsqpf_measure_violation(model, &model->iterate);
        AWAIT(frame, 2, hsqpf_share_violation(model, &model->iterate));
        hsqpf_differences_reset(model);
        remedies->tunings = 0;
        if (uses_differences(model))
            AWAIT(frame, 3, hsqpf_differentiate(model));
    } else if (uses_differences(model) && !model->differences.central) {
        model->differences.central = true;
        AWAIT(frame, 4, hsqpf_differentiate(model));
    } else if (may_tune(sqp)) {
        remedies->tunings++;
        remedies->tuned_f = model->iterate.f;
        AWAIT(frame, 5, hsqpf_tune_differences(model));
    } else {
        RETURN(frame, HSQPF_DONE);
    }

    remedies->sharpened = true;
    if (progress->rejections > 0)
        sqp->radius = hsqpf_max(progress->radius, HSQPF_FRESH_RADIUS);
    progress->idle = progress->rejections = 0;
    progress->least_error = INFINITY;
    if (sqp->restoring)
        AWAIT(frame, 6, hsqpf_resume_optimising(sqp));
    else
        AWAIT(frame, 7, hsqpf_measure_optimality(sqp, sqp->y));
    END(frame);
}
