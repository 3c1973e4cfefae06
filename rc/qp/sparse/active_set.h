/* The primal-dual active-set method. */
#ifndef HSQPF_QP_SPARSE_ACTIVE_SET_H
#define HSQPF_QP_SPARSE_ACTIVE_SET_H

#include "qp/sparse/subproblem.h"

typedef enum {
    HSQPF_SET_OPTIMAL,    /* p->value and p->y solve the problem with its damping */
    HSQPF_SET_INDEFINITE, /* the damped B is not convex on the working set */
    HSQPF_SET_UNSETTLED
} hsqpf_set_outcome;

/* Makes p->set a working set to start from: a guess, unless it is `known` from another solve. */
void hsqpf_set_begin(hsqpf_subproblem *p, bool known);

/* The most entries that change places between working sets that are near the right one. */
static inline int hsqpf_few_changes(const hsqpf_subproblem *p)
{
    return 10 + (p->n + p->m) / 50;
}

/* Factorises K for the working set and the damping. Returns whether B is convex on it. */
bool hsqpf_set_factorize(hsqpf_subproblem *p);

/* Whether p->value is inside its bounds, and p->y has the signs of the working set. */
bool hsqpf_set_fits(hsqpf_subproblem *p);

/* Iterates from p->set, for at most `limit` working sets, while each differs from the one before
 * in at most `tolerated` entries. */
hsqpf_set_outcome hsqpf_set_iterate(hsqpf_subproblem *p, int limit, int tolerated);

/* Answers with the optimum of the working set, while its factors are at hand. */
void hsqpf_set_answer(hsqpf_subproblem *p);

#endif
