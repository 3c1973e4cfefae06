#include "support/promises.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/suite.h"

#define PROMISE(condition) EXPECT(caller, condition, "%s is false", #condition)

static const double default_tolerance = 1e-6;

/* Sums that the solver forms in another order differ by about this share of their terms. */
static const double rounding = 1e-13;

/* Differences approximate the gradient, so exact derivatives confirm their optimum less well. */
static const double differences_slack = 100;

int caller_jacobian(const test_caller *caller)
{
    return caller->s.options.jacobian ? caller->s.options.jacobian : HSQPF_PRODUCTS;
}

int caller_hessian(const test_caller *caller)
{
    if (caller->s.options.hessian)
        return caller->s.options.hessian;
    return caller_jacobian(caller) == HSQPF_DIFFERENCES ? HSQPF_QUASI_NEWTON : HSQPF_PRODUCTS;
}

static bool equal(int count, const double *a, const double *b)
{
    for (int k = 0; k < count; k++)
        if (a[k] != b[k])
            return false;
    return true;
}

static bool all_finite(int count, const double *a)
{
    for (int k = 0; k < count; k++)
        if (!isfinite(a[k]))
            return false;
    return true;
}

static void copy(int count, const double *from, double *to)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

static double tolerance(double option)
{
    return option > 0 ? option : default_tolerance;
}

static double sense(const test_caller *caller)
{
    return caller->s.options.maximize == HSQPF_YES ? -1 : 1;
}

static bool is_switched_on(const test_caller *caller, int request)
{
    const hsqpf_options *options = &caller->s.options;
    int jacobian = caller_jacobian(caller);
    int hessian = caller_hessian(caller);
    bool first = caller->count[request] == 1 || caller->faults > 0 || caller->forgot;
    const bool on[] = {
        [HSQPF_VALUES] = true,
        [HSQPF_GRADIENT] = jacobian != HSQPF_DIFFERENCES,
        [HSQPF_JAC_PRODUCT] = jacobian == HSQPF_PRODUCTS,
        [HSQPF_JAC_T_PRODUCT] = jacobian == HSQPF_PRODUCTS || jacobian == HSQPF_ADJOINT,
        [HSQPF_HESS_PRODUCT] = hessian == HSQPF_PRODUCTS,
        [HSQPF_HESSIAN] = hessian == HSQPF_DENSE || hessian == HSQPF_SPARSE,
        [HSQPF_JAC_PATTERN] =
            first && (jacobian == HSQPF_SPARSE || options->jacobian_pattern == HSQPF_YES),
        [HSQPF_HESS_PATTERN] =
            first && (hessian == HSQPF_SPARSE || options->hessian_pattern == HSQPF_YES),
        [HSQPF_STRUCTURE] = first && options->structure == HSQPF_YES,
        [HSQPF_SIZES] = first && options->sizes == HSQPF_YES,
        [HSQPF_ITERATE] = options->iterates == HSQPF_YES,
        [HSQPF_PRECOND_SETUP] = options->preconditioner == HSQPF_YES,
        [HSQPF_PRECOND] = caller->history.preconditioned,
        [HSQPF_REDUCE] = options->distributed == HSQPF_YES};
    return on[request];
}

static void check_bounds(const test_caller *caller)
{
    const test_problem *p = &caller->problem;
    for (int j = 0; j < p->n; j++)
        EXPECT(caller,
               isfinite(caller->x[j]) && p->lower[j] <= caller->x[j] && caller->x[j] <= p->upper[j],
               "x%d = %.17g is outside its bounds", j + 1, caller->x[j]);
}

static void check_flags(test_caller *caller, int request)
{
    const hsqpf_solver *s = &caller->s;
    test_history *history = &caller->history;
    if (caller->requests > 1 && !isnan(history->shown[0])) {
        bool same_x = equal(s->n, caller->x, history->shown);
        bool same_y = memcmp(caller->y + s->n, history->y, (size_t)s->m * sizeof(double)) == 0 &&
                      s->sigma == history->sigma;
        PROMISE(same_x || s->new_x);
        PROMISE(!same_x || !s->new_x || request == HSQPF_VALUES || caller->reloads);
        PROMISE(same_y || s->new_y);
    }
    copy(s->n, caller->x, history->shown);
    copy(s->m, caller->y + s->n, history->y);
    history->sigma = s->sigma;
}

