#include "model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ranks.h"

#define PI 3.14159265358979323846
#define CONTROL_COST 1e-4
#define LEAST_CONTROL (-20.0)
#define MOST_CONTROL 30.0
#define MOST_STATE 0.5

enum {
    LARGEST_SIZE = 26754, /* n + m = 3 N^2 must fit an int */
    LONGEST_ROW = 6       /* of J: a state, its four neighbours and a control */
};

int control_read_arguments(int argc, char **argv, int *size, bool *state_bounded)
{
    char *end = NULL;
    long number = argc > 1 ? strtol(argv[1], &end, 10) : 0;
    if (number < 1 || number > LARGEST_SIZE || *end) {
        if (ranks_self() == 0)
            (void)fprintf(stderr,
                          "usage: %s N [state] [name=value ...]\n"
                          "N, the number of nodes on a side, is a whole number from 1 to %d\n",
                          argv[0], LARGEST_SIZE);
        return 0;
    }
    *size = (int)number;
    *state_bounded = argc > 2 && strcmp(argv[2], "state") == 0;
    return *state_bounded ? 3 : 2;
}

bool control_create(control_model *model, int size, bool state_bounded)
{
    strip part = strip_of_this_rank(size);
    int nodes = strip_rows(part) * size;
    double h = 1.0 / (size + 1);
    *model = (control_model){.part = part,
                             .nodes = nodes,
                             .h = h,
                             .state_bounded = state_bounded,
                             .target = calloc((size_t)nodes + 1, sizeof(double)),
                             .before = calloc(size, sizeof(double)),
                             .after = calloc(size, sizeof(double))};
    if (!model->target || !model->before || !model->after)
        return false;
    for (int i = part.first, k = 0; i <= part.last; i++)
        for (int j = 1; j <= size; j++)
            model->target[k++] = sin(2 * PI * i * h) * sin(PI * j * h);
    return true;
}

void control_destroy(control_model *model)
{
    free(model->target);
    free(model->before);
    free(model->after);
}

void control_bounds(const control_model *model, double *lower, double *upper)
{
    int m = model->nodes;
    for (int k = 0; k < m; k++) {
        lower[k] = -INFINITY;
        upper[k] = model->state_bounded ? MOST_STATE : INFINITY;
        lower[m + k] = LEAST_CONTROL;
        upper[m + k] = MOST_CONTROL;
        lower[2 * m + k] = upper[2 * m + k] = 0;
    }
}

double control_objective(const control_model *model, const double *x)
{
    const double *q = x + model->nodes;
    double sum = 0;
    for (int k = 0; k < model->nodes; k++) {
        double miss = x[k] - model->target[k];
        sum += miss * miss + CONTROL_COST * q[k] * q[k];
    }
    ranks_add(&sum, 1);
    return model->h * model->h * sum / 2;
}

void control_gradient(const control_model *model, const double *x, double *g)
{
    int m = model->nodes;
    double area = model->h * model->h;
    for (int k = 0; k < m; k++) {
        g[k] = area * (x[k] - model->target[k]);
        g[m + k] = area * CONTROL_COST * x[m + k];
    }
}

/* v = (-Laplacian + factor w^2) u */
static void diffuse(const control_model *model, double factor, const double *w, const double *u,
                    double *v)
{
    int size = model->part.size;
    int last = model->nodes - size; /* where the last row starts */
    if (last < 0)
        return;
    double stiffness = 1 / (model->h * model->h);
    strip_exchange(model->part, u, u + last, model->before, model->after);
    for (int start = 0; start <= last; start += size) {
        const double *before = start > 0 ? u + start - size : model->before;
        const double *after = start < last ? u + start + size : model->after;
        double left = 0;
        double here = u[start];
        for (int j = 0, k = start; j < size; j++, k++) {
            double right = j + 1 < size ? u[k + 1] : 0;
            v[k] = stiffness * (4 * here - (left + right) - (before[j] + after[j])) +
                   factor * w[k] * w[k] * here;
            left = here;
            here = right;
        }
    }
}

