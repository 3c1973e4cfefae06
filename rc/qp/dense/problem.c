#include "qp/dense/problem.h"

#include "linalg/vector.h"

/* Variables are rescaled only if their columns differ by more than this, since the shape of the
 * trust region is otherwise the better guide to which minimiser is near. */
static const double HARMLESS_SPREAD = 1e3;

/* A column that is smaller still is more likely rounding than a matter of units. */
static const double LARGEST_UNIT = 1e8;

/* A row below this cannot be normalised without overflow in its bounds, and counts as zero. */
static const double NEGLIGIBLE_ROW = 1e-100;

void hsqpf_dense_problem_fields(hsqpf_fields *fields, hsqpf_dense_problem *problem,
                                const hsqpf_model *model)
{
    int n = model->n;
    SCRATCH(fields, problem, unit, n + model->m);
    SCRATCH(fields, problem, lower, n + model->m);
    SCRATCH(fields, problem, upper, n + model->m);
    SCRATCH(fields, problem, g, n);
    SCRATCH(fields, problem, size, n);
    SCRATCH(fields, problem, work, n);
}

static void normalise_rows(hsqpf_dense_problem *problem)
{
    const hsqpf_matrix *a = problem->jacobian;
    for (int i = 0; i < problem->m; i++) {
        double norm = 0;
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            norm = hsqpf_max(norm, fabs(a->value[e]) * problem->unit[a->column[e]]);
        problem->unit[problem->n + i] = norm > NEGLIGIBLE_ROW ? norm : 1;
    }
}

/* The sizes of the columns of B, relative to the largest: the square root of the diagonal entry,
 * unless an entry off the diagonal is too large for that. */
static void measure_curvature(const hsqpf_dense_problem *problem, double *norm)
{
    int n = problem->n;
    hsqpf_fill(n, 0, norm);
    if (!problem->curved)
        return;
    const hsqpf_matrix *h = &problem->model->hessian;
    const hsqpf_low_rank *low_rank = &problem->model->low_rank;
    for (int j = 0; j < n; j++) {
        int last = h->start[j + 1] - 1;
        double entry = last >= h->start[j] && h->column[last] == j ? h->value[last] : 0;
        for (int k = 0; k < low_rank->rank; k++) {
            double u = low_rank->vectors[(ptrdiff_t)k * n + j];
            entry += low_rank->sign[k] * u * u;
        }
        norm[j] = sqrt(fabs(entry) + problem->shift);
    }
    double largest =
        hsqpf_max(hsqpf_norm_max(n, norm), sqrt(hsqpf_norm_max(h->nonzeros, h->value)));
    if (largest == 0)
        return;
    double factor = 1 / largest;
    hsqpf_scale(n, factor, norm);
    for (int i = 0; i < n; i++)
        for (int e = h->start[i]; e < h->start[i + 1]; e++) {
            double size = fabs(h->value[e]) * factor * factor;
            norm[i] = hsqpf_max(norm[i], size);
            norm[h->column[e]] = hsqpf_max(norm[h->column[e]], size);
        }
}

/* Gives the columns of B and of the normalised rows, taken together, one size. */
static void equilibrate(hsqpf_dense_problem *problem)
{
    int n = problem->n;
    const hsqpf_matrix *a = problem->jacobian;
    double *norm = problem->work;
    hsqpf_fill(n, 1, problem->unit);
    normalise_rows(problem);
    measure_curvature(problem, norm);
    for (int i = 0; i < problem->m; i++) {
        double factor = 1 / problem->unit[n + i];
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            norm[a->column[e]] = hsqpf_max(norm[a->column[e]], fabs(a->value[e]) * factor);
    }
    bool spread = false;
    for (int j = 0; j < n; j++)
        spread |= norm[j] > 0 && norm[j] * HARMLESS_SPREAD < 1;
    if (!spread)
        return;
    for (int j = 0; j < n; j++)
        if (norm[j] > 0)
            problem->unit[j] = ldexp(1, ilogb(hsqpf_min(1 / norm[j], LARGEST_UNIT)));
    normalise_rows(problem);
}

