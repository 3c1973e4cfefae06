#include "bench/verdict.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double violation, error;
} residuals;

/* Over the Jacobian's entries J_ij in one row or column. */
typedef struct {
    double terms;   /* the sum of |J_ij x_j| in a row, and of |J_ij y_i| in a column */
    double largest; /* in a row: the largest |J_ij| */
    double sum;     /* in a column: the sum of J_ij y_i */
} line;

/* Relative to the bound, with room for rounding in a value that adds up such terms. */
static double violation(const hsqpf_nl *nl, int k, double value, double terms)
{
    double bound = fmin(fmax(value, nl->lower[k]), nl->upper[k]);
    return fabs(value - bound) / fmax(fmax(1, fabs(bound)), 1e-6 * terms);
}

/* A multiplier must be small against `scale`, or near its bound, or unable to move f. */
static double complementarity(const hsqpf_nl *nl, int k, double value, double y, double scale)
{
    double bound = y < 0 ? nl->lower[k] : nl->upper[k];
    if (fabs(bound) >= HSQPF_INFINITY)
        return fabs(y) / scale;
    double distance = fmax(0, y < 0 ? value - bound : bound - value);
    return fmin(fmin(fabs(y) / scale, distance / fmax(1, fabs(bound))),
                fabs(y) * distance / fmax(1, fabs(nl->f)));
}

/* The multipliers of the variables' bounds are whatever is left of the Lagrangian's gradient. */
static residuals measure(const hsqpf_nl *nl, double sigma, line *columns, line *rows)
{
    const double *y = nl->y + nl->n;
    for (int k = 0; k < nl->jac_nonzeros; k++) {
        int i = nl->jac_rows[k], j = nl->jac_columns[k];
        rows[i].terms += fabs(nl->v[k] * nl->x[j]);
        rows[i].largest = fmax(rows[i].largest, fabs(nl->v[k]));
        columns[j].terms += fabs(nl->v[k] * y[i]);
        columns[j].sum += nl->v[k] * y[i];
    }
    double steepest = 1;
    for (int j = 0; j < nl->n; j++)
        steepest = fmax(steepest, fabs(nl->g[j]));

    residuals r = {0};
    for (int i = 0, k = nl->n; i < nl->m; i++, k++) {
        double scale = steepest / fmax(1, rows[i].largest);
        r.violation = fmax(r.violation, violation(nl, k, nl->c[i], rows[i].terms));
        if (nl->lower[k] < nl->upper[k])
            r.error = fmax(r.error, complementarity(nl, k, nl->c[i], y[i], scale));
    }
    for (int j = 0; j < nl->n; j++) {
        /* Huge multipliers that cancel buy room for their rounding, and no more. */
        double terms = fmax(fmin(columns[j].terms, 100 * steepest), 1e-8 * columns[j].terms);
        double scale = fmax(1, fmax(fabs(nl->g[j]), terms));
        double z = -(sigma * nl->g[j] + columns[j].sum);
        r.violation = fmax(r.violation, violation(nl, j, nl->x[j], 0));
        r.error =
            isfinite(z) ? fmax(r.error, complementarity(nl, j, nl->x[j], z, scale)) : INFINITY;
    }
    return r;
}

static residuals evaluate(hsqpf_nl *nl, double sigma)
{
    hsqpf_solver asker = {.options.jacobian = HSQPF_SPARSE};
    hsqpf_nl_counts counts = nl->counts;
    hsqpf_nl_answer(nl, &asker, HSQPF_VALUES);
    hsqpf_nl_answer(nl, &asker, HSQPF_GRADIENT);
    nl->counts = counts;

    residuals r = {INFINITY, INFINITY};
    line *lines = calloc((size_t)nl->n + nl->m, sizeof *lines);
    if (lines && asker.reply == HSQPF_OK)
        r = measure(nl, sigma, lines, lines + nl->n);
    free(lines);
    return r;
}

/* The outcomes to which the command gives one of AMPL's codes for success. */
static bool claims_success(const hsqpf_solver *s)
{
    bool nearly = s->status == HSQPF_PRECISION_LIMITED || s->status == HSQPF_DEGENERATE;
    return s->status == HSQPF_OPTIMAL ||
           (nearly && s->info.violation <= 1e-6 && s->info.error <= 1e-3);
}

static bool passes(residuals r, double gap, double slack)
{
    return r.violation <= 1e-6 * slack && (r.error <= 1e-5 * slack || gap <= 1e-6 * slack);
}

hsqpf_verdict hsqpf_judge(hsqpf_nl *nl, const hsqpf_solver *s, double known_objective)
{
    if (!claims_success(s))
        return HSQPF_UNSOLVED;
    residuals r = evaluate(nl, s->options.maximize == HSQPF_YES ? -1 : 1);
    double gap = fabs(nl->f - known_objective) / fmax(1, fabs(nl->f));
    if (passes(r, gap, 1))
        return HSQPF_SOLVED;
    return passes(r, gap, 100) ? HSQPF_UNSOLVED : HSQPF_FALSE_CLAIM;
}
