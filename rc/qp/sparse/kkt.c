/* Assembly and factorisation of S K S + R, where S equilibrates and R = diag(+d, -d) is small.
 *
 * R lets the pivots be taken in any order. With an indefinite H that is a hope and no theorem, so
 * the signs of the pivots are counted and never forced, and each solve checks its residual. */
#include "qp/sparse/kkt.h"

#include "linalg/vector.h"

/* A pivot of size d leaves errors of eps/d in its neighbours, which d must dominate in turn. */
static const double coarse_regularization = 3e-8;

/* Enough where the order happens to be a stable one, and where pivots are chosen. */
static const double fine_regularization = 1e-13, least_regularization = 1e-18;

/* A variable that is in no row needs far less: Cholesky's method is stable. */
static const double uncoupled_share = 1e-8;

/* The last resort of a build that cannot pivot. */
static const double safe_regularization = 1e-5;

/* A size that is taken for 0, lest its reciprocal overflow when squared. */
static const double negligible = 1e-100;

void hsqpf_kkt_fields(hsqpf_fields *fields, hsqpf_kkt *kkt, const hsqpf_model *model)
{
    int64_t size = (int64_t)model->n + model->m;
    ARRAY(fields, kkt, diagonal, size);
    FIELD(fields, kkt, curved);
    FIELD(fields, kkt, curvature);
    FIELD(fields, kkt, jacobian_stamp);
    FIELD(fields, kkt, hessian_stamp);
    FIELD(fields, kkt, care);
    FIELD(fields, kkt, changed);
    SCRATCH(fields, kkt, scale, size);
    SCRATCH(fields, kkt, regularization, size);
    SCRATCH(fields, kkt, solution, size);
    SCRATCH(fields, kkt, residual, size);
    SCRATCH(fields, kkt, square, size);
}

void hsqpf_kkt_select(hsqpf_kkt *kkt, const hsqpf_model *model, bool curved, double curvature)
{
    kkt->changed |= kkt->curved != curved || kkt->curvature != curvature ||
                    (model->m > 0 && kkt->jacobian_stamp != model->jacobian_stamp) ||
                    (curved && kkt->hessian_stamp != model->hessian_stamp);
    kkt->curved = curved;
    kkt->curvature = curvature;
    kkt->jacobian_stamp = model->jacobian_stamp;
    kkt->hessian_stamp = model->hessian_stamp;
}

void hsqpf_kkt_set_care(hsqpf_kkt *kkt, int care)
{
    kkt->changed |= kkt->care != care;
    kkt->care = care;
}

bool hsqpf_kkt_take_care(hsqpf_kkt *kkt, hsqpf_model *model)
{
    if (kkt->care == HSQPF_PIVOTING)
        return false;
    if (kkt->care == HSQPF_STATIC_COARSE && !kkt->unstable)
        kkt->care = HSQPF_STATIC_FINE;
    else if (hsqpf_can_pivot(&kkt->factor, &model->pool))
        kkt->care = HSQPF_PIVOTING;
    else
        return false;
    kkt->changed = true;
    return true;
}

/* The largest magnitude in each row of H, roughly so for its low-rank term. */
static void measure_hessian(const hsqpf_model *model, double *size)
{
    const hsqpf_matrix *h = &model->hessian;
    for (int i = 0; h->start && i < model->n; i++)
        for (int k = h->start[i]; k < h->start[i + 1]; k++) {
            size[i] = hsqpf_max(size[i], fabs(h->value[k]));
            size[h->column[k]] = hsqpf_max(size[h->column[k]], fabs(h->value[k]));
        }
}

/* The largest magnitude in each column of J, once each row's largest is 1. */
static void measure_columns(const hsqpf_kkt *kkt, const hsqpf_model *model, double *size)
{
    const hsqpf_matrix *a = &model->jacobian;
    for (int i = 0; i < model->m; i++) {
        double norm = hsqpf_row_norm(a, i);
        if (norm == 0 || isinf(kkt->diagonal[model->n + i]))
            continue;
        double inverse = 1 / norm;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            size[a->column[k]] = hsqpf_max(size[a->column[k]], fabs(a->value[k]) * inverse);
    }
}

/* Variables are scaled to unit curvature, and then rows to unit norm, so that R means the same
 * whatever the units of f. A variable with little curvature is scaled by its column of J. */
