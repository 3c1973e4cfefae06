#include "qp/sparse/subproblem.h"

/* Steps beyond this length are taken not to exist, where the trust region allows them. */
static const double farthest_step = 1e10;

/* A slope is at least this many tolerances, and a curvature below this share of it is none. The
 * step of such a QP is taken to be this long, or the radius over the last. */
static const double least_slope = 1e6, all_but_linear = 1e-8;
static const double linear_step = 100, longest_linear_step = 1e6;

/* A bend gives every variable some curvature: at least this share of the typical one. */
static const double least_deficit = 1e-4;

/* The shares of the radius from which it counts as having shortened a damped and an exact step. */
static const double damped_reach = 0.25, exact_reach = 0.999;

/* The geometric mean of the largest magnitudes in H's stored rows, to a power of two; or 0. */
static double typical_hessian(const hsqpf_matrix *h)
{
    int64_t exponents = 0;
    int count = 0;
    for (int i = 0; h->start && i < h->rows; i++) {
        double size = hsqpf_row_norm(h, i);
        if (size > 0) {
            exponents += ilogb(size);
            count++;
        }
    }
    return count > 0 ? ldexp(1, (int)(exponents / count)) : 0;
}

/* Leaves in p->deficit how far each of Gershgorin's discs reaches below 0. */
static hsqpf_convexity find_discs(hsqpf_subproblem *p)
{
    const hsqpf_matrix *h = &p->model->hessian;
    bool negative = false;
    hsqpf_fill(p->n, -p->qp.shift, p->deficit);
    for (int i = 0; p->qp.curved && i < p->n; i++)
        for (int k = h->start[i]; k < h->start[i + 1]; k++)
            if (h->column[k] < i) {
                p->deficit[i] += fabs(h->value[k]);
                p->deficit[h->column[k]] += fabs(h->value[k]);
            } else {
                p->deficit[i] -= h->value[k];
                negative |= h->value[k] + p->qp.shift < 0;
            }
    if (p->qp.curved && p->model->low_rank.rank > 0)
        return HSQPF_UNCLEAR;
    if (negative)
        return HSQPF_INDEFINITE;
    double worst = -INFINITY;
    for (int j = 0; j < p->n; j++)
        worst = hsqpf_max(worst, p->deficit[j]);
    if (worst > 0)
        return HSQPF_UNCLEAR;
    return worst < 0 ? HSQPF_DEFINITE : HSQPF_SEMIDEFINITE;
}

/* A QP that is all but linear gets a curvature from its slope. It falls as the radius grows, so
 * that the regularisation does not cut short a step along an unbounded ray. */
static double typical_curvature(const hsqpf_subproblem *p)
{
    const hsqpf_qp *qp = &p->qp;
    double slope = qp->g ? hsqpf_norm_max(p->n, qp->g) : qp->elastic;
    slope = hsqpf_max(slope, least_slope * qp->dual_tolerance);
    double curvature = qp->shift + (qp->curved ? typical_hessian(&p->model->hessian) : 0);
    if (curvature > all_but_linear * slope || (!qp->curved && curvature > 0))
        return curvature;
    return slope > 0 ? slope / hsqpf_max(linear_step, qp->radius / longest_linear_step) : 1;
}

void hsqpf_subproblem_prepare(hsqpf_subproblem *p)
{
    const hsqpf_qp *qp = &p->qp;
    p->curvature = typical_curvature(p);
    p->convexity = find_discs(p);
    for (int j = 0; j < p->n; j++)
        p->deficit[j] = hsqpf_max(p->deficit[j], 0) + least_deficit * p->curvature;
    hsqpf_kkt_select(p->kkt, p->model, qp->curved, p->curvature);
    hsqpf_fill(p->n + p->m, 0, p->centre);
    if (qp->start)
        hsqpf_copy(p->n, qp->start, p->centre);
    if (qp->y && qp->purpose != HSQPF_QP_NORMAL)
        hsqpf_copy(p->m, qp->y, p->centre + p->n);
}

void hsqpf_subproblem_curve(const hsqpf_subproblem *p, const double *u, double *v)
{
    /* With matrices at hand, the model sends no request. */
    if (p->qp.curved)
        (void)hsqpf_hessian_times(p->model, u, v);
    else
        hsqpf_fill(p->n, 0, v);
    if (p->qp.shift != 0)
        hsqpf_axpy(p->n, p->qp.shift, u, v);
}

