/* Symmetric indefinite factorisations by the sequential MUMPS, where the build has it. */
#ifndef HSQPF_LINALG_MUMPS_H
#define HSQPF_LINALG_MUMPS_H

#include "linalg/matrix.h"

typedef struct hsqpf_mumps hsqpf_mumps;

/* NULL if there is no MUMPS to be had, or no memory, which the pool then says. */
hsqpf_mumps *hsqpf_mumps_open(hsqpf_pool *pool);

/* Factorises `a` in the order that it has, except for pivots below `threshold` times their column.
 * Returns the number of negative eigenvalues; or -1 if `a` is singular or the pool is exhausted. */
int hsqpf_mumps_factorize(hsqpf_mumps *mumps, hsqpf_pool *pool, const hsqpf_matrix *a,
                          bool new_pattern, double threshold);

/* x = A^-1 x; or 0, with the pool exhausted. */
void hsqpf_mumps_solve(hsqpf_mumps *mumps, hsqpf_pool *pool, double *x);

/* Frees what MUMPS holds outside the pool. NULL is harmless. */
void hsqpf_mumps_close(hsqpf_mumps *mumps);

#endif
