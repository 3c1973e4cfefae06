/* The BFGS update with Powell's damping, on a full matrix. */
#include "linalg/vector.h"
#include "model/model.h"

/* The least share of its curvature along the step that the matrix keeps. */
static const double DAMPING = 0.2;

static void set_identity(const hsqpf_model *model, double scale, double *matrix)
{
    for (int i = 0, e = 0; i < model->n; i++)
        for (int j = 0; j <= i; j++)
            matrix[e++] = i == j ? scale : 0;
}

bool hsqpf_quasi_newton_prepare(hsqpf_model *model)
{
    return hsqpf_matrix_full(&model->hessian, &model->pool, model->n, model->n, true);
}

hsqpf_status hsqpf_quasi_newton_update(hsqpf_model *model, double sigma, const double *s, double *q)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    int n = model->n;
    hsqpf_matrix b = model->hessian;
    b.value = method->matrix[sigma != 0];
    double sq = hsqpf_dot(n, s, q);
    if (method->updates[sigma != 0]++ == 0)
        set_identity(model, sq > 0 ? hsqpf_clip(sq / hsqpf_dot(n, s, s), 1e-8, 1e8) : 1, b.value);
    double *bs = method->product;
    hsqpf_multiply_symmetric(&b, s, bs);
    double sbs = hsqpf_dot(n, s, bs);
    if (!(sbs > 0))
        return HSQPF_DONE;
    if (sq < DAMPING * sbs) {
        double share = (1 - DAMPING) * sbs / (sbs - sq);
        hsqpf_scale(n, share, q);
        hsqpf_axpy(n, 1 - share, bs, q);
        sq = DAMPING * sbs;
    }
    for (int i = 0, e = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            b.value[e++] += q[i] * q[j] / sq - bs[i] * bs[j] / sbs;
    return HSQPF_DONE;
}

hsqpf_status hsqpf_quasi_newton_hessian(hsqpf_model *model)
{
    const hsqpf_quasi_newton *method = &model->quasi_newton;
    int which = model->sigma != 0;
    if (method->updates[which] == 0)
        set_identity(model, 1, model->hessian.value);
    else
        hsqpf_copy(model->hessian.nonzeros, method->matrix[which], model->hessian.value);
    return HSQPF_DONE;
}

bool hsqpf_quasi_newton_reset(hsqpf_model *model, double sigma)
{
    bool learnt = model->quasi_newton.updates[sigma != 0] > 0;
    model->quasi_newton.updates[sigma != 0] = 0;
    return learnt;
}

void hsqpf_quasi_newton_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    ARRAY(fields, method, matrix[0], model->hessian.nonzeros);
    ARRAY(fields, method, matrix[1], model->hessian.nonzeros);
    INLINE_ARRAY(fields, method, updates);
    SCRATCH(fields, method, product, model->n);
}

void hsqpf_quasi_newton_lasting_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    ARRAY(fields, method, matrix[1], model->hessian.nonzeros);
    FIELD(fields, method, updates[1]);
}
