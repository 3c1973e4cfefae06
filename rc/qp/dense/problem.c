#include "qp/dense/problem.h"

#include "linalg/vector.h"

/* Variables are rescaled only if their columns differ by more than this, since the shape of the
 * trust region is otherwise the better guide to which minimiser is near. */
static const double harmless_spread = 1e3;

/* A column that is smaller still is more likely rounding than a matter of units. */
static const double largest_unit = 1e8;

/* A row below this cannot be normalised without overflow in its bounds, and counts as zero. */
static const double negligible_row = 1e-100;

void hsqpf_dense_problem_fields(hsqpf_fields *fields, hsqpf_dense_problem *problem,
                                const hsqpf_model *model)
{
    int n = model->n;
    SCRATCH(fields, problem, unit, n + model->m);
    SCRATCH(fields, problem, lower, n + model->m);
    SCRATCH(fields, problem, upper, n + model->m);
    SCRATCH(fields, problem, g, n);
    SCRATCH(fields, problem, a.value, model->jacobian.nonzeros);
    SCRATCH(fields, problem, b, (int64_t)n * n);
    SCRATCH(fields, problem, first, n);
    SCRATCH(fields, problem, end, n);
    SCRATCH(fields, problem, size, n);
    SCRATCH(fields, problem, work, n);
}

static void normalise_rows(hsqpf_dense_problem *problem)
{
    hsqpf_matrix *a = &problem->a;
    const double *given = problem->model->jacobian.value;
    for (int i = 0; i < problem->m; i++) {
        int count = a->start[i + 1] - a->start[i];
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            a->value[e] = given[e] * problem->unit[a->column[e]];
        double norm = hsqpf_row_norm(a, i);
        problem->unit[problem->n + i] = norm > negligible_row ? norm : 1;
        hsqpf_scale(count, 1 / problem->unit[problem->n + i], a->value + a->start[i]);
    }
}

static double *column_of_b(const hsqpf_dense_problem *problem, int j)
{
    return problem->b + (ptrdiff_t)j * problem->n;
}

static void find_bands(hsqpf_dense_problem *problem)
{
    int n = problem->n;
    const hsqpf_matrix *h = &problem->model->hessian;
    bool full = problem->curved && problem->model->low_rank.rank > 0;
    for (int i = 0; i < n; i++) {
        problem->first[i] = full ? 0 : i;
        problem->end[i] = full ? n : i + 1;
        if (full || !problem->curved || h->start[i] == h->start[i + 1])
            continue;
        problem->first[i] = h->column[h->start[i]];
        for (int e = h->start[i]; e < h->start[i + 1]; e++)
            problem->end[h->column[e]] = i + 1;
    }
}

static void assemble(hsqpf_dense_problem *problem, double shift)
{
    int n = problem->n;
    const hsqpf_matrix *h = &problem->model->hessian;
    const hsqpf_low_rank *low_rank = &problem->model->low_rank;
    find_bands(problem);
    for (int i = 0; i < n; i++) {
        double *column = column_of_b(problem, i);
        hsqpf_fill(problem->end[i] - problem->first[i], 0, column + problem->first[i]);
        for (int e = problem->curved ? h->start[i] : 0; problem->curved && e < h->start[i + 1]; e++)
            column[h->column[e]] = column_of_b(problem, h->column[e])[i] = h->value[e];
        column[i] += shift;
    }
    for (int k = 0; problem->curved && k < low_rank->rank; k++) {
        const double *u = low_rank->vectors + (ptrdiff_t)k * n;
        for (int j = 0; j < n; j++)
            hsqpf_axpy(n, low_rank->sign[k] * u[j], u, column_of_b(problem, j));
    }
}

/* The sizes of the columns of B, relative to the largest: the square root of the diagonal entry,
 * unless an entry off the diagonal is too large for that. */
static void measure_curvature(const hsqpf_dense_problem *problem, double *norm)
{
    int n = problem->n;
    for (int j = 0; j < n; j++)
        norm[j] = problem->curved ? hsqpf_norm_max(problem->end[j] - problem->first[j],
                                                   column_of_b(problem, j) + problem->first[j])
                                  : 0;
    double largest = hsqpf_norm_max(n, norm);
    for (int j = 0; j < n && largest > 0; j++)
        norm[j] = hsqpf_max(norm[j] / largest, sqrt(fabs(column_of_b(problem, j)[j]) / largest));
}

static void scale_objective(hsqpf_dense_problem *problem, const double *g)
{
    const double *unit = problem->unit;
    for (int j = 0; j < problem->n; j++) {
        double *column = column_of_b(problem, j);
        double size = 0;
        for (int i = problem->first[j]; i < problem->end[j]; i++) {
            column[i] *= unit[i] * unit[j];
            size += fabs(column[i]);
        }
        problem->size[j] = size;
        problem->g[j] = g ? g[j] * unit[j] : 0;
    }
}

