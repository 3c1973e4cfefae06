/* The subproblem as the dense engine sees it: equilibrated, with the radius among the bounds.
 *
 * Constraint k is variable k for k < n, and row k - n after that. Its normal a_k has length 1 in
 * the maximum norm, and its value in the iteration's units is unit[k] times the one here. */
#ifndef HSQPF_QP_DENSE_PROBLEM_H
#define HSQPF_QP_DENSE_PROBLEM_H

#include "qp/qp.h"

typedef struct {
    int n, m;
    hsqpf_matrix a; /* the Jacobian's pattern, with the normals as values */
    const hsqpf_model *model;
    bool curved;  /* B includes H */
    bool elastic; /* a row's violation then costs its unit */
    double *unit; /* n+m; powers of two for the variables, so that their bounds are exact */
    double *lower, *upper; /* n+m */
    double *g;             /* n */
    double *b;             /* n*n: B in full, but unset outside each column's band */
    int *first, *end;      /* n each: the band */
    double *size;          /* n: the row sums of |B| */
    double *work;          /* n */
} hsqpf_dense_problem;

void hsqpf_dense_problem_fields(hsqpf_fields *fields, hsqpf_dense_problem *problem,
                                const hsqpf_model *model);

void hsqpf_dense_load(hsqpf_dense_problem *problem, const hsqpf_model *model, const hsqpf_qp *qp);

/* Leaves the violation of the rows as the whole objective. */
void hsqpf_dense_drop_objective(hsqpf_dense_problem *problem);

/* Completes (u, A u), of length n+m, from u. */
void hsqpf_dense_evaluate(const hsqpf_dense_problem *problem, double *u);

/* v += factor a_k, and terms += |factor a_k| unless terms is NULL. */
void hsqpf_dense_add_normal(const hsqpf_dense_problem *problem, int k, double factor, double *v,
                            double *terms);

/* Entry j of the normal of row k. */
double hsqpf_dense_entry(const hsqpf_dense_problem *problem, int k, int j);

/* v = B u, and terms = |B| |u| unless terms is NULL. */
void hsqpf_dense_curve(const hsqpf_dense_problem *problem, const double *u, double *v,
                       double *terms);

#endif
