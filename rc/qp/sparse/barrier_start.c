/* The first iterate of the interior-point method. Every pair starts on the central path, so that
 * distant bounds, such as the faces of a vast trust region, have no weight. */
#include "qp/sparse/barrier.h"

/* The first slacks are at least this, in units of s and of the radius. */
static const double usual_length = 1, radius_share = 0.5;

/* How far the predictor may lower the first estimates of the slacks and the multipliers. */
static const double least_rescaling = 0.1;

/* Of the multipliers, at a restart. */
static const double restart_growth = 1e4;

static double entry_norm(const hsqpf_subproblem *p, int k)
{
    if (k < p->n)
        return 1;
    double norm = hsqpf_row_norm(&p->model->jacobian, k - p->n);
    return norm > 0 ? norm : 1;
}

/* Gives each pair the product `mu` and a slack of at least `length`. An elastic side needs no such
 * floor, and is feasible. */
static void centre_pairs(hsqpf_barrier *b, double length, double mu)
{
    for (int a = 0; a < b->side_count; a++) {
        double gap = hsqpf_side_gap(b->p, b->sides[a]);
        double slack = hsqpf_max(gap, length * entry_norm(b->p, b->sides[a].entry));
        if (b->side_count + a < b->pair_count) {
            double lesser = mu + 2 * mu * mu / (hypot(gap, 2 * mu) + fabs(gap));
            double excess = lesser + hsqpf_max(0, -gap);
            slack = lesser + hsqpf_max(0, gap);
            b->pairs[b->side_count + a] =
                (hsqpf_barrier_pair){.slack = excess, .dual = mu / excess};
        }
        b->pairs[a] = (hsqpf_barrier_pair){.slack = slack, .dual = mu / slack};
    }
    b->first_length = length;
    b->first_slope = mu / length;
}

/* After Gertz, Nocedal and Sartenaer (2004): a full predictor step shows the sizes of the slacks
 * and the multipliers to come, and the pairs are set back inside by as much as it overshoots. */
static void rescale(hsqpf_barrier *b, double length, double slope)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_barrier_direction(b, 0, 0);
    double share = hsqpf_min(1, p->qp.radius / hsqpf_norm_max(p->n, b->step));
    hsqpf_barrier_advance(b, share, share);
    for (int a = 0; a < b->side_count; a++) {
        double norm = entry_norm(p, b->sides[a].entry);
        length = hsqpf_max(length, -b->pairs[a].slack / norm);
        slope = hsqpf_max(slope, fabs(b->pairs[a].dual) * norm);
    }
    hsqpf_subproblem_recentre(p);
    centre_pairs(b, length, length * slope);
}

void hsqpf_barrier_start(hsqpf_barrier *b)
{
    hsqpf_subproblem *p = b->p;
    double length = hsqpf_min(usual_length, radius_share * p->qp.radius);
    hsqpf_subproblem_recentre(p);
    if (p->qp.elastic) {
        double violation = hsqpf_subproblem_violation(p, p->centre);
        centre_pairs(b, least_rescaling * length,
                     hsqpf_max(violation, p->qp.primal_tolerance) / (p->m + 1));
        return;
    }
    double slope = hsqpf_max(hsqpf_norm_max(p->n, p->y), p->curvature * length);
    centre_pairs(b, length, length * slope);
    hsqpf_barrier_measure(b);
    if (hsqpf_barrier_factorize(b, 0))
        rescale(b, least_rescaling * length, least_rescaling * slope);
}

/* An infeasible method makes headway only from a start that dominates the solution. */
void hsqpf_barrier_restart(hsqpf_barrier *b)
{
    hsqpf_subproblem_recentre(b->p);
    centre_pairs(b, b->first_length, restart_growth * b->first_length * b->first_slope);
}
