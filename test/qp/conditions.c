/* Optimality conditions of the subproblem, on full matrices and with no code from any engine. */
#include <stdlib.h>

#include "linalg/vector.h"
#include "qp/random_qp.h"
#include "support/suite.h"

/* A constraint this near its bound, relative to its terms, is active. */
static const double ACTIVE = 1e-8;

static double *zeros(int rows, int columns)
{
    double *matrix = calloc((size_t)rows * (size_t)columns + 1, sizeof *matrix);
    REQUIRE(matrix, "out of memory");
    return matrix;
}

static double *full_hessian(const test_qp *t)
{
    int n = t->model.n;
    const hsqpf_matrix *h = &t->model.hessian;
    const hsqpf_low_rank *low_rank = &t->model.low_rank;
    double *b = zeros(n, n);
    for (int i = 0; i < n && t->qp.curved; i++)
        for (int e = h->start[i]; e < h->start[i + 1]; e++)
            b[i * n + h->column[e]] = b[h->column[e] * n + i] = h->value[e];
    for (int i = 0; i < n; i++) {
        b[i * n + i] += t->qp.shift;
        for (int k = 0; k < low_rank->rank && t->qp.curved; k++) {
            const double *u = low_rank->vectors + (ptrdiff_t)k * n;
            hsqpf_axpy(n, low_rank->sign[k] * u[i], u, b + (ptrdiff_t)i * n);
        }
    }
    return b;
}

typedef struct {
    double value, lower, upper;
    double size; /* of its terms */
} constraint;

/* Each variable counts as large as the largest, measured in their typical sizes. */
static double reach(const test_qp *t, const double *s)
{
    double largest = 1;
    for (int j = 0; j < t->model.n; j++)
        largest = hsqpf_max(largest, fabs(s[j]) / t->typical[j]);
    return largest;
}

static constraint constraint_at(const test_qp *t, const double *s, int k)
{
    const hsqpf_qp *qp = &t->qp;
    const hsqpf_matrix *a = &t->model.jacobian;
    int i = k - t->model.n;
    if (i < 0)
        return (constraint){s[k], hsqpf_max(qp->lower[k], -qp->radius),
                            hsqpf_min(qp->upper[k], qp->radius), reach(t, s) * t->typical[k]};
    constraint row = {0, qp->lower[k], qp->upper[k], 1e-100};
    for (int e = a->start[i]; e < a->start[i + 1]; e++) {
        row.value += a->value[e] * s[a->column[e]];
        row.size += fabs(a->value[e]) * t->typical[a->column[e]];
    }
    row.size *= reach(t, s);
    return row;
}

double random_qp_violation(const test_qp *t, const double *s)
{
    double sum = 0;
    for (int i = 0; i < t->model.m; i++) {
        constraint row = constraint_at(t, s, t->model.n + i);
        sum += hsqpf_excess(row.value, row.lower, row.upper);
    }
    return sum;
}

double random_qp_objective(const test_qp *t, const double *s)
{
    int n = t->model.n;
    double *b = full_hessian(t);
    double sum = t->qp.elastic ? random_qp_violation(t, s) : 0;
    for (int j = 0; j < n; j++)
        sum += s[j] * ((t->qp.g ? t->qp.g[j] : 0) + hsqpf_dot(n, b + (ptrdiff_t)j * n, s) / 2);
    free(b);
    return sum;
}

/* The Lagrangian's gradient. Returns the size of its terms, in the variables' typical sizes. */
static double lagrangian_gradient(const test_qp *t, double *gradient)
{
    int n = t->model.n;
    const hsqpf_matrix *a = &t->model.jacobian;
    const double *s = t->solution.s;
    double *b = full_hessian(t);
    double size = 1e-100;
    double far = reach(t, s);
    for (int j = 0; j < n; j++) {
        gradient[j] = t->qp.g ? t->qp.g[j] : 0;
        size = hsqpf_max(size, fabs(gradient[j]) * t->typical[j]);
        for (int k = 0; k < n; k++) {
            gradient[j] += b[j * n + k] * s[k];
            size = hsqpf_max(size, fabs(b[j * n + k]) * far * t->typical[k] * t->typical[j]);
        }
    }
    for (int i = 0; i < t->model.m; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            double term = a->value[e] * t->solution.y[i];
            gradient[a->column[e]] += term;
            size = hsqpf_max(size, fabs(term) * t->typical[a->column[e]]);
        }
    free(b);
    return size;
}

