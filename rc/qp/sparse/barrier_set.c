/* The working set that an interior point suggests. */
#include "qp/sparse/barrier.h"

/* A row's multiplier is kept above this share of the tolerance, since J magnifies what is dropped.
 */
static const double felt_share = 0.01;

/* Tapia's indicator: the predictor takes a larger share of an active side's slack than of its
 * dual. */
int hsqpf_barrier_guess_set(const hsqpf_barrier *b)
{
    hsqpf_subproblem *p = b->p;
    double *place = p->work;
    for (int k = 0; k < p->n + p->m; k++)
        place[k] = hsqpf_is_equality(p, k) ? HSQPF_AT_LOWER : HSQPF_INSIDE;
    for (int a = 0; a < b->pair_count; a++) {
        const hsqpf_barrier_pair *pair = &b->pairs[a];
        bool elastic = a >= b->side_count;
        bool tight = pair->slack_step * pair->dual < pair->dual_step * pair->slack;
        hsqpf_side side = b->sides[elastic ? a - b->side_count : a];
        if (!elastic && tight && !hsqpf_is_equality(p, side.entry))
            place[side.entry] = side.sign * HSQPF_AT_LOWER;
        else if (elastic && !tight)
            place[side.entry] = side.sign * HSQPF_BELOW;
    }
    int changes = 0;
    for (int k = 0; k < p->n + p->m; k++) {
        changes += p->set[k] != place[k];
        p->set[k] = (signed char)place[k];
    }
    return changes;
}

void hsqpf_barrier_round_off(hsqpf_barrier *b)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_barrier_measure(b);
    for (int k = 0; k < p->n + p->m; k++)
        p->set[k] = hsqpf_is_equality(p, k) ? HSQPF_AT_LOWER : HSQPF_INSIDE;
    for (int a = 0; a < b->side_count; a++) {
        hsqpf_side side = b->sides[a];
        const hsqpf_barrier_pair *pair = &b->pairs[a];
        int k = side.entry;
        bool active = pair->dual > pair->slack;
        if (k >= p->n)
            active = side.sign * p->y[k] < 0 &&
                     (active || pair->dual > felt_share * p->qp.dual_tolerance);
        if (active)
            p->set[k] = (signed char)(side.sign * HSQPF_AT_LOWER);
        if (active && k < p->n && pair->slack <= p->qp.primal_tolerance)
            p->value[k] = side.sign > 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k);
    }
}
