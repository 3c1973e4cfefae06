/* Directions in the null space of the working set.
 *
 * A column z of Z2 yields p = z - Z1 inv(R) r, with R'r = Z1'B z. It is conjugate to Z1, so a step
 * along it keeps s minimal there, and p'Bp is the pivot that z would add to R'R. Z1 grows along the
 * reduced gradient, as in the Lanczos method, so s never moves in a direction that is flat. */
#include <float.h>

#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* Pivots above this, relative to their terms, need no second look. */
static const double safe_curvature = 1e-10;

/* Negative curvature above this, relative to B, is not worth a step to the far side of the box. */
static const double clear_curvature = 1e-9;

static double weighted_norm(int n, const double *weight, const double *p)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += weight[j] * fabs(p[j]);
    return sum;
}

/* Likewise for a column of Z. */
static double weighted_column(const hsqpf_dense_factors *factors, const double *weight, int column)
{
    const double *z = hsqpf_dense_z(factors, column);
    double sum = 0;
    for (int k = 0; k < factors->free_count; k++)
        sum += weight[factors->free[k]] * fabs(z[k]);
    return sum;
}

/* Puts the first `count` entries of Z'B z, for that column of Z, into column `target` of R. */
static double *reduce_hessian_column(hsqpf_active_set *set, int column, int count, int target)
{
    const double one = 1;
    double *r = hsqpf_dense_r(&set->factors, target);
    hsqpf_dense_expand(&set->factors, column, 1, &one, set->fit);
    hsqpf_dense_curve(&set->problem, set->fit, set->work, NULL);
    hsqpf_dense_reduce(&set->factors, 0, count, set->work, r);
    return r;
}

bool hsqpf_dense_factor_hessian(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    factors->definite = 0;
    for (int c = 0; c < factors->nullity; c++)
        if (reduce_hessian_column(set, c, c + 1, c)[c] <= 0)
            return false;
    if (!hsqpf_cholesky(factors->nullity, factors->r, factors->n))
        return false;
    for (int c = 0; c < factors->nullity; c++) {
        double root = hsqpf_dense_r(factors, c)[c];
        if (root * root <= safe_curvature * weighted_column(factors, set->problem.size, c))
            return false;
    }
    factors->definite = factors->nullity;
    return true;
}

/* Completes `rate` and the slope if p is clearly downhill. */
static bool descends(hsqpf_active_set *set, hsqpf_dense_line *line)
{
    int n = set->problem.n;
    line->slope = hsqpf_dot(n, set->residual, set->rate);
    if (!(line->slope < -weighted_norm(n, set->noise, set->rate)))
        return false;
    hsqpf_dense_evaluate(&set->problem, set->rate);
    return true;
}

bool hsqpf_dense_newton_direction(hsqpf_active_set *set, hsqpf_dense_line *line)
{
    hsqpf_dense_factors *factors = &set->factors;
    int order = factors->definite;
    if (order == 0)
        return false;
    hsqpf_dense_reduce(factors, 0, order, set->residual, set->work);
    hsqpf_scale(order, -1, set->work);
    hsqpf_solve_upper_transposed(order, factors->r, factors->n, set->work);
    hsqpf_solve_upper(order, factors->r, factors->n, set->work);
    hsqpf_dense_expand(factors, 0, order, set->work, set->rate);
    if (!descends(set, line))
        return false;
    line->curvature = -line->slope;
    return true;
}

/* Leaves p for the first column of Z2 in `rate`, B p in `work`, and r in its place in R. Returns
 * p'Bp, or 0 if rounding in p could explain it. */
