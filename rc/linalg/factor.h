/* A = L D L' for a sparse symmetric A, and its inertia. */
#ifndef HSQPF_LINALG_FACTOR_H
#define HSQPF_LINALG_FACTOR_H

#include "linalg/mumps.h"

/* Starts as zeros, and serves matrices of one order. */
typedef struct {
    int order;
    int64_t nonzeros; /* of L below its diagonal */
    double flops;

    /* SuiteSparse's LDL: the elimination tree, L by columns, D, and workspace. */
    int *parent, *count, *start, *row, *marks;
    double *value, *pivot, *work;
    int64_t capacity; /* of row and value */

    hsqpf_mumps *mumps;
    bool mumps_tried, mumps_has_pattern;
    bool by_mumps; /* which of the two holds the latest factors */
} hsqpf_factor;

/* Finds an order of elimination with little fill, for the pattern of a symmetric matrix. Returns a
 * bound on the nonzeros of L, or -1 with the pool exhausted. */
double hsqpf_order(const hsqpf_matrix *a, hsqpf_pool *pool, int *order);

/* Whether hsqpf_factorize() is able to pivot. */
bool hsqpf_can_pivot(hsqpf_factor *factor, hsqpf_pool *pool);

/* Factorises `a` in the order that it has, or near it with `pivoting`. L must have at most INT_MAX
 * nonzeros. Returns the number of negative eigenvalues; or -1 at a zero pivot, or with the pool
 * exhausted. */
int hsqpf_factorize(hsqpf_factor *factor, hsqpf_pool *pool, const hsqpf_matrix *a, bool new_pattern,
                    bool pivoting);

/* x = A^-1 x */
void hsqpf_factor_solve(hsqpf_factor *factor, hsqpf_pool *pool, double *x);

/* Frees what is not in the pool. */
void hsqpf_factor_release(hsqpf_factor *factor);

#endif
