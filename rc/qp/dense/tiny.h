/* A shortcut for subproblems of a few variables. */
#ifndef HSQPF_QP_DENSE_TINY_H
#define HSQPF_QP_DENSE_TINY_H

#include "qp/qp.h"

/* Writes the solution and its working set, n+m sides, and returns true; or declines. */
bool hsqpf_dense_solve_tiny(const hsqpf_model *model, const hsqpf_qp *qp, signed char *side,
                            hsqpf_qp_solution *solution);

#endif
