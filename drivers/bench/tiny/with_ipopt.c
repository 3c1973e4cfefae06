#include <IpStdCInterface.h>
#include <string.h>

#include "hs71.h"

static Bool objective(Index n, Number *x, Bool new_x, Number *f, UserDataPtr data)
{
    (void)n, (void)new_x, (void)data;
    *f = hs71_objective(x);
    return TRUE;
}

static Bool gradient(Index n, Number *x, Bool new_x, Number *g, UserDataPtr data)
{
    (void)n, (void)new_x, (void)data;
    hs71_gradient(x, g);
    return TRUE;
}

static Bool constraints(Index n, Number *x, Bool new_x, Index m, Number *c, UserDataPtr data)
{
    (void)n, (void)new_x, (void)m, (void)data;
    hs71_constraints(x, c);
    return TRUE;
}

static Bool jacobian(Index n, Number *x, Bool new_x, Index m, Index nonzeros, Index *rows,
                     Index *columns, Number *values, UserDataPtr data)
{
    (void)n, (void)new_x, (void)data;
    if (values) {
        hs71_jacobian(x, values);
        return TRUE;
    }
    for (int k = 0; k < nonzeros; k++) {
        rows[k] = k % m;
        columns[k] = k / m;
    }
    return TRUE;
}

static Bool hessian(Index n, Number *x, Bool new_x, Number sigma, Index m, Number *y, Bool new_y,
                    Index nonzeros, Index *rows, Index *columns, Number *values, UserDataPtr data)
{
    (void)new_x, (void)m, (void)new_y, (void)nonzeros, (void)data;
    double dense[HS71_N * HS71_N] = {0};
    if (values)
        hs71_hessian(x, sigma, y, dense);
    for (int j = 0, k = 0; j < n; j++)
        for (int i = j; i < n; i++, k++) {
            if (values) {
                values[k] = dense[i + n * j];
            } else {
                rows[k] = i;
                columns[k] = j;
            }
        }
    return TRUE;
}

bool repeat_ipopt(int count, double *x)
{
    /* Ipopt copies the bounds, and only its prototype lacks the const. */
    double *lower = (double *)hs71_lower;
    double *upper = (double *)hs71_upper;
    IpoptProblem ipopt = CreateIpoptProblem(
        HS71_N, lower, upper, HS71_M, lower + HS71_N, upper + HS71_N, HS71_M * HS71_N,
        HS71_N * (HS71_N + 1) / 2, 0, objective, constraints, gradient, jacobian, hessian);
    if (!ipopt)
        return false;
    AddIpoptIntOption(ipopt, "print_level", 0);
    AddIpoptStrOption(ipopt, "sb", "yes");
    AddIpoptNumOption(ipopt, "tol", HS71_TOLERANCE);
    bool solved = true;
    for (int k = 0; k < count && solved; k++) {
        memcpy(x, hs71_start, sizeof hs71_start);
        solved = IpoptSolve(ipopt, x, NULL, NULL, NULL, NULL, NULL, NULL) == Solve_Succeeded;
    }
    FreeIpoptProblem(ipopt);
    return solved;
}
