#include "linalg/matrix.h"

#include "linalg/vector.h"

bool hsqpf_matrix_create(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, int nonzeros)
{
    *a = (hsqpf_matrix){.rows = rows, .columns = columns, .nonzeros = nonzeros};
    a->start = hsqpf_allocate(pool, (int64_t)rows + 1, sizeof *a->start);
    a->column = hsqpf_allocate(pool, nonzeros, sizeof *a->column);
    a->value = hsqpf_allocate(pool, nonzeros, sizeof *a->value);
    return a->start && a->column && a->value;
}

bool hsqpf_matrix_full(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, bool symmetric)
{
    int64_t nonzeros = symmetric ? (int64_t)rows * (rows + 1) / 2 : (int64_t)rows * columns;
    if (!hsqpf_matrix_create(a, pool, rows, columns, (int)nonzeros))
        return false;
    for (int i = 0, k = 0; i < rows; i++) {
        for (int j = 0; j < (symmetric ? i + 1 : columns); j++)
            a->column[k++] = j;
        a->start[i + 1] = k;
    }
    return true;
}

typedef struct {
    const int *row, *column;
    int base;
    bool symmetric;
} triplets;

/* The row or the column of triplet k, reflected into the lower triangle if need be. */
static int coordinate(const triplets *t, int k, bool of_row)
{
    bool reflect = t->symmetric && t->row[k] < t->column[k];
    return (of_row != reflect ? t->row[k] : t->column[k]) - t->base;
}

/* A stable counting sort of the triplets `from` by one coordinate, which is below `range`. */
static void sort_by(const triplets *t, bool of_row, int count, const int *from, int *to, int range,
                    int *next)
{
    for (int i = 0; i <= range; i++)
        next[i] = 0;
    for (int k = 0; k < count; k++)
        next[coordinate(t, k, of_row) + 1]++;
    for (int i = 0; i < range; i++)
        next[i + 1] += next[i];
    for (int k = 0; k < count; k++)
        to[next[coordinate(t, from[k], of_row)]++] = from[k];
}

/* Numbers the distinct triplets in their sorted order; returns how many there are. */
static int assign_slots(const triplets *t, int count, const int *order, int *slot)
{
    int distinct = 0;
    for (int k = 0; k < count; k++) {
        distinct += k == 0 || coordinate(t, order[k], true) != coordinate(t, order[k - 1], true) ||
                    coordinate(t, order[k], false) != coordinate(t, order[k - 1], false);
        slot[order[k]] = distinct - 1;
    }
    return distinct;
}

bool hsqpf_matrix_from_triplets(hsqpf_matrix *a, hsqpf_pool *pool, int rows, int columns, int count,
                                const int *row, const int *column, int base, bool symmetric,
                                int *slot)
{
    const triplets t = {row, column, base, symmetric};
    int *order = hsqpf_allocate(pool, count, sizeof *order);
    int *next = hsqpf_allocate(pool, (int64_t)(rows > columns ? rows : columns) + 1, sizeof *next);
    bool made = order && next;
    if (made) {
        for (int k = 0; k < count; k++)
            order[k] = k;
        sort_by(&t, false, count, order, slot, columns, next);
        sort_by(&t, true, count, slot, order, rows, next);
        made = hsqpf_matrix_create(a, pool, rows, columns, assign_slots(&t, count, order, slot));
    }
    if (made) {
        for (int k = 0; k < count; k++) {
            a->column[slot[order[k]]] = coordinate(&t, order[k], false);
            a->start[coordinate(&t, order[k], true) + 1] = slot[order[k]] + 1;
        }
        for (int i = 0; i < rows; i++)
            if (a->start[i + 1] < a->start[i])
                a->start[i + 1] = a->start[i];
    }
    hsqpf_free(pool, order);
    hsqpf_free(pool, next);
    return made;
}

void hsqpf_matrix_fields(hsqpf_fields *fields, hsqpf_matrix *a)
{
    bool exists = a->start;
    hsqpf_transfer(fields, "exists", HSQPF_BOOL, &exists, 1);
    if (!exists)
        return;
    FIELD(fields, a, rows);
    FIELD(fields, a, columns);
    FIELD(fields, a, nonzeros);
    ARRAY(fields, a, start, (int64_t)a->rows + 1);
    ARRAY(fields, a, column, a->nonzeros);
    ARRAY(fields, a, value, a->nonzeros);
}

void hsqpf_multiply(const hsqpf_matrix *a, const double *u, double *v)
{
    for (int i = 0; i < a->rows; i++) {
        double sum = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            sum += a->value[k] * u[a->column[k]];
        v[i] = sum;
    }
}

void hsqpf_multiply_transposed(const hsqpf_matrix *a, const double *u, double *v)
{
    hsqpf_fill(a->columns, 0, v);
    for (int i = 0; i < a->rows; i++)
        if (u[i] != 0)
            for (int k = a->start[i]; k < a->start[i + 1]; k++)
                v[a->column[k]] += a->value[k] * u[i];
}

void hsqpf_multiply_symmetric(const hsqpf_matrix *a, const double *u, double *v)
{
    for (int i = 0; i < a->rows; i++) {
        double sum = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            int j = a->column[k];
            sum += a->value[k] * u[j];
            if (j < i)
                v[j] += a->value[k] * u[i];
        }
        v[i] = sum;
    }
}
