#include <hsqpf.h>
#include <string.h>

#include "hs71.h"

static bool solve(double *x)
{
    hsqpf_solver s = {.n = HS71_N,
                      .m = HS71_M,
                      .options = {.jacobian = HSQPF_DENSE,
                                  .hessian = HSQPF_DENSE,
                                  .tol = HS71_TOLERANCE,
                                  .feas_tol = HS71_TOLERANCE}};
    double f = 0;
    double c[HS71_M];
    double g[HS71_N];
    double y[HS71_N + HS71_M];
    double u[HS71_N + HS71_M];
    double v[HS71_N * HS71_N] = {0};
    int status = 0;
    while ((status = hsqpf_rc(&s, hs71_lower, hs71_upper, x, y, &f, c, g, u, v, NULL)) > 0) {
        if (status == HSQPF_VALUES) {
            f = hs71_objective(x);
            hs71_constraints(x, c);
        } else if (status == HSQPF_GRADIENT) {
            hs71_gradient(x, g);
            hs71_jacobian(x, v);
        } else {
            hs71_hessian(x, s.sigma, y + HS71_N, v);
        }
    }
    return status == HSQPF_OPTIMAL;
}

bool repeat_hsqpf(int count, double *x)
{
    bool solved = true;
    for (int k = 0; k < count && solved; k++) {
        memcpy(x, hs71_start, sizeof hs71_start);
        solved = solve(x);
    }
    return solved;
}
