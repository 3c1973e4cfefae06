/* The diagonal scalings: W equilibrates the Hessian, so that the rows of W^1/2 H W^1/2 have norms
 * near 1 (Ruiz's iteration), and the diagonal P inverts the diagonal of J W J'.
 *
 * Both need only sums of the form sum_j A_ij^2 w_j. Without the entries of A, each is estimated as
 * the sum of (A z)_i^2 over a few probes z with z_j^2 = w_j on every seventh entry and random
 * signs: exact for a narrow band, and else unbiased. Some faint full probes guard against
 * cancellation. */
#include "qp/krylov/krylov.h"

typedef enum { HESSIAN, JACOBIAN, TRANSPOSE } operator;

enum { COLOURS = 7, PROBES = 11 };
static const double faint = 0.15;

/* Each sweep halves the logarithm of the imbalance. */
static const int sweeps = 4;

/* The least stiffness, relative to a typical one: a limp variable would hide the rest of its rows.
 */
static const double floor_rows = 1e-6;

double hsqpf_krylov_random(const hsqpf_model *model, int j, int round)
{
    /* Multiples of the golden ratio spread evenly, so no two entries cancel. */
    double turn = 0.6180339887498949 * (double)(model->offset + j + 1) * (round + 1);
    return hsqpf_random_sign(model->offset + j, round) * (0.5 + turn - floor(turn));
}

static void form_probe(const hsqpf_model *model, int count, double total, const double *w,
                       int probe, double *z)
{
    if (total > PROBES && probe >= COLOURS) {
        for (int j = 0; j < count; j++)
            z[j] = faint * hsqpf_krylov_random(model, j, probe) * sqrt(w[j]);
        return;
    }
    int colours = total > PROBES ? COLOURS : (int)total;
    hsqpf_fill(count, 0, z);
    for (int64_t j = (probe + colours - model->offset % colours) % colours; j < count; j += colours)
        z[j] = hsqpf_random_sign(model->offset + j, 0) * sqrt(w[j]);
}

static void add_entries(const hsqpf_matrix *a, operator which, const double *w, double *squares)
{
    for (int i = 0; i < a->rows; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            int j = a->column[e];
            double square = a->value[e] * a->value[e];
            if (which != TRANSPOSE)
                squares[i] += square * w[j];
            if (which == TRANSPOSE || (which == HESSIAN && i != j))
                squares[j] += square * w[i];
        }
}

static hsqpf_status apply(hsqpf_model *model, operator which, const double *u, double *v)
{
    if (which == HESSIAN)
        return hsqpf_hessian_times(model, u, v);
    return which == JACOBIAN ? hsqpf_jacobian_times(model, u, v)
                             : hsqpf_transpose_times(model, u, v);
}

/* squares_i = sum_j A_ij^2 w_j. A Hessian's part of low rank is left out: it costs conjugate
 * gradients few iterations, unless a scaling spreads the remaining eigenvalues. */
static hsqpf_status squared_norms(hsqpf_krylov *k, hsqpf_model *model, operator which,
                                  const double *w, double *squares)
{
    hsqpf_krylov_scaling *scaling = &k->scaling;
    int in = which == TRANSPOSE ? model->m : model->n;
    int out = which == JACOBIAN ? model->m : model->n;
    double total = which == TRANSPOSE ? model->total_m : model->total_n;
    double *z = which == TRANSPOSE ? k->jp : k->p;
    BEGIN(&scaling->norms);
    hsqpf_fill(out, 0, squares);
    if (which == HESSIAN ? model->has_hessian : model->has_jacobian) {
        add_entries(which == HESSIAN ? &model->hessian : &model->jacobian, which, w, squares);
        RETURN(&scaling->norms, HSQPF_DONE);
    }
    for (scaling->probe = 0; scaling->probe < hsqpf_min(PROBES, total); scaling->probe++) {
        form_probe(model, in, total, w, scaling->probe, z);
        AWAIT(&scaling->norms, 1, apply(model, which, z, k->work));
        for (int i = 0; i < out; i++)
            squares[i] += k->work[i] * k->work[i];
    }
    END(&scaling->norms);
}

static void invert_stiffness(hsqpf_krylov *k, int n)
{
    for (int j = 0; j < n; j++)
        k->inverse[j] = k->stiffness[j] > 0 ? 1 / k->stiffness[j] : 0;
}

