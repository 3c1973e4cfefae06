/* The feasible point nearest to s, by Goldfarb and Idnani's dual method.
 *
 * s stays the projection of its start s0 onto the working set's cone: s - s0 + sum y_k a_k = 0,
 * with y of the right signs. Each round takes a violated constraint and raises its multiplier until
 * it holds, dropping any whose multiplier reaches zero. s moves steadily away from s0 and never
 * visits a far face of the box, so a huge radius costs no accuracy. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* A multiplier that changes at less than this share of the fastest rate is taken to stay. */
static const double negligible_rate = 1e-12;

/* The primal method's steps may each leave some rounding in a constraint. */
static const double noise_margin = 8;

/* Of the violation that a row may keep. The variable is clipped at the end, which moves rows. */
static const double variable_share = 1e-4;

/* Whether rounding explains the violation: in the constraint's own terms, or in an earlier s that
 * has since cancelled, as far as the iteration cannot tell. */
static bool is_rounding(const hsqpf_active_set *set, int k, double excess)
{
    double earlier = hsqpf_min(HSQPF_DENSE_ROUNDING * set->farthest,
                               variable_share * set->primal_floor / set->problem.unit[k]);
    return excess <= earlier ||
           excess <= noise_margin * HSQPF_DENSE_ROUNDING * hsqpf_dense_terms(set, k);
}

int hsqpf_dense_most_violated(const hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    double largest = noise_margin * hsqpf_dense_primal_noise(set);
    int worst = -1;
    for (int k = 0; k < problem->n + problem->m; k++) {
        double excess = hsqpf_excess(set->value[k], problem->lower[k], problem->upper[k]);
        if (excess > largest && !set->side[k] && !is_rounding(set, k, excess)) {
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

/* The violation that rounding explains in a constraint that is a combination of the working set. */
static double inherited_noise(const hsqpf_active_set *set)
{
    double base = hsqpf_dense_primal_noise(set);
    double sum = base;
    for (int k = 0; k < set->problem.n + set->problem.m; k++)
        if (set->side[k] && set->gap[k] != 0)
            sum += fabs(set->gap[k]) * (base + HSQPF_DENSE_ROUNDING * hsqpf_dense_terms(set, k));
    return noise_margin * sum;
}

/* Whether a violation that no step can mend is too small to matter. */
static bool forgivable(const hsqpf_active_set *set, int k, double excess, bool conflicts)
{
    double floor = set->primal_floor * (k < set->problem.n ? variable_share : 1);
    return excess <= inherited_noise(set) || (conflicts && excess * set->problem.unit[k] <= floor);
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
        int leaving = first_to_leave(set, negligible_rate * fastest, &step);
        if (!moves && forgivable(set, k, excess, leaving < 0)) {
            hsqpf_dense_evaluate(&set->problem, set->value);
            hsqpf_dense_admit(set, k);
            return true;
        }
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
    set->farthest = hsqpf_max(set->farthest, hsqpf_norm_max(set->problem.n, set->value));
    hsqpf_fill(set->problem.n + set->problem.m, 0, set->y);
    for (int k = hsqpf_dense_most_violated(set); k >= 0; k = hsqpf_dense_most_violated(set)) {
        if (!enforce(set, k))
            return false;
        hsqpf_dense_settle(set);
    }
    return true;
}