void control_constraints(const control_model *model, const double *x, double *c)
{
    diffuse(model, 1, x, x, c);
    for (int k = 0; k < model->nodes; k++)
        c[k] -= x[model->nodes + k];
}

void control_jacobian_times(const control_model *model, const double *x, const double *u, double *v)
{
    diffuse(model, 3, x, u, v);
    for (int k = 0; k < model->nodes; k++)
        v[k] -= u[model->nodes + k];
}

void control_transpose_times(const control_model *model, const double *x, const double *u,
                             double *v)
{
    diffuse(model, 3, x, u, v);
    for (int k = 0; k < model->nodes; k++)
        v[model->nodes + k] = -u[k];
}

/* Entry k of the diagonal of H. */
static inline double curvature(const control_model *model, const double *x, double sigma,
                               const double *y, int k)
{
    double weight = sigma * model->h * model->h;
    return k < model->nodes ? weight + 6 * y[k] * x[k] : weight * CONTROL_COST;
}

void control_hessian_times(const control_model *model, const double *x, double sigma,
                           const double *y, const double *u, double *v)
{
    for (int k = 0; k < 2 * model->nodes; k++)
        v[k] = curvature(model, x, sigma, y, k) * u[k];
}

void control_hessian_pattern(const control_model *model, int *rows, int *columns)
{
    for (int k = 0; k < 2 * model->nodes; k++)
        rows[k] = columns[k] = k;
}

void control_sparse_hessian(const control_model *model, const double *x, double sigma,
                            const double *y, double *values)
{
    for (int k = 0; k < 2 * model->nodes; k++)
        values[k] = curvature(model, x, sigma, y, k);
}

void control_dense_hessian(const control_model *model, const double *x, double sigma,
                           const double *y, double *matrix)
{
    size_t n = 2 * (size_t)model->nodes;
    memset(matrix, 0, n * n * sizeof *matrix);
    for (int k = 0; k < 2 * model->nodes; k++)
        matrix[k * (n + 1)] = curvature(model, x, sigma, y, k);
}

/* Lists the columns of row k of J, and returns their number. */
static int row_pattern(const control_model *model, int k, int *columns)
{
    int size = model->part.size;
    int count = 0;
    if (k >= size)
        columns[count++] = k - size;
    if (k % size > 0)
        columns[count++] = k - 1;
    columns[count++] = k;
    if (k % size < size - 1)
        columns[count++] = k + 1;
    if (k + size < model->nodes)
        columns[count++] = k + size;
    columns[count++] = model->nodes + k;
    return count;
}

static double jacobian_entry(const control_model *model, const double *x, int row, int column)
{
    double stiffness = 1 / (model->h * model->h);
    if (column == row)
        return 4 * stiffness + 3 * x[row] * x[row];
    return column < model->nodes ? -stiffness : -1;
}

int64_t control_jacobian_nonzeros(const control_model *model)
{
    return LONGEST_ROW * (int64_t)model->nodes - 4 * (int64_t)model->part.size;
}

void control_jacobian_pattern(const control_model *model, int *rows, int *columns)
{
    for (int k = 0; k < model->nodes; k++) {
        int count = row_pattern(model, k, columns);
        columns += count;
        while (count-- > 0)
            *rows++ = k;
    }
}

void control_sparse_jacobian(const control_model *model, const double *x, double *values)
{
    int columns[LONGEST_ROW];
    for (int k = 0; k < model->nodes; k++)
        for (int e = 0, count = row_pattern(model, k, columns); e < count; e++)
            *values++ = jacobian_entry(model, x, k, columns[e]);
}

void control_dense_jacobian(const control_model *model, const double *x, double *matrix)
{
    size_t m = model->nodes;
    int columns[LONGEST_ROW];
    memset(matrix, 0, 2 * m * m * sizeof *matrix);
    for (int k = 0; k < model->nodes; k++)
        for (int e = 0, count = row_pattern(model, k, columns); e < count; e++)
            matrix[k + m * columns[e]] = jacobian_entry(model, x, k, columns[e]);
}
