/* The quasi-Newton matrices, on quadratics whose Hessians they must learn. */
#include <stdio.h>
#include <stdlib.h>

#include "linalg/vector.h"
#include "model/model.h"
#include "support/caller.h"
#include "support/suite.h"

enum { SMALL = 6, LARGE = 300, MEMORY = 4 };

/* The last variable is linear. A row, if there is one, is an equality in the first. */
static hsqpf_model *new_model(int n, int m)
{
    hsqpf_model *model = test_allocate(1, sizeof *model);
    hsqpf_pool *pool = &model->pool;
    *model = (hsqpf_model){.n = n, .m = m, .total_n = n, .total_m = m, .sigma = 1};
    model->options.memory = MEMORY;
    model->options.max_time = INFINITY;
    model->has_jacobian = model->has_hessian = true;
    ck_assert(hsqpf_matrix_full(&model->jacobian, pool, m, n, false));
    hsqpf_fill(m, 1, model->jacobian.value);
    hsqpf_model_fields(&(hsqpf_fields){.pool = pool}, model);
    hsqpf_fill(n, -INFINITY, model->lower);
    hsqpf_fill(n, INFINITY, model->upper);
    model->kind[n - 1] = HSQPF_LINEAR;
    ck_assert(hsqpf_quasi_newton_prepare(model));
    hsqpf_model_fields(&(hsqpf_fields){.pool = pool}, model);
    hsqpf_quasi_newton_fields(&(hsqpf_fields){.pool = pool}, model);
    ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
    return model;
}

static void free_model(hsqpf_model *model)
{
    hsqpf_pool_release(&model->pool);
    free(model);
}

static void make_step(int n, int round, double *s)
{
    for (int j = 0; j < n; j++)
        s[j] = sin((j + 1.0) * (j + round + 2.0) * (round + 1.0));
}

/* q = H s, for a tridiagonal H that is positive definite unless its corner is negative. */
static void true_product(int n, double corner, const double *s, double *q)
{
    for (int j = 0; j < n - 1; j++)
        q[j] = (j == 0 ? corner : 3 + j % 5) * s[j] - (j > 0 ? s[j - 1] : 0) -
               (j < n - 2 ? s[j + 1] : 0);
    q[n - 1] = 0;
}

static void teach(hsqpf_model *model, double corner, int round)
{
    double s[LARGE] = {0};
    double q[LARGE] = {0};
    make_step(model->n, round, s);
    true_product(model->n, corner, s, q);
    ck_assert_int_eq(hsqpf_quasi_newton_update(model, model->sigma, s, q), HSQPF_DONE);
    ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
}

/* |B s - H s| for the step of that round. */
static double misfit(hsqpf_model *model, double corner, int round)
{
    double s[LARGE] = {0};
    double q[LARGE] = {0};
    double bs[LARGE] = {0};
    make_step(model->n, round, s);
    true_product(model->n, corner, s, q);
    ck_assert_int_eq(hsqpf_hessian_times(model, s, bs), HSQPF_DONE);
    hsqpf_axpy(model->n, -1, q, bs);
    return hsqpf_norm_max(model->n, bs);
}

static double curvature(hsqpf_model *model, const double *s)
{
    double bs[LARGE] = {0};
    ck_assert_int_eq(hsqpf_hessian_times(model, s, bs), HSQPF_DONE);
    return hsqpf_dot(model->n, s, bs);
}

START_TEST(the_latest_secant_equation_holds)
{
    hsqpf_model *model = new_model(_i ? LARGE : SMALL, 0);
    for (int round = 0; round < 3 * MEMORY; round++) {
        teach(model, 2, round);
        ck_assert_double_lt(misfit(model, 2, round), 1e-10);
    }
    ck_assert_int_eq(model->hessian.nonzeros, _i ? LARGE - 1 : SMALL * (SMALL - 1) / 2);
    ck_assert_int_eq(model->low_rank.rank, _i ? 2 * MEMORY : 0);
    free_model(model);
}
END_TEST

/* SR1 is exact after as many steps as there are nonlinear variables. It is used if the negative
 * curvature is across an active bound or row; with neither, B stays positive definite. */
