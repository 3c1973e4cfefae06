#include "hs71.h"

#include <math.h>

const double hs71_lower[] = {1, 1, 1, 1, 25, 40};
const double hs71_upper[] = {5, 5, 5, 5, INFINITY, 40};
const double hs71_start[] = {1, 5, 5, 1};

long hs71_values;

double hs71_objective(const double *x)
{
    hs71_values++;
    return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
}

void hs71_gradient(const double *x, double *g)
{
    g[0] = x[3] * (2 * x[0] + x[1] + x[2]);
    g[1] = x[0] * x[3];
    g[2] = x[0] * x[3] + 1;
    g[3] = x[0] * (x[0] + x[1] + x[2]);
}

void hs71_constraints(const double *x, double *c)
{
    c[0] = x[0] * x[1] * x[2] * x[3];
    c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
}

void hs71_jacobian(const double *x, double *jacobian)
{
    for (int j = 0; j < HS71_N; j++) {
        *jacobian++ = x[(j + 1) % HS71_N] * x[(j + 2) % HS71_N] * x[(j + 3) % HS71_N];
        *jacobian++ = 2 * x[j];
    }
}

void hs71_hessian(const double *x, double sigma, const double *y, double *hessian)
{
    double(*column)[HS71_N] = (double(*)[HS71_N])hessian;
    column[0][0] = sigma * 2 * x[3] + 2 * y[1];
    column[0][1] = sigma * x[3] + y[0] * x[2] * x[3];
    column[0][2] = sigma * x[3] + y[0] * x[1] * x[3];
    column[0][3] = sigma * (2 * x[0] + x[1] + x[2]) + y[0] * x[1] * x[2];
    column[1][2] = y[0] * x[0] * x[3];
    column[1][3] = sigma * x[0] + y[0] * x[0] * x[2];
    column[2][3] = sigma * x[0] + y[0] * x[0] * x[1];
    column[1][1] = column[2][2] = column[3][3] = 2 * y[1];
}