void hsqpf_dense_load(hsqpf_dense_problem *problem, const hsqpf_model *model, const hsqpf_qp *qp)
{
    int n = problem->n = model->n;
    problem->m = model->m;
    problem->model = model;
    problem->jacobian = &model->jacobian;
    problem->curved = qp->curved;
    problem->elastic = qp->elastic;
    problem->shift = qp->shift;
    equilibrate(problem);
    for (int k = 0; k < n + model->m; k++) {
        double radius = k < n ? qp->radius : INFINITY;
        problem->lower[k] = hsqpf_max(qp->lower[k], -radius) / problem->unit[k];
        problem->upper[k] = hsqpf_min(qp->upper[k], radius) / problem->unit[k];
    }
    /* g is free until it is loaded. */
    double *ones = problem->size;
    hsqpf_fill(n, 1, ones);
    hsqpf_dense_curve(problem, ones, problem->g, problem->size);
    for (int j = 0; j < n; j++)
        problem->g[j] = qp->g ? qp->g[j] * problem->unit[j] : 0;
}

void hsqpf_dense_drop_objective(hsqpf_dense_problem *problem)
{
    problem->elastic = true;
    problem->curved = false;
    problem->shift = 0;
    hsqpf_fill(problem->n, 0, problem->g);
    hsqpf_fill(problem->n, 0, problem->size);
}

static double *unscale(const hsqpf_dense_problem *problem, const double *u)
{
    for (int j = 0; j < problem->n; j++)
        problem->work[j] = u[j] * problem->unit[j];
    return problem->work;
}

void hsqpf_dense_evaluate(const hsqpf_dense_problem *problem, double *u)
{
    int n = problem->n;
    if (problem->m == 0)
        return;
    hsqpf_multiply(problem->jacobian, unscale(problem, u), u + n);
    for (int k = n; k < n + problem->m; k++)
        u[k] /= problem->unit[k];
}

void hsqpf_dense_add_normal(const hsqpf_dense_problem *problem, int k, double factor, double *v,
                            double *terms)
{
    const hsqpf_matrix *a = problem->jacobian;
    int i = k - problem->n;
    if (i < 0) {
        v[k] += factor;
        return;
    }
    factor /= problem->unit[k];
    for (int e = a->start[i]; e < a->start[i + 1]; e++) {
        int j = a->column[e];
        double term = factor * a->value[e] * problem->unit[j];
        v[j] += term;
        if (terms)
            terms[j] += fabs(term);
    }
}

double hsqpf_dense_entry(const hsqpf_dense_problem *problem, int k, int j)
{
    const hsqpf_matrix *a = problem->jacobian;
    int low = a->start[k - problem->n];
    int high = a->start[k - problem->n + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (a->column[middle] == j)
            return a->value[middle] * problem->unit[j] / problem->unit[k];
        if (a->column[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

/* terms = |H| |u| */
static void bound_hessian_terms(const hsqpf_model *model, const double *u, double *terms)
{
    const hsqpf_matrix *h = &model->hessian;
    int n = model->n;
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int e = h->start[i]; e < h->start[i + 1]; e++) {
            int j = h->column[e];
            sum += fabs(h->value[e] * u[j]);
            if (j < i)
                terms[j] += fabs(h->value[e] * u[i]);
        }
        terms[i] = sum;
    }
    for (int k = 0; k < model->low_rank.rank; k++) {
        const double *vector = model->low_rank.vectors + (ptrdiff_t)k * n;
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += fabs(vector[j] * u[j]);
        for (int j = 0; j < n; j++)
            terms[j] += sum * fabs(vector[j]);
    }
}

static void multiply_hessian(const hsqpf_model *model, const double *u, double *v)
{
    int n = model->n;
    hsqpf_multiply_symmetric(&model->hessian, u, v);
    for (int k = 0; k < model->low_rank.rank; k++) {
        const double *vector = model->low_rank.vectors + (ptrdiff_t)k * n;
        hsqpf_axpy(n, model->low_rank.sign[k] * hsqpf_dot(n, vector, u), vector, v);
    }
}

void hsqpf_dense_curve(const hsqpf_dense_problem *problem, const double *u, double *v,
                       double *terms)
{
    int n = problem->n;
    const double *x = unscale(problem, u);
    bool curved = problem->curved;
    if (curved)
        multiply_hessian(problem->model, x, v);
    for (int j = 0; j < n; j++)
        v[j] = ((curved ? v[j] : 0) + problem->shift * x[j]) * problem->unit[j];
    if (!terms)
        return;
    if (curved)
        bound_hessian_terms(problem->model, x, terms);
    for (int j = 0; j < n; j++)
        terms[j] = ((curved ? terms[j] : 0) + problem->shift * fabs(x[j])) * problem->unit[j];
}
