/* Hock and Schittkowski's problem 71, and the solvers that are timed on it:
 *
 *     minimise    x0 x3 (x0 + x1 + x2) + x2
 *     subject to  x0 x1 x2 x3 >= 25,    x0^2 + x1^2 + x2^2 + x3^2 = 40,    1 <= x <= 5. */
#ifndef TINY_HS71_H
#define TINY_HS71_H

#include <stdbool.h>

enum { HS71_N = 4, HS71_M = 2 };

/* Every solver's tolerance. */
#define HS71_TOLERANCE 1e-6

extern const double hs71_lower[HS71_N + HS71_M], hs71_upper[HS71_N + HS71_M];
extern const double hs71_start[HS71_N];

/* Calls of hs71_objective() so far. */
extern long hs71_values;

double hs71_objective(const double *x);
void hs71_gradient(const double *x, double *g);
void hs71_constraints(const double *x, double *c);

/* By columns; of the Hessian, the lower triangle alone. */
void hs71_jacobian(const double *x, double *jacobian);
void hs71_hessian(const double *x, double sigma, const double *y, double *hessian);

/* Each solves the problem `count` times from the start, leaves the last solution in x, and says
 * whether every solve claimed success. The peers are set up once; hsqpf starts afresh each time. */
bool repeat_hsqpf(int count, double *x);
bool repeat_ipopt(int count, double *x);
bool repeat_slsqp(int count, double *x);
bool repeat_tight_slsqp(int count, double *x);

#endif
