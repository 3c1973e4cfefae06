/* How far a point is from feasibility and from the first-order conditions, measured from the
 * model's own values and derivatives. No solver shares this code. */
#ifndef HSQPF_BENCH_RESIDUALS_H
#define HSQPF_BENCH_RESIDUALS_H

/* Of the problem to minimise sense * f. */
typedef struct {
    int n, m;
    const double *lower, *upper; /* n+m */
    const double *x, *c, *g;
    double f, sense;
    const double *y; /* m: the multipliers of sense * f + y'c */
    int nonzeros;
    const int *rows, *columns;
    const double *jacobian;
} hsqpf_judged_point;

typedef struct {
    double violation; /* relative to the bound */
    double error;     /* of stationarity and complementarity, relative to the gradient */
} hsqpf_residuals;

/* The multipliers of the variables' bounds are whatever y leaves of the Lagrangian's gradient.
 * Both results are infinite if memory runs out. */
hsqpf_residuals hsqpf_measure(const hsqpf_judged_point *p);

#endif
