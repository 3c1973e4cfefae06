/* Sparse matrices against the sums that define them. */
#include "linalg/matrix.h"

#include "linalg/vector.h"
#include "support/suite.h"

/* One-based, out of order, on both sides of the diagonal, with duplicates and an empty row. */
enum { ORDER = 4, TRIPLETS = 7 };
static const int row[TRIPLETS] = {4, 1, 3, 1, 4, 3, 1}, column[TRIPLETS] = {1, 4, 3, 1, 3, 3, 4};
static const double value[TRIPLETS] = {2, 3, 5, 7, 11, 13, 17}, u[ORDER] = {1, -10, 100, -1000};

START_TEST(triplets_multiply_as_their_sum)
{
    const bool symmetric = _i == 0, transposed = _i == 1;
    hsqpf_pool pool = {0};
    hsqpf_matrix a;
    int slot[TRIPLETS];
    ck_assert(hsqpf_matrix_from_triplets(&a, &pool, ORDER, ORDER, TRIPLETS, row, column, 1,
                                         symmetric, slot));
    ck_assert_int_eq(a.nonzeros, symmetric ? 4 : 5);

    double expected[ORDER] = {0}, v[ORDER];
    for (int k = 0; k < TRIPLETS; k++) {
        const int i = row[k] - 1, j = column[k] - 1;
        a.value[slot[k]] += value[k];
        if (!transposed)
            expected[i] += value[k] * u[j];
        if (transposed || (symmetric && i != j))
            expected[j] += value[k] * u[i];
    }
    if (symmetric)
        hsqpf_multiply_symmetric(&a, u, v);
    else
        (transposed ? hsqpf_multiply_transposed : hsqpf_multiply)(&a, u, v);
    for (int i = 0; i < ORDER; i++) {
        ck_assert_double_eq(v[i], expected[i]);
        for (int k = a.start[i] + 1; k < a.start[i + 1]; k++)
            ck_assert_int_lt(a.column[k - 1], a.column[k]);
    }
    hsqpf_pool_release(&pool);
}
END_TEST

START_TEST(vector_kernels_reach_every_entry)
{
    enum { MOST = 11 };
    const int n = _i;
    double x[MOST], y[MOST];
    for (int k = 0; k < MOST; k++)
        x[k] = y[k] = k + 1;
    ck_assert_double_eq(hsqpf_dot(n, x, y), n * (n + 1) * (2 * n + 1) / 6.0);
    hsqpf_axpy(n, -3, x, y);
    for (int k = 0; k < MOST; k++)
        ck_assert_double_eq(y[k], k < n ? -2 * x[k] : x[k]);
    ck_assert_double_eq(hsqpf_norm_max(n, y), 2 * n);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = tcase_create("matrix");
    tcase_add_loop_test(tests, triplets_multiply_as_their_sum, 0, 3);
    tcase_add_loop_test(tests, vector_kernels_reach_every_entry, 0, 11);
    Suite *suite = suite_create("matrix");
    suite_add_tcase(suite, tests);
    return suite;
}
