/* The control example's derivatives, multigrid cycle and preconditioner. */
#include <stdlib.h>

#include "linalg/vector.h"
#include "pde/preconditioner.h"
#include "support/suite.h"

#define PI 3.14159265358979323846

/* Odd and even sizes, and ones whose coarse grids crowd the boundary. */
static const int sizes[] = {1, 2, 7, 20, 33, 63, 100};
enum { SIZES = sizeof sizes / sizeof *sizes, SMALL_SIZES = 3, VECTORS = 7 };

static control_model model;
static control_preconditioner preconditioner;
static int m;
static double *x, *weights, *u, *v, *p, *q, *r;

static void create(int size)
{
    ck_assert(control_create(&model, size, false));
    ck_assert(preconditioner_create(&preconditioner, &model));
    m = model.nodes;
    x = calloc((size_t)VECTORS * 3 * m, sizeof *x);
    ck_assert_ptr_nonnull(x);
    double **others[VECTORS - 1] = {&weights, &u, &v, &p, &q, &r};
    for (size_t k = 1; k < VECTORS; k++)
        *others[k - 1] = x + k * 3 * m;
}

static void destroy(void)
{
    free(x);
    preconditioner_destroy(&preconditioner);
    control_destroy(&model);
}

static void scatter(int count, int round, double *values)
{
    for (int k = 0; k < count; k++)
        values[k] = hsqpf_random_sign(k, round) * (1 + k % 5) / 5;
}

static void assert_close(int count, const double *a, const double *b, double tolerance)
{
    double scale = hsqpf_norm_max(count, b);
    for (int k = 0; k < count; k++)
        ck_assert_double_eq_tol(a[k], b[k], tolerance * scale);
}

static void lagrangian_gradient(double sigma, const double *y, double *result)
{
    control_gradient(&model, x, r);
    control_transpose_times(&model, x, y, result);
    hsqpf_axpy(2 * (int64_t)m, sigma, r, result);
}

START_TEST(products_match_central_differences)
{
    const double step = 1e-4;
    const double sigma = 0.7;
    create(sizes[_i]);
    int n = 2 * m;
    double *y = weights;
    scatter(n, 1, x);
    scatter(n, 2, u);
    scatter(m, 3, y);

    hsqpf_axpy(n, step, u, x);
    double rise = control_objective(&model, x);
    control_constraints(&model, x, p + n);
    lagrangian_gradient(sigma, y, p);
    hsqpf_axpy(n, -2 * step, u, x);
    rise -= control_objective(&model, x);
    control_constraints(&model, x, q + n);
    lagrangian_gradient(sigma, y, q);
    hsqpf_axpy(n, step, u, x);
    hsqpf_axpy(n + m, -1, q, p);
    hsqpf_scale(n + m, 1 / (2 * step), p);

    control_gradient(&model, x, v);
    ck_assert_double_eq_tol(hsqpf_dot(n, v, u), rise / (2 * step), 1e-10);
    control_hessian_times(&model, x, sigma, y, u, v);
    assert_close(n, v, p, 1e-8);
    control_jacobian_times(&model, x, u, v);
    assert_close(m, v, p + n, 1e-8);
    control_transpose_times(&model, x, y, q);
    ck_assert_double_eq_tol(hsqpf_dot(n, q, u), hsqpf_dot(m, y, v), 1e-9);
}
END_TEST

/* Both forms of a matrix with so many rows must give the product v = A u. */
static void check_matrix(int rows, int nonzeros, const int *index, const double *sparse,
                         const double *dense)
{
    hsqpf_fill(rows, 0, p);
    for (int k = 0; k < nonzeros; k++)
        p[index[k]] += sparse[k] * u[index[nonzeros + k]];
    assert_close(rows, p, v, 1e-14);
    hsqpf_fill(rows, 0, p);
    for (int j = 0; j < 2 * m; j++)
        hsqpf_axpy(rows, u[j], dense + (size_t)j * rows, p);
    assert_close(rows, p, v, 1e-14);
}

START_TEST(matrices_match_products)
{
    enum { MOST = 2 * 7 * 7 };
    static int index[6 * MOST];
    static double sparse[3 * MOST];
    static double dense[MOST * MOST];
    create(sizes[_i]);
    int n = 2 * m;
    int nonzeros = (int)control_jacobian_nonzeros(&model);
    scatter(n, 1, x);
    scatter(n, 2, u);
    scatter(m, 3, q);

    control_jacobian_times(&model, x, u, v);
    control_jacobian_pattern(&model, index, index + nonzeros);
    control_sparse_jacobian(&model, x, sparse);
    control_dense_jacobian(&model, x, dense);
    check_matrix(m, nonzeros, index, sparse, dense);

    control_hessian_times(&model, x, 0.7, q, u, v);
    control_hessian_pattern(&model, index, index + n);
    control_sparse_hessian(&model, x, 0.7, q, sparse);
    control_dense_hessian(&model, x, 0.7, q, dense);
    check_matrix(n, n, index, sparse, dense);
}
END_TEST

