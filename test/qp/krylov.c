/* The Krylov engine on subproblems that are given as matrices. */
#include "qp/krylov.h"

#include "qp/krylov/krylov.h"
#include "qp/random_qp.h"

enum { SEEDS = 40 };

static test_qp *random_problem(test_recipe recipe, int seed)
{
    recipe.n = 2 + seed % 17;
    recipe.m = seed % 23;
    recipe.degenerate = seed % 2;
    recipe.dependent = seed % 3 == 0;
    recipe.sparsity = seed % 4 * 0.25;
    test_qp *t = random_qp_new(&hsqpf_krylov_engine, recipe, (uint64_t)seed);
    t->qp.dual_tolerance *= 100;
    t->qp.primal_tolerance = 1e-8;
    return t;
}

static void require_first_order(test_qp *t, int seed)
{
    hsqpf_qp_result result = random_qp_solve(t);
    double error = random_qp_first_order_error(t);
    REQUIRE(result == HSQPF_QP_SOLVED && error < 1e-5, "seed %d: result %d with error %g", seed,
            result, error);
}

static const test_recipe recipes[] = {
    {.curvature = QP_CONVEX},
    {.curvature = QP_SEMIDEFINITE},
    {.curvature = QP_INDEFINITE},
    {.curvature = QP_LINEAR},
    {.curvature = QP_CONVEX, .elastic = true},
    {.curvature = QP_CONVEX, .low_rank = 4},
    {.curvature = QP_INDEFINITE, .low_rank = 3},
    {.curvature = QP_CONVEX, .row_spread = 1, .column_spread = 1},
    {.curvature = QP_CONVEX, .weight = 1e-12},
    {.curvature = QP_INDEFINITE, .weight = 1e12},
};

START_TEST(random_problems_reach_first_order_points)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_qp *t = random_problem(recipes[_i], seed);
        require_first_order(t, seed);
        random_qp_free(t);
    }
}
END_TEST

START_TEST(wrong_multipliers_are_only_a_start)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_qp *t = random_problem((test_recipe){.elastic = seed % 2}, seed);
        for (int i = 0; i < t->model.m; i++)
            t->y[i] = 1e4 * random_qp_number(t);
        require_first_order(t, seed);
        random_qp_free(t);
    }
}
END_TEST

START_TEST(tolerances_below_rounding_end_early_and_prove_nothing)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_qp *t = random_problem((test_recipe){0}, seed);
        t->qp.dual_tolerance = 1e-40;
        t->qp.primal_tolerance = 1e-13;
        const hsqpf_krylov *k = t->state;
        REQUIRE(random_qp_solve(t) != HSQPF_QP_INFEASIBLE, "seed %d: a false proof", seed);
        REQUIRE(k->budget > 0, "seed %d: the whole budget went on rounding errors", seed);
        REQUIRE(random_qp_first_order_error(t) < 1e-7, "seed %d: not a first-order point", seed);
        random_qp_free(t);
    }
}
END_TEST

/* min s'Hs/2 + g's in the plane, with one row a's between two bounds. */
typedef struct {
    double h[3], g[2]; /* h11, h21, h22 */
    double a[2], lower, upper;
    bool nonnegative, nonpositive;
} plane_problem;

static test_qp *in_the_plane(hsqpf_qp_purpose purpose, plane_problem p)
{
    test_qp *t = random_qp_new(&hsqpf_krylov_engine, (test_recipe){.n = 2, .m = 1}, 0);
    ck_assert_int_eq(t->model.hessian.nonzeros + t->model.jacobian.nonzeros, 5);
    hsqpf_copy(3, p.h, t->model.hessian.value);
    hsqpf_copy(2, p.g, t->g);
    hsqpf_copy(2, p.a, t->model.jacobian.value);
    hsqpf_fill(2, p.nonnegative ? 0 : -INFINITY, t->lower);
    hsqpf_fill(2, p.nonpositive ? 0 : INFINITY, t->upper);
    t->lower[2] = p.lower;
    t->upper[2] = p.upper;
    t->qp.purpose = purpose;
    t->qp.radius = 10;
    return t;
}

START_TEST(rows_beyond_the_radius_are_proved_infeasible)
{
    plane_problem p = {.a = {1, -1}, .lower = _i ? 20.01 : 19.99, .upper = INFINITY};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    ck_assert_int_eq(random_qp_solve(t), _i ? HSQPF_QP_INFEASIBLE : HSQPF_QP_SOLVED);
    random_qp_free(t);
}
END_TEST

START_TEST(only_a_minimiser_within_reach_passes_the_radius)
{
    /* The minimiser is at s1 = 50, at s1 = 500, or nowhere. */
    static const double curvatures[] = {1, 0.1, -1}, lengths[] = {50, 10, 10};
    plane_problem p = {.h = {curvatures[_i], 0, 1}, .g = {-50, 0}, .a = {0, 1}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    t->qp.reach = 100;
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_SOLVED);
    ck_assert_double_eq_tol(t->solution.s[0], lengths[_i], 1e-6);
    ck_assert(t->solution.truncated == (_i > 0));
    random_qp_free(t);
}
END_TEST

START_TEST(faint_curvature_does_not_soften_the_rows)
{
    plane_problem p = {.h = {0, 0, 1e-18}, .g = {-1, 0}, .a = {1, 0}, .lower = -1, .upper = 1};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_SOLVED);
    ck_assert_double_eq_tol(t->solution.s[0], 1, 1e-6);
    random_qp_free(t);
}
END_TEST

