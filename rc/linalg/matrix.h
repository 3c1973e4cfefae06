/* Sparse matrices, by rows. A dense matrix is one with a full pattern. */
#ifndef HSQPF_LINALG_MATRIX_H
#define HSQPF_LINALG_MATRIX_H

#include "base/fields.h"
#include "linalg/vector.h"

/* Row i is entries start[i] to start[i+1] - 1, with rising, distinct columns. A symmetric matrix
 * keeps its lower triangle; its diagonal entries may be absent. */
typedef struct {
    int rows, columns, nonzeros;
    int *start, *column; /* NULL until there is a pattern */
    double *value;
} hsqpf_matrix;

/* The symmetric matrix sum_k sign[k] u_k u_k', where u_k is column k of `vectors`. */
typedef struct {
    int rank, capacity;
    double *vectors; /* order * capacity, by columns */
    double *sign;    /* capacity; each +1 or -1 */
} hsqpf_low_rank;

/* Each of these gives `a` a pattern and zero values, or returns false for lack of memory. */
bool hsqpf_matrix_create(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, int nonzeros);
bool hsqpf_matrix_full(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, bool symmetric);

/* From `count` valid triplets in any order. Triplet k adds to value[slot[k]]. */
bool hsqpf_matrix_from_triplets(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, int count,
                                const int *row, const int *column, int base, bool symmetric,
                                int *slot);

void hsqpf_matrix_fields(hsqpf_fields *fields, hsqpf_matrix *a);

/* v = A u, v = A'u, and v = A u for a symmetric A. */
void hsqpf_multiply(const hsqpf_matrix *a, const double *u, double *v);
void hsqpf_multiply_transposed(const hsqpf_matrix *a, const double *u, double *v);
void hsqpf_multiply_symmetric(const hsqpf_matrix *a, const double *u, double *v);

/* The largest magnitude that is stored in row i. */
static inline double hsqpf_row_norm(const hsqpf_matrix *a, int i)
{
    return hsqpf_norm_max(a->start[i + 1] - a->start[i], a->value + a->start[i]);
}

#endif