void hsqpf_subproblem_evaluate(hsqpf_subproblem *p)
{
    if (p->m > 0) {
        hsqpf_multiply(&p->model->jacobian, p->value, p->value + p->n);
        hsqpf_multiply_transposed(&p->model->jacobian, p->y + p->n, p->pull);
    }
    hsqpf_subproblem_curve(p, p->value, p->y);
    for (int j = 0; j < p->n; j++)
        p->y[j] = -(p->y[j] + p->pull[j] + (p->qp.g ? p->qp.g[j] : 0)) +
                  hsqpf_damping(p, j) * (p->anchor[j] - p->value[j]);
}

void hsqpf_subproblem_recentre(hsqpf_subproblem *p)
{
    hsqpf_copy(p->n, p->centre, p->value);
    hsqpf_copy(p->m, p->centre + p->n, p->y + p->n);
    hsqpf_subproblem_evaluate(p);
}

double hsqpf_subproblem_violation(hsqpf_subproblem *p, const double *s)
{
    double sum = 0;
    if (p->m > 0)
        hsqpf_multiply(&p->model->jacobian, s, p->work + p->n);
    for (int k = p->n; k < p->n + p->m; k++)
        sum += hsqpf_excess(p->work[k], p->qp.lower[k], p->qp.upper[k]);
    return sum;
}

/* Farkas: the least of y'J s over the box, less the most of y'r over the rows' ranges, is a lower
 * bound on |y|_inf times the violation. */
bool hsqpf_subproblem_refuted(const hsqpf_subproblem *p, const double *y, const double *pull)
{
    const hsqpf_qp *qp = &p->qp;
    double radius = hsqpf_min(qp->radius, farthest_step);
    double gap = 0;
    double terms = 0;
    for (int j = 0; j < p->n; j++)
        gap += pull[j] * hsqpf_clip(pull[j] > 0 ? -radius : radius, qp->lower[j], qp->upper[j]);
    for (int i = 0; i < p->m; i++)
        if (y[i] != 0) {
            double term = y[i] * (y[i] > 0 ? qp->upper[p->n + i] : qp->lower[p->n + i]);
            gap -= term;
            terms += fabs(term);
        }
    return gap > qp->primal_tolerance * hsqpf_norm_max(p->m, y) + 1e-10 * terms;
}

static double finite_or_zero(double value)
{
    return isfinite(value) ? value : 0;
}

void hsqpf_subproblem_answer(hsqpf_subproblem *p, hsqpf_qp_result result)
{
    const hsqpf_qp *qp = &p->qp;
    hsqpf_qp_solution *solution = p->solution;
    for (int j = 0; j < p->n; j++)
        solution->s[j] =
            hsqpf_clip(hsqpf_clip(finite_or_zero(p->value[j]), -qp->radius, qp->radius),
                       qp->lower[j], qp->upper[j]);
    double limit = qp->elastic ? 1 : INFINITY;
    for (int k = p->n; k < p->n + p->m; k++) {
        bool equality = hsqpf_is_equality(p, k);
        solution->y[k - p->n] =
            hsqpf_clip(finite_or_zero(p->y[k]), equality || p->set[k] < 0 ? -limit : 0,
                       equality || p->set[k] > 0 ? limit : 0);
    }
    solution->result = result == HSQPF_QP_SOLVED && hsqpf_is_damped(p) ? HSQPF_QP_INEXACT : result;
    solution->truncated = hsqpf_norm_max(p->n, solution->s) >=
                          (hsqpf_is_damped(p) ? damped_reach : exact_reach) * qp->radius;
}

/* After Ipopt's rule for its shift (Waechter and Biegler, 2006), with an end at Gershgorin's. */
double hsqpf_larger_bend(const hsqpf_subproblem *p, double bend)
{
    static const double first = 1e-3, least = 1e-12, enough = 1.1;
    if (bend == 0)
        return p->bend_hint > 0 ? hsqpf_max(p->bend_hint / 3, least) : first;
    double next = bend * (p->bend_hint > 0 && bend < 30 * p->bend_hint ? 4 : 16);
    return bend < enough ? hsqpf_min(next, enough) : next;
}
