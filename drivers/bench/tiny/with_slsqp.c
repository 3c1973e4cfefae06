/* NLopt's SLSQP has no first-order test, so it stops on the relative change of x. It is timed at
 * the others' tolerance, and at the tighter one that the benchmark gives it. */
#include <nlopt.h>
#include <string.h>

#include "hs71.h"

static double objective(unsigned n, const double *x, double *g, void *data)
{
    (void)n, (void)data;
    if (g)
        hs71_gradient(x, g);
    return hs71_objective(x);
}

/* sign * (c_i - its lower bound), with its gradient. */
static double constraint(int i, double sign, const double *x, double *g)
{
    double c[HS71_M];
    double jacobian[HS71_M * HS71_N];
    hs71_constraints(x, c);
    if (g) {
        hs71_jacobian(x, jacobian);
        for (int j = 0; j < HS71_N; j++)
            g[j] = sign * jacobian[i + HS71_M * j];
    }
    return sign * (c[i] - hs71_lower[HS71_N + i]);
}

static double inequality(unsigned n, const double *x, double *g, void *data)
{
    (void)n, (void)data;
    return constraint(0, -1, x, g);
}

static double equality(unsigned n, const double *x, double *g, void *data)
{
    (void)n, (void)data;
    return constraint(1, 1, x, g);
}

static bool repeat(double step_tolerance, int count, double *x)
{
    nlopt_opt slsqp = nlopt_create(NLOPT_LD_SLSQP, HS71_N);
    if (!slsqp)
        return false;
    nlopt_set_lower_bounds(slsqp, hs71_lower);
    nlopt_set_upper_bounds(slsqp, hs71_upper);
    nlopt_set_min_objective(slsqp, objective, NULL);
    nlopt_add_inequality_constraint(slsqp, inequality, NULL, HS71_TOLERANCE);
    nlopt_add_equality_constraint(slsqp, equality, NULL, HS71_TOLERANCE);
    nlopt_set_xtol_rel(slsqp, step_tolerance);
    bool solved = true;
    for (int k = 0; k < count && solved; k++) {
        double f = 0;
        memcpy(x, hs71_start, sizeof hs71_start);
        solved = nlopt_optimize(slsqp, x, &f) > 0;
    }
    nlopt_destroy(slsqp);
    return solved;
}

bool repeat_slsqp(int count, double *x)
{
    return repeat(HS71_TOLERANCE, count, x);
}

bool repeat_tight_slsqp(int count, double *x)
{
    return repeat(1e-8, count, x);
}
