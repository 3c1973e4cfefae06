/* What all the methods do with a subproblem: evaluate it, refute it and answer it. */
#include "qp/sparse/subproblem.h"

/* Steps beyond this length are taken not to exist, where the trust region allows them. */
static const double farthest_step = 1e10;

/* A proof of infeasibility must exceed this share of its terms, which rounding could explain. */
static const double proof_margin = 1e-10;

/* The shares of the radius from which it counts as having shortened a damped and an exact step. */
static const double damped_reach = 0.25, exact_reach = 0.999;

void hsqpf_subproblem_prepare(hsqpf_subproblem *p)
{
    const hsqpf_qp *qp = &p->qp;
    hsqpf_examine_curvature(p);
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
    return gap > qp->primal_tolerance * hsqpf_norm_max(p->m, y) + proof_margin * terms;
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
