/* Values can be had anywhere, but derivatives only at the iterate. So a sample of order 2 makes its
 * point the iterate, and the next product with H first goes back to the origin. */
#include "model/checker_probe.h"

#include <float.h>

#include "linalg/vector.h"
#include "model/model.h"

/* Values that the caller gave at the origin may fail there later, by mishap. */
enum { HOMING_RETRIES = 5 };

static bool gives_jacobian_products(const hsqpf_model *model)
{
    return model->options.jacobian == HSQPF_PRODUCTS || model->options.jacobian == HSQPF_ADJOINT;
}

/* v = J'y + sigma g, as the caller has it at the iterate. */
static hsqpf_status combine_gradients(hsqpf_model *model, const double *y, double sigma, double *v)
{
    hsqpf_status status = HSQPF_DONE;
    if (model->total_m == 0)
        hsqpf_fill(model->n, 0, v);
    else if (gives_jacobian_products(model))
        status = hsqpf_ask_product(model, HSQPF_JAC_T_PRODUCT, y, v);
    else
        hsqpf_multiply_transposed(&model->jacobian, y, v);
    if (status == HSQPF_DONE)
        hsqpf_axpy(model->n, sigma, model->g, v);
    return status;
}

static hsqpf_status jacobian_times(hsqpf_model *model, bool assembled, const double *u, double *v)
{
    if (model->total_m == 0)
        return HSQPF_DONE;
    if (!assembled && gives_jacobian_products(model))
        return hsqpf_ask_product(model, HSQPF_JAC_PRODUCT, u, v);
    hsqpf_multiply(&model->jacobian, u, v);
    return HSQPF_DONE;
}

static hsqpf_status first_derivatives(hsqpf_model *model)
{
    return model->options.jacobian == HSQPF_DIFFERENCES ? hsqpf_difference(model)
                                                        : hsqpf_ask_gradient(model);
}

hsqpf_status hsqpf_probe_go_home(hsqpf_model *model)
{
    hsqpf_probe *p = &model->checker.probe;
    hsqpf_frame *frame = &p->homing;
    if (!p->away)
        return HSQPF_DONE;

    BEGIN(frame);
    for (frame->k = 0;; frame->k++) {
        AWAIT(frame, 1, hsqpf_visit(model, p->origin));
        if (!model->gate.failed)
            break;
        if (frame->k == HOMING_RETRIES)
            RETURN(frame, hsqpf_explain(model, HSQPF_EVALUATION_FAILED,
                                        "the values at the start could not be had again"));
        /* Values are never asked for twice in a row at one point. */
        AWAIT(frame, 2, hsqpf_visit(model, p->x));
    }
    AWAIT(frame, 3, first_derivatives(model));
    model->has_gradient = true;
    p->away = false;
    END(frame);
}

hsqpf_status hsqpf_probe_start(hsqpf_model *model, int order)
{
    hsqpf_probe *p = &model->checker.probe;
    hsqpf_frame *frame = &p->start;

    BEGIN(frame);
    p->order = order;
    p->rows = order == 1 ? model->m + 1 : model->n;
    if (order == 1) {
        p->away = false;
        hsqpf_copy(model->n, model->iterate.x, p->origin);
        hsqpf_copy(model->n, model->iterate.x, p->x);
        hsqpf_copy(model->m, model->iterate.c, p->base);
        p->base[model->m] = model->iterate.f;
        p->ranks = 1;
        AWAIT(frame, 1, hsqpf_reduce(model, &p->ranks, 1, NULL, 0));
        RETURN(frame, HSQPF_DONE);
    }
    if (model->options.jacobian == HSQPF_DIFFERENCES)
        AWAIT(frame, 2, hsqpf_difference(model));
    AWAIT(frame, 3, combine_gradients(model, model->y, model->sigma, p->base));
    if (model->options.hessian != HSQPF_PRODUCTS)
        AWAIT(frame, 4, hsqpf_ask_hessian(model));
    END(frame);
}

hsqpf_status hsqpf_probe_times(hsqpf_model *model, bool assembled, const double *u, double *v)
{
    hsqpf_probe *p = &model->checker.probe;
    hsqpf_frame *frame = &p->product;

    BEGIN(frame);
    if (p->order == 1) {
        AWAIT(frame, 1, jacobian_times(model, assembled, u, v));
        v[model->m] = hsqpf_dot_variables(model, model->g, u);
        AWAIT(frame, 2, hsqpf_reduce(model, &v[model->m], 1, NULL, 0));
    } else if (assembled || model->options.hessian != HSQPF_PRODUCTS) {
        hsqpf_multiply_symmetric(&model->hessian, u, v);
    } else {
        AWAIT(frame, 3, hsqpf_probe_go_home(model));
        AWAIT(frame, 4, hsqpf_ask_product(model, HSQPF_HESS_PRODUCT, u, v));
    }
    END(frame);
}

hsqpf_status hsqpf_probe_transpose_times(hsqpf_model *model, const double *u, double *v)
{
    return model->checker.probe.order == 1 ? combine_gradients(model, u, u[model->m], v)
                                           : hsqpf_probe_times(model, false, u, v);
}

