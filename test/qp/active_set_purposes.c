/* The dense engine on each purpose, mostly in two variables where the answer is plain. */
#include "linalg/vector.h"
#include "qp/active_set.h"

enum { MOST_ROWS = 3, SEEDS = 200 };

typedef struct {
    double a[2], lower, upper;
} plane_row;

typedef struct {
    double h[3]; /* h11, h21, h22 */
    double g[2];
    bool nonnegative;
    int m;
    plane_row rows[MOST_ROWS];
} plane_problem;

static test_qp *in_the_plane(hsqpf_qp_purpose purpose, plane_problem p)
{
    test_qp *t = random_qp_new(&hsqpf_dense_engine, (test_recipe){.n = 2, .m = p.m}, 0);
    ck_assert_int_eq(t->model.hessian.nonzeros, 3);
    hsqpf_copy(3, p.h, t->model.hessian.value);
    hsqpf_copy(2, p.g, t->g);
    hsqpf_fill(2, p.nonnegative ? 0 : -INFINITY, t->lower);
    hsqpf_fill(2, INFINITY, t->upper);
    for (int i = 0; i < p.m; i++) {
        hsqpf_copy(2, p.rows[i].a, t->model.jacobian.value + t->model.jacobian.start[i]);
        t->lower[2 + i] = p.rows[i].lower;
        t->upper[2 + i] = p.rows[i].upper;
    }
    t->qp.purpose = purpose;
    t->qp.radius = 10;
    return t;
}

/* Solves, and frees the problem. */
static void expect(test_qp *t, hsqpf_qp_result result, double s1, double s2)
{
    ck_assert_int_eq(random_qp_solve(t), result);
    ck_assert_double_eq_tol(t->solution.s[0], s1, 1e-9);
    ck_assert_double_eq_tol(t->solution.s[1], s2, 1e-9);
    ck_assert(t->solution.truncated == (hsqpf_max(fabs(s1), fabs(s2)) == t->qp.radius));
    random_qp_free(t);
}

START_TEST(a_flat_direction_stays_put)
{
    /* (s1 + s2 - 2)^2 / 2, and s1 + s2 with s1 + s2 >= -2. */
    plane_problem valley = {.h = {1, 1, 1}, .g = {-2, -2}};
    plane_problem edge = {.g = {1, 1}, .m = 1, .rows = {{{1, 1}, -2, INFINITY}}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, _i ? edge : valley);
    t->qp.radius = 1e30;
    expect(t, HSQPF_QP_SOLVED, _i ? -1 : 1, _i ? -1 : 1);
}
END_TEST

START_TEST(the_near_minimiser_beats_a_lower_corner)
{
    /* s1 - s1^2 + (s2 - 1)^2 has minimisers at s1 = 0 and s1 = 10. */
    plane_problem p = {.h = {-2, 0, 2}, .g = {1, -2}, .nonnegative = true};
    expect(in_the_plane(HSQPF_QP_ALTERNATIVE, p), HSQPF_QP_SOLVED, 0, 1);
}
END_TEST

