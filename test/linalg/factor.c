/* The sparse factorisations, on shifted Laplacians, whose eigenvalues are known. */
#include "linalg/factor.h"

#include <dlfcn.h>

#include "config.h"
#include "linalg/vector.h"
#include "support/suite.h"

#ifdef HSQPF_HAVE_MUMPS
static const bool has_mumps = true;
#else
static const bool has_mumps = false;
#endif

typedef struct {
    hsqpf_pool pool;
    hsqpf_matrix a;
    hsqpf_factor factor;
} test_system;

static void add_entry(hsqpf_matrix *a, int row, int column, double value)
{
    a->column[a->nonzeros] = column;
    a->value[a->nonzeros++] = value;
    a->start[row + 1] = a->nonzeros;
}

static void create(test_system *t, int order, int capacity)
{
    *t = (test_system){0};
    ck_assert(hsqpf_matrix_create(&t->a, &t->pool, order, order, capacity));
    t->a.nonzeros = 0;
}

static void destroy(test_system *t)
{
    hsqpf_factor_release(&t->factor);
    hsqpf_pool_release(&t->pool);
}

/* The five-point Laplacian, less `shift`. Returns the number of its negative eigenvalues. */
static int make_laplacian(test_system *t, int side, double shift)
{
    create(t, side * side, 3 * side * side);
    double angle = acos(-1) / (side + 1);
    int negative = 0;
    for (int k = 0; k < side * side; k++) {
        int line = k / side;
        if (line > 0)
            add_entry(&t->a, k, k - side, -1);
        if (k % side > 0)
            add_entry(&t->a, k, k - 1, -1);
        add_entry(&t->a, k, k, 4 - shift);
        negative += 4 - 2 * cos((line + 1) * angle) - 2 * cos((k % side + 1) * angle) < shift;
    }
    return negative;
}

static void check_solve(test_system *t)
{
    int order = t->a.rows;
    double *x = hsqpf_allocate(&t->pool, 2 * (int64_t)order, sizeof *x);
    double *b = x + order;
    for (int k = 0; k < order; k++)
        x[k] = sin(k + 1);
    hsqpf_multiply_symmetric(&t->a, x, b);
    hsqpf_factor_solve(&t->factor, &t->pool, b);
    hsqpf_axpy(order, -1, x, b);
    ck_assert_double_le(hsqpf_norm_max(order, b), 1e-8);
}

START_TEST(inertia_and_solution)
{
    bool pivoting = _i % 2;
    test_system t;
    int negative = make_laplacian(&t, 12, (double[]){0, 1.3, 6.1}[_i / 2]);
    ck_assert_int_eq(hsqpf_factorize(&t.factor, &t.pool, &t.a, true, pivoting), negative);
    ck_assert(t.factor.by_mumps == (pivoting && has_mumps));
    check_solve(&t);

    hsqpf_scale(t.a.nonzeros, -2, t.a.value);
    ck_assert_int_eq(hsqpf_factorize(&t.factor, &t.pool, &t.a, false, !pivoting),
                     t.a.rows - negative);
    check_solve(&t);
    destroy(&t);
}
END_TEST

START_TEST(zero_diagonal_needs_pivoting)
{
    test_system t;
    create(&t, 2, 3);
    add_entry(&t.a, 0, 0, 0);
    add_entry(&t.a, 1, 0, 1);
    add_entry(&t.a, 1, 1, 0);
    ck_assert_int_eq(hsqpf_factorize(&t.factor, &t.pool, &t.a, true, false), -1);
    ck_assert_int_eq(hsqpf_factorize(&t.factor, &t.pool, &t.a, false, true), has_mumps ? 1 : -1);
    if (has_mumps)
        check_solve(&t);
    ck_assert(!t.pool.exhausted);
    destroy(&t);
}
END_TEST

/* 2 11' - 1.5 I has one positive eigenvalue, and the others are -1.5. */
START_TEST(heavy_fill_goes_to_mumps)
{
    enum { ORDER = 640 };
    test_system t;
    create(&t, ORDER, ORDER * ORDER);
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j <= i; j++)
            add_entry(&t.a, i, j, i == j ? 2 - 1.5 : 2);
    ck_assert_int_eq(hsqpf_factorize(&t.factor, &t.pool, &t.a, true, false), ORDER - 1);
    ck_assert(t.factor.by_mumps == has_mumps);
    check_solve(&t);
    destroy(&t);
}
END_TEST

START_TEST(dense_row_is_ordered_last)
{
    enum { ORDER = 500 };
    test_system t;
    create(&t, ORDER, ORDER);
    for (int k = 1; k < ORDER; k++)
        add_entry(&t.a, k, 0, 1);
    int order[ORDER];
    ck_assert_double_eq(hsqpf_order(&t.a, &t.pool, order), ORDER - 1);
    ck_assert_int_eq(order[ORDER - 1], 0);
    destroy(&t);
}
END_TEST

START_TEST(fake_mpi_stays_hidden)
{
    test_system t = {0};
    ck_assert(hsqpf_can_pivot(&t.factor, &t.pool) == has_mumps);
    void *host = dlopen(NULL, RTLD_NOW);
    ck_assert_ptr_null(dlsym(host, "MPI_Init"));
    ck_assert_ptr_null(dlsym(host, "mpi_init_"));
    dlclose(host);
    destroy(&t);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("factor");
    TCase *tests = tcase_create("factor");
    tcase_add_loop_test(tests, inertia_and_solution, 0, 6);
    tcase_add_test(tests, zero_diagonal_needs_pivoting);
    tcase_add_test(tests, heavy_fill_goes_to_mumps);
    tcase_add_test(tests, dense_row_is_ordered_last);
    tcase_add_test(tests, fake_mpi_stays_hidden);
    suite_add_tcase(suite, tests);
    return suite;
}
