/* Two full matrices learn from every pair:
 *
 *     BFGS:  B + q q'/s'q - B s s'B/s'B s,        SR1:  B + r r'/s'r,  r = q - B s.
 *
 * SR1 tends to the Hessian even where that is indefinite, but its false negative curvature would
 * drive steps to the corners of the trust region. So it replaces BFGS only where it is positive
 * definite on the null space of the active constraints, as the Hessian is at a minimiser. */
#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "model/model.h"

/* SR1 skips a pair whose s and r are this near to orthogonal. */
static const double least_cosine = 1e-8;

/* SR1 starts below the curvature that is seen, since its updates are then positive definite. */
static const double sr1_start = 0.5;

/* In the test of definiteness, relative to the largest entry of B: the penalties on leaving an
 * active row and an active bound, and the curvature that a linear variable is given. */
static const double row_penalty = 1e4;
static const double bound_penalty = 1e6;
static const double slight_curvature = 1e-12;

/* B s, in the frame. */
static double *multiply(hsqpf_model *model, double *b, const double *s)
{
    hsqpf_matrix matrix = model->hessian;
    matrix.value = b;
    hsqpf_multiply_symmetric(&matrix, s, model->quasi_newton.frame.product);
    return model->quasi_newton.frame.product;
}

/* B += u u' / divisor */
static void add_square(const hsqpf_matrix *h, const double *u, double divisor, double *b)
{
    for (int i = 0; i < h->rows; i++) {
        double factor = u[i] / divisor;
        for (int e = h->start[i]; e < h->start[i + 1]; e++)
            b[e] += factor * u[h->column[e]];
    }
}

/* False for NaN too. */
static bool is_bounded(const hsqpf_matrix *h, const double *b)
{
    bool bounded = true;
    for (int e = 0; e < h->nonzeros; e++)
        bounded &= fabs(b[e]) <= HSQPF_GREATEST_CURVATURE;
    return bounded;
}

/* Returns false if rounding or growth has spoilt the matrix. */
static bool update_bfgs(hsqpf_model *model, double *b, const double *s, double *q)
{
    int n = model->n;
    const double *bs = multiply(model, b, s);
    double sbs = hsqpf_dot(n, s, bs);
    if (!(sbs > 0))
        return false;
    double sq = hsqpf_damp(n, sbs, bs, hsqpf_dot(n, s, q), q);
    add_square(&model->hessian, bs, -sbs, b);
    add_square(&model->hessian, q, sq, b);
    return is_bounded(&model->hessian, b);
}

static bool update_sr1(hsqpf_model *model, double *b, const double *s, const double *q)
{
    int n = model->n;
    double *r = multiply(model, b, s);
    for (int j = 0; j < n; j++)
        r[j] = q[j] - r[j];
    double sr = hsqpf_dot(n, s, r);
    if (fabs(sr) > least_cosine * sqrt(hsqpf_dot(n, s, s)) * sqrt(hsqpf_dot(n, r, r)))
        add_square(&model->hessian, r, sr, b);
    return is_bounded(&model->hessian, b);
}

void hsqpf_update_full(hsqpf_model *model, hsqpf_full_secant *secant, const double *s, double *q)
{
    const hsqpf_matrix *h = &model->hessian;
    double curvature = sqrt(hsqpf_dot(model->n, q, q) / hsqpf_dot(model->n, s, s));
    if (!isfinite(curvature))
        return;
    if (secant->count == 0) {
        curvature = hsqpf_max(curvature, HSQPF_LEAST_CURVATURE);
        hsqpf_set_identity(h, curvature, secant->bfgs);
        hsqpf_set_identity(h, sr1_start * curvature, secant->sr1);
    }
    bool sound = update_sr1(model, secant->sr1, s, q);
    secant->count = update_bfgs(model, secant->bfgs, s, q) ? secant->count + 1 : 0;
    if (!sound)
        hsqpf_copy(h->nonzeros, secant->bfgs, secant->sr1);
}

/* In restoration a multiplier of 1 belongs to a row that is violated, not held. */
static bool is_active(const hsqpf_model *model, int i)
{
    double y = model->y[i];
    if (model->sigma == 0)
        return y != 0 && fabs(y) < 1;
    return y != 0 || model->lower[model->n + i] == model->upper[model->n + i];
}

/* Adds penalty a a' to the upper triangle, for each active row a, normalised. */
static void penalise_rows(const hsqpf_model *model, double penalty, double *square)
{
    const hsqpf_matrix *a = &model->jacobian;
    for (int i = 0; i < model->m; i++) {
        int first = a->start[i];
        double norm = hsqpf_row_norm(a, i);
        if (norm == 0 || !is_active(model, i))
            continue;
        for (int e = first; e < a->start[i + 1]; e++) {
            double *column = square + (ptrdiff_t)a->column[e] * model->n;
            double factor = penalty * (a->value[e] / norm) / norm;
            for (int d = first; d <= e && factor != 0; d++)
                column[a->column[d]] += factor * a->value[d];
        }
    }
}

/* By Debreu's lemma, B is positive definite on a null space if B + penalty A'A is. */
static bool suits_active_set(const hsqpf_model *model, const double *b)
{
    int n = model->n;
    const hsqpf_matrix *h = &model->hessian;
    double *square = model->quasi_newton.frame.square;
    if (!square)
        return false;
    double size = hsqpf_norm_max(h->nonzeros, b);
    for (int j = 0; j < n; j++) {
        double *column = square + (ptrdiff_t)j * n;
        double x = model->iterate.x[j];
        bool held = x == model->lower[j] || x == model->upper[j];
        hsqpf_fill(j + 1, 0, column);
        for (int e = h->start[j]; e < h->start[j + 1]; e++)
            column[h->column[e]] = b[e];
        column[j] += size * (held ? bound_penalty : slight_curvature);
    }
    if (model->has_jacobian)
        penalise_rows(model, row_penalty * size, square);
    return hsqpf_cholesky(n, square, n);
}

void hsqpf_write_full(hsqpf_model *model, const hsqpf_full_secant *secant)
{
    const double *b = suits_active_set(model, secant->sr1) ? secant->sr1 : secant->bfgs;
    hsqpf_copy(model->hessian.nonzeros, b, model->hessian.value);
}