START_TEST(curvature_that_the_rows_forbid_is_not_followed)
{
    /* On s1 = s2 the objective is s1^2/2 - s1. */
    plane_problem p = {.h = {-100, 0, 101}, .g = {-1, 0}, .a = {1, -1}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    ck_assert_int_eq(random_qp_solve(t), HSQPF_QP_SOLVED);
    ck_assert_double_eq_tol(t->solution.s[0], 1, 1e-6);
    ck_assert(!t->solution.truncated);
    random_qp_free(t);
}
END_TEST

START_TEST(curvature_is_sought_in_the_critical_cone)
{
    static const struct {
        plane_problem problem;
        bool found;
    } cases[] = {
        {{.h = {1, 0, -1}}, true},
        {{.h = {1, 0, 0}}, false},
        {{.h = {1, 3, 1}, .a = {1, 1}}, true},
        {{.h = {1, 3, 1}, .a = {1, -1}}, false},
        {{.h = {0, -1, 0}, .nonnegative = true}, true},
        {{.h = {0, 1, 0}, .nonnegative = true}, false},
        {{.h = {-1, 3, 1}, .nonnegative = true}, true},
        {{.h = {1, 3, -1}, .nonnegative = true}, true},
        {{.h = {-1, 0, 1}, .nonpositive = true}, true},
        {{.h = {-1, 0, 1}, .g = {1, 0}, .nonnegative = true}, false},
    };
    test_qp *t = in_the_plane(HSQPF_QP_CURVATURE, cases[_i].problem);
    const double *s = t->solution.s;
    random_qp_solve(t);
    ck_assert_double_eq_tol(hsqpf_norm_max(2, s), cases[_i].found ? 10 : 0, 1e-9);
    ck_assert(random_qp_objective(t, s) < -1 || !cases[_i].found);
    ck_assert_double_lt(random_qp_violation(t, s), 1e-4);
    random_qp_free(t);
}
END_TEST

START_TEST(a_tangential_step_improves_on_its_start)
{
    /* Odd seeds cannot meet their tolerance. */
    for (int seed = 0; seed < 4 * SEEDS; seed++) {
        test_qp *t = random_problem((test_recipe){.curvature = QP_INDEFINITE}, seed);
        t->qp.purpose = HSQPF_QP_TANGENTIAL;
        t->qp.start = t->feasible;
        t->qp.primal_tolerance = seed % 2 ? 1e-30 : 1e-8;
        REQUIRE(random_qp_solve(t) != HSQPF_QP_INFEASIBLE, "seed %d: a false proof", seed);
        REQUIRE(random_qp_objective(t, t->solution.s) <= random_qp_objective(t, t->feasible) + 1e-9,
                "seed %d: the objective rose", seed);
        REQUIRE(random_qp_violation(t, t->solution.s) < 2e-8, "seed %d: not feasible", seed);
        random_qp_free(t);
    }
}
END_TEST

/* The term of a row in phi is the least value over v of
 * cap dist(v, bounds) + y (a - v) + rho (a - v)^2 / 2. It is found here on a grid. */
static double envelope(const hsqpf_krylov *k, double a)
{
    double least = INFINITY;
    for (int step = -8192; step <= 8192; step++) {
        double v = step / 1024.0, r = a - v, excess = hsqpf_excess(v, *k->lower, *k->upper);
        least = hsqpf_min(least, k->cap * excess + *k->centre * r + k->penalty * r * r / 2);
    }
    return least;
}

START_TEST(a_row_bends_as_its_envelope_does)
{
    double lower = _i % 2 ? 1 : -1, upper = 1, weight = 1, y = 0.25, a = _i % 5 - 2;
    hsqpf_krylov k = {.lower = &lower,
                      .upper = &upper,
                      .weight = &weight,
                      .centre = &y,
                      .rows = &a,
                      .penalty = 2,
                      .cap = 1};
    const double h = 1.0 / 64;
    double slope = (envelope(&k, a + h) - envelope(&k, a - h)) / (2 * h);
    for (int quarters = -12; quarters <= 12; quarters++) {
        double move = quarters / 4.0, to = a + move;
        hsqpf_krylov_bend bend = hsqpf_krylov_row_bend(&k, 0, 0, move);
        double below = envelope(&k, to - h), here = envelope(&k, to), above = envelope(&k, to + h);
        ck_assert_double_eq_tol(bend.cost, here - envelope(&k, a) - slope * move, 1e-9);
        ck_assert_double_eq_tol(bend.force, (above - below) / (2 * h) - slope, 1e-9);
        ck_assert_double_eq_tol(bend.curvature, (above - 2 * here + below) / (h * h), 1e-7);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("krylov");
    TCase *tests = tcase_create("subproblems");
    tcase_add_loop_test(tests, random_problems_reach_first_order_points, 0, COUNT(recipes));
    tcase_add_test(tests, wrong_multipliers_are_only_a_start);
    tcase_add_test(tests, tolerances_below_rounding_end_early_and_prove_nothing);
    tcase_add_loop_test(tests, rows_beyond_the_radius_are_proved_infeasible, 0, 2);
    tcase_add_loop_test(tests, only_a_minimiser_within_reach_passes_the_radius, 0, 3);
    tcase_add_test(tests, faint_curvature_does_not_soften_the_rows);
    tcase_add_test(tests, curvature_that_the_rows_forbid_is_not_followed);
    tcase_add_loop_test(tests, curvature_is_sought_in_the_critical_cone, 0, 10);
    tcase_add_test(tests, a_tangential_step_improves_on_its_start);
    tcase_add_loop_test(tests, a_row_bends_as_its_envelope_does, 0, 10);
    suite_add_tcase(suite, tests);
    suite_add_tcase(suite, krylov_request_tests());
    return suite;
}
