#include "residuals.h"

#include <math.h>
#include <stdlib.h>

static const double absent_bound = 1e20;

/* A row is excused for rounding as if its bound were this share of the terms that it adds up. */
static const double row_rounding = 1e-6;

/* Terms of the Lagrangian's gradient widen its tolerance until they are this many times the largest
 * entry of g. Beyond that, huge multipliers that cancel buy room for their rounding, and no more.
 */
static const double honest_terms = 100, column_rounding = 1e-8;

/* Over the Jacobian's entries J_ij in one row or column. */
typedef struct {
    double terms;   /* the sum of |J_ij x_j| in a row, and of |J_ij y_i| in a column */
    double largest; /* in a row: the largest |J_ij| */
    double sum;     /* in a column: the sum of J_ij y_i */
} line;

static double violation(const hsqpf_judged_point *p, int k, double value, double terms)
{
    if (!isfinite(value))
        return INFINITY;
    double bound = fmin(fmax(value, p->lower[k]), p->upper[k]);
    return fabs(value - bound) / fmax(fmax(1, fabs(bound)), row_rounding * terms);
}

/* A multiplier must be small against `scale`, or near its bound, or unable to move f. */
static double complementarity(const hsqpf_judged_point *p, int k, double value, double y,
                              double scale)
{
    if (!isfinite(y))
        return INFINITY;
    double bound = y < 0 ? p->lower[k] : p->upper[k];
    if (fabs(bound) >= absent_bound)
        return fabs(y) / scale;
    double distance = fmax(0, y < 0 ? value - bound : bound - value);
    return fmin(fmin(fabs(y) / scale, distance / fmax(1, fabs(bound))),
                fabs(y) * distance / fmax(1, fabs(p->f)));
}

static void add_up(const hsqpf_judged_point *p, line *columns, line *rows)
{
    for (int k = 0; k < p->nonzeros; k++) {
        int i = p->rows[k], j = p->columns[k];
        double entry = p->jacobian[k];
        rows[i].terms += fabs(entry * p->x[j]);
        rows[i].largest = fmax(rows[i].largest, fabs(entry));
        columns[j].terms += fabs(entry * p->y[i]);
        columns[j].sum += entry * p->y[i];
    }
}

hsqpf_residuals hsqpf_measure(const hsqpf_judged_point *p)
{
    line *columns = calloc((size_t)p->n + p->m, sizeof *columns);
    if (!columns)
        return (hsqpf_residuals){INFINITY, INFINITY};
    line *rows = columns + p->n;
    add_up(p, columns, rows);
    double steepest = 1;
    for (int j = 0; j < p->n; j++)
        steepest = fmax(steepest, fabs(p->g[j]));

    hsqpf_residuals r = {0};
    for (int i = 0, k = p->n; i < p->m; i++, k++) {
        double scale = steepest / fmax(1, rows[i].largest);
        r.violation = fmax(r.violation, violation(p, k, p->c[i], rows[i].terms));
        if (p->lower[k] < p->upper[k])
            r.error = fmax(r.error, complementarity(p, k, p->c[i], p->y[i], scale));
    }
    for (int j = 0; j < p->n; j++) {
        double terms = columns[j].terms;
        terms = fmax(fmin(terms, honest_terms * steepest), column_rounding * terms);
        double scale = fmax(1, fmax(fabs(p->g[j]), terms));
        double z = -(p->sense * p->g[j] + columns[j].sum);
        r.violation = fmax(r.violation, violation(p, j, p->x[j], 0));
        r.error = fmax(r.error, complementarity(p, j, p->x[j], z, scale));
    }
    free(columns);
    return r;
}
