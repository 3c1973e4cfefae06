/* The sparse engine's ways to a solution, which they write to p->solution. */
#ifndef HSQPF_QP_SPARSE_METHODS_H
#define HSQPF_QP_SPARSE_METHODS_H

#include "qp/sparse/subproblem.h"

/* The active-set method from p->set, without the trust region's faces. If `may_damp`, B is bent and
 * shifted as need be. Returns whether that gave an answer. */
bool hsqpf_newton_step(hsqpf_subproblem *p, bool may_damp);

/* Lengthens a solution that p->bend has left well inside the radius. */
void hsqpf_proximal_steps(hsqpf_subproblem *p);

/* The interior-point method in the box, finished on a working set where it can be. Returns false,
 * with its last point for the solution, if that is neither feasible nor proof that none is. */
bool hsqpf_interior_step(hsqpf_subproblem *p);

/* Descent from p->centre in the box, where there are no rows. */
void hsqpf_projection_step(hsqpf_subproblem *p);

/* Answers HSQPF_QP_CURVATURE. */
void hsqpf_curvature_step(hsqpf_subproblem *p);

/* Whether the factors at hand show that no equality depends on others. */
bool hsqpf_plainly_independent(hsqpf_subproblem *p);

/* Lists up to `capacity` equalities that depend on others, and returns their number. */
int hsqpf_dependent_rows(hsqpf_subproblem *p, int *rows, int capacity);

#endif