/* Gives the columns of B and of the normalised rows, taken together, one size. */
static void equilibrate(hsqpf_dense_problem *problem)
{
    int n = problem->n;
    const hsqpf_matrix *a = &problem->a;
    double *norm = problem->work;
    hsqpf_fill(n, 1, problem->unit);
    normalise_rows(problem);
    measure_curvature(problem, norm);
    for (int e = 0; e < a->nonzeros; e++)
        norm[a->column[e]] = hsqpf_max(norm[a->column[e]], fabs(a->value[e]));
    bool spread = false;
    for (int j = 0; j < n; j++)
        spread |= norm[j] > 0 && norm[j] * harmless_spread < 1;
    if (!spread)
        return;
    for (int j = 0; j < n; j++)
        if (norm[j] > 0)
            problem->unit[j] = ldexp(1, ilogb(hsqpf_min(1 / norm[j], largest_unit)));
    normalise_rows(problem);
}

void hsqpf_dense_load(hsqpf_dense_problem *problem, const hsqpf_model *model, const hsqpf_qp *qp)
{
    int n = problem->n = model->n;
    problem->m = model->m;
    problem->model = model;
    double *normals = problem->a.value;
    problem->a = model->jacobian;
    problem->a.value = normals;
    problem->curved = qp->curved;
    problem->elastic = qp->elastic;
    assemble(problem, qp->shift);
    equilibrate(problem);
    scale_objective(problem, qp->g);
    for (int k = 0; k < n + model->m; k++) {
        double radius = k < n ? qp->radius : INFINITY;
        problem->lower[k] = hsqpf_max(qp->lower[k], -radius) / problem->unit[k];
        problem->upper[k] = hsqpf_min(qp->upper[k], radius) / problem->unit[k];
    }
}

void hsqpf_dense_drop_objective(hsqpf_dense_problem *problem)
{
    problem->elastic = true;
    problem->curved = false;
    assemble(problem, 0);
    scale_objective(problem, NULL);
}

/* v += factor column and terms += |factor column|, in twos for vector instructions. */
static void add_with_terms(int count, double factor, const double *restrict column,
                           double *restrict v, double *restrict terms)
{
    int k = 0;
    for (; k + 2 <= count; k += 2)
        for (int lane = 0; lane < 2; lane++) {
            v[k + lane] += factor * column[k + lane];
            terms[k + lane] += fabs(factor * column[k + lane]);
        }
    if (k < count) {
        v[k] += factor * column[k];
        terms[k] += fabs(factor * column[k]);
    }
}

/* Likewise for the entries from `first` on, and with terms optional. */
static void add_band(int count, double factor, const double *band, int first, double *v,
                     double *terms)
{
    if (terms)
        add_with_terms(count, factor, band, v + first, terms + first);
    else
        hsqpf_axpy(count, factor, band, v + first);
}

/* Whether the entries from `first` on lie in neighbouring columns, as in a full matrix. */
static bool is_band(const hsqpf_matrix *a, int first, int count)
{
    return count > 0 && a->column[first + count - 1] - a->column[first] == count - 1;
}

void hsqpf_dense_evaluate(const hsqpf_dense_problem *problem, double *u)
{
    const hsqpf_matrix *a = &problem->a;
    for (int i = 0; i < problem->m; i++) {
        int first = a->start[i];
        int count = a->start[i + 1] - first;
        double sum = 0;
        if (is_band(a, first, count))
            sum = hsqpf_dot(count, a->value + first, u + a->column[first]);
        else
            for (int e = first; e < first + count; e++)
                sum += a->value[e] * u[a->column[e]];
        u[problem->n + i] = sum;
    }
}

void hsqpf_dense_add_normal(const hsqpf_dense_problem *problem, int k, double factor, double *v,
                            double *terms)
{
    const hsqpf_matrix *a = &problem->a;
    if (k < problem->n) {
        v[k] += factor;
        return;
    }
    int first = a->start[k - problem->n];
    int count = a->start[k - problem->n + 1] - first;
    if (is_band(a, first, count)) {
        add_band(count, factor, a->value + first, a->column[first], v, terms);
        return;
    }
    for (int e = first; e < first + count; e++) {
        v[a->column[e]] += factor * a->value[e];
        if (terms)
            terms[a->column[e]] += fabs(factor * a->value[e]);
    }
}

double hsqpf_dense_entry(const hsqpf_dense_problem *problem, int k, int j)
{
    const hsqpf_matrix *a = &problem->a;
    int low = a->start[k - problem->n];
    int high = a->start[k - problem->n + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (a->column[middle] == j)
            return a->value[middle];
        if (a->column[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

void hsqpf_dense_curve(const hsqpf_dense_problem *problem, const double *u, double *v,
                       double *terms)
{
    hsqpf_fill(problem->n, 0, v);
    if (terms)
        hsqpf_fill(problem->n, 0, terms);
    for (int j = 0; j < problem->n; j++) {
        if (u[j] == 0)
            continue;
        int first = problem->first[j];
        add_band(problem->end[j] - first, u[j], column_of_b(problem, j) + first, first, v, terms);
    }
}
