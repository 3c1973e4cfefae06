#include <math.h>

#include "linalg/vector.h"
#include "model/derivatives.h"

static test_caller *from_values(const test_fixture *fixture, hsqpf_options options)
{
    options.jacobian = HSQPF_DIFFERENCES;
    return caller_new(fixture, options);
}

/* The strict caller sees to the bounds, and to values asked for twice in a row. */
START_TEST(awkward_boxes_are_solved)
{
    static const test_fixture boxes[] = {
        {"narrow", "(x1 - 1)^2 + (x2 - 2)^2", NULL, "0 <= x1 <= 1e-9", "0 0", 1, false},
        {"shorter_than_a_step", "(x1 - 2)^2 - 1", NULL, "1 <= x1 <= 1.00000001", "1", 0, false},
        {"corner", "x1 - x2 + x1*x1", NULL, "0 <= x <= 1", "1 0", -1, false},
        {"fixed", "(x1 - x2)^2 + x2", NULL, "x2 = 3", "0 3", 3, false},
        {"far", "(x1/1e9 - 2)^2", NULL, NULL, "1e9", 0, false}};
    test_caller *caller = from_values(&boxes[_i], (hsqpf_options){0});
    const int outcome = caller_solve(caller);
    EXPECT(caller, outcome == HSQPF_OPTIMAL || outcome == HSQPF_PRECISION_LIMITED, "%s",
           caller->s.message);
    ck_assert_double_eq_tol(*caller->f, boxes[_i].optimum, 1e-6);
    caller_free(caller);
}
END_TEST

/* Forward differences vanish half a step from the minimiser, where the true gradient is 6e4. */
START_TEST(steep_curvature_gives_no_false_optimum)
{
    static const test_fixture steep = {
        "steep", "(1e6*atan(2*x1) - 1)^2", "log(x1) <= 0", "x1 <= 10", "1", 0, false};
    test_caller *caller = from_values(&steep, (hsqpf_options){0});
    caller_solve(caller);
    ck_assert_double_le(*caller->f, 1e-6);
    caller_free(caller);
}
END_TEST

/* At the bound the slope is 20 + log(1e-12) + 1 < 0, though over any usual step it is positive. */
START_TEST(a_singularity_at_a_bound_gives_no_false_optimum)
{
    static const test_fixture entropy = {
        "entropy", "x1*(20 + log(x1)) + (x2 - 1)^2", NULL, "x1 >= 1e-12", "1 0", 0, false};
    test_caller *caller = from_values(&entropy, (hsqpf_options){0});
    caller_expect(caller, HSQPF_PRECISION_LIMITED);
    ck_assert_double_le(*caller->f, 1e-6);
    caller_free(caller);
}
END_TEST

/* The start is on the edge of a domain that no bound describes. */
START_TEST(the_other_side_replaces_one_that_fails)
{
    static const test_fixture edge = {"edge", "(x1 + 2)^2 + 0*sqrt(-x1)", NULL, NULL, "0", 0,
                                      false};
    test_caller *caller = from_values(&edge, (hsqpf_options){0});
    caller_expect_optimum(caller);
    ck_assert_int_gt(caller->s.info.failures, 0);
    caller_free(caller);
}
END_TEST

START_TEST(failures_on_both_sides_end_the_solve)
{
    test_caller *caller = from_values(fixture_named("hs071"), (hsqpf_options){0});
    caller->fault = (test_fault){FAULT_FAILED, 2, INT64_MAX, HSQPF_VALUES};
    caller_expect(caller, HSQPF_EVALUATION_FAILED);
    caller_free(caller);
}
END_TEST

/* The quasi-Newton matrix is lost to rounding on the way, where a step of 1 no longer changes x. */
START_TEST(a_ray_along_an_active_row_is_unbounded)
{
    static const test_fixture rays[] = {
        {"inequality", "x1/20 - x2", "x1 - 3*x2 >= 1", "x >= 0", "0 0", 0, false},
        {"equality", "-x1 - x2", "x1 - 2.7*x2 = 2", "x >= 0", "0 0", 0, false}};
    test_caller *caller = from_values(&rays[_i], (hsqpf_options){0});
    caller_expect(caller, HSQPF_UNBOUNDED);
    caller_free(caller);
}
END_TEST

/* The slope by x2 is 1 at the solution, but no point inside the bounds shows it. */
START_TEST(a_fixed_variable_gets_the_multiplier_zero)
{
    static const test_fixture fixed = {"fixed", "(x1 - x2)^2 + x2", NULL, "x2 = 3", "0 3", 3,
                                       false};
    test_caller *caller = from_values(&fixed, (hsqpf_options){0});
    caller_expect_optimum(caller);
    ck_assert_double_eq(caller->y[1], 0);
    caller_free(caller);
}
END_TEST

