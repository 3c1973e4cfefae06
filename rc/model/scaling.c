/* Units for f and the rows, from their gradients at the start. */
#include "linalg/vector.h"
#include "model/setup.h"

/* A function is scaled down until its gradient is about this large, but by no more than the limit,
 * since a wild start says little about the solution. */
static const double steepest = 100, largest_unit = 1e8;

/* Products that estimate the rows' lengths where there is no matrix. */
enum { PROBES = 3 };

static double unit_for(double gradient)
{
    return hsqpf_power_of_two(hsqpf_clip(gradient / steepest, 1, largest_unit));
}

void hsqpf_reset_units(hsqpf_model *model)
{
    hsqpf_fill(model->n + model->m, 1, model->unit);
    model->f_unit = model->options.maximize ? -1 : 1;
}

void hsqpf_scale_objective(hsqpf_model *model, double factor)
{
    model->f_unit /= factor;
    model->iterate.f *= factor;
    hsqpf_differences_scale(model, factor);
    hsqpf_scale(model->n, factor, model->g);
    if (model->options.hessian == HSQPF_QUASI_NEWTON)
        return;
    hsqpf_scale(model->m, factor, model->y);
    hsqpf_scale(model->hessian.nonzeros, factor, model->hessian.value);
    model->hessian_norm *= factor;
    model->beta = 1 + (model->beta - 1) * factor;
    model->hessian_stamp++;
}

static void scale_row(hsqpf_model *model, int i, double gradient)
{
    const hsqpf_matrix *a = &model->jacobian;
    const int k = model->n + i;
    if (model->unit[k] != 1) /* the caller gave a size */
        return;
    const double unit = model->unit[k] = unit_for(gradient);
    model->lower[k] /= unit;
    model->upper[k] /= unit;
    model->iterate.c[i] /= unit;
    if (model->has_jacobian)
        hsqpf_scale(a->start[i + 1] - a->start[i], 1 / unit, a->value + a->start[i]);
}

hsqpf_status hsqpf_choose_units(hsqpf_model *model)
{
    hsqpf_frame *frame = &model->scaling;
    double *length = model->y; /* free until the first Hessian */
    BEGIN(frame);
    for (int i = 0; i < model->m; i++)
        length[i] = model->has_jacobian ? hsqpf_row_norm(&model->jacobian, i) : 0;
    for (frame->k = 0; frame->k < PROBES && !model->has_jacobian; frame->k++) {
        for (int j = 0; j < model->n; j++)
            model->probe[j] = hsqpf_probe_sign(model, j, frame->k);
        AWAIT(frame, 1, hsqpf_jacobian_times(model, model->probe, model->response));
        for (int i = 0; i < model->m; i++)
            length[i] = hsqpf_max(length[i], fabs(model->response[i]));
    }
    model->maxima[0] = hsqpf_norm_max(model->n, model->g);
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, model->maxima, 1));

    for (int i = 0; i < model->m; i++)
        scale_row(model, i, length[i]);
    hsqpf_scale_objective(model, 1 / unit_for(model->maxima[0]));
    model->jacobian_stamp++;
    hsqpf_measure_violation(model, &model->iterate);
    AWAIT(frame, 3, hsqpf_share_violation(model, &model->iterate));
    END(frame);
}
