#include "qp/dense/active_set.h"

#include <float.h>

#include "linalg/vector.h"

/* A normal this far from the working set is independent of it, however that is conditioned. */
static const double safe_pivot = 1e-5;

/* A nearer one must stand this far out, relative to the combination that cancels the rest. */
static const double least_pivot = 1e-12;

/* Multipliers are refined once they have cancelled the gradient to this share. */
static const double cancelled = 1e-8;

/* Rounding in the caller's derivatives, relative to the largest entry of a gradient. */
static const double data_rounding = 1e-12;

enum { PIVOTS_PER_CLOCK_READING = 32 };

void hsqpf_dense_fields(hsqpf_fields *fields, hsqpf_active_set *set, const hsqpf_model *model)
{
    int n = model->n;
    hsqpf_dense_problem_fields(fields, &set->problem, model);
    hsqpf_dense_factors_fields(fields, &set->factors, model);
    SCRATCH(fields, set, side, n + model->m);
    SCRATCH(fields, set, value, n + model->m);
    SCRATCH(fields, set, rate, n + model->m);
    SCRATCH(fields, set, y, n + model->m);
    SCRATCH(fields, set, gap, n + model->m);
    SCRATCH(fields, set, heap, model->m);
    SCRATCH(fields, set, residual, n);
    SCRATCH(fields, set, noise, n);
    SCRATCH(fields, set, work, n);
    SCRATCH(fields, set, fit, n);
}

bool hsqpf_dense_may_pivot(hsqpf_active_set *set)
{
    if (++set->pivots % PIVOTS_PER_CLOCK_READING == 0 && hsqpf_out_of_time(set->problem.model))
        set->out_of_time = true;
    return set->pivots <= set->pivot_limit && !set->out_of_time;
}

/* Equalities go first, so that it is an inequality that gives way. */
void hsqpf_dense_factor(hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    hsqpf_dense_start_factors(&set->factors, problem->n, set->side);
    for (int equalities = 1; equalities >= 0; equalities--)
        for (int k = problem->n; k < problem->n + problem->m; k++) {
            if (!hsqpf_dense_working(set, k) || hsqpf_dense_equality(set, k) != equalities)
                continue;
            if (hsqpf_dense_may_pivot(set) &&
                hsqpf_dense_reduce_normal(&set->factors, problem, k) > safe_pivot)
                hsqpf_dense_add(&set->factors, k);
            else
                set->side[k] = HSQPF_INSIDE;
        }
}

bool hsqpf_dense_independent(hsqpf_active_set *set, int k)
{
    hsqpf_dense_factors *factors = &set->factors;
    double pivot = hsqpf_dense_reduce_normal(factors, &set->problem, k);
    if (pivot > safe_pivot || pivot == 0)
        return pivot > 0;
    hsqpf_fill(factors->n, 0, set->work);
    hsqpf_dense_add_normal(&set->problem, k, 1, set->work, NULL);
    hsqpf_dense_fit_rows(factors, set->work, set->fit);
    return pivot > least_pivot * (1 + hsqpf_norm_max(factors->row_count, set->fit));
}

void hsqpf_dense_hold(hsqpf_active_set *set, int k, int side)
{
    hsqpf_dense_add(&set->factors, k);
    set->side[k] = (signed char)side;
    set->value[k] = hsqpf_dense_bound(set, k, side);
}

void hsqpf_dense_release(hsqpf_active_set *set, int k, int side)
{
    hsqpf_dense_remove(&set->factors, &set->problem, k);
    set->side[k] = (signed char)side;
    set->gap[k] = 0;
}

double hsqpf_dense_terms(const hsqpf_active_set *set, int k)
{
    const hsqpf_dense_problem *problem = &set->problem;
    if (k < problem->n)
        return fabs(set->value[k]);
    const hsqpf_matrix *a = &problem->a;
    double sum = 0;
    for (int e = a->start[k - problem->n]; e < a->start[k - problem->n + 1]; e++)
        sum += fabs(a->value[e] * set->value[a->column[e]]);
    return sum;
}

