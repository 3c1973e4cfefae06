/* The dense engine on seeded random subproblems, by their optimality conditions. */
#include "qp/active_set.h"

#include "linalg/vector.h"

enum { SEEDS = 576, LARGE_SEEDS = 48 };

/* What each family adds to every combination of curvature, degeneracy, dependence and elasticity.
 */
static const test_recipe families[] = {
    {.weight = 1},     {.row_spread = 3}, {.column_spread = 4},
    {.length = 1e-14}, {.length = 1e9},   {.radius = 1e30},
    {.weight = 1e-9},  {.weight = 1e12},  {.row_spread = 3, .column_spread = 3},
};

static test_recipe vary(test_recipe recipe, int seed, int most_n, int most_m)
{
    unsigned hash = (unsigned)seed * 2654435761U;
    recipe.n = 1 + (int)(hash >> 8U) % most_n;
    recipe.m = (int)(hash >> 17U) % most_m;
    recipe.curvature = (test_curvature)(seed % 4);
    recipe.degenerate = seed / 4 % 2;
    recipe.dependent = seed / 8 % 2;
    recipe.elastic = seed / 16 % 3 == 2;
    recipe.sparsity = seed / 48 % 2 ? 0.7 : 0;
    recipe.low_rank = seed / 96 % 3 == 2 ? 2 : 0;
    return recipe;
}

static void require_minimiser(test_qp *t, int seed)
{
    REQUIRE(random_qp_solve(t) == HSQPF_QP_SOLVED, "seed %d: result %d", seed, t->solution.result);
    double error = random_qp_first_order_error(t);
    REQUIRE(error < 1e-8, "seed %d: first-order error %g", seed, error);
    REQUIRE(random_qp_is_second_order(t, 1e-6), "seed %d: a saddle point", seed);
}

/* Cold; then from that solution's multipliers, after a change of the gradient. */
static void solve_twice(test_recipe recipe, int seed)
{
    test_qp *t = random_qp_new(&hsqpf_dense_engine, recipe, (uint64_t)seed);
    require_minimiser(t, seed);
    hsqpf_copy(recipe.m, t->solution.y, t->y);
    for (int j = 0; j < recipe.n; j++)
        t->g[j] *= 1 + 0.3 * random_qp_number(t);
    require_minimiser(t, seed);
    random_qp_free(t);
}

START_TEST(small_problems_in_any_units)
{
    for (int seed = 0; seed < SEEDS; seed++)
        solve_twice(vary(families[_i], seed, 12, 18), seed);
}
END_TEST

START_TEST(problems_large_enough_for_lapack)
{
    for (int seed = 0; seed < LARGE_SEEDS; seed++)
        solve_twice(vary(families[0], seed, 70, 70), seed);
}
END_TEST

START_TEST(thousands_of_rows)
{
    for (int seed = 0; seed < LARGE_SEEDS; seed++)
        solve_twice(vary(families[0], seed, 8, 2500), seed);
}
END_TEST

/* Here more constraints meet than there are variables, and rounding makes them seem to conflict. */
START_TEST(rounding_at_a_degenerate_vertex_is_no_conflict)
{
    solve_twice(vary(families[0], 1183, 60, 90), 1183);
    solve_twice(vary((test_recipe){.column_spread = 4}, 1982, 12, 18), 1982);
    solve_twice(vary((test_recipe){.radius = 1e30}, 4254, 12, 18), 4254);
}
END_TEST

START_TEST(a_huge_radius_leaves_a_convex_solution_alone)
{
    for (int seed = 0; seed < SEEDS; seed += 4) {
        test_recipe recipe = vary((test_recipe){.radius = 1e3}, seed, 12, 18);
        test_qp *t = random_qp_new(&hsqpf_dense_engine, recipe, (uint64_t)seed);
        require_minimiser(t, seed);
        REQUIRE(!t->solution.truncated, "seed %d: truncated", seed);
        hsqpf_copy(recipe.n, t->solution.s, t->feasible);
        t->qp.radius = 1e30;
        require_minimiser(t, seed);
        hsqpf_axpy(recipe.n, -1, t->solution.s, t->feasible);
        REQUIRE(hsqpf_norm_max(recipe.n, t->feasible) < 1e-11, "seed %d: another solution", seed);
        random_qp_free(t);
    }
}
END_TEST

START_TEST(the_right_multipliers_save_the_pivots)
{
    test_qp *t = random_qp_new(&hsqpf_dense_engine, (test_recipe){.n = 40, .m = 80}, 1);
    hsqpf_fill(40, -INFINITY, t->lower);
    hsqpf_fill(40, INFINITY, t->upper);
    require_minimiser(t, 1);
    int active = 0;
    for (int i = 0; i < 80; i++)
        active += (t->y[i] = t->solution.y[i]) != 0;
    t->model.info.inner_iterations = 0;
    require_minimiser(t, 1);
    ck_assert_int_le(t->model.info.inner_iterations, active + 3);
    random_qp_free(t);
}
END_TEST

START_TEST(a_long_solve_heeds_max_time)
{
    test_qp *t = random_qp_new(&hsqpf_dense_engine, (test_recipe){.n = 60, .m = 90}, 1);
    t->model.options.max_time = 0;
    ck_assert_int_eq(t->engine->solve(t->state, &t->model, &t->qp, &t->solution), HSQPF_TIME_LIMIT);
    ck_assert_double_le(hsqpf_norm_max(60, t->solution.s), t->qp.radius);
    random_qp_free(t);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("dense engine");
    TCase *random = tcase_create("random");
    tcase_add_loop_test(random, small_problems_in_any_units, 0, COUNT(families));
    tcase_add_test(random, problems_large_enough_for_lapack);
    tcase_add_test(random, thousands_of_rows);
    tcase_add_test(random, rounding_at_a_degenerate_vertex_is_no_conflict);
    tcase_add_test(random, a_huge_radius_leaves_a_convex_solution_alone);
    tcase_add_test(random, the_right_multipliers_save_the_pivots);
    tcase_add_test(random, a_long_solve_heeds_max_time);
    suite_add_tcase(suite, random);
    suite_add_tcase(suite, factor_tests());
    suite_add_tcase(suite, purpose_tests());
    suite_add_tcase(suite, tiny_tests());
    return suite;
}
