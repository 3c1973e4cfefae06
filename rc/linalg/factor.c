/* SuiteSparse's LDL takes its pivots as they come, and has no overhead: it is the faster by far
 * where L is thin. MUMPS takes over where L has large dense blocks, or pivots must be chosen. */
#include "linalg/factor.h"

#include <amd.h>
#include <ldl.h>
#include <math.h>

/* The operations for each entry of L above which dense fronts repay their overhead. */
static const double heavy_fill = 400;

/* Low, since each delayed pivot adds fill and refinement mends what is lost. */
static const double pivot_threshold = 1e-6;

double hsqpf_order(const hsqpf_matrix *a, hsqpf_pool *pool, int *order)
{
    double info[AMD_INFO];
    if (amd_order(a->rows, a->start, a->column, order, NULL, info) < AMD_OK) {
        pool->exhausted = true;
        return -1;
    }
    return info[AMD_LNZ];
}

bool hsqpf_can_pivot(hsqpf_factor *factor, hsqpf_pool *pool)
{
    if (!factor->mumps_tried)
        factor->mumps = hsqpf_mumps_open(pool);
    factor->mumps_tried = true;
    return factor->mumps;
}

static bool provide_workspace(hsqpf_factor *factor, hsqpf_pool *pool, int order)
{
    hsqpf_fields fields = {.pool = pool};
    factor->order = order;
    SCRATCH(&fields, factor, parent, order);
    SCRATCH(&fields, factor, count, order);
    SCRATCH(&fields, factor, start, (int64_t)order + 1);
    SCRATCH(&fields, factor, marks, 2 * (int64_t)order);
    SCRATCH(&fields, factor, pivot, order);
    SCRATCH(&fields, factor, work, order);
    return !pool->exhausted;
}

/* A lower triangle by rows is the upper triangle by columns that LDL reads. */
static void count_columns(hsqpf_factor *factor, const hsqpf_matrix *a)
{
    ldl_symbolic(a->rows, a->start, a->column, factor->start, factor->parent, factor->count,
                 factor->marks, NULL, NULL);
    factor->nonzeros = factor->start[a->rows];
    factor->flops = 0;
    for (int k = 0; k < a->rows; k++)
        factor->flops += (double)factor->count[k] * factor->count[k];
    factor->mumps_has_pattern = false;
}

static int factorize_in_order(hsqpf_factor *factor, hsqpf_pool *pool, const hsqpf_matrix *a)
{
    if (!factor->row || factor->nonzeros > factor->capacity) {
        hsqpf_free(pool, factor->row);
        hsqpf_free(pool, factor->value);
        factor->capacity = factor->nonzeros;
        factor->row = hsqpf_allocate(pool, factor->capacity, sizeof *factor->row);
        factor->value = hsqpf_allocate(pool, factor->capacity, sizeof *factor->value);
    }
    if (pool->exhausted ||
        ldl_numeric(a->rows, a->start, a->column, a->value, factor->start, factor->parent,
                    factor->count, factor->row, factor->value, factor->pivot, factor->work,
                    factor->marks, factor->marks + a->rows, NULL, NULL) < a->rows)
        return -1;
    int negative = 0;
    for (int k = 0; k < a->rows; k++) {
        if (!isfinite(factor->pivot[k]))
            return -1;
        negative += factor->pivot[k] < 0;
    }
    return negative;
}

int hsqpf_factorize(hsqpf_factor *factor, hsqpf_pool *pool, const hsqpf_matrix *a, bool new_pattern,
                    bool pivoting)
{
    if (!provide_workspace(factor, pool, a->rows))
        return -1;
    if (new_pattern)
        count_columns(factor, a);
    bool heavy = factor->flops > heavy_fill * (double)factor->nonzeros;
    factor->by_mumps = (pivoting || heavy) && hsqpf_can_pivot(factor, pool);
    if (!factor->by_mumps)
        return factorize_in_order(factor, pool, a);
    new_pattern = !factor->mumps_has_pattern;
    factor->mumps_has_pattern = true;
    return hsqpf_mumps_factorize(factor->mumps, pool, a, new_pattern,
                                 pivoting ? pivot_threshold : 0);
}

void hsqpf_factor_solve(hsqpf_factor *factor, hsqpf_pool *pool, double *x)
{
    if (factor->by_mumps) {
        hsqpf_mumps_solve(factor->mumps, pool, x);
        return;
    }
    ldl_lsolve(factor->order, x, factor->start, factor->row, factor->value);
    ldl_dsolve(factor->order, x, factor->pivot);
    ldl_ltsolve(factor->order, x, factor->start, factor->row, factor->value);
}

void hsqpf_factor_release(hsqpf_factor *factor)
{
    hsqpf_mumps_close(factor->mumps);
    factor->mumps = NULL;
}