/* F at probe.x; or the flag is set. */
static hsqpf_status evaluate(hsqpf_model *model, double *value)
{
    hsqpf_probe *p = &model->checker.probe;
    hsqpf_frame *frame = &p->evaluation;

    BEGIN(frame);
    p->away = p->order == 2;
    if (p->order == 1)
        AWAIT(frame, 1, hsqpf_ask_values(model, p->x, &value[model->m], value));
    else
        AWAIT(frame, 2, hsqpf_visit(model, p->x));
    p->flag = model->gate.failed;
    AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, &p->flag, 1));
    if (p->order == 2 && p->flag == 0) {
        AWAIT(frame, 4, first_derivatives(model));
        AWAIT(frame, 5, combine_gradients(model, model->y, model->sigma, value));
        AWAIT(frame, 6, hsqpf_reduce(model, NULL, 0, NULL, 0));
    }
    END(frame);
}

static double line_point(const hsqpf_model *model, const double *d, double step, int j)
{
    return hsqpf_clip(model->checker.probe.origin[j] + step * d[j], model->lower[j],
                      model->upper[j]);
}

/* Whether a step leads to neither the origin nor the latest sample's point, on this rank. */
static bool is_new_point(const hsqpf_model *model, const double *d, double step)
{
    const hsqpf_probe *p = &model->checker.probe;
    bool left_origin = false;
    bool left_latest = false;
    for (int j = 0; j < model->n; j++) {
        left_origin |= line_point(model, d, step, j) != p->origin[j];
        left_latest |= line_point(model, d, step, j) != p->x[j];
    }
    return left_origin && left_latest;
}

void hsqpf_probe_new_line(hsqpf_probe *probe, int level)
{
    probe->level = level;
    probe->taken = 0;
    for (int k = 0; k < HSQPF_LEVELS; k++)
        probe->sampled[k] = false;
}

hsqpf_status hsqpf_probe_sample(hsqpf_model *model, const double *d)
{
    hsqpf_probe *p = &model->checker.probe;
    hsqpf_frame *frame = &p->sample;
    const double step = hsqpf_level_step(p->level);
    double *change = hsqpf_probe_change(p, p->level);
    hsqpf_status status = HSQPF_DONE;

    BEGIN(frame);
    p->flag = is_new_point(model, d, step);
    AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, &p->flag, 1));
    if (p->flag != 0) {
        for (int j = 0; j < model->n; j++)
            p->x[j] = line_point(model, d, step, j);
        CATCH(frame, 2, status, evaluate(model, change));
        if (status < 0 && status != HSQPF_DERIVATIVE_FAILED)
            RETURN(frame, status);
        if (status == HSQPF_DONE && p->flag == 0) {
            hsqpf_axpy(p->rows, -1, p->base, change);
            p->sampled[p->level] = true;
            p->taken++;
        }
    }
    p->level++;
    END(frame);
}

double hsqpf_probe_share(const hsqpf_model *model, int i)
{
    const hsqpf_probe *p = &model->checker.probe;
    if (p->order == 2)
        return 1;
    return i < model->m ? hsqpf_share(model, model->n + i) : 1 / p->ranks;
}

double hsqpf_probe_unit(const hsqpf_model *model, int i)
{
    if (model->checker.probe.order == 2)
        return fabs(model->f_unit) / model->unit[i];
    return i < model->m ? model->unit[model->n + i] : model->f_unit;
}

double hsqpf_probe_noise(const hsqpf_model *model, int i)
{
    const hsqpf_probe *p = &model->checker.probe;
    const double size = fabs(p->base[i]);
    if (p->order == 2 && model->options.jacobian == HSQPF_DIFFERENCES)
        return model->differences.error;
    const double noise = hsqpf_max(model->noise.f, model->noise.c);
    return DBL_EPSILON * size + noise * hsqpf_max(size, 1 / fabs(hsqpf_probe_unit(model, i)));
}

double hsqpf_probe_dot(const hsqpf_model *model, const double *u, const double *v)
{
    double sum = 0;
    for (int i = 0; i < model->checker.probe.rows; i++)
        sum += hsqpf_probe_share(model, i) * u[i] * v[i];
    return sum;
}

hsqpf_slope hsqpf_probe_slope(const hsqpf_model *model, int i, double given)
{
    const hsqpf_probe *p = &model->checker.probe;
    double change[HSQPF_LEVELS];
    for (int k = 0; k < HSQPF_LEVELS; k++)
        change[k] = hsqpf_probe_change(p, k)[i];
    return hsqpf_judge_slope(change, p->sampled, hsqpf_probe_noise(model, i), given);
}

void hsqpf_probe_fields(hsqpf_fields *fields, hsqpf_probe *probe, int n, int64_t rows)
{
    FRAME(fields, probe, start);
    FRAME(fields, probe, product);
    FRAME(fields, probe, sample);
    FRAME(fields, probe, evaluation);
    FRAME(fields, probe, homing);
    FIELD(fields, probe, order);
    FIELD(fields, probe, rows);
    FIELD(fields, probe, ranks);
    ARRAY(fields, probe, origin, n);
    ARRAY(fields, probe, base, rows);
    FIELD(fields, probe, away);
    ARRAY(fields, probe, x, n);
    FIELD(fields, probe, flag);
    FIELD(fields, probe, level);
    FIELD(fields, probe, taken);
    INLINE_ARRAY(fields, probe, sampled);
    ARRAY(fields, probe, change, HSQPF_LEVELS * rows);
}
