/* The model's note, its inner products and its fields. */
#include "model/model.h"

#include <stdarg.h>
#include <stdio.h>

#include "linalg/vector.h"

hsqpf_status hsqpf_explain(hsqpf_model *model, hsqpf_status outcome, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(model->note, sizeof model->note, format, arguments);
    va_end(arguments);
    return outcome;
}

double hsqpf_shared_dot(const hsqpf_model *model, int first, int count, const double *u,
                        const double *v)
{
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += hsqpf_share(model, first + k) * u[k] * v[k];
    return sum;
}

void hsqpf_point_fields(hsqpf_fields *fields, const hsqpf_model *model, hsqpf_point *point)
{
    ARRAY(fields, point, x, model->n);
    ARRAY(fields, point, c, model->m);
    FIELD(fields, point, f);
    FIELD(fields, point, violation);
    FIELD(fields, point, total);
    FIELD(fields, point, worst);
}

static void derivative_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    ARRAY(fields, model, g, model->n);
    ARRAY(fields, model, y, model->m);
    FIELD(fields, model, sigma);
    FIELD(fields, model, has_gradient);
    FIELD(fields, model, has_jacobian);
    FIELD(fields, model, has_hessian);
    FIELD(fields, model, jacobian_stamp);
    FIELD(fields, model, hessian_stamp);
    FIELD(fields, model, hessian_norm);
    FIELD(fields, model, beta);
    hsqpf_matrix_fields(fields, &model->jacobian);
    hsqpf_matrix_fields(fields, &model->hessian);

    hsqpf_low_rank *low_rank = &model->low_rank;
    FIELD(fields, low_rank, rank);
    FIELD(fields, low_rank, capacity);
    if (low_rank->capacity > 0) {
        ARRAY(fields, low_rank, vectors, (int64_t)model->n * low_rank->capacity);
        ARRAY(fields, low_rank, sign, low_rank->capacity);
    }
}

/* The parts that only some forms of derivative use. */
static void optional_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    FIELD(fields, model, assembles);
    if (!model->has_jacobian || !model->has_hessian) {
        ARRAY(fields, model, probe, model->n);
        SCRATCH(fields, model, response, model->n > model->m ? model->n : model->m);
    }
    if (model->assembles)
        hsqpf_assembly_fields(fields, model);
    if (model->options.jacobian == HSQPF_DIFFERENCES)
        hsqpf_differences_fields(fields, model);
    if (model->options.hessian == HSQPF_QUASI_NEWTON)
        hsqpf_quasi_newton_fields(fields, model);
    if (model->options.check_derivatives)
        hsqpf_checker_fields(fields, model);
}

void hsqpf_model_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    const int entries = model->n + model->m;
    FIELD(fields, model, total_n);
    FIELD(fields, model, total_m);
    ARRAY(fields, model, lower, entries);
    ARRAY(fields, model, upper, entries);
    ARRAY(fields, model, unit, entries);
    ARRAY(fields, model, kind, entries);
    FIELD(fields, model, f_unit);
    FIELD(fields, model, has_copies);

    hsqpf_point_fields(fields, model, &model->iterate);
    hsqpf_point_fields(fields, model, &model->trial);
    FIELD(fields, model, trial_result);
    FIELD(fields, model, has_iterate);
    FIELD(fields, model, trial_is_latest);
    derivative_fields(fields, model);

    INLINE_ARRAY(fields, model, sums);
    INLINE_ARRAY(fields, model, maxima);
    INLINE_ARRAY(fields, model, projections);
    FRAME(fields, model, setup);
    FRAME(fields, model, evaluation);
    FRAME(fields, model, sharing);
    FRAME(fields, model, visit);
    FRAME(fields, model, derivatives);
    FRAME(fields, model, curvature);
    FRAME(fields, model, product);
    FRAME(fields, model, scaling);
    hsqpf_gate_fields(fields, model);
    hsqpf_noise_fields(fields, model);

    FIELD(fields, model, described);
    FIELD(fields, model, prepared);
    if (model->prepared)
        optional_fields(fields, model);
}
