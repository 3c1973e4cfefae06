/* The dense engine's kernels, against the identities that define them. */
#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "qp/active_set.h"
#include "qp/dense/active_set.h"

enum { N = 12, M = 9, STRIDE = 41 };

static const double ACCURACY = 1e-11;

START_TEST(cholesky_and_its_solves)
{
    static const int orders[] = {0, 1, 7, 40};
    int order = orders[_i];
    /* min(i, j) + 1 is R'R for the triangle of ones. */
    double a[STRIDE * STRIDE];
    double x[STRIDE];
    for (int e = 0; e < STRIDE * STRIDE; e++)
        a[e] = hsqpf_min(e % STRIDE, floor((double)e / STRIDE)) + 1;
    ck_assert(hsqpf_cholesky(order, a, STRIDE));
    for (int i = 0; i < order; i++)
        x[i] = (i + 1) * (2 * order - i) / 2.0; /* A times a vector of ones */
    hsqpf_solve_upper_transposed(order, a, STRIDE, x);
    for (int i = 0; i < order; i++)
        ck_assert_double_eq_tol(x[i], order - i, ACCURACY);
    hsqpf_solve_upper(order, a, STRIDE, x);
    for (int i = 0; i < order; i++)
        ck_assert_double_eq_tol(x[i], 1, ACCURACY);
    /* The upper triangle now stands for a matrix of ones, which is singular. */
    ck_assert(hsqpf_cholesky(order, a, STRIDE) == (order < 2));
}
END_TEST

static void z_column(hsqpf_active_set *set, int column, double *z)
{
    const double one = 1;
    hsqpf_dense_expand(&set->factors, column, 1, &one, z);
}

/* Z'Z = I, A Z = 0 and Z1'B Z1 = R'R. */
static void require_null_space(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    for (int c = 0; c < factors->nullity; c++) {
        double z[N + M];
        double curved[N];
        z_column(set, c, z);
        hsqpf_dense_evaluate(&set->problem, z);
        hsqpf_dense_curve(&set->problem, z, curved, NULL);
        for (int k = 0; k < N + M; k++)
            REQUIRE(!set->side[k] || fabs(z[k]) < ACCURACY, "constraint %d moves", k);
        for (int d = 0; d <= c; d++) {
            double other[N];
            z_column(set, d, other);
            REQUIRE(fabs(hsqpf_dot(factors->n, z, other) - (c == d)) < ACCURACY,
                    "Z is not orthonormal");
            double product = hsqpf_dot(d + 1, hsqpf_dense_r(factors, c), hsqpf_dense_r(factors, d));
            REQUIRE(c >= factors->definite ||
                        fabs(hsqpf_dot(factors->n, curved, other) - product) < ACCURACY,
                    "R'R is not the reduced Hessian");
        }
    }
}

/* Y and L recover the coefficients of a combination of the rows, and solve A d = gap. */
static void require_range_space(hsqpf_active_set *set)
{
    hsqpf_dense_factors *factors = &set->factors;
    const double exact[N] = {0};
    double combination[N] = {0};
    double d[N + M] = {0};
    double y[N];
    double gap[N];
    for (int i = 0; i < factors->row_count; i++) {
        hsqpf_dense_add_normal(&set->problem, factors->rows[i], i + 1, combination, NULL);
        gap[i] = i + 1;
    }
    hsqpf_dense_fit_rows(factors, combination, y);
    hsqpf_dense_close_gaps(factors, gap, exact, d);
    hsqpf_dense_evaluate(&set->problem, d);
    for (int i = 0; i < factors->row_count; i++) {
        REQUIRE(fabs(y[i] + i + 1) < 1e3 * ACCURACY, "multiplier %d is %g", i, y[i]);
        REQUIRE(fabs(d[factors->rows[i]] - i - 1) < 1e3 * ACCURACY, "gap %d stays open", i);
    }
}

START_TEST(updates_keep_the_factorisation)
{
    test_recipe recipe = {.n = N, .m = M, .sparsity = _i ? 0.6 : 0};
    test_qp *t = random_qp_new(&hsqpf_dense_engine, recipe, 7);
    hsqpf_active_set set = {0};
    hsqpf_dense_fields(&(hsqpf_fields){.pool = &t->model.pool}, &set, &t->model);
    hsqpf_dense_load(&set.problem, &t->model, &t->qp);
    hsqpf_dense_start_factors(&set.factors, N, set.side);
    for (int change = 0; change < 2000; change++) {
        int k = (int)((random_qp_number(t) + 1) / 2 * (N + M));
        if (change % 5 == 0)
            REQUIRE(hsqpf_dense_factor_hessian(&set), "B is positive definite");
        if (set.side[k])
            hsqpf_dense_release(&set, k, HSQPF_INSIDE);
        else if (hsqpf_dense_reduce_normal(&set.factors, &set.problem, k) > 0.05)
            hsqpf_dense_hold(&set, k, HSQPF_AT_LOWER);
        REQUIRE(set.factors.nullity == set.factors.free_count - set.factors.row_count, "nullity");
        require_null_space(&set);
        require_range_space(&set);
    }
    random_qp_free(t);
}
END_TEST

TCase *factor_tests(void)
{
    TCase *tests = tcase_create("factors");
    tcase_add_loop_test(tests, cholesky_and_its_solves, 0, 4);
    tcase_add_loop_test(tests, updates_keep_the_factorisation, 0, 2);
    return tests;
}
