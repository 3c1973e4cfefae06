/* The feasible point nearest to s, by Goldfarb and Idnani's dual method.
 *
 * s stays the projection of its start s0 onto the working set's cone: s - s0 + sum y_k a_k = 0,
 * with y of the right signs. Each round takes a violated constraint and raises its multiplier until
 * it holds, dropping any whose multiplier reaches zero. s moves steadily away from s0 and never
 * visits a far face of the box, so a huge radius costs no accuracy. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* A multiplier that changes at less than this share of the fastest rate is taken to stay. */
static const double NEGLIGIBLE_RATE = 1e-12;

/* The primal method's steps may each leave some rounding in a constraint. */
static const double NOISE_MARGIN = 8;

int hsqpf_dense_most_violated(const hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    double largest = NOISE_MARGIN * hsqpf_dense_primal_noise(set);
    int worst = -1;
    for (int k = 0; k < problem->n + problem->m; k++) {
        double excess = hsqpf_excess(set->value[k], problem->lower[k], problem->upper[k]);
        if (excess > largest && !set->side[k] &&
            excess > NOISE_MARGIN * HSQPF_DENSE_ROUNDING * fabs(set->value[k])) {
            largest = excess;
            worst = k;
        }
    }
    return worst;
}

/* Writes side a_k + sum u_i a_i = z, with z in the null space. u goes into `gap` and z into
 * `rate`. Returns the largest |u_i|. */
static double decompose(hsqpf_active_set *set, int k, int side)
{
    hsqpf_dense_factors *factors = &set->factors;
    double *z = set->rate;
    hsqpf_fill(factors->n, 0, z);
    hsqpf_dense_add_normal(&set->problem, k, side, z, NULL);
    hsqpf_dense_fit_rows(factors, z, set->fit);
    for (int i = 0; i < factors->row_count; i++) {
        set->gap[factors->rows[i]] = set->fit[i];
        hsqpf_dense_add_normal(&set->problem, factors->rows[i], set->fit[i], z, NULL);
    }
    for (int j = 0; j < factors->n; j++)
        set->gap[j] = set->side[j] ? -z[j] : 0;
    hsqpf_dense_expand(factors, 0, factors->nullity, factors->reduced, z);
    hsqpf_scale(factors->n, side, z);
    return hsqpf_max(hsqpf_norm_max(factors->row_count, set->fit),
                     hsqpf_norm_max(factors->n, set->gap));
}

/* The working inequality whose multiplier reaches zero first, if that is before *step; or -1. */
static int first_to_leave(const hsqpf_active_set *set, double negligible, double *step)
{
    int leaving = -1;
    double fastest = 0;
    for (int k = 0; k < set->problem.n + set->problem.m; k++) {
        if (!set->side[k] || hsqpf_dense_equality(set, k))
            continue;
        double fall = -set->side[k] * set->gap[k];
        if (fall <= negligible)
            continue;
        double reach = hsqpf_max(0, set->side[k] * set->y[k]) / fall;
        if (reach < *step || (reach == *step && fall > fastest)) {
            *step = reach;
            fastest = fall;
            leaving = k;
        }
    }
    return leaving;
}

static bool enforce(hsqpf_active_set *set, int k)
{
    const hsqpf_dense_factors *factors = &set->factors;
    int side = set->value[k] < set->problem.lower[k] ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
    double excess = side * (set->value[k] - hsqpf_dense_bound(set, k, side));
    set->y[k] = 0;
    while (hsqpf_dense_may_pivot(set)) {
        bool moves = hsqpf_dense_independent(set, k);
        double square = moves ? hsqpf_dot(factors->nullity, factors->reduced, factors->reduced) : 0;
        double step = moves ? excess / square : INFINITY;
        double fastest = hsqpf_max(1, decompose(set, k, side));
        int leaving = first_to_leave(set, NEGLIGIBLE_RATE * fastest, &step);
        if (isinf(step))
            return false;
        for (int i = 0; i < set->problem.n + set->problem.m; i++)
            if (set->side[i])
                set->y[i] += step * set->gap[i];
        set->y[k] += side * step;
        if (moves)
            hsqpf_axpy(factors->n, -step, set->rate, set->value);
        if (leaving < 0) {
            hsqpf_dense_hold(set, k, side);
            return true;
        }
        excess = hsqpf_max(0, excess - step * square);
        hsqpf_dense_release(set, leaving, HSQPF_INSIDE);
    }
    return false;
}

bool hsqpf_dense_project(hsqpf_active_set *set)
{
    hsqpf_fill(set->problem.n + set->problem.m, 0, set->y);
    for (int k = hsqpf_dense_most_violated(set); k >= 0; k = hsqpf_dense_most_violated(set)) {
        if (!enforce(set, k))
            return false;
        hsqpf_dense_settle(set);
    }
    return true;
}
