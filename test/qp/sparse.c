/* The sparse engine on random subproblems, judged by their optimality conditions. */
#include <limits.h>
#include <string.h>

#include "linalg/vector.h"
#include "qp/random_qp.h"
#include "support/suite.h"

static test_qp *generate(test_recipe recipe, int seed)
{
    test_qp *t = random_qp_new(&hsqpf_sparse_engine, recipe, (uint64_t)seed);
    /* The errors are relative, so the gradient must have a size. */
    t->g[0] += recipe.weight > 0 ? recipe.weight / t->typical[0] : 1;
    t->qp.shift = recipe.elastic ? 1e-2 : 0;
    return t;
}

static void expect_solved(test_qp *t, int seed)
{
    hsqpf_qp_result result = random_qp_solve(t);
    double error = random_qp_first_order_error(t);
    REQUIRE(result == HSQPF_QP_SOLVED && error <= 1e-7, "seed %d: result %d, error %g", seed,
            result, error);
}

static const test_recipe awkward[] = {
    {.sparsity = 0.6},
    {.sparsity = 0.6, .degenerate = true, .dependent = true},
    {.sparsity = 0.3, .elastic = true},
    {.sparsity = 0.6, .low_rank = 3},
    {.sparsity = 0.6, .row_spread = 2, .column_spread = 1.5, .weight = 1e-4},
    {.sparsity = 0.6, .row_spread = 2, .column_spread = 1.5, .weight = 1e3},
};

START_TEST(first_order_conditions)
{
    test_recipe recipe = awkward[_i / 4];
    recipe.curvature = (test_curvature)(_i % 4);
    for (int seed = 0; seed < 40; seed++) {
        recipe.n = 5 + seed % 19;
        recipe.m = 3 + 7 * seed % 29;
        test_qp *t = generate(recipe, seed);
        expect_solved(t, seed);
        random_qp_free(t);
    }
}
END_TEST

START_TEST(warm_start_costs_one_factorisation)
{
    test_qp *t = generate((test_recipe){.n = 80, .m = 50, .sparsity = 0.9, .radius = 1e3}, _i);
    expect_solved(t, _i);
    int64_t cold = t->model.info.factorizations;
    hsqpf_scale(t->model.hessian.nonzeros, 1 + 1e-6, t->model.hessian.value);
    t->model.hessian_stamp++;
    expect_solved(t, _i);
    ck_assert_int_eq(t->model.info.factorizations, cold + 1);

    t->g[0] += 1e-6;
    expect_solved(t, _i);
    ck_assert_int_eq(t->model.info.factorizations, cold + 1);
    random_qp_free(t);
}
END_TEST

/* The row must be met though each of its variables starts out held. */
START_TEST(row_of_held_variables)
{
    test_qp *t = generate((test_recipe){.n = 3, .m = 1, .curvature = QP_LINEAR}, 0);
    for (int j = 0; j < 3; j++) {
        t->g[j] = j + 1;
        t->model.jacobian.value[j] = 1;
        t->lower[j] = 0;
        t->upper[j] = INFINITY;
    }
    t->lower[3] = t->upper[3] = 1;
    expect_solved(t, 0);
    ck_assert_double_eq_tol(t->solution.s[0], 1, 1e-9);
    ck_assert_double_eq(t->solution.s[1] + t->solution.s[2], 0);
    ck_assert_double_eq_tol(t->solution.y[0], -1, 1e-9);
    random_qp_free(t);
}
END_TEST

START_TEST(indefinite_with_bounds_alone)
{
    test_qp *t =
        generate((test_recipe){.n = 150, .curvature = QP_INDEFINITE, .sparsity = 0.95}, _i);
    hsqpf_fill(150, -1, t->lower);
    hsqpf_fill(150, 2, t->upper);
    expect_solved(t, _i);
    ck_assert(random_qp_is_second_order(t, 1e-8));
    ck_assert_double_lt(random_qp_objective(t, t->solution.s), 0);
    random_qp_free(t);
}
END_TEST

/* Equalities alone, with s = 0 feasible. */
static test_qp *generate_manifold(test_recipe recipe, int seed)
{
    test_qp *t = generate(recipe, seed);
    hsqpf_fill(recipe.n, -INFINITY, t->lower);
    hsqpf_fill(recipe.n, INFINITY, t->upper);
    hsqpf_fill(recipe.m, 0, t->lower + recipe.n);
    hsqpf_fill(recipe.m, 0, t->upper + recipe.n);
    return t;
}

START_TEST(large_indefinite_step_is_shifted)
{
    test_recipe recipe = {.n = 300, .m = 40 * _i, .curvature = QP_INDEFINITE, .sparsity = 0.97};
    test_qp *t = generate_manifold(recipe, _i);
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_INEXACT);
    ck_assert(t->solution.truncated);
    ck_assert_double_le(hsqpf_norm_max(recipe.n, t->solution.s), t->qp.radius);
    ck_assert_double_le(random_qp_violation(t, t->solution.s), t->qp.primal_tolerance);
    ck_assert_double_lt(random_qp_objective(t, t->solution.s), 0);
    random_qp_free(t);
}
END_TEST