START_TEST(a_guess_that_ends_above_the_start_is_dropped)
{
    /* -s1 + s1^2 + 3 s2 - s2^2 with 0 <= s2 <= 2, from the multiplier of s2 = 2. */
    plane_problem p = {.h = {2, 0, -2}, .g = {-1, 3}, .m = 1, .rows = {{{0, 1}, 0, 2}}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    t->y[0] = 1;
    expect(t, HSQPF_QP_SOLVED, 0.5, 0);
}
END_TEST

START_TEST(a_conflict_counts_only_beyond_the_tolerance)
{
    double gap = _i ? 1e-6 : 1e-10;
    plane_problem p = {.h = {1, 0, 1},
                       .g = {-1, 1},
                       .m = 3,
                       .rows = {{{1, 1}, 2, 2}, {{1, 1}, 2, 2}, {{1, 1}, 2 + gap, 2 + gap}}};
    expect(in_the_plane(HSQPF_QP_ALTERNATIVE, p), _i ? HSQPF_QP_INFEASIBLE : HSQPF_QP_SOLVED,
           _i ? 1 : 2, _i ? 1 : 0);
}
END_TEST

START_TEST(rows_beyond_the_radius_are_infeasible)
{
    plane_problem p = {.m = 1, .rows = {{{1, -1}, 21, INFINITY}}};
    expect(in_the_plane(HSQPF_QP_ALTERNATIVE, p), HSQPF_QP_INFEASIBLE, 10, -10);
}
END_TEST

START_TEST(a_correction_keeps_the_working_set)
{
    plane_problem p = {.h = {-1, 0, 0}, .g = {-1, 0}, .m = 1, .rows = {{{1, 2}, 0, 0}}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    random_qp_solve(t);
    hsqpf_copy(2, t->solution.s, t->feasible);
    t->qp.purpose = HSQPF_QP_CORRECTION;
    t->qp.start = t->feasible;
    t->lower[2] = t->upper[2] = 1;
    expect(t, HSQPF_QP_SOLVED, 10, -4.5);
}
END_TEST

START_TEST(curvature_is_sought_in_the_critical_cone)
{
    static const struct {
        plane_problem problem;
        double s[2];
    } cases[] = {
        {{.h = {0, -1, 0}, .nonnegative = true}, {10, 10}},
        {{.h = {0, 1, 0}, .nonnegative = true}, {0, 0}},
        {{.h = {-1, 3, 1}, .nonnegative = true}, {10, 0}},
        {{.h = {1, 3, -1}, .nonnegative = true}, {0, 10}},
        {{.h = {-1, 0, 1}, .g = {1, 0}, .nonnegative = true}, {0, 0}},
        {{.h = {-1, 0, 2}, .m = 1, .rows = {{{1, -1}, 0, 0}}}, {0, 0}},
    };
    expect(in_the_plane(HSQPF_QP_CURVATURE, cases[_i].problem), HSQPF_QP_SOLVED, cases[_i].s[0],
           cases[_i].s[1]);
}
END_TEST

START_TEST(redundant_equalities_are_listed)
{
    plane_problem p = {.m = 3, .rows = {{{1, 2}, 1, 1}, {{1, 0}, 0, 1}, {{2e6, 4e6}, 2e6, 2e6}}};
    test_qp *t = in_the_plane(HSQPF_QP_ALTERNATIVE, p);
    int row = -1;
    ck_assert_int_eq(t->engine->redundant(t->state, &t->model, &row, 0), 1);
    ck_assert_int_eq(row, -1);
    ck_assert_int_eq(t->engine->redundant(t->state, &t->model, &row, 1), 1);
    ck_assert_int_eq(row, 2);
    random_qp_free(t);
}
END_TEST

static test_qp *random_degenerate(int seed)
{
    test_recipe recipe = {.n = 2 + seed % 11,
                          .m = seed % 23,
                          .curvature = QP_INDEFINITE,
                          .degenerate = seed % 2,
                          .dependent = seed % 3 == 0};
    return random_qp_new(&hsqpf_dense_engine, recipe, (uint64_t)seed);
}

static void require_first_order(test_qp *t, int seed)
{
    REQUIRE(random_qp_solve(t) == HSQPF_QP_SOLVED, "seed %d: result %d", seed, t->solution.result);
    REQUIRE(random_qp_first_order_error(t) < 1e-9, "seed %d: not a first-order point", seed);
}

START_TEST(a_tangential_step_improves_on_the_normal_step)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_qp *t = random_degenerate(seed);
        hsqpf_qp tangential = t->qp;
        t->qp.purpose = HSQPF_QP_NORMAL;
        t->qp.g = NULL;
        t->qp.curved = false;
        t->qp.shift = 1;
        require_first_order(t, seed);
        hsqpf_copy(t->model.n, t->solution.s, t->feasible);
        t->qp = tangential;
        t->qp.purpose = HSQPF_QP_TANGENTIAL;
        t->qp.start = t->feasible;
        require_first_order(t, seed);
        REQUIRE(random_qp_objective(t, t->solution.s) <=
                    random_qp_objective(t, t->feasible) + 1e-12,
                "seed %d: the objective rose", seed);
        random_qp_free(t);
    }
}
END_TEST

START_TEST(multipliers_solve_a_problem_on_a_cone)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        test_qp *t = random_degenerate(seed);
        for (int k = 0; k < t->model.n + t->model.m; k++) {
            t->lower[k] = random_qp_number(t) < 0 ? 0 : -INFINITY;
            t->upper[k] = random_qp_number(t) < -0.8 ? 0 : INFINITY;
        }
        t->qp.purpose = HSQPF_QP_MULTIPLIERS;
        t->qp.curved = false;
        t->qp.shift = 1;
        t->qp.radius = 1e30;
        require_first_order(t, seed);
        random_qp_free(t);
    }
}
END_TEST

TCase *purpose_tests(void)
{
    TCase *tests = tcase_create("purposes");
    tcase_add_loop_test(tests, a_flat_direction_stays_put, 0, 2);
    tcase_add_test(tests, the_near_minimiser_beats_a_lower_corner);
    tcase_add_test(tests, a_guess_that_ends_above_the_start_is_dropped);
    tcase_add_loop_test(tests, a_conflict_counts_only_beyond_the_tolerance, 0, 2);
    tcase_add_test(tests, rows_beyond_the_radius_are_infeasible);
    tcase_add_test(tests, a_correction_keeps_the_working_set);
    tcase_add_loop_test(tests, curvature_is_sought_in_the_critical_cone, 0, 6);
    tcase_add_test(tests, redundant_equalities_are_listed);
    tcase_add_test(tests, a_tangential_step_improves_on_the_normal_step);
    tcase_add_test(tests, multipliers_solve_a_problem_on_a_cone);
    return tests;
}
