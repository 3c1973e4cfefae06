/* P ~ (J W J' + D)^-1 for the control problem. With the weights W = (V, Q) of states and controls,
 *
 *     J W J' + D = A V A + Q + D  ~  K V K,    K = A + sqrt((Q + D)/V),
 *
 * which matches both terms and leaves a cross term. If V and Q + D are constant, the two sides are
 * within a factor of 2 on every grid (Pearson and Wathen's matching). Bounds enter through the
 * weights: K loses its reaction where a control is held, and gains a strong one where a state is.
 *
 * With one multigrid cycle B for the inverse of K, P = B V^-1 B is symmetric and positive definite
 * whatever the cycle's accuracy. All ranks call these together. */
#ifndef PDE_PRECONDITIONER_H
#define PDE_PRECONDITIONER_H

#include "model.h"
#include "multigrid.h"

typedef struct {
    int nodes;
    multigrid *grid;
    double *inverse_weight; /* nodes: 1/V */
} control_preconditioner;

/* False for lack of memory. The preconditioner is to be destroyed in either case. */
bool preconditioner_create(control_preconditioner *p, const control_model *model);
void preconditioner_destroy(control_preconditioner *p);

/* `weights` holds V, Q and D, one after the other. */
void preconditioner_prepare(control_preconditioner *p, const double *x, const double *weights);

/* v = P u */
void preconditioner_apply(const control_preconditioner *p, const double *u, double *v);

#endif