/* How far (value, y) is from the graph of the subdifferential of weight * dist(value, bounds).
 * `force` is what a unit of y does to the gradient. */
static double complementarity(constraint c, double y, double weight, double force)
{
    double above = (c.value - c.upper) / c.size;
    double below = (c.lower - c.value) / c.size;
    double error = hsqpf_max(0, (fabs(y) - weight) * force);
    error = hsqpf_max(error, hsqpf_min(y * force, -above));
    error = hsqpf_max(error, hsqpf_min(-y * force, -below));
    error = hsqpf_max(error, isinf(weight) ? above : hsqpf_min((weight - y) * force, above));
    return hsqpf_max(error, isinf(weight) ? below : hsqpf_min((weight + y) * force, below));
}

double random_qp_first_order_error(const test_qp *t)
{
    int n = t->model.n;
    const double *s = t->solution.s;
    double *gradient = zeros(n, 1);
    double size = lagrangian_gradient(t, gradient);
    double error = 0;
    for (int k = 0; k < n + t->model.m; k++) {
        constraint c = constraint_at(t, s, k);
        double y = k < n ? -gradient[k] : t->solution.y[k - n];
        double weight = k >= n && t->qp.elastic ? 1 : INFINITY;
        error = hsqpf_max(error, complementarity(c, y, weight, c.size / reach(t, s) / size));
        if (!isfinite(y) || (k < n && !(c.lower <= c.value && c.value <= c.upper)))
            error = INFINITY;
    }
    free(gradient);
    return error;
}

/* P = P - v v'/v'v for v = P a, unless a is in the null space of P already. */
static void project_out(int n, double *projector, const double *normal)
{
    double *v = zeros(n, 1);
    for (int j = 0; j < n; j++)
        v[j] = hsqpf_dot(n, projector + (ptrdiff_t)j * n, normal);
    double square = hsqpf_dot(n, v, v);
    for (int j = 0; j < n && square > 1e-18 * hsqpf_dot(n, normal, normal); j++)
        hsqpf_axpy(n, -v[j] / square, v, projector + (ptrdiff_t)j * n);
    free(v);
}

/* Onto the null space of the active constraints, in the variables' typical sizes. */
static double *active_projector(const test_qp *t)
{
    int n = t->model.n;
    const hsqpf_matrix *a = &t->model.jacobian;
    double *projector = zeros(n, n);
    double *normal = zeros(n, 1);
    for (int j = 0; j < n; j++)
        projector[j * n + j] = 1;
    for (int k = 0; k < n + t->model.m; k++) {
        constraint c = constraint_at(t, t->solution.s, k);
        if (hsqpf_min(fabs(c.value - c.lower), fabs(c.value - c.upper)) > ACTIVE * c.size)
            continue;
        for (int j = 0; j < n; j++)
            normal[j] = j == k;
        for (int e = k < n ? 0 : a->start[k - n]; k >= n && e < a->start[k - n + 1]; e++)
            normal[a->column[e]] = a->value[e] * t->typical[a->column[e]];
        project_out(n, projector, normal);
    }
    free(normal);
    return projector;
}

/* Returns A B', and frees B. */
static double *apply(int n, const double *a, double *b)
{
    double *product = zeros(n, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            product[i * n + j] = hsqpf_dot(n, a + (ptrdiff_t)i * n, b + (ptrdiff_t)j * n);
    free(b);
    return product;
}

bool random_qp_is_second_order(const test_qp *t, double tolerance)
{
    int n = t->model.n;
    double *b = full_hessian(t);
    for (int e = 0; e < n * n; e++)
        b[e] *= t->typical[e / n] * t->typical[e % n];
    double shift = tolerance * hsqpf_norm_max((int64_t)n * n, b) + 1e-100;
    double *projector = active_projector(t);
    b = apply(n, projector, apply(n, projector, b));
    bool definite = true;
    for (int j = 0; j < n && definite; j++) {
        const double *row = b + (ptrdiff_t)j * n;
        double pivot = row[j] + shift;
        definite = pivot > 0;
        for (int i = j + 1; i < n && definite; i++)
            hsqpf_axpy(n, -row[i] / pivot, row, b + (ptrdiff_t)i * n);
    }
    free(projector);
    free(b);
    return definite;
}