/* The fewest values from one iterate to the next: a trial point, and a forward gradient. */
static int64_t least_values_an_iterate(const test_fixture *fixture, hsqpf_options options)
{
    options.iterates = HSQPF_YES;
    test_caller *caller = from_values(fixture, options);
    int64_t least = INT64_MAX;
    int64_t before = 0;
    while (caller_next(caller) > 0) {
        const int64_t since = caller->count[HSQPF_VALUES] - before;
        if (caller->s.status == HSQPF_ITERATE && since > 0) {
            least = since < least ? since : least;
            before += since;
        }
        caller_answer(caller);
    }
    ck_assert_int_eq(caller->s.status, HSQPF_OPTIMAL);
    ck_assert_double_eq_tol(*caller->f, fixture->optimum, 1e-5);
    caller_free(caller);
    return least;
}

/* Two colours, and the one variable of the objective. */
START_TEST(a_pattern_makes_the_cost_independent_of_n)
{
    test_chain chain;
    const hsqpf_options options = {.jacobian_pattern = HSQPF_YES};
    ck_assert_int_eq(least_values_an_iterate(chain_problem(&chain, 10 + 50 * _i, false), options),
                     1 + 3);
}
END_TEST

/* x1 and x2 share no row, and equal steps in them would leave f as it is. */
START_TEST(variables_that_cancel_in_f_are_told_apart)
{
    static const test_fixture pair = {"pair", "x1 - x2", "x1^2 <= 1; x2^2 <= 1", NULL, "0 0",
                                      -2,     false};
    ck_assert_int_eq(least_values_an_iterate(&pair, (hsqpf_options){.jacobian_pattern = HSQPF_YES}),
                     1 + 2);
}
END_TEST

START_TEST(linear_variables_are_differenced_once)
{
    static const test_fixture slack = {
        "slack", "x2 + x3", "x2 - exp(x1) >= 0; x3 - exp(-x1) >= 0", NULL, "1 5 5", 2, false};
    ck_assert_int_eq(least_values_an_iterate(&slack, (hsqpf_options){.structure = HSQPF_YES}),
                     1 + 1);
}
END_TEST

static double noisy(double value, double noise, int64_t draw)
{
    const double unit = (2 * hsqpf_random_sign(draw, 0) + hsqpf_random_sign(draw, 1)) / 3;
    return value + noise * unit * fmax(1, fabs(value));
}

/* Stated or not. Noise above feas_tol leaves feasibility in doubt, and so any optimum. */
START_TEST(noisy_solves_end_soon_and_near)
{
    static const char *const names[] = {"hs007", "hs035", "hs043", "hs071", "hs100"};
    const double noise = _i % 2 ? 1e-5 : 1e-8;
    const bool stated = _i < 2;
    for (int k = 0; k < (int)COUNT(names); k++) {
        const test_fixture *fixture = fixture_named(names[k]);
        test_caller *caller = from_values(fixture, (hsqpf_options){.noise = stated ? noise : 0});
        caller->inexact = true;
        for (int64_t draw = 0; caller_next(caller) > 0;) {
            caller_answer(caller);
            *caller->f = noisy(*caller->f, noise, draw++);
            for (int i = 0; i < caller->s.m; i++)
                caller->c[i] = noisy(caller->c[i], noise, draw++);
        }
        problem_values(&caller->problem, caller->x, caller->f, caller->c);
        const double excess = (*caller->f - fixture->optimum) / fmax(1, fabs(fixture->optimum));
        const double violation = problem_violation(&caller->problem, caller->c);
        EXPECT(caller,
               caller->s.status == HSQPF_PRECISION_LIMITED ||
                   (caller->s.status == HSQPF_OPTIMAL && violation <= 1e-6 && noise < 1e-6),
               "%s", caller->s.message);
        EXPECT(caller, fmax(excess, violation) <= 10 * sqrt(noise), "f is %g above, c is %g out",
               excess, violation);
        ck_assert_int_le(caller->count[HSQPF_VALUES], 200 * (2 * (int64_t)caller->s.n + 1));
        caller_free(caller);
    }
}
END_TEST

TCase *differences_tests(void)
{
    TCase *tests = tcase_create("differences");
    tcase_add_loop_test(tests, awkward_boxes_are_solved, 0, 5);
    tcase_add_test(tests, steep_curvature_gives_no_false_optimum);
    tcase_add_test(tests, a_singularity_at_a_bound_gives_no_false_optimum);
    tcase_add_test(tests, the_other_side_replaces_one_that_fails);
    tcase_add_test(tests, failures_on_both_sides_end_the_solve);
    tcase_add_loop_test(tests, a_ray_along_an_active_row_is_unbounded, 0, 2);
    tcase_add_test(tests, a_fixed_variable_gets_the_multiplier_zero);
    tcase_add_loop_test(tests, a_pattern_makes_the_cost_independent_of_n, 0, 2);
    tcase_add_test(tests, variables_that_cancel_in_f_are_told_apart);
    tcase_add_test(tests, linear_variables_are_differenced_once);
    tcase_add_loop_test(tests, noisy_solves_end_soon_and_near, 0, 4);
    return tests;
}