static double conjugate(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    int n = factors->n;
    int order = factors->definite;
    double *p = set->rate;
    if (order > 0) {
        double *r = reduce_hessian_column(set, order, order, order);
        hsqpf_solve_upper_transposed(order, factors->r, n, r);
        for (int c = 0; c < order; c++)
            set->work[c] = -r[c];
        hsqpf_solve_upper(order, factors->r, n, set->work);
    }
    set->work[order] = 1;
    hsqpf_dense_expand(factors, 0, order + 1, set->work, p);
    hsqpf_dense_curve(&set->problem, p, set->work, NULL);
    double curvature = hsqpf_dot(n, p, set->work);
    double noise = 2 * DBL_EPSILON * hsqpf_norm_max(n, p) * weighted_norm(n, set->problem.size, p);
    return fabs(curvature) > noise ? curvature : 0;
}

static void extend_cholesky(hsqpf_dense_factors *factors, double pivot)
{
    int last = factors->definite++;
    hsqpf_dense_r(factors, last)[last] = sqrt(pivot);
}

bool hsqpf_dense_conjugate_direction(hsqpf_active_set *set, hsqpf_dense_line *line)
{
    hsqpf_dense_factors *factors = &set->factors;
    int first = factors->definite;
    int count = factors->nullity - first;
    double *gradient = set->work;
    bool level = true;
    if (count > 0)
        hsqpf_dense_reduce(factors, first, count, set->residual, gradient);
    for (int c = 0; c < count; c++) {
        if (fabs(gradient[c]) <= weighted_column(factors, set->noise, first + c))
            gradient[c] = 0;
        level &= gradient[c] == 0;
    }
    if (level)
        return false;
    hsqpf_dense_turn(factors, gradient);
    line->curvature = conjugate(set);
    if (hsqpf_dot(factors->n, set->residual, set->rate) > 0)
        hsqpf_scale(factors->n, -1, set->rate);
    if (!descends(set, line))
        return false;
    if (line->curvature > 0)
        extend_cholesky(factors, line->curvature);
    return true;
}

/* Given a flat p, finds the column before `end` that B couples most strongly to it. If the coupling
 * exceeds `threshold` their plane has negative curvature, and Z2 turns to its least. */
static bool turn_to_saddle(hsqpf_active_set *set, int end, double threshold)
{
    hsqpf_dense_factors *factors = &set->factors;
    int count = end - factors->definite;
    int partner = 0;
    hsqpf_dense_reduce(factors, factors->definite, count, set->work, set->fit);
    for (int c = 1; c < count; c++)
        if (fabs(set->fit[c]) > hsqpf_max(threshold, partner ? fabs(set->fit[partner]) : 0))
            partner = c;
    if (!partner)
        return false;
    double coupling = set->fit[partner];
    int column = factors->definite + partner;
    double diagonal = reduce_hessian_column(set, column, column + 1, column)[column];
    hsqpf_fill(factors->nullity - factors->definite, 0, set->work);
    set->work[0] = coupling;
    set->work[partner] = diagonal / 2 - hypot(diagonal / 2, coupling);
    hsqpf_dense_turn(factors, set->work);
    return true;
}

/* Symmetric elimination on Z2: positive pivots join R, and flat columns go to the back. */
bool hsqpf_dense_concave_direction(hsqpf_active_set *set, hsqpf_dense_line *line)
{
    hsqpf_dense_factors *factors = &set->factors;
    if (!set->problem.curved || factors->definite == factors->nullity)
        return false;
    double threshold = 0;
    for (int k = 0; k < factors->free_count; k++)
        threshold = hsqpf_max(threshold, clear_curvature * set->problem.size[factors->free[k]]);
    for (int end = factors->nullity; factors->definite < end && threshold > 0;) {
        double pivot = conjugate(set);
        if (fabs(pivot) <= threshold && turn_to_saddle(set, end, threshold))
            pivot = conjugate(set);
        if (pivot < -threshold * hsqpf_dot(factors->n, set->rate, set->rate)) {
            *line = (hsqpf_dense_line){.slope = 0, .curvature = pivot};
            hsqpf_dense_evaluate(&set->problem, set->rate);
            return true;
        }
        if (pivot > threshold)
            extend_cholesky(factors, pivot);
        else
            hsqpf_dense_swap(factors, factors->definite, --end);
    }
    return false;
}
