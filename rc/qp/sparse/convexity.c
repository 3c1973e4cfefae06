/* How large and how convex B is, and how far to bend it. */
#include "qp/sparse/subproblem.h"

/* A slope is at least this many tolerances, and a curvature below this share of it is none. The
 * step of such a QP is taken to be this long, or the radius over the last. */
static const double least_slope = 1e6, all_but_linear = 1e-8;
static const double linear_step = 100, longest_linear_step = 1e6;

/* A bend gives every variable some curvature: at least this share of the typical one. */
static const double least_deficit = 1e-4;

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

void hsqpf_examine_curvature(hsqpf_subproblem *p)
{
    p->curvature = typical_curvature(p);
    p->convexity = find_discs(p);
    for (int j = 0; j < p->n; j++)
        p->deficit[j] = hsqpf_max(p->deficit[j], 0) + least_deficit * p->curvature;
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
