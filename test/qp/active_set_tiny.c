/* The shortcut for tiny subproblems: what it accepts is a minimiser, and it accepts the easy ones.
 */
#include "qp/active_set.h"
#include "qp/dense/tiny.h"

enum { SEEDS = 400 };

static const test_recipe recipes[] = {
    {.curvature = QP_CONVEX},
    {.curvature = QP_CONVEX, .low_rank = 2, .sparsity = 0.4},
    {.curvature = QP_CONVEX, .row_spread = 4, .column_spread = 3},
    {.curvature = QP_CONVEX, .degenerate = true, .dependent = true},
    {.curvature = QP_SEMIDEFINITE},
    {.curvature = QP_INDEFINITE},
    {.curvature = QP_INDEFINITE, .low_rank = 2, .degenerate = true},
};

static bool take_shortcut(test_qp *t)
{
    signed char side[16];
    return hsqpf_dense_solve_tiny(&t->model, &t->qp, side, &t->solution);
}

START_TEST(an_accepted_point_is_a_minimiser)
{
    int accepted = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        test_recipe recipe = recipes[_i];
        recipe.n = 1 + seed % 6;
        recipe.m = seed % 5;
        recipe.radius = 1e6;
        test_qp *t = random_qp_new(&hsqpf_dense_engine, recipe, seed);
        if (take_shortcut(t)) {
            accepted++;
            REQUIRE(random_qp_first_order_error(t) <= 1e-9, "seed %d", seed);
            REQUIRE(random_qp_is_second_order(t, 1e-9), "seed %d", seed);
        }
        random_qp_free(t);
    }
    ck_assert_int_ge(accepted, _i == 0 ? SEEDS / 2 : SEEDS / 50);
}
END_TEST

/* With no bounds and no rows, there is negative curvature unless B is positive semidefinite. */
START_TEST(it_never_overlooks_negative_curvature)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_curvature curvature = seed % 2 ? QP_INDEFINITE : QP_CONVEX;
        test_qp *t =
            random_qp_new(&hsqpf_dense_engine, (test_recipe){.n = 3, .curvature = curvature}, seed);
        for (int j = 0; j < 3; j++)
            t->g[j] = 0, t->lower[j] = -1e3, t->upper[j] = 1e3;
        t->qp.purpose = HSQPF_QP_CURVATURE;
        if (take_shortcut(t))
            REQUIRE(random_qp_is_second_order(t, 1e-9), "seed %d", seed);
        else
            REQUIRE(curvature == QP_INDEFINITE, "seed %d", seed);
        random_qp_free(t);
    }
}
END_TEST

TCase *tiny_tests(void)
{
    TCase *tests = tcase_create("tiny");
    tcase_add_loop_test(tests, an_accepted_point_is_a_minimiser, 0, COUNT(recipes));
    tcase_add_test(tests, it_never_overlooks_negative_curvature);
    return tests;
}
