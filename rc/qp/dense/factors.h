/* The factors of a working set, updated by Givens rotations.
 *
 * Working bounds fix their variables. On the free ones, the working rows A and an orthogonal
 * matrix (Z Y) satisfy
 *
 *     A Z = 0,    A Y = L,    Z = (Z1 Z2),    Z1' B Z1 = R'R,
 *
 * with L lower and R upper triangular. B may be anything on Z2, whose columns stand for temporary
 * constraints: they keep the reduced Hessian positive definite, which is the control of inertia. */
#ifndef HSQPF_QP_DENSE_FACTORS_H
#define HSQPF_QP_DENSE_FACTORS_H

#include "qp/dense/problem.h"

typedef struct {
    int n;
    int free_count, *free; /* the free variables, in the order of the entries of a column */
    int row_count, *rows;  /* the working rows, as constraints */
    int nullity, definite; /* the numbers of columns of Z and of Z1 */
    double *q;             /* n*n: Z from the first column, and Y backwards from the last */
    double *l, *r;         /* n*min(n, m), n*n */
    double *reduced;       /* n: Z'a for the latest normal that was reduced */
    double *packed, *tail; /* n each: scratch */
} hsqpf_dense_factors;

void hsqpf_dense_factors_fields(hsqpf_fields *fields, hsqpf_dense_factors *factors,
                                const hsqpf_model *model);

/* Starts with no rows and an empty Z1. Variable j is free if side[j] is 0. */
void hsqpf_dense_start_factors(hsqpf_dense_factors *factors, int n, const signed char *side);

/* Sets `reduced` for constraint k, and returns its length: a_k's distance from the working set. */
double hsqpf_dense_reduce_normal(hsqpf_dense_factors *factors, const hsqpf_dense_problem *problem,
                                 int k);

/* Adds constraint k, whose normal has just been reduced and found independent. */
void hsqpf_dense_add(hsqpf_dense_factors *factors, int k);

/* Removes constraint k. The direction that this frees is the last column of Z2. */
void hsqpf_dense_remove(hsqpf_dense_factors *factors, const hsqpf_dense_problem *problem, int k);

/* Rotates Z2 so that its first column is along Z2 w, where w is overwritten. */
void hsqpf_dense_turn(hsqpf_dense_factors *factors, double *w);

/* Exchanges two columns of Z2. */
void hsqpf_dense_swap(hsqpf_dense_factors *factors, int column, int other);

/* w = Z'v and v = Z w, for `count` columns from `first`. v has length n. */
void hsqpf_dense_reduce(hsqpf_dense_factors *factors, int first, int count, const double *v,
                        double *w);
void hsqpf_dense_expand(hsqpf_dense_factors *factors, int first, int count, const double *w,
                        double *v);

/* The y, one for each working row, that minimises |v + A'y| on the free variables. */
void hsqpf_dense_fit_rows(hsqpf_dense_factors *factors, const double *v, double *y);

/* Adds to s the shortest change d with A d = gap, where gap is overwritten. What remains of a row's
 * gap is ignored up to `noise`, so that a small pivot does not magnify rounding. */
void hsqpf_dense_close_gaps(hsqpf_dense_factors *factors, double *gap, const double *noise,
                            double *s);

static inline double *hsqpf_dense_z(const hsqpf_dense_factors *factors, int column)
{
    return factors->q + (ptrdiff_t)column * factors->n;
}

static inline double *hsqpf_dense_r(const hsqpf_dense_factors *factors, int column)
{
    return factors->r + (ptrdiff_t)column * factors->n;
}

#endif