static bool is_differentiable(test_problem *p)
{
    double *g = test_allocate((size_t)p->n * (1 + p->m), sizeof *g);
    problem_gradient(p, 1, NULL, g);
    problem_jacobian(p, g + p->n);
    bool finite = all_finite(p->n * (1 + p->m), g);
    free(g);
    return finite;
}

/* A point without derivatives never becomes an iterate of the algorithm. */
static void note_iterate(test_caller *caller)
{
    test_history *history = &caller->history;
    double f = 0;
    double *c = test_allocate(caller->s.m, sizeof *c);
    problem_values(&caller->problem, history->saved, &f, c);
    if (problem_violation(&caller->problem, c) <= tolerance(caller->s.options.feas_tol) &&
        is_differentiable(&caller->problem)) {
        history->best = fmin(history->has_feasible ? history->best : INFINITY, sense(caller) * f);
        history->has_feasible = true;
    }
    free(c);
}

/* A code with one state saves it on `accepted` and restores it on `new_x`. That must suffice. */
static void check_state(test_caller *caller, int request)
{
    const hsqpf_solver *s = &caller->s;
    test_history *history = &caller->history;
    if (s->accepted) {
        PROMISE(!history->latest_failed && equal(s->n, history->state, history->latest));
        copy(s->n, history->state, history->saved);
        note_iterate(caller);
    }
    if (request == HSQPF_VALUES) {
        PROMISE(!equal(s->n, caller->x, history->latest));
        copy(s->n, caller->x, history->latest);
        copy(s->n, caller->x, history->state);
        return;
    }
    if (s->new_x)
        copy(s->n, history->saved, history->state);
    if (request <= HSQPF_HESSIAN || request == HSQPF_PRECOND_SETUP || request == HSQPF_PRECOND)
        PROMISE(equal(s->n, caller->x, history->state));
    if (request == HSQPF_GRADIENT)
        PROMISE(!history->latest_failed && equal(s->n, caller->x, history->latest));
}

static void check_operands(const test_caller *caller, int request)
{
    const hsqpf_solver *s = &caller->s;
    if (request == HSQPF_JAC_PRODUCT || request == HSQPF_HESS_PRODUCT)
        PROMISE(all_finite(s->n, caller->u));
    if (request == HSQPF_JAC_T_PRODUCT || request == HSQPF_PRECOND)
        PROMISE(all_finite(s->m, caller->u));
    if (request == HSQPF_HESS_PRODUCT || request == HSQPF_HESSIAN)
        PROMISE(all_finite(s->m, caller->y + s->n) && sense(caller) * s->sigma >= 0);
    for (int k = 0; k < s->n + s->m; k++) {
        PROMISE(request != HSQPF_PRECOND_SETUP || (isfinite(caller->u[k]) && caller->u[k] >= 0));
        PROMISE(request != HSQPF_STRUCTURE || caller->index[k] == 0);
        PROMISE(request != HSQPF_SIZES || caller->v[k] == 0);
    }
}

/* f, c and the progress report belong to x, in the caller's units. */
static void check_point(test_caller *caller)
{
    const hsqpf_info *info = &caller->s.info;
    double f = 0;
    double *c = test_allocate(caller->s.m, sizeof *c);
    problem_values(&caller->problem, caller->x, &f, c);
    PROMISE(f == *caller->f && equal(caller->s.m, c, caller->c));
    PROMISE(info->objective == f);
    PROMISE(info->violation == problem_violation(&caller->problem, c));
    free(c);
}

void check_request(test_caller *caller, int request)
{
    PROMISE(caller->s.status == request && caller->s.reply == HSQPF_OK);
    PROMISE(is_switched_on(caller, request));
    if (request <= HSQPF_HESSIAN || request == HSQPF_ITERATE)
        check_bounds(caller);
    check_flags(caller, request);
    check_state(caller, request);
    check_operands(caller, request);
    caller->history.preconditioned |= request == HSQPF_PRECOND_SETUP;
    if (request == HSQPF_ITERATE && !caller->inexact)
        check_point(caller);
}

