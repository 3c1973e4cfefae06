#include "qp/sparse/subproblem.h"

/* Steps beyond this length are taken not to exist, where the trust region allows them. */
static const double farthest_step = 1e10;

/* The geometric mean of the largest magnitudes in H's stored rows, to a power of two; or 0. */
static double typical_hessian(const hsqpf_matrix *h)
{
    int64_t exponents = 0;
    int count = 0;
    for (int i = 0; h->start && i < h->rows; i++) {
        double size = hsqpf_norm_max(h->start[i + 1] - h->start[i], h->value + h->start[i]);
        if (size > 0) {
            exponents += ilogb(size);
            count++;
        }
    }
    return count > 0 ? ldexp(1, (int)(exponents / count)) : 0;
}

void hsqpf_subproblem_prepare(hsqpf_subproblem *p)
{
    const hsqpf_qp *qp = &p->qp;
    double slope = qp->elastic ? 1 : 0;
    if (qp->g)
        slope = hsqpf_norm_max(p->n, qp->g);
    p->curvature = qp->shift + (qp->curved ? typical_hessian(&p->model->hessian) : 0);
    slope = hsqpf_max(slope, 1e6 * qp->dual_tolerance);
    if (p->curvature < 1e-8 * slope || p->curvature == 0)
        p->curvature = slope > 0 ? 1e-2 * slope : 1;
    hsqpf_kkt_select(p->kkt, p->model, qp->curved, p->curvature);
}

hsqpf_convexity hsqpf_subproblem_convexity(hsqpf_subproblem *p)
{
    const hsqpf_matrix *h = &p->model->hessian;
    if (!p->qp.curved)
        return HSQPF_CONVEX;
    if (p->model->low_rank.rank > 0)
        return HSQPF_UNCLEAR;
    double *margin = p->work;
    hsqpf_fill(p->n, p->qp.shift, margin);
    for (int i = 0; i < p->n; i++)
        for (int k = h->start[i]; k < h->start[i + 1]; k++)
            if (h->column[k] < i) {
                margin[i] -= fabs(h->value[k]);
                margin[h->column[k]] -= fabs(h->value[k]);
            } else if (h->value[k] + p->qp.shift < 0) {
                return HSQPF_INDEFINITE;
            } else {
                margin[i] += h->value[k];
            }
    for (int j = 0; j < p->n; j++)
        if (margin[j] < 0)
            return HSQPF_UNCLEAR;
    return HSQPF_CONVEX;
}

void hsqpf_subproblem_curve(const hsqpf_subproblem *p, const double *u, double *v)
{
    /* With matrices at hand, the model sends no request. */
    if (p->qp.curved)
        (void)hsqpf_hessian_times(p->model, u, v);
    else
        hsqpf_fill(p->n, 0, v);
    if (p->qp.shift + p->shift != 0)
        hsqpf_axpy(p->n, p->qp.shift + p->shift, u, v);
}

void hsqpf_subproblem_evaluate(hsqpf_subproblem *p)
{
    if (p->m > 0) {
        hsqpf_multiply(&p->model->jacobian, p->value, p->value + p->n);
        hsqpf_multiply_transposed(&p->model->jacobian, p->y + p->n, p->pull);
    }
    hsqpf_subproblem_curve(p, p->value, p->y);
    for (int j = 0; j < p->n; j++)
        p->y[j] = -(p->y[j] + p->pull[j] + (p->qp.g ? p->qp.g[j] : 0));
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

double hsqpf_subproblem_objective(hsqpf_subproblem *p, const double *s)
{
    hsqpf_subproblem_curve(p, s, p->work);
    double value = (hsqpf_dot(p->n, s, p->work) - p->shift * hsqpf_dot(p->n, s, s)) / 2;
    if (p->qp.g)
        value += hsqpf_dot(p->n, p->qp.g, s);
    return p->qp.elastic ? value + hsqpf_subproblem_violation(p, s) : value;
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
    solution->result = result;
    solution->truncated = p->shift > 0 || hsqpf_norm_max(p->n, solution->s) >= 0.999 * qp->radius;
}

/* Ipopt's rule (Waechter and Biegler, 2006), in the units of B. */
double hsqpf_larger_shift(const hsqpf_subproblem *p, double shift)
{
    if (shift == 0)
        return p->shift_hint > 0 ? hsqpf_max(p->shift_hint / 3, 1e-12 * p->curvature)
                                 : 1e-3 * p->curvature;
    return shift * (p->shift_hint > 0 && shift < 100 * p->shift_hint ? 6 : 30);
}
