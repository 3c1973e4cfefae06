#include "model/colouring.h"

#include <stdlib.h>

#include "linalg/vector.h"
#include "model/derivatives.h"

typedef struct {
    int rows, columns, count;
    int *row, *column;
} pattern;

static pattern new_pattern(int rows, int columns, int capacity)
{
    return (pattern){rows, columns, 0, test_allocate(capacity, sizeof(int)),
                     test_allocate(capacity, sizeof(int))};
}

static void add(pattern *p, int i, int j)
{
    p->row[p->count] = i;
    p->column[p->count++] = j;
}

static void multiply(const hsqpf_matrix *a, hsqpf_sweep sweep, const double *u, double *v)
{
    if (sweep == HSQPF_BY_COLUMNS)
        hsqpf_multiply(a, u, v);
    else if (sweep == HSQPF_BY_ROWS)
        hsqpf_multiply_transposed(a, u, v);
    else
        hsqpf_multiply_symmetric(a, u, v);
}

/* Requires that the products of the colouring give back a matrix of distinct entries exactly.
 * Returns the number of colours, or -1 if that is over the limit. Frees the pattern. */
static int recover(pattern p, hsqpf_sweep sweep, int limit)
{
    hsqpf_pool pool = {0};
    const int size = p.rows + p.columns;
    int *slot = hsqpf_allocate(&pool, p.count, sizeof *slot);
    bool *all = hsqpf_allocate(&pool, size, sizeof *all);
    double *u = hsqpf_allocate(&pool, 2 * (int64_t)size, sizeof *u);
    hsqpf_matrix a;
    ck_assert(hsqpf_matrix_from_triplets(&a, &pool, p.rows, p.columns, p.count, p.row, p.column, 0,
                                         sweep == HSQPF_BY_SYMMETRY, slot));
    hsqpf_matrix copy = a;
    copy.value = hsqpf_allocate(&pool, a.nonzeros, sizeof *copy.value);
    for (int k = 0; k < a.nonzeros; k++)
        a.value[k] = k + 1;
    for (int k = 0; k < size; k++)
        all[k] = true;

    hsqpf_colouring colouring;
    const bool made = hsqpf_colour(&colouring, &pool, &a, sweep, all, all, limit);
    for (int colour = 0; colour < colouring.count; colour++) {
        hsqpf_colour_seed(&colouring, colour, u);
        multiply(&a, sweep, u, u + size);
        hsqpf_colour_read(&colouring, colour, u + size, &copy);
    }
    for (int k = 0; made && k < a.nonzeros; k++)
        REQUIRE(copy.value[k] == a.value[k], "entry %d came back as %g", k + 1, copy.value[k]);
    hsqpf_pool_release(&pool);
    free(p.row);
    free(p.column);
    return made ? colouring.count : -1;
}

/* From nearly empty to full, so that some need more than one word of colours. */
START_TEST(random_patterns_are_recovered)
{
    const hsqpf_sweep sweep = _i;
    for (int seed = 0; seed < 28; seed++) {
        const int columns = 3 + 5 * seed;
        const int rows = sweep == HSQPF_BY_SYMMETRY ? columns : 150 - 5 * seed;
        pattern p = new_pattern(rows, columns, rows * columns);
        for (int k = 0; k < rows * columns; k++) {
            bool present = true;
            for (int toss = 0; toss < seed % 7; toss++)
                present &= hsqpf_random_sign(k, 8 * seed + toss) > 0;
            if (present)
                add(&p, k / columns, k % columns);
        }
        ck_assert_int_le(recover(p, sweep, INT_MAX), sweep == HSQPF_BY_ROWS ? rows : columns);
    }
}
END_TEST

static pattern band(int n, int half_width)
{
    pattern p = new_pattern(n, n, n * (2 * half_width + 1));
    for (int i = 0; i < n; i++)
        for (int j = i - half_width; j <= i + half_width; j++)
            if (j >= 0 && j < n)
                add(&p, i, j);
    return p;
}

START_TEST(a_band_costs_its_width)
{
    ck_assert_int_eq(recover(band(1000, 2), _i, INT_MAX), 5);
    ck_assert_int_eq(recover(band(1000, 2), _i, 4), -1);
}
END_TEST

/* Work in proportion to the square of a row's length would take minutes here. */
START_TEST(an_arrowhead_costs_two_wherever_its_hub_is)
{
    const int n = 200000;
    const int hub = _i * (n - 1) / 2;
    pattern p = new_pattern(n, n, 2 * n);
    for (int j = 0; j < n; j++) {
        add(&p, j, j);
        add(&p, hub, j);
    }
    ck_assert_int_eq(recover(p, HSQPF_BY_SYMMETRY, INT_MAX), 2);
}
END_TEST

START_TEST(products_of_pairs_cost_one)
{
    pattern p = new_pattern(100, 100, 50);
    for (int j = 0; j < 50; j++)
        add(&p, 50 + j, j);
    ck_assert_int_eq(recover(p, HSQPF_BY_SYMMETRY, INT_MAX), 1);
}
END_TEST

TCase *colouring_tests(void)
{
    TCase *tests = tcase_create("colouring");
    tcase_add_loop_test(tests, random_patterns_are_recovered, 0, HSQPF_BY_SYMMETRY + 1);
    tcase_add_loop_test(tests, a_band_costs_its_width, 0, HSQPF_BY_SYMMETRY + 1);
    tcase_add_loop_test(tests, an_arrowhead_costs_two_wherever_its_hub_is, 0, 3);
    tcase_add_test(tests, products_of_pairs_cost_one);
    return tests;
}
