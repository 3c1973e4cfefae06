/* The sparse engine's ways to a solution. Those that return true have written p->solution. */
#ifndef HSQPF_QP_SPARSE_METHODS_H
#define HSQPF_QP_SPARSE_METHODS_H

#include "qp/sparse/subproblem.h"

/* The active-set method from p->set, without the trust region's faces. If `may_shift`, a shift of
 * B stands in for them. */
bool hsqpf_newton_step(hsqpf_subproblem *p, bool may_shift);

/* The interior-point method in the box, finished on a working set where it can be. Returns false,
 * with its last point for the solution, if that is neither feasible nor proof that none is. */
bool hsqpf_interior_step(hsqpf_subproblem *p);

/* Descent from p->centre in the box, where there are no rows. */
bool hsqpf_projection_step(hsqpf_subproblem *p);

/* Answers HSQPF_QP_CURVATURE. */
void hsqpf_curvature_step(hsqpf_subproblem *p);

/* Lists up to `capacity` equalities that depend on others, and returns their number. */
int hsqpf_dependent_rows(hsqpf_subproblem *p, int *rows, int capacity);

#endif