/* One sweep of Ruiz's iteration; notes the largest factor by which a stiffness changed. */
static void equilibrate(hsqpf_krylov *k, int n, const double *squares)
{
    double change = 1;
    for (int j = 0; j < n; j++) {
        double old = k->stiffness[j], new = sqrt(old * squares[j]);
        k->stiffness[j] = isfinite(new) ? new : old;
        if (new > 0)
            change = hsqpf_max(change, hsqpf_max(new / old, old / new));
    }
    k->maxima[0] = change;
}

/* The count and the sum of the logarithms of the positive values. */
static void sum_logarithms(hsqpf_krylov *k, const hsqpf_model *model, int first, int count,
                           const double *values)
{
    k->sums[0] = k->sums[1] = 0;
    for (int j = 0; j < count; j++)
        if (values[j] > 0 && isfinite(values[j])) {
            k->sums[0] += hsqpf_share(model, first + j);
            k->sums[1] += hsqpf_share(model, first + j) * ilogb(values[j]);
        }
}

static double geometric_mean(const hsqpf_krylov *k, double otherwise)
{
    return k->sums[0] > 0 ? exp2(k->sums[1] / k->sums[0]) : otherwise;
}

/* A variable with no curvature takes a typical one. If none has any, this is the curvature at which
 * the gradient would give a step of the size of x or of the radius. */
static void fill_stiffness(hsqpf_krylov *k, int n, const hsqpf_qp *qp)
{
    double force = k->maxima[0] > 0 ? k->maxima[0] : 1;
    double linear = force / hsqpf_min(qp->radius, hsqpf_max(1, k->maxima[1]));
    double typical = hsqpf_max(geometric_mean(k, linear), 0);
    for (int j = 0; j < n; j++) {
        if (k->stiffness[j] == 0)
            k->stiffness[j] = typical;
        k->stiffness[j] =
            hsqpf_max(k->stiffness[j], (k->scaling.flat ? floor_rows : 1e-20) * typical) +
            qp->shift;
    }
}

static bool up_to_date(const hsqpf_krylov_scaling *scaling, const hsqpf_model *model,
                       const hsqpf_qp *qp)
{
    return scaling->valid && scaling->curved == qp->curved && scaling->shift == qp->shift &&
           scaling->jacobian_stamp == model->jacobian_stamp &&
           (!qp->curved || scaling->hessian_stamp == model->hessian_stamp);
}

hsqpf_status hsqpf_krylov_scale(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp)
{
    hsqpf_krylov_scaling *scaling = &k->scaling;
    int n = model->n, m = model->m;
    BEGIN(scaling);
    if (up_to_date(scaling, model, qp))
        RETURN(scaling, HSQPF_DONE);
    *scaling = (hsqpf_krylov_scaling){.jacobian_stamp = model->jacobian_stamp,
                                      .hessian_stamp = model->hessian_stamp,
                                      .curved = qp->curved,
                                      .flat = model->total_m > 0,
                                      .shift = qp->shift};
    hsqpf_fill(n, qp->curved ? 1 : qp->shift, k->stiffness);
    for (scaling->sweep = 0; qp->curved && scaling->sweep < sweeps; scaling->sweep++) {
        invert_stiffness(k, n);
        AWAIT(scaling, 1, squared_norms(k, model, HESSIAN, k->inverse, k->residual));
        equilibrate(k, n, k->residual);
        AWAIT(scaling, 2, hsqpf_reduce(model, k->sums, 0, k->maxima, 1));
        if (k->maxima[0] < 2)
            break;
    }
    if (qp->curved || qp->shift == 0) {
        sum_logarithms(k, model, 0, n, k->stiffness);
        k->maxima[0] = qp->g ? hsqpf_norm_max(n, qp->g) : 0;
        k->maxima[1] = hsqpf_norm_max(n, model->iterate.x);
        AWAIT(scaling, 3, hsqpf_reduce(model, k->sums, 2, k->maxima, 2));
        fill_stiffness(k, n, qp);
    }
    if (model->total_m > 0) {
        invert_stiffness(k, n);
        AWAIT(scaling, 4, squared_norms(k, model, JACOBIAN, k->inverse, k->weight));
        sum_logarithms(k, model, n, m, k->weight);
        AWAIT(scaling, 5, hsqpf_reduce(model, k->sums, 2, k->maxima, 0));
        double typical = geometric_mean(k, 1);
        for (int i = 0; i < m; i++)
            k->weight[i] =
                1 / (k->weight[i] > 0 ? hsqpf_clip(k->weight[i], 1e-20 * typical, 1e20 * typical)
                                      : typical);
        AWAIT(scaling, 6, squared_norms(k, model, TRANSPOSE, k->weight, k->column));
    }
    scaling->valid = true;
    END(scaling);
}
