/* Negative curvature at a first-order point. Bounds and rows with multipliers are fixed, and
 * s'Bs/2 is minimised over the cone that remains, with a faint random gradient to leave s = 0.
 * Conjugate gradients either converge to a tiny s, or meet negative curvature and follow it. */
#include "qp/krylov/krylov.h"

/* The random gradient would move a variable by this share of the radius. */
static const double nudge = 1e-6;

/* Its residual must fall by this factor before the search gives up. */
static const double accuracy = 1e-4;

/* s'Bs counts as negative below this share of s'W^-1 s. */
static const double negative = 1e-7;

static const int64_t iteration_limit = 400;

/* It pushes a variable away from a bound that it is on. */
static double random_gradient(const hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp,
                              int j)
{
    double push = nudge * qp->radius * k->stiffness[j] * hsqpf_krylov_random(model->offset + j, 1);
    if (k->lower[j] == k->upper[j])
        return 0;
    return k->lower[j] == 0 ? -fabs(push) : k->upper[j] == 0 ? fabs(push) : push;
}

/* Leaves the largest entry of the random gradient in maxima[0]. `gradient` holds J'y. */
static void pose(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp, double *s)
{
    int n = model->n;
    for (int j = 0; j < n; j++) {
        double multiplier = (qp->g ? qp->g[j] : 0) + (model->total_m > 0 ? k->gradient[j] : 0);
        if (fabs(multiplier) > qp->dual_tolerance &&
            fabs(multiplier > 0 ? k->lower[j] : k->upper[j]) < nudge * qp->radius)
            k->lower[j] = k->upper[j] = 0;
        s[j] = 0;
        k->slope[j] = random_gradient(k, model, qp, j);
    }
    for (int i = 0; i < model->m; i++) {
        double *lower = &k->lower[n + i], *upper = &k->upper[n + i], y = k->centre[i];
        if (fabs(y) >= k->cap && hsqpf_excess(0, *lower, *upper) > qp->primal_tolerance) {
            /* A violated elastic row is smooth, and already in B. */
            *lower = -INFINITY;
            *upper = INFINITY;
        } else if (fabs(y) > qp->dual_tolerance || *lower == *upper) {
            *lower = *upper = 0;
        } else {
            *lower = hsqpf_min(*lower, 0);
            *upper = hsqpf_max(*upper, 0);
        }
        k->centre[i] = k->rows[i] = 0;
    }
    k->maxima[0] = hsqpf_norm_max(n, k->slope);
}

static void sum_curvature(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp,
                          const double *s)
{
    k->sums[0] = 0;
    for (int j = 0; j < model->n; j++) {
        double bs = k->slope[j] - random_gradient(k, model, qp, j);
        k->sums[0] += s[j] * (bs + negative * k->stiffness[j] * s[j]);
    }
}

hsqpf_status hsqpf_krylov_curvature(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                    hsqpf_qp_solution *solution)
{
    hsqpf_frame *frame = &k->frames.curvature;
    BEGIN(frame);
    if (model->total_m > 0)
        AWAIT(frame, 1, hsqpf_transpose_times(model, k->centre, k->gradient));
    pose(k, model, qp, solution->s);
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
    k->cap = INFINITY;
    k->dual_tolerance = accuracy * k->maxima[0];
    k->primal_tolerance = hsqpf_max(qp->primal_tolerance, nudge * qp->radius * model->total_m);
    k->budget = iteration_limit;
    AWAIT(frame, 3, hsqpf_krylov_minimise(k, model, qp, solution));
    sum_curvature(k, model, qp, solution->s);
    AWAIT(frame, 4, hsqpf_reduce(model, k->sums, 1, NULL, 0));
    solution->truncated = k->sums[0] < 0 && k->at.primal <= k->primal_target &&
                          k->at.length > sqrt(nudge) * qp->radius;
    if (!solution->truncated)
        hsqpf_fill(model->n, 0, solution->s);
    if (solution->truncated || solution->result == HSQPF_QP_INFEASIBLE)
        solution->result = solution->truncated ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT;
    for (int i = 0; i < model->m; i++)
        solution->y[i] = qp->y ? qp->y[i] : 0;
    END(frame);
}
