/* Chooses between full matrices and limited memory, and between restoration and the Lagrangian. */
#include "linalg/vector.h"
#include "model/model.h"

/* Up to this order, a full matrix and its Cholesky factor cost little beside the subproblem. */
enum { LARGEST_FULL_ORDER = 250 };

/* Restoration is over too soon to fill a longer memory. */
enum { RESTORATION_PAIRS = 6 };

/* Beyond this |x|, the step that B = I gives would be all but lost in the rounding of x. */
static const double largest_plain_extent = 1e8;

enum { RESTORATION, LAGRANGIAN };

static int purpose(double sigma)
{
    return sigma == 0 ? RESTORATION : LAGRANGIAN;
}

/* The lower triangle, or only the diagonal, of the `order` nonlinear variables. */
static bool make_pattern(hsqpf_model *model, int order, bool diagonal)
{
    hsqpf_matrix *h = &model->hessian;
    if (!hsqpf_matrix_create(h, &model->pool, model->n, model->n,
                             diagonal ? order : order * (order + 1) / 2))
        return false;
    for (int i = 0, e = 0; i < model->n; i++) {
        for (int j = diagonal ? i : 0; j <= i && !hsqpf_is_linear(model, i); j++)
            if (!hsqpf_is_linear(model, j))
                h->column[e++] = j;
        h->start[i + 1] = e;
    }
    return true;
}

bool hsqpf_quasi_newton_prepare(hsqpf_model *model)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    int order = 0;
    for (int j = 0; j < model->n; j++)
        order += !hsqpf_is_linear(model, j);
    method->limited = model->options.distributed || order > LARGEST_FULL_ORDER;
    if (method->limited) {
        int memory = model->options.memory;
        method->pairs[LAGRANGIAN].capacity = memory;
        method->pairs[RESTORATION].capacity = (int)hsqpf_min(memory, RESTORATION_PAIRS);
        model->low_rank.capacity = 2 * memory;
    }
    return make_pattern(model, order, method->limited);
}

hsqpf_status hsqpf_quasi_newton_update(hsqpf_model *model, double sigma, const double *s, double *q)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    BEGIN(method);
    for (int j = 0; j < model->n; j++) {
        method->step[j] = hsqpf_is_linear(model, j) ? 0 : s[j];
        q[j] = hsqpf_is_linear(model, j) ? 0 : q[j];
    }
    if (method->limited)
        AWAIT(method, 1,
              hsqpf_update_limited(model, &method->pairs[purpose(sigma)], method->step, q));
    else
        hsqpf_update_full(model, &method->full[purpose(sigma)], method->step, q);
    END(method);
}

static int *pair_count(hsqpf_quasi_newton *method, double sigma)
{
    int which = purpose(sigma);
    return method->limited ? &method->pairs[which].count : &method->full[which].count;
}

/* With nothing learnt, B is I, or the multiple of it that keeps the first step no longer than x,
 * and long enough to change it. */
static hsqpf_status guess(hsqpf_model *model)
{
    enum { GRADIENT, EXTENT, MAXIMA };
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    double *maxima = frame->sums;
    BEGIN(frame);
    maxima[GRADIENT] = model->sigma == 0 ? 0 : hsqpf_norm_max(model->n, model->g);
    maxima[EXTENT] = hsqpf_max(1, hsqpf_norm_max(model->n, model->iterate.x));
    AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, maxima, MAXIMA));
    const double usual = hsqpf_min(1, largest_plain_extent / maxima[EXTENT]);
    hsqpf_set_identity(&model->hessian, hsqpf_max(usual, maxima[GRADIENT] / maxima[EXTENT]),
                       model->hessian.value);
    model->low_rank.rank = 0;
    END(frame);
}

hsqpf_status hsqpf_quasi_newton_hessian(hsqpf_model *model)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    if (*pair_count(method, model->sigma) == 0)
        return guess(model);
    if (method->limited)
        return hsqpf_write_limited(model, &method->pairs[purpose(model->sigma)]);
    hsqpf_write_full(model, &method->full[purpose(model->sigma)]);
    return HSQPF_DONE;
}

bool hsqpf_quasi_newton_reset(hsqpf_model *model, double sigma)
{
    int *count = pair_count(&model->quasi_newton, sigma);
    bool learnt = *count > 0;
    *count = 0;
    return learnt;
}

static void secant_fields(hsqpf_fields *fields, hsqpf_model *model, int which)
{
    hsqpf_full_secant *full = &model->quasi_newton.full[which];
    hsqpf_limited_secant *pairs = &model->quasi_newton.pairs[which];
    if (model->quasi_newton.limited) {
        FIELD(fields, pairs, count);
        FIELD(fields, pairs, oldest);
        ARRAY(fields, pairs, steps, (int64_t)model->n * pairs->capacity);
        ARRAY(fields, pairs, changes, (int64_t)model->n * pairs->capacity);
        ARRAY(fields, pairs, diagonal, model->n);
    } else {
        FIELD(fields, full, count);
        ARRAY(fields, full, bfgs, model->hessian.nonzeros);
        ARRAY(fields, full, sr1, model->hessian.nonzeros);
    }
}

void hsqpf_quasi_newton_lasting_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    secant_fields(fields, model, LAGRANGIAN);
}

void hsqpf_quasi_newton_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_quasi_newton *method = &model->quasi_newton;
    hsqpf_secant_frame *frame = &method->frame;
    FIELD(fields, method, resume);
    FIELD(fields, method, limited);
    FIELD(fields, method, pairs[RESTORATION].capacity);
    FIELD(fields, method, pairs[LAGRANGIAN].capacity);
    ARRAY(fields, method, step, model->n);
    FIELD(fields, frame, resume);
    FIELD(fields, frame, k);
    INLINE_ARRAY(fields, frame, sums);
    ARRAY(fields, frame, product, model->n);
    if (!method->limited && model->n <= LARGEST_FULL_ORDER)
        SCRATCH(fields, frame, square, (int64_t)model->n * model->n);
    if (model->total_m > 0)
        secant_fields(fields, model, RESTORATION);
    secant_fields(fields, model, LAGRANGIAN);
}
