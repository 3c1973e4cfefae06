#include "preconditioner.h"

#include <math.h>
#include <stdlib.h>

#include "ranks.h"

/* A state's weight is kept above this share of the largest, since 1/V magnifies the cycle's error
 * and a weight may be zero. */
#define LEAST_WEIGHT 1e-8

bool preconditioner_create(control_preconditioner *p, const control_model *model)
{
    *p = (control_preconditioner){model->nodes, multigrid_create(model->part),
                                  calloc((size_t)model->nodes + 1, sizeof(double))};
    return p->grid && p->inverse_weight;
}

void preconditioner_destroy(control_preconditioner *p)
{
    multigrid_destroy(p->grid);
    free(p->inverse_weight);
}

static double least_weight(int count, const double *weights)
{
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, weights[k]);
    ranks_maximise(&largest, 1);
    return largest > 0 ? LEAST_WEIGHT * largest : 1;
}

void preconditioner_prepare(control_preconditioner *p, const double *x, const double *weights)
{
    int m = p->nodes;
    double least = least_weight(m, weights);
    double *reaction = p->inverse_weight; /* borrowed until the grids have taken it */
    for (int k = 0; k < m; k++)
        reaction[k] =
            3 * x[k] * x[k] + sqrt((weights[m + k] + weights[2 * m + k]) / fmax(weights[k], least));
    multigrid_prepare(p->grid, reaction);
    for (int k = 0; k < m; k++)
        p->inverse_weight[k] = 1 / fmax(weights[k], least);
}

void preconditioner_apply(const control_preconditioner *p, const double *u, double *v)
{
    multigrid_cycle(p->grid, u, v);
    for (int k = 0; k < p->nodes; k++)
        v[k] *= p->inverse_weight[k];
    multigrid_cycle(p->grid, v, v);
}