static void equilibrate(hsqpf_kkt *kkt, const hsqpf_model *model)
{
    const hsqpf_matrix *a = &model->jacobian;
    double *scale = kkt->scale;
    double *column = kkt->residual;
    hsqpf_fill(model->n, 0, scale);
    hsqpf_fill(model->n, 0, column);
    if (kkt->curved)
        measure_hessian(model, scale);
    measure_columns(kkt, model, column);
    for (int j = 0; j < model->n; j++) {
        double size =
            hsqpf_max(scale[j] + kkt->diagonal[j], kkt->curvature * column[j] * column[j]);
        scale[j] = 1 / sqrt(size > negligible * kkt->curvature ? size : kkt->curvature);
    }
    for (int i = 0; i < model->m; i++) {
        double norm = sqrt(kkt->diagonal[model->n + i]);
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            norm = hsqpf_max(norm, fabs(a->value[k]) * scale[a->column[k]]);
        if (norm < negligible) /* all its variables are removed */
            norm = hsqpf_row_norm(a, i) / sqrt(kkt->curvature);
        scale[model->n + i] = norm < negligible ? 1 : 1 / norm;
    }
}

static double hessian_diagonal(const hsqpf_kkt *kkt, const hsqpf_model *model, int j)
{
    const hsqpf_matrix *h = &model->hessian;
    if (!kkt->curved || !h->start)
        return 0;
    int last = h->start[j + 1] - 1;
    return last >= h->start[j] && h->column[last] == j ? h->value[last] : 0;
}

/* The pivot's entry of S K S + R. A removed unknown has a pivot of the right sign all the same. */
static double diagonal_entry(hsqpf_kkt *kkt, const hsqpf_model *model, int place, double small)
{
    int k = kkt->order[place];
    double scale = kkt->scale[k];
    double sign = k < model->n ? 1 : -1;
    bool coupled = k >= model->n || kkt->residual[k] > 0;
    kkt->regularization[place] = sign * (coupled ? small : uncoupled_share * small);
    if (scale == 0)
        return sign;
    double entry = sign * kkt->diagonal[k] + (k < model->n ? hessian_diagonal(kkt, model, k) : 0);
    return entry * scale * scale + kkt->regularization[place];
}

/* Fills kkt->matrix, without the entries that are removed. Returns whether its pattern is new. */
static bool assemble(hsqpf_kkt *kkt, const hsqpf_model *model, double small)
{
    const hsqpf_matrix *pattern = &kkt->pattern;
    hsqpf_matrix *a = &kkt->matrix;
    double *scale = kkt->solution; /* by place */
    bool differs = false;
    int count = 0;
    for (int place = 0; place < kkt->size; place++) {
        scale[place] = kkt->scale[kkt->order[place]];
        for (int k = pattern->start[place]; scale[place] > 0 && k < pattern->start[place + 1];
             k++) {
            int source = kkt->source[k];
            if (source >= 0 && !kkt->curved)
                continue;
            int column = pattern->column[k];
            double value =
                source < 0 ? model->jacobian.value[-1 - source] : model->hessian.value[source];
            if (value == 0 || scale[column] == 0)
                continue;
            differs |= a->column[count] != column;
            a->column[count] = column;
            a->value[count++] = value * scale[place] * scale[column];
        }
        a->column[count] = place;
        a->value[count++] = diagonal_entry(kkt, model, place, small);
        differs |= a->start[place + 1] != count;
        a->start[place + 1] = count;
    }
    a->nonzeros = count;
    return differs;
}

/* Returns the number of negative eigenvalues beyond those of the rows: below 0 at a breakdown. */
static int attempt(hsqpf_kkt *kkt, hsqpf_model *model, double small, bool pivoting)
{
    equilibrate(kkt, model);
    bool new_pattern = assemble(kkt, model, small);
    int negative = hsqpf_factorize(&kkt->factor, &model->pool, &kkt->matrix, new_pattern, pivoting);
    model->info.factorizations += kkt->changed;
    if (negative < model->m)
        return -1;
    return negative - model->m + hsqpf_woodbury_prepare(kkt, model);
}

bool hsqpf_kkt_factorize(hsqpf_kkt *kkt, hsqpf_model *model)
{
    if (!kkt->fault && hsqpf_out_of_time(model))
        kkt->fault = HSQPF_TIME_LIMIT;
    if (kkt->fault)
        return false;
    if (kkt->current && !kkt->changed)
        return kkt->convex;

    int excess = -1;
    if (kkt->care == HSQPF_PIVOTING)
        excess = attempt(kkt, model, least_regularization, true);
    else if (kkt->care == HSQPF_STATIC_FINE)
        excess = attempt(kkt, model, fine_regularization, false);
    if (excess < 0)
        excess = attempt(kkt, model, coarse_regularization, false);
    if (excess < 0)
        excess = attempt(kkt, model, safe_regularization, false);
    if (model->pool.exhausted)
        kkt->fault = hsqpf_explain(model, HSQPF_OUT_OF_MEMORY,
                                   "in a sparse factorisation with %.3g nonzeros",
                                   (double)kkt->factor.nonzeros);
    kkt->changed = false;
    kkt->current = !kkt->fault;
    kkt->convex = excess == 0 && !kkt->fault;
    return kkt->convex;
}
