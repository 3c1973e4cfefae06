/* The control example's model, solved by Ipopt for timing side by side:
 *
 *     control_ipopt N [state] [name=value ...]
 *
 * The pairs are Ipopt's options that take a real number, such as tol. Ipopt's tests are absolute,
 * so it is told to divide the objective by h^2; it stops far from the optimum otherwise. */
#include <IpStdCInterface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pde/model.h"
#include "usage.h"

enum { EXIT_USAGE = 2 };

typedef struct {
    control_model model;
    long values;
} problem;

static Bool objective(Index n, Number *x, Bool new_x, Number *f, UserDataPtr data)
{
    (void)n, (void)new_x;
    problem *p = data;
    p->values++;
    *f = control_objective(&p->model, x);
    return TRUE;
}

static Bool gradient(Index n, Number *x, Bool new_x, Number *g, UserDataPtr data)
{
    (void)n, (void)new_x;
    const problem *p = data;
    control_gradient(&p->model, x, g);
    return TRUE;
}

static Bool constraints(Index n, Number *x, Bool new_x, Index m, Number *c, UserDataPtr data)
{
    (void)n, (void)new_x, (void)m;
    const problem *p = data;
    control_constraints(&p->model, x, c);
    return TRUE;
}

static Bool jacobian(Index n, Number *x, Bool new_x, Index m, Index nonzeros, Index *rows,
                     Index *columns, Number *values, UserDataPtr data)
{
    (void)n, (void)new_x, (void)m, (void)nonzeros;
    const problem *p = data;
    if (values)
        control_sparse_jacobian(&p->model, x, values);
    else
        control_jacobian_pattern(&p->model, rows, columns);
    return TRUE;
}

static Bool hessian(Index n, Number *x, Bool new_x, Number sigma, Index m, Number *y, Bool new_y,
                    Index nonzeros, Index *rows, Index *columns, Number *values, UserDataPtr data)
{
    (void)n, (void)new_x, (void)m, (void)new_y, (void)nonzeros;
    const problem *p = data;
    if (values)
        control_sparse_hessian(&p->model, x, sigma, y, values);
    else
        control_hessian_pattern(&p->model, rows, columns);
    return TRUE;
}

/* NULL if there is too little memory, or the Jacobian is too large for Ipopt's indices. */
static IpoptProblem describe(const control_model *model)
{
    int m = model->nodes;
    int n = 2 * m;
    int64_t nonzeros = control_jacobian_nonzeros(model);
    double *lower = calloc((size_t)n + m, sizeof *lower);
    double *upper = calloc((size_t)n + m, sizeof *upper);
    IpoptProblem ipopt = NULL;
    if (lower && upper && nonzeros <= INT32_MAX) {
        control_bounds(model, lower, upper);
        ipopt = CreateIpoptProblem(n, lower, upper, m, lower + n, upper + n, (Index)nonzeros, n, 0,
                                   objective, constraints, gradient, jacobian, hessian);
    }
    free(lower);
    free(upper);
    return ipopt;
}

static bool set_option(IpoptProblem ipopt, char *pair)
{
    char *value = strchr(pair, '=');
    char *end = NULL;
    if (value) {
        *value++ = '\0';
        double number = strtod(value, &end);
        if (end > value && !*end && AddIpoptNumOption(ipopt, pair, number))
            return true;
    }
    (void)fprintf(stderr, "%s: expected an option of Ipopt's, as name=number\n", pair);
    return false;
}

static int solve(problem *p, IpoptProblem ipopt, double *x, int pair_count, char **pairs)
{
    AddIpoptNumOption(ipopt, "obj_scaling_factor", 1 / (p->model.h * p->model.h));
    for (int k = 0; k < pair_count; k++)
        if (!set_option(ipopt, pairs[k]))
            return EXIT_USAGE;
    double f = 0;
    double started = usage_seconds();
    int status = IpoptSolve(ipopt, x, NULL, &f, NULL, NULL, NULL, p);
    printf("objective=%#.12g values=%ld products=0 seconds=%.3f peak_mb=%.1f\n", f, p->values,
           usage_seconds() - started, usage_peak_mb());
    return status == Solve_Succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    int size = 0;
    bool state_bounded = false;
    int used = control_read_arguments(argc, argv, &size, &state_bounded);
    if (used == 0)
        return EXIT_USAGE;

    problem p = {0};
    IpoptProblem ipopt = control_create(&p.model, size, state_bounded) ? describe(&p.model) : NULL;
    double *x = calloc(2 * (size_t)p.model.nodes, sizeof *x);
    int result = EXIT_FAILURE;
    if (ipopt && x)
        result = solve(&p, ipopt, x, argc - used, argv + used);
    else
        (void)fprintf(stderr, "%s: N = %d is too large\n", argv[0], size);
    if (ipopt)
        FreeIpoptProblem(ipopt);
    free(x);
    control_destroy(&p.model);
    return result;
}