START_TEST(an_indefinite_hessian_is_kept_where_the_constraints_allow)
{
    enum { FREE, BOUND, ROW };
    const double axis[SMALL] = {1};
    hsqpf_model *model = new_model(SMALL, _i == ROW);
    if (_i == BOUND)
        model->lower[0] = 0;
    for (int round = 0; round < SMALL - 1; round++)
        teach(model, -2, round);
    if (_i == FREE)
        ck_assert_double_gt(curvature(model, axis), 0);
    else
        ck_assert_double_lt(misfit(model, -2, 99), 1e-9);
    free_model(model);
}
END_TEST

START_TEST(negative_curvature_is_damped)
{
    hsqpf_model *model = new_model(_i ? LARGE : SMALL, 0);
    const double s[LARGE] = {1};
    double before = 0;
    teach(model, 2, 0);
    for (int round = 0; round < 2; round++) { /* the first makes SR1 give way to BFGS */
        double q[LARGE] = {-1};
        before = curvature(model, s);
        ck_assert_int_eq(hsqpf_quasi_newton_update(model, 1, s, q), HSQPF_DONE);
        ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
    }
    ck_assert_double_eq_tol(curvature(model, s), 0.2 * before, 1e-12);
    free_model(model);
}
END_TEST

START_TEST(a_useless_pair_does_no_harm)
{
    hsqpf_model *model = new_model(_i ? LARGE : SMALL, 0);
    double s[LARGE] = {0};
    teach(model, 2, 0);
    for (int overflows = 0; overflows < 2; overflows++) {
        double q[LARGE] = {overflows ? 1e200 : 1};
        s[0] = overflows;
        ck_assert_int_eq(hsqpf_quasi_newton_update(model, 1, s, q), HSQPF_DONE);
        ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
        ck_assert_double_lt(misfit(model, 2, 0), 1e-10);
    }
    free_model(model);
}
END_TEST

START_TEST(restoration_learns_apart)
{
    hsqpf_model *model = new_model(_i ? LARGE : SMALL, 1);
    teach(model, 2, 0);
    model->sigma = 0;
    ck_assert(!hsqpf_quasi_newton_reset(model, 0));
    ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
    teach(model, 50, 0);
    ck_assert_double_lt(misfit(model, 50, 0), 1e-10);
    ck_assert(hsqpf_quasi_newton_reset(model, 0));
    model->sigma = 1;
    ck_assert_int_eq(hsqpf_quasi_newton_hessian(model), HSQPF_DONE);
    ck_assert_double_lt(misfit(model, 2, 0), 1e-10);
    free_model(model);
}
END_TEST

/* The curvatures span a factor of 9e4, which a few pairs over a multiple of I cannot bridge. */
START_TEST(limited_memory_learns_the_scales_of_the_variables)
{
    static char objective[32 * LARGE];
    static char start[2 * LARGE + 1];
    for (int j = 0, at = 0; j < LARGE; j++) {
        at += snprintf(objective + at, sizeof objective - (size_t)at, "%s(%d*x%d)^2", j ? "+" : "",
                       j + 1, j + 1);
        start[(ptrdiff_t)2 * j] = '1';
        start[2 * j + 1] = ' ';
    }
    const test_fixture power = {.name = "power", .objective = objective, .start = start};
    test_caller *caller = caller_new(&power, (hsqpf_options){.hessian = HSQPF_QUASI_NEWTON,
                                                             .memory = MEMORY,
                                                             .max_iter = 600,
                                                             .engine = HSQPF_KRYLOV});
    caller_expect_optimum(caller);
    caller_free(caller);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("quasi-Newton");
    TCase *tests = tcase_create("secants");
    tcase_add_loop_test(tests, the_latest_secant_equation_holds, 0, 2);
    tcase_add_loop_test(tests, an_indefinite_hessian_is_kept_where_the_constraints_allow, 0, 3);
    tcase_add_loop_test(tests, negative_curvature_is_damped, 0, 2);
    tcase_add_loop_test(tests, a_useless_pair_does_no_harm, 0, 2);
    tcase_add_loop_test(tests, restoration_learns_apart, 0, 2);
    tcase_add_test(tests, limited_memory_learns_the_scales_of_the_variables);
    suite_add_tcase(suite, tests);
    return suite;
}
