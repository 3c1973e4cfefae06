/* Derivatives at the iterate, from whichever form the caller gives. */
#include "linalg/vector.h"
#include "model/model.h"

hsqpf_status hsqpf_differentiate(hsqpf_model *model)
{
    hsqpf_frame *frame = &model->derivatives;
    const int form = model->options.jacobian;
    BEGIN(frame);
    model->has_gradient = false;
    if (form == HSQPF_DIFFERENCES)
        AWAIT(frame, 1, hsqpf_difference(model));
    else
        AWAIT(frame, 2, hsqpf_ask_gradient(model));
    if ((form == HSQPF_PRODUCTS || form == HSQPF_ADJOINT) && model->has_jacobian && model->m > 0)
        AWAIT(frame, 3, hsqpf_assemble_jacobian(model));
    AWAIT(frame, 4, hsqpf_reduce(model, NULL, 0, NULL, 0));
    model->has_gradient = true;
    model->jacobian_stamp++;
    END(frame);
}

/* This rank's part of the sum of the |H_ij|, and of the largest, or bounds on them. */
static void measure_matrix(const hsqpf_model *model, double *sum, double *largest)
{
    const hsqpf_matrix *h = &model->hessian;
    double total = 0, most = 0;
    for (int k = 0; k < h->nonzeros; k++) {
        total += fabs(h->value[k]);
        most = hsqpf_max(most, fabs(h->value[k]));
    }
    *sum = 2 * total;
    *largest = most;
    for (int k = 0; k < model->low_rank.rank; k++) {
        const double *u = model->low_rank.vectors + (int64_t)k * model->n;
        const double peak = hsqpf_norm_max(model->n, u);
        *sum += model->total_n * hsqpf_dot_variables(model, u, u);
        *largest = hsqpf_max(*largest, peak * peak);
    }
}

hsqpf_status hsqpf_set_hessian(hsqpf_model *model, double sigma, const double *y)
{
    hsqpf_frame *frame = &model->curvature;
    const int form = model->options.hessian;
    double *sum = model->sums, *largest = model->maxima;
    BEGIN(frame);
    model->sigma = sigma;
    hsqpf_copy(model->m, y, model->y);
    model->gate.shows_weights = false;
    if (form == HSQPF_QUASI_NEWTON)
        AWAIT(frame, 1, hsqpf_quasi_newton_hessian(model));
    else if (form != HSQPF_PRODUCTS)
        AWAIT(frame, 2, hsqpf_ask_hessian(model));
    else if (model->has_hessian)
        AWAIT(frame, 3, hsqpf_assemble_hessian(model));
    model->hessian_stamp++;

    if (model->has_hessian) {
        measure_matrix(model, sum, largest);
    } else {
        /* For random signs u, each (Hu)_j is about the length of row j. */
        for (int j = 0; j < model->n; j++)
            model->probe[j] = hsqpf_probe_sign(model, j, 0);
        AWAIT(frame, 4,
              hsqpf_ask_product(model, HSQPF_HESS_PRODUCT, model->probe, model->response));
        *largest = hsqpf_norm_max(model->n, model->response);
        *sum = 2 * model->n * *largest;
    }
    AWAIT(frame, 5, hsqpf_reduce(model, sum, 1, largest, 1));
    model->hessian_norm = *largest;
    model->beta = 1 + *sum;
    END(frame);
}

hsqpf_status hsqpf_jacobian_times(hsqpf_model *model, const double *u, double *v)
{
    if (model->has_jacobian)
        hsqpf_multiply(&model->jacobian, u, v);
    else if (model->total_m > 0)
        return hsqpf_ask_product(model, HSQPF_JAC_PRODUCT, u, v);
    return HSQPF_DONE;
}

hsqpf_status hsqpf_transpose_times(hsqpf_model *model, const double *u, double *v)
{
    if (model->has_jacobian)
        hsqpf_multiply_transposed(&model->jacobian, u, v);
    else if (model->total_m > 0)
        return hsqpf_ask_product(model, HSQPF_JAC_T_PRODUCT, u, v);
    else
        hsqpf_fill(model->n, 0, v);
    return HSQPF_DONE;
}

hsqpf_status hsqpf_hessian_times(hsqpf_model *model, const double *u, double *v)
{
    const hsqpf_low_rank *low_rank = &model->low_rank;
    hsqpf_frame *frame = &model->product;
    const int n = model->n;
    if (!model->has_hessian)
        return hsqpf_ask_product(model, HSQPF_HESS_PRODUCT, u, v);
    BEGIN(frame);
    for (int k = 0; k < low_rank->rank; k++)
        model->projections[k] = hsqpf_dot_variables(model, low_rank->vectors + (int64_t)k * n, u);
    if (low_rank->rank > 0)
        AWAIT(frame, 1, hsqpf_reduce(model, model->projections, low_rank->rank, NULL, 0));
    hsqpf_multiply_symmetric(&model->hessian, u, v);
    for (int k = 0; k < low_rank->rank; k++)
        hsqpf_axpy(n, low_rank->sign[k] * model->projections[k], low_rank->vectors + (int64_t)k * n,
                   v);
    END(frame);
}
