/* Optimal control of a semilinear Poisson equation. The unit square has N x N interior nodes
 * (a, b) = (i h, j h), with h = 1/(N + 1). Each has a state w, which is 0 on the boundary, and a
 * control q:
 *
 *     minimise    h^2 sum [(w - sin(2 pi a) sin(pi b))^2 + 1e-4 q^2] / 2
 *     subject to  (4w - its four neighbours)/h^2 + w^3 - q = 0  at every node,
 *                 -20 <= q <= 30,  and in one variant  w <= 0.5.
 *
 * So J = [A, -I], where A = -Laplacian + 3w^2 is symmetric, and H is diagonal. A rank's x is the
 * states of its strip, row by row, and then their controls. */
#ifndef PDE_MODEL_H
#define PDE_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "strip.h"

typedef struct {
    strip part;
    int nodes; /* on this rank, which has n = 2 nodes and m = nodes */
    double h;
    bool state_bounded;
    double *target;         /* nodes */
    double *before, *after; /* N each: the rows next to the strip */
} control_model;

/* Reads "N [state]" from the command line. Returns the number of words used, with the program's
 * name, or 0 after printing what is wrong. */
int control_read_arguments(int argc, char **argv, int *size, bool *state_bounded);

/* False for lack of memory. The model is to be destroyed in either case. */
bool control_create(control_model *model, int size, bool state_bounded);
void control_destroy(control_model *model);

void control_bounds(const control_model *model, double *lower, double *upper);

/* All ranks call these together. The objective is that of the whole grid. */
double control_objective(const control_model *model, const double *x);
void control_constraints(const control_model *model, const double *x, double *c);
void control_gradient(const control_model *model, const double *x, double *g);
void control_jacobian_times(const control_model *model, const double *x, const double *u,
                            double *v);
void control_transpose_times(const control_model *model, const double *x, const double *u,
                             double *v);
void control_hessian_times(const control_model *model, const double *x, double sigma,
                           const double *y, const double *u, double *v);

/* The matrices, for one rank alone: as 0-based triplets, and dense by columns. */
int64_t control_jacobian_nonzeros(const control_model *model);
void control_jacobian_pattern(const control_model *model, int *rows, int *columns);
void control_sparse_jacobian(const control_model *model, const double *x, double *values);
void control_dense_jacobian(const control_model *model, const double *x, double *matrix);
void control_hessian_pattern(const control_model *model, int *rows, int *columns);
void control_sparse_hessian(const control_model *model, const double *x, double sigma,
                            const double *y, double *values);
void control_dense_hessian(const control_model *model, const double *x, double sigma,
                           const double *y, double *matrix);

#endif