/* Each multiplier is small or has its bound near, and together they could move f but little. */
static void check_complementarity(const test_caller *caller, double tol, double scale)
{
    const test_problem *p = &caller->problem;
    double gap = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        double y = caller->y[k];
        double value = k < p->n ? caller->x[k] : caller->c[k - p->n];
        double distance = fabs(value - (y < 0 ? p->lower[k] : p->upper[k]));
        if (y == 0)
            continue;
        EXPECT(caller, p->lower[k] == p->upper[k] || fmin(fabs(y) / scale, distance) <= tol,
               "y[%d] = %g is %g from its bound", k, y, distance);
        gap += fabs(y) * distance;
    }
    EXPECT(caller, gap <= tol * fmax(scale, fabs(*caller->f)), "the duality gap is %g", gap);
}

/* The first-order conditions, at the point that check_point() has moved the problem to. */
static void check_optimum(test_caller *caller)
{
    test_problem *p = &caller->problem;
    const hsqpf_options *options = &caller->s.options;
    bool differences = caller_jacobian(caller) == HSQPF_DIFFERENCES;
    double tol = tolerance(options->tol) * (differences ? differences_slack : 1);
    double scale = caller->s.info.objective_scale;
    PROMISE(scale > 0 && (scale <= 1 || scale == options->objective_scale));
    PROMISE(problem_violation(p, caller->c) <= tolerance(options->feas_tol));

    double *g = test_allocate(2 * (size_t)p->n, sizeof *g);
    double *lagrangian = g + p->n;
    problem_gradient(p, 1, NULL, g);
    problem_gradient(p, sense(caller), caller->y + p->n, lagrangian);
    for (int j = 0; j < p->n; j++) {
        double residual = fabs(lagrangian[j] + caller->y[j]);
        /* Differences cannot leave the bounds to find a fixed variable's multiplier. */
        if (!differences || p->lower[j] < p->upper[j])
            EXPECT(caller,
                   residual <= tol * fmax(scale, fabs(g[j])) + rounding * fabs(caller->y[j]),
                   "the Lagrangian's derivative by x%d is %g", j + 1, residual);
    }
    free(g);
    check_complementarity(caller, tol, scale);
}

static void check_counts(const test_caller *caller)
{
    const hsqpf_info *info = &caller->s.info;
    const int64_t *count = caller->count;
    PROMISE(info->values == count[HSQPF_VALUES]);
    PROMISE(info->gradients == count[HSQPF_GRADIENT]);
    PROMISE(info->hessians == count[HSQPF_HESSIAN]);
    PROMISE(info->products ==
            count[HSQPF_JAC_PRODUCT] + count[HSQPF_JAC_T_PRODUCT] + count[HSQPF_HESS_PRODUCT]);
}

/* A solve that is cut short returns no worse a point than any feasible iterate. */
static void check_best(const test_caller *caller)
{
    PROMISE(caller->s.info.violation <= tolerance(caller->s.options.feas_tol));
    PROMISE(sense(caller) * *caller->f <= caller->history.best);
}

void check_outcome(test_caller *caller, int outcome)
{
    const hsqpf_solver *s = &caller->s;
    PROMISE(s->status == outcome && outcome >= HSQPF_BAD_PRECONDITIONER);
    PROMISE(s->message[0] && memchr(s->message, 0, sizeof s->message));
    PROMISE(!s->state || s->options.keep == HSQPF_YES);
    if (outcome == HSQPF_BAD_INPUT || caller->requests == 0)
        return;
    if (!caller->forgot)
        check_counts(caller);
    if (caller->count[HSQPF_VALUES] > 0)
        check_bounds(caller);
    bool has_iterate = isfinite(caller->history.saved[0]);
    if (caller->inexact || (!has_iterate && outcome < HSQPF_STALLED))
        return;
    check_point(caller);
    PROMISE(all_finite(s->n + s->m, caller->y));
    if (outcome == HSQPF_OPTIMAL)
        check_optimum(caller);
    if (outcome == HSQPF_INFEASIBLE)
        PROMISE(s->info.violation > tolerance(s->options.feas_tol));
    /* The points that the derivative checker visits are not in the running. */
    if (outcome < HSQPF_STALLED && caller->history.has_feasible &&
        s->options.check_derivatives != HSQPF_YES)
        check_best(caller);
}