/* Where factors are costly, a new model starts from half the latest shift. With a gradient that has
 * fallen a thousandfold, that gives 0.2% of the radius. */
START_TEST(shift_that_is_far_too_large_falls)
{
    test_qp *t = generate_manifold((test_recipe){.n = 150, .m = 10, .radius = 1e-7}, 0);
    random_qp_solve(t);
    hsqpf_scale(150, 1e-3, t->g);
    hsqpf_scale(t->model.hessian.nonzeros, 2, t->model.hessian.value);
    t->model.hessian_stamp++;
    random_qp_solve(t);
    ck_assert_double_ge(hsqpf_norm_max(150, t->solution.s), t->qp.radius / 2);
    random_qp_free(t);
}
END_TEST

START_TEST(convex_minimiser_within_reach_is_taken)
{
    test_qp *t = generate_manifold((test_recipe){.n = 60, .m = 10, .radius = 1e-3}, 0);
    t->qp.reach = 1e3;
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_SOLVED);
    ck_assert(!t->solution.truncated);
    ck_assert_int_eq(t->model.info.factorizations, 1);
    t->qp.radius = t->qp.reach;
    ck_assert_double_le(random_qp_first_order_error(t), 1e-7);
    random_qp_free(t);
}
END_TEST

START_TEST(smaller_radius_costs_no_factorisation_without_rows)
{
    test_qp *t = generate_manifold((test_recipe){.n = 60, .radius = 1e3}, 0);
    expect_solved(t, 0);
    hsqpf_copy(60, t->solution.s, t->feasible);
    t->qp.radius = hsqpf_norm_max(60, t->feasible) / 4;
    random_qp_solve(t);
    ck_assert(t->solution.truncated);
    ck_assert_int_eq(t->model.info.factorizations, 1);
    for (int j = 0; j < 60; j++)
        ck_assert_double_eq_tol(t->solution.s[j], t->feasible[j] / 4, 1e-9);
    random_qp_free(t);
}
END_TEST

START_TEST(row_beyond_the_radius_is_infeasible)
{
    test_qp *t = generate_manifold((test_recipe){.n = 12, .m = 4 * _i}, _i);
    double reach = 0;
    for (int j = 0; j < 12; j++)
        reach += t->qp.radius * fabs(t->model.jacobian.value[j]);
    t->lower[12] = t->upper[12] = 1.01 * reach;
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_INFEASIBLE);
    random_qp_free(t);
}
END_TEST

START_TEST(conflicting_rows_are_infeasible)
{
    test_recipe recipe = {.n = 12, .m = 6, .dependent = true, .radius = _i % 2 ? 1e30 : 10};
    test_qp *t = generate_manifold(recipe, _i);
    t->lower[12 + 2] = _i < 4 ? 1 : 1e-4;
    t->upper[12 + 2] = _i % 4 < 2 ? INFINITY : t->lower[12 + 2];
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_INFEASIBLE);
    random_qp_free(t);
}
END_TEST

START_TEST(negative_curvature_is_found_if_there_is_any)
{
    test_recipe recipe = {.n = 30, .m = 6, .curvature = _i % 2 ? QP_INDEFINITE : QP_SEMIDEFINITE};
    test_qp *t = generate_manifold(recipe, _i);
    hsqpf_fill(recipe.n, 0, t->g);
    hsqpf_fill(4, 0, t->lower);
    t->g[0] = 1;
    t->qp.purpose = HSQPF_QP_CURVATURE;
    random_qp_solve(t);
    const double *s = t->solution.s;
    if (recipe.curvature == QP_INDEFINITE) {
        ck_assert_double_eq_tol(hsqpf_norm_max(recipe.n, s), t->qp.radius, 1e-12);
        ck_assert_double_eq(s[0], 0);
        ck_assert_double_le(random_qp_violation(t, s), 1e-8);
        ck_assert_double_lt(random_qp_objective(t, s), -1e-3);
    } else {
        ck_assert_double_eq(hsqpf_norm_max(recipe.n, s), 0);
    }
    random_qp_free(t);
}
END_TEST

/* Every third row combines the two before it. */
START_TEST(dependent_equalities_are_listed)
{
    test_qp *t = generate_manifold((test_recipe){.n = 30, .m = 12, .dependent = _i > 0}, _i);
    expect_solved(t, _i);
    int rows[8];
    int count = hsqpf_sparse_engine.redundant(t->state, &t->model, rows, COUNT(rows));
    ck_assert_int_eq(count, _i > 0 ? 4 : 0);
    unsigned triples = 0;
    for (int k = 0; k < count; k++)
        triples |= 1U << (unsigned)(rows[k] / 3);
    ck_assert_uint_eq(triples, _i > 0 ? 15 : 0);
    random_qp_free(t);
}
END_TEST