void hsqpf_dense_settle(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    for (int j = 0; j < factors->n; j++)
        if (set->side[j])
            set->value[j] = hsqpf_dense_bound(set, j, set->side[j]);
    hsqpf_dense_evaluate(&set->problem, set->value);
    bool off = false;
    for (int i = 0; i < factors->row_count; i++) {
        int k = factors->rows[i];
        set->work[i] = hsqpf_dense_bound(set, k, set->side[k]) - set->value[k];
        set->fit[i] = 2 * DBL_EPSILON * hsqpf_dense_terms(set, k);
        off |= fabs(set->work[i]) > set->fit[i];
    }
    if (!off)
        return;
    hsqpf_dense_close_gaps(factors, set->work, set->fit, set->value);
    hsqpf_dense_evaluate(&set->problem, set->value);
}

void hsqpf_dense_admit(hsqpf_active_set *set, int k)
{
    hsqpf_dense_problem *problem = &set->problem;
    bool equality = hsqpf_dense_equality(set, k);
    if (equality || set->value[k] < problem->lower[k])
        problem->lower[k] = set->value[k];
    if (equality || set->value[k] > problem->upper[k])
        problem->upper[k] = set->value[k];
}

double hsqpf_dense_primal_noise(const hsqpf_active_set *set)
{
    double largest = 0;
    for (int k = 0; k < set->factors.free_count; k++)
        largest = hsqpf_max(largest, fabs(set->value[set->factors.free[k]]));
    return HSQPF_DENSE_ROUNDING * largest;
}

/* Lets the working rows' multipliers cancel what they can of the residual. */
static void fit_multipliers(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    if (factors->row_count == 0)
        return;
    hsqpf_dense_fit_rows(factors, set->residual, set->fit);
    for (int i = 0; i < factors->row_count; i++) {
        set->y[factors->rows[i]] += set->fit[i];
        hsqpf_dense_add_normal(&set->problem, factors->rows[i], set->fit[i], set->residual,
                               set->noise);
    }
}

/* The objective's gradient, with the magnitudes of its terms in `noise`. */
static void form_gradient(hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    hsqpf_dense_curve(problem, set->value, set->residual, set->noise);
    for (int j = 0; j < problem->n; j++) {
        set->residual[j] += problem->g[j];
        set->noise[j] += fabs(problem->g[j]);
    }
    for (int k = problem->n; k < problem->n + problem->m; k++) {
        set->y[k] = 0;
        if (set->side[k] == HSQPF_BELOW || set->side[k] == HSQPF_ABOVE) {
            set->y[k] = set->side[k] < 0 ? -problem->unit[k] : problem->unit[k];
            hsqpf_dense_add_normal(problem, k, set->y[k], set->residual, set->noise);
        }
    }
}

bool hsqpf_dense_price(hsqpf_active_set *set)
{
    const hsqpf_dense_factors *factors = &set->factors;
    form_gradient(set);
    fit_multipliers(set);
    double largest = 0;
    double left = 0;
    for (int k = 0; k < factors->free_count; k++) {
        largest = hsqpf_max(largest, set->noise[factors->free[k]]);
        left = hsqpf_max(left, fabs(set->residual[factors->free[k]]));
    }
    if (left > 0 && left < cancelled * largest)
        fit_multipliers(set);

    double data_noise = data_rounding * hsqpf_norm_max(factors->n, set->noise);
    bool stationary = true;
    for (int j = 0; j < factors->n; j++) {
        set->noise[j] = HSQPF_DENSE_ROUNDING * set->noise[j] +
                        hsqpf_min(data_noise, set->dual_floor * set->problem.unit[j]);
        set->y[j] = set->side[j] ? -set->residual[j] : 0;
        stationary &= set->side[j] || fabs(set->residual[j]) <= set->noise[j];
    }
    return stationary || factors->nullity == 0;
}
