/* A nonlinear program, written as text, with its derivatives in every form. */
#ifndef HSQPF_TEST_PROBLEM_H
#define HSQPF_TEST_PROBLEM_H

#include <stddef.h>

#include "support/formula.h"

/* Constraints and bounds are lists such as "x1*x2 >= 25; 0 <= x1 + x2 <= 1; x3 = 2", with constant
 * sides. Among the bounds, a bare x stands for every variable, and later entries override. */
typedef struct {
    const char *name;
    const char *objective;
    const char *constraints, *bounds; /* or NULL */
    const char *start;                /* n numbers */
    double optimum;                   /* of the objective */
    bool maximize;
} test_fixture;

/* Zero-based triplets, out of order and with a duplicate. Entry k holds share[k] of its value. */
typedef struct {
    int count;
    int *row, *column;
    double *share;
} test_pattern;

typedef struct {
    int n, m;
    double *start;         /* n */
    double *lower, *upper; /* n+m */
    test_tape tape;
    int *roots;                     /* 1+m: the objective, then the constraints */
    test_pattern jacobian, hessian; /* the Hessian's uses both triangles */
    double *weights, *unit;         /* 1+m and n: work space */
} test_problem;

void problem_create(test_problem *p, const test_fixture *fixture);
void problem_destroy(test_problem *p);

/* Moves to x, where the functions below take their derivatives. */
void problem_values(test_problem *p, const double *x, double *f, double *c);

/* The gradient of sigma f + y'c, and its Hessian times u. y may be NULL, for zero. */
void problem_gradient(test_problem *p, double sigma, const double *y, double *g);
void problem_hessian_times(test_problem *p, double sigma, const double *y, const double *u,
                           double *v);
void problem_jacobian_times(test_problem *p, const double *u, double *v);

/* Full matrices, by columns. */
void problem_jacobian(test_problem *p, double *jacobian);
void problem_hessian(test_problem *p, double sigma, const double *y, double *hessian);

/* Whether variable k, or constraint k - n, is linear. */
bool problem_is_linear(const test_problem *p, int k);

/* The largest violation of a constraint by c. */
double problem_violation(const test_problem *p, const double *c);

/* Zeroed memory, for free(). It is not from calloc(), which some tests make fail. */
void *test_allocate(size_t count, size_t size);

#endif