/* The projection of a parabola onto the vectors without second differences is its mean, by
 * symmetry; so is that onto the concave vectors. J J' has dozens of eigenvalues below the first
 * regularisation, and the multipliers exceed the gradient by far. */
START_TEST(ill_conditioned_rows)
{
    enum { N = 4001, M = N - 2 };
    test_qp *t = generate_manifold((test_recipe){.n = 1}, 0);
    hsqpf_model *model = &t->model;
    hsqpf_fields fields = {.pool = &model->pool};
    double *g = hsqpf_allocate(&model->pool, 8 * (int64_t)N, sizeof *g);
    double *lower = g + N;
    double *upper = lower + N + M;
    model->n = N;
    model->m = M;
    ck_assert(hsqpf_matrix_create(&model->hessian, &model->pool, N, N, 0));
    ck_assert(hsqpf_matrix_create(&model->jacobian, &model->pool, M, N, 3 * M));
    for (int k = 0; k < 3 * M; k++) {
        model->jacobian.column[k] = k / 3 + k % 3;
        model->jacobian.value[k] = k % 3 == 1 ? -2 : 1;
        model->jacobian.start[k / 3 + 1] = k + 1;
    }
    hsqpf_fill(M, _i ? -INFINITY : 0, lower + N);
    double mean = 0;
    for (int j = 0; j < N; j++) {
        g[j] = -pow(2.0 * j / (N - 1) - 1, 2);
        mean -= g[j] / N;
        lower[j] = -INFINITY;
        upper[j] = INFINITY;
    }
    t->qp = (hsqpf_qp){.g = g,
                       .shift = 1,
                       .lower = lower,
                       .upper = upper,
                       .radius = 10,
                       .dual_tolerance = 1e-8,
                       .primal_tolerance = 1e-10};
    t->solution = (hsqpf_qp_solution){.s = upper + N + M, .y = upper + N + M + N};
    t->state = hsqpf_allocate(&model->pool, 1, hsqpf_sparse_engine.size);
    hsqpf_sparse_engine.fields(&fields, t->state, model);
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_SOLVED);
    for (int j = 0; j < N; j++)
        REQUIRE(fabs(t->solution.s[j] - mean) < 1e-6, "s[%d] = %g", j, t->solution.s[j]);
    random_qp_free(t);
}
END_TEST

static hsqpf_status outcome(test_qp *t)
{
    return hsqpf_sparse_engine.solve(t->state, &t->model, &t->qp, &t->solution);
}

START_TEST(time_limit_ends_a_subproblem)
{
    test_qp *t = generate((test_recipe){.n = 10, .m = 5}, 0);
    t->model.options.max_time = 0;
    ck_assert_int_eq(outcome(t), HSQPF_TIME_LIMIT);
    t->model.options.max_time = INFINITY;
    expect_solved(t, 0);
    random_qp_free(t);
}
END_TEST

START_TEST(too_many_nonzeros_are_refused)
{
    test_qp *t = generate((test_recipe){.n = 10, .m = 5}, 0);
    t->model.jacobian.nonzeros = INT_MAX;
    t->qp.curved = false;
    ck_assert_int_eq(outcome(t), HSQPF_BAD_INPUT);
    ck_assert_ptr_nonnull(strstr(t->model.note, "the limit is 715827882"));
    random_qp_free(t);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sparse engine");
    TCase *tests = tcase_create("subproblems");
    tcase_add_loop_test(tests, first_order_conditions, 0, 4 * COUNT(awkward));
    tcase_add_loop_test(tests, warm_start_costs_one_factorisation, 0, 3);
    tcase_add_test(tests, row_of_held_variables);
    tcase_add_loop_test(tests, indefinite_with_bounds_alone, 0, 3);
    tcase_add_test(tests, shift_that_is_far_too_large_falls);
    tcase_add_test(tests, convex_minimiser_within_reach_is_taken);
    tcase_add_test(tests, smaller_radius_costs_no_factorisation_without_rows);
    tcase_add_loop_test(tests, large_indefinite_step_is_shifted, 0, 3);
    tcase_add_loop_test(tests, row_beyond_the_radius_is_infeasible, 1, 4);
    tcase_add_loop_test(tests, conflicting_rows_are_infeasible, 0, 8);
    tcase_add_loop_test(tests, negative_curvature_is_found_if_there_is_any, 0, 6);
    tcase_add_loop_test(tests, dependent_equalities_are_listed, 0, 4);
    tcase_add_loop_test(tests, ill_conditioned_rows, 0, 2);
    tcase_add_test(tests, time_limit_ends_a_subproblem);
    tcase_add_test(tests, too_many_nonzeros_are_refused);
    suite_add_tcase(suite, tests);
    return suite;
}