/* With x = 0 and no controls, J is the Laplacian, and the cycle iterates on the error u. */
START_TEST(a_cycle_cuts_the_error_fivefold_on_every_grid)
{
    create(sizes[_i]);
    multigrid_prepare(preconditioner.grid, weights);
    scatter(m, 1, u);
    for (int k = 0; k < 8; k++) {
        double before = hsqpf_dot(m, u, u);
        control_jacobian_times(&model, x, u, v);
        multigrid_cycle(preconditioner.grid, v, v);
        hsqpf_axpy(m, -1, v, u);
        ck_assert_double_le(hsqpf_dot(m, u, u), before / 25);
    }
}
END_TEST

/* The inverse of the Hessian, times `held` in regions like those where bounds end up active. */
static void weigh(double held_controls, double held_states)
{
    for (int k = 0; k < m; k++) {
        weights[k] = model.target[k] > 0.9 ? held_states : 1;
        weights[m + k] = 1e4 * (model.target[k] < -0.4 ? held_controls : 1);
    }
    preconditioner_prepare(&preconditioner, x, weights);
}

START_TEST(the_preconditioner_is_linear_symmetric_and_positive)
{
    create(sizes[_i]);
    scatter(m, 1, x);
    weigh(0, 0);
    scatter(m, 2, u);
    scatter(m, 3, v);
    preconditioner_apply(&preconditioner, u, p);
    preconditioner_apply(&preconditioner, v, q);
    double uu = hsqpf_dot(m, u, p);
    double vv = hsqpf_dot(m, v, q);
    ck_assert(uu > 0 && vv > 0);
    ck_assert_double_eq_tol(hsqpf_dot(m, u, q), hsqpf_dot(m, v, p), 1e-12 * sqrt(uu * vv));

    hsqpf_axpy(m, 3, v, u);
    hsqpf_axpy(m, 3, q, p);
    preconditioner_apply(&preconditioner, u, r);
    assert_close(m, r, p, 1e-10);
}
END_TEST

/* A sine wave is an eigenvector of the Laplacian, with eigenvalue e, and so of V A^2 + Q + D.
 * Exact solves would give the ratio (V e^2 + Q + D)/(V (e + sqrt((Q + D)/V))^2), in [1/2, 1]. */
START_TEST(sine_waves_see_the_matching_ratio)
{
    int size = sizes[_i];
    create(size);
    hsqpf_fill(m, 4, weights);
    hsqpf_fill(m, 3e4, weights + m);
    hsqpf_fill(m, 1e4, weights + 2 * (size_t)m);
    preconditioner_prepare(&preconditioner, x, weights);
    for (int wave = 1; wave <= size; wave *= 2) {
        double angle = PI * wave * model.h;
        for (int i = 1, k = 0; i <= size; i++)
            for (int j = 1; j <= size; j++)
                u[k++] = sin(angle * i) * sin(angle * j);
        preconditioner_apply(&preconditioner, u, v);
        double e = 4 * (1 - cos(angle)) / (model.h * model.h);
        ck_assert_double_eq_tol(hsqpf_dot(m, u, v) / hsqpf_dot(m, u, u) * 4 * pow(e + 100, 2), 1,
                                0.25);
    }
}
END_TEST

/* The iterations that conjugate gradients need on J W J', to cut the residual a millionfold. */
static int conjugate_gradients(void)
{
    scatter(m, 1, u);
    control_jacobian_times(&model, x, u, r);
    preconditioner_apply(&preconditioner, r, p);
    double size = hsqpf_dot(m, r, p);
    double goal = 1e-12 * size;
    int iterations = 0;
    for (; size > goal && iterations < 100; iterations++) {
        control_transpose_times(&model, x, p, u);
        for (int k = 0; k < 2 * m; k++)
            u[k] *= weights[k];
        control_jacobian_times(&model, x, u, q);
        hsqpf_axpy(m, -size / hsqpf_dot(m, p, q), q, r);
        preconditioner_apply(&preconditioner, r, v);
        double previous = size;
        size = hsqpf_dot(m, r, v);
        hsqpf_scale(m, size / previous, p);
        hsqpf_axpy(m, 1, v, p);
    }
    return iterations;
}

/* A condition number k needs at most 7.3 sqrt(k) iterations: these limits are for 3, 4 and 9. */
START_TEST(conjugate_gradients_do_not_feel_the_mesh)
{
    create(sizes[_i]);
    weigh(1, 1);
    ck_assert_int_le(conjugate_gradients(), 13);
    weigh(0, 1);
    ck_assert_int_le(conjugate_gradients(), 15);
    weigh(0.01, 0.01);
    ck_assert_int_le(conjugate_gradients(), 22);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("pde");
    TCase *tests = tcase_create("pde");
    tcase_add_checked_fixture(tests, NULL, destroy);
    tcase_add_loop_test(tests, products_match_central_differences, 0, SMALL_SIZES);
    tcase_add_loop_test(tests, matrices_match_products, 0, SMALL_SIZES);
    tcase_add_loop_test(tests, a_cycle_cuts_the_error_fivefold_on_every_grid, 0, SIZES);
    tcase_add_loop_test(tests, the_preconditioner_is_linear_symmetric_and_positive, 0, SIZES);
    tcase_add_loop_test(tests, sine_waves_see_the_matching_ratio, 0, SIZES);
    tcase_add_loop_test(tests, conjugate_gradients_do_not_feel_the_mesh, 0, SIZES);
    suite_add_tcase(suite, tests);
    return suite;
}
