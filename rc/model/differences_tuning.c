/* The usual step suits a function that changes by its own size over max(1, |x_j|). Where that is
 * not good enough, each variable's step is chosen by experiment: central differences of the
 * Lagrangian are taken at steps a factor r apart. The next longer step shows r^2 times the
 * truncation error, and the next shorter one r times the noise. */
#include "model/model.h"

enum { LEVELS = HSQPF_STEP_LEVELS, MIDDLE = LEVELS / 2 };
static const double ratio = 7;

/* Errors are put this much above what the neighbouring steps suggest. */
static const double caution = 2;

/* A gain by this factor is more than the scatter of the estimates. */
static const double severalfold = 4;

static double *slopes(const hsqpf_model *model, int level)
{
    return model->differences.slopes + (int64_t)level * model->n;
}

static void record(const hsqpf_model *model, int level)
{
    hsqpf_multiply_transposed(&model->jacobian, model->y, slopes(model, level));
    hsqpf_axpy(model->n, 1, model->g, slopes(model, level));
}

static double measured_error(const hsqpf_model *model, int j, int level)
{
    const double shorter = slopes(model, level - 1)[j], slope = slopes(model, level)[j];
    const double longer = slopes(model, level + 1)[j];
    /* A difference that rounding has swallowed looks accurate, and so do all the shorter ones. */
    if (slope == 0 && longer != 0)
        return fabs(longer);
    return caution *
           hsqpf_max(fabs(longer - slope) / (ratio * ratio), fabs(shorter - slope) / ratio);
}

/* Of equally good steps the longest has the least noise. */
static void choose_step(hsqpf_model *model, int j)
{
    hsqpf_differences *d = &model->differences;
    int best = LEVELS - 2;
    for (int level = best - 1; level > 0 && slopes(model, level)[j] != 0; level--)
        if (measured_error(model, j, level) < measured_error(model, j, best))
            best = level;
    d->stretch[j] *= pow(ratio, best - MIDDLE);
    d->measured[j] = measured_error(model, j, best);
}

static void choose_steps(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    double before = 0;
    for (int j = 0; j < model->n; j++) {
        before = hsqpf_max(before, measured_error(model, j, MIDDLE));
        choose_step(model, j);
    }
    d->tuned = true;
    d->improved = severalfold * hsqpf_norm_max(model->n, d->measured) < before;
}

hsqpf_status hsqpf_tune_differences(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    hsqpf_frame *frame = &d->tuning;
    hsqpf_status status = HSQPF_DONE;
    BEGIN(frame);
    record(model, MIDDLE);
    for (frame->k = 0; frame->k < LEVELS && status == HSQPF_DONE; frame->k++) {
        if (frame->k == MIDDLE)
            continue;
        d->trial_stretch = pow(ratio, frame->k - MIDDLE);
        CATCH(frame, 1, status, hsqpf_difference(model));
        record(model, frame->k);
    }
    d->trial_stretch = 1;
    if (status < 0 && status != HSQPF_DERIVATIVE_FAILED)
        RETURN(frame, status);
    d->improved = false;
    if (status == HSQPF_DONE)
        choose_steps(model);
    AWAIT(frame, 2, hsqpf_differentiate(model));
    END(frame);
}
