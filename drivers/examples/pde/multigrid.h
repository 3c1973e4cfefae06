/* Geometric multigrid for K = -Laplacian + C on the unit square, with a diagonal C >= 0 and a grid
 * of any size. One cycle is a fixed, symmetric, positive definite approximation to the inverse of
 * K, and is the same to the last bit on any number of ranks. All ranks call these together. */
#ifndef PDE_MULTIGRID_H
#define PDE_MULTIGRID_H

#include "strip.h"

typedef struct multigrid multigrid;

/* NULL for lack of memory. */
multigrid *multigrid_create(strip part);
void multigrid_destroy(multigrid *grid);

/* Takes the diagonal of C at this rank's nodes. */
void multigrid_prepare(multigrid *grid, const double *reaction);

/* x ~ K^-1 b, at this rank's nodes. x may be b. */
void multigrid_cycle(multigrid *grid, const double *b, double *x);

#endif
