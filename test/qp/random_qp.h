/* Seeded random subproblems for any engine, and the conditions that their solutions must meet. */
#ifndef HSQPF_TEST_QP_RANDOM_QP_H
#define HSQPF_TEST_QP_RANDOM_QP_H

#include "qp/qp.h"

typedef enum { QP_CONVEX, QP_SEMIDEFINITE, QP_INDEFINITE, QP_LINEAR } test_curvature;

/* Zero gives a plain problem in every field but the sizes. The rows are consistent inside a box
 * of half-width `length`, unless the problem is elastic. */
typedef struct {
    int n, m;
    test_curvature curvature;
    int low_rank;         /* vectors in model.low_rank; positive unless QP_INDEFINITE */
    bool elastic;         /* a restoration problem: no g, and rows that may conflict */
    bool degenerate;      /* small integers, and many constraints through one point */
    bool dependent;       /* a third of the rows are combinations of others */
    double sparsity;      /* the share of zeros in the matrices */
    double row_spread;    /* rows are scaled by up to this many powers of ten, either way */
    double column_spread; /* variables likewise */
    double weight;        /* multiplies the objective; 0 for 1 */
    double length;        /* of a typical step; 0 for 1 */
    double radius;        /* 0 for three times the longest typical step */
} test_recipe;

typedef struct {
    hsqpf_model model;
    hsqpf_qp qp;
    hsqpf_qp_solution solution;
    double *g, *lower, *upper, *y; /* what qp points to */
    double *feasible;              /* n: a point that satisfies the hard constraints */
    double *typical;               /* n: the size of each variable */
    const hsqpf_engine_methods *engine;
    void *state;
    uint64_t seed;
} test_qp;

test_qp *random_qp_new(const hsqpf_engine_methods *engine, test_recipe recipe, uint64_t seed);
void random_qp_free(test_qp *t);

/* Uniform in [-1, 1), from the problem's own stream. */
double random_qp_number(test_qp *t);

/* Runs the engine, which must send no request. */
hsqpf_qp_result random_qp_solve(test_qp *t);

double random_qp_objective(const test_qp *t, const double *s);

/* The sum of the rows' violations. */
double random_qp_violation(const test_qp *t, const double *s);

/* The largest error of the solution in feasibility, stationarity and complementarity, each relative
 * to the size of its terms. Infinite if s leaves its box. */
double random_qp_first_order_error(const test_qp *t);

/* Whether B is positive semidefinite, to a relative tolerance, on the null space of the constraints
 * that are active at the solution. */
bool random_qp_is_second_order(const test_qp *t, double tolerance);

#endif
