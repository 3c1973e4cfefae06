/* Dense kernels on LAPACK and BLAS. Matrices are stored by columns, `stride` apart.
 *
 * Any order from 0 is allowed, and no argument that xerbla would refuse is passed on. Tiny orders
 * are done in place, since a library call would cost more than their arithmetic. */
#ifndef HSQPF_LINALG_LAPACK_H
#define HSQPF_LINALG_LAPACK_H

#include <stdbool.h>

/* Overwrites the upper triangle of a symmetric A with R, where R'R = A. Returns false, with the
 * triangle spoilt, unless A is positive definite. */
bool hsqpf_cholesky(int order, double *a, int stride);

/* x = inv(R) x and x = inv(R') x, for an upper triangular R. */
void hsqpf_solve_upper(int order, const double *r, int stride, double *x);
void hsqpf_solve_upper_transposed(int order, const double *r, int stride, double *x);

/* Overwrites a symmetric A, whose upper triangle is read and whose stride is its order, with its
 * eigenvectors. `work` has three times that many entries. Returns false at a failure. */
bool hsqpf_eigenvectors(int order, double *a, double *eigenvalues, double *work);

#endif
