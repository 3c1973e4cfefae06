/* The primal-dual active-set method. */
#ifndef HSQPF_QP_SPARSE_ACTIVE_SET_H
#define HSQPF_QP_SPARSE_ACTIVE_SET_H

#include "qp/sparse/subproblem.h"

typedef enum {
    HSQPF_SET_OPTIMAL,    /* p->value and p->y solve the problem with p->shift */
    HSQPF_SET_INDEFINITE, /* B + p->shift I is not convex on the working set */
    HSQPF_SET_UNSETTLED
} hsqpf_set_outcome;

/* Factorises K for the working set and p->shift. Returns whether B is convex on it. */
bool hsqpf_set_factorize(hsqpf_subproblem *p);

/* Moves each entry that breaks its bounds or has a multiplier of the wrong sign, and returns how
 * many there are; or only counts them. */
int hsqpf_set_revise(hsqpf_subproblem *p, bool move);

/* Iterates from p->set, for at most `limit` working sets, while each differs from the one before
 * in at most `tolerated` entries. */
hsqpf_set_outcome hsqpf_set_iterate(hsqpf_subproblem *p, int limit, int tolerated);

#endif
