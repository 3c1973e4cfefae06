/* Each branch of Algorithm 2.1, on a problem that is made to reach it. */
#include <math.h>

#include "support/caller.h"
#include "support/sweep.h"

/* Solves to the fixture's optimum, and returns the counts. */
static hsqpf_info solve(const test_fixture *fixture, hsqpf_options options)
{
    test_caller *caller = caller_new(fixture, options);
    caller_expect_optimum(caller);
    const hsqpf_info info = caller->s.info;
    ck_assert_int_eq(info.iterations, info.alternative_steps + info.composite_steps +
                                          info.restoration_steps + info.curvature_steps);
    caller_free(caller);
    return info;
}

START_TEST(step_1_stops_at_a_solution_with_one_evaluation)
{
    const test_fixture solved = {"solved", "x1 + x2", "x1^2 + x2^2 = 2", NULL, "-1 -1", -2, false};
    const hsqpf_info info = solve(&solved, (hsqpf_options){0});
    ck_assert_int_eq(info.values, 1);
    ck_assert_int_eq(info.iterations, 0);
}
END_TEST

/* The paper's pi is 0 at x = 5, with y = 1. */
START_TEST(step_1_asks_for_complementarity)
{
    const test_fixture slack = {"slack", "x1", "x1 >= 0", NULL, "5", 0, false};
    ck_assert_int_eq(solve(&slack, (hsqpf_options){.preset = HSQPF_PAPER}).values, 2);
}
END_TEST

START_TEST(step_2_solves_a_convex_qp_in_one_f_step)
{
    const hsqpf_info info = solve(fixture_named("hs035"), (hsqpf_options){0});
    ck_assert_int_eq(info.iterations, 1);
    ck_assert_int_eq(info.alternative_steps, 1);
    ck_assert_int_eq(info.f_steps, 1);
}
END_TEST

/* The model rises, which fails (2.18) as it is written, and (2.20). */
START_TEST(step_2_passes_an_uphill_theta_step)
{
    const test_fixture uphill = {"uphill", "x1", "x1 = 1", NULL, "0", 1, false};
    const hsqpf_info info = solve(&uphill, (hsqpf_options){0});
    ck_assert_int_eq(info.alternative_steps, 1);
    ck_assert_int_eq(info.theta_steps, 1);
}
END_TEST

START_TEST(step_2_is_skipped_while_2_19_holds)
{
    const test_fixture plane = {"plane", "x1^2 + x2^2", "x1 + x2 = 2", NULL, "5 0", 2, false};
    const hsqpf_info info = solve(&plane, (hsqpf_options){.kappa_u = 1e-3});
    ck_assert_int_eq(info.composite_steps, 1);
    ck_assert_int_eq(info.alternative_steps, 0);
}
END_TEST

/* With kappa_tmd = 1 both tests ask for pi^2 / beta = 1600 / 2001, where the best decrease is 1/2.
 * So Step 3 tries its Cauchy point too, and must still end at the model's minimum. */
START_TEST(step_3_keeps_the_best_candidate_when_the_decrease_is_short)
{
    const test_fixture steep = {"steep", "(x1 + x2 + x3 + x4)^2 * 50", NULL, NULL, "0.1 0 0 0", 0,
                                false};
    const hsqpf_info info = solve(&steep, (hsqpf_options){.kappa_tmd = 1, .jacobian = HSQPF_DENSE});
    ck_assert_int_eq(info.composite_steps, 1);
    ck_assert_int_eq(info.values, 2);
}
END_TEST

START_TEST(step_3_alone_solves_every_fixture)
{
    const hsqpf_info info = solve(&test_fixtures[_i], (hsqpf_options){.steps = HSQPF_COMPOSITE});
    ck_assert_int_eq(info.alternative_steps, 0);
}
END_TEST

/* |n| = 8 is inside the radius of 10, but beyond the paper's 0.7 of it. */
START_TEST(step_3a_applies_the_compatibility_test)
{
    const test_fixture far = {"far", "x2^2", "x1 = 8", NULL, "0 1", 0, false};
    hsqpf_options options = {.preset = HSQPF_PAPER, .steps = HSQPF_COMPOSITE};
    ck_assert_int_eq(solve(&far, options).restoration_steps, 1);
    options.kappa_delta = 0.9;
    ck_assert_int_eq(solve(&far, options).restoration_steps, 0);
}
END_TEST

START_TEST(step_3a_raises_a_free_radius_to_admit_the_normal_step)
{
    const test_fixture far = {"far", "x2^2", "x1 = 80", NULL, "0 1", 0, false};
    const hsqpf_info info = solve(&far, (hsqpf_options){0});
    ck_assert_int_eq(info.values, 2);
    ck_assert_int_eq(info.composite_steps, 1);
}
END_TEST

/* The first trial point: a part of n = (80, 40), or the corner where the sum is least. */
START_TEST(restoration_follows_the_normal_step)
{
    const test_fixture far = {"far", "x1", "x1 = 80; x2 = 40", NULL, "0 0", 80, false};
    const bool newton = _i;
    test_caller *caller =
        caller_new(&far, (hsqpf_options){.preset = HSQPF_PAPER,
                                         .newton_restoration = newton ? HSQPF_YES : HSQPF_NO});
    while (caller_next(caller) > 0 && caller->x[0] == 0)
        caller_answer(caller);
    ck_assert_double_eq_tol(caller->x[1] / caller->x[0], newton ? 0.5 : 1, 1e-9);
    caller_free(caller);
}
END_TEST

/* The Jacobian vanishes at the start, so only the violation's curvature leads away. */
START_TEST(restoration_follows_negative_curvature)
{
    const test_fixture flat = {"flat", "x1^2 + x2^2", "x1^2/25 + x2^2/16 = 1", NULL, "0 0",
                               16,     false};
    ck_assert_int_gt(solve(&flat, (hsqpf_options){.restarts = HSQPF_ZERO}).restoration_steps, 0);
}
END_TEST

/* The violation has a local minimiser at 0, and vanishes only beyond the ridges at +-0.43. */
START_TEST(a_restart_leaves_a_dip_in_the_violation)
{
    const test_fixture dip = {"dip", "x1^2", "1 + 3*x1^2 - 8*x1^4 = 0",
                              NULL,  "0.01", (3 + 6.4031242374328487) / 16,
                              false};
    solve(&dip, (hsqpf_options){0});
    test_caller *caller = caller_new(
        &dip, (hsqpf_options){.restarts = HSQPF_ZERO, .radius = 0.1, .fast_radius = HSQPF_NO});
    caller_expect(caller, HSQPF_INFEASIBLE);
    ck_assert_double_eq_tol(caller->x[0], 0, 1e-3);
    caller_free(caller);
}
END_TEST

/* Newton's step from 2 is to -8, where f is higher. */
START_TEST(step_4_rejects_an_overshoot)
{
    const test_fixture cone = {"cone", "sqrt(1 + x1^2)", NULL, NULL, "2", 1, false};
    ck_assert_int_gt(solve(&cone, (hsqpf_options){0}).rejected_steps, 0);
}
END_TEST

/* From a point on the circle, the full step raises both f and the violation. */
START_TEST(step_4_corrects_the_maratos_effect)
{
    const test_fixture circle = {
        "circle", "2*(x1^2 + x2^2 - 1) - x1", "x1^2 + x2^2 = 1", NULL, "0.96 0.28", -1, false};
    const hsqpf_info corrected = solve(&circle, (hsqpf_options){0});
    ck_assert_int_gt(corrected.corrections, 0);
    ck_assert_int_eq(corrected.rejected_steps, 0);
    ck_assert_int_gt(solve(&circle, (hsqpf_options){.correction = HSQPF_NO}).rejected_steps, 0);
}
END_TEST

/* Doubling from 10 takes 17 steps to cover 1e6, since 10 (2^16 - 1) falls short. */
START_TEST(step_6_grows_the_radius)
{
    const test_fixture slope = {"slope", "-x1", NULL, "x1 <= 1e6", "0", -1e6, false};
    ck_assert_int_eq(solve(&slope, (hsqpf_options){.preset = HSQPF_PAPER}).iterations, 17);
    ck_assert_int_le(solve(&slope, (hsqpf_options){0}).iterations, 3);
}
END_TEST

/* Newton's method takes x to 2x/3 on a quartic, so 4x^3 <= tol needs 13 steps from 1. */
START_TEST(steps_that_converge_linearly_are_extrapolated)
{
    const test_fixture quartic = {"quartic", "x1^4", NULL, NULL, "1", 0, false};
    ck_assert_int_eq(solve(&quartic, (hsqpf_options){.extrapolation = HSQPF_NO}).iterations, 13);
    ck_assert_int_le(solve(&quartic, (hsqpf_options){0}).iterations, 7);
}
END_TEST

/* The first trial point of a linear model: a corner of the box, or a multiple of -g. */
START_TEST(damping_keeps_a_step_out_of_the_corner)
{
    const test_fixture plane = {"plane", "-x1 - x2/100", NULL, "x <= 1e6", "0 0", -1.01e6, false};
    const bool damped = _i;
    test_caller *caller =
        caller_new(&plane, (hsqpf_options){.radius = 1, .damping = damped ? HSQPF_YES : HSQPF_NO});
    while (caller_next(caller) > 0 && caller->x[0] == 0)
        caller_answer(caller);
    ck_assert_double_eq_tol(caller->x[1] / caller->x[0], damped ? 0.01 : 1, 1e-9);
    ck_assert(caller->x[0] >= 0.5 && caller->x[0] <= 1);
    caller_free(caller);
}
END_TEST

START_TEST(a_minimiser_beyond_the_first_radius_is_reached_at_once)
{
    const test_fixture bowl = {"bowl", "(x1 - 900)^2 + x2^2", NULL, NULL, "0 0", 0, false};
    ck_assert_int_eq(solve(&bowl, (hsqpf_options){0}).values, 2);
    ck_assert_int_gt(solve(&bowl, (hsqpf_options){.radius = 1}).values, 2);
}
END_TEST

/* The filter passes any step that lowers f, and f falls without limit off the circle. */
START_TEST(the_radius_does_not_grow_while_steps_leave_the_constraints)
{
    const test_fixture ring = {"ring", "-x1^2 - 2*x2^2", "x1^2 + x2^2 = 1", NULL, "1 0.01", -2,
                               false};
    test_caller *caller = caller_new(
        &ring, (hsqpf_options){.radius = 1.5, .iterates = HSQPF_YES, .correction = HSQPF_NO});
    while (caller_next(caller) != HSQPF_ITERATE || caller->s.info.iterations == 0)
        caller_answer(caller);
    ck_assert_double_gt(caller->s.info.violation, 1);
    ck_assert_double_le(caller->s.info.radius, 1.5);
    caller_free(caller);
}
END_TEST

/* Each step overshoots to x1 = 0, where the slope of the root is infinite, unless it is below
 * 1e-12. */
START_TEST(a_bound_where_the_gradient_fails_is_stepped_off)
{
    const test_fixture root = {
        "root", "x1 - 2e-8*sqrt(x1) + (x2 - 5)^2", NULL, "x1 >= 0", "1e-12 0", -1e-16, false};
    ck_assert_int_gt(solve(&root, (hsqpf_options){0}).failures, 0);
}
END_TEST

/* With f constant the ratio is 1 whatever the step did. */
START_TEST(a_constant_objective_does_not_inflate_the_radius)
{
    const test_fixture system = {"system", "0*x1", "x1^3 = 8", NULL, "3", 0, false};
    test_caller *caller =
        caller_new(&system, (hsqpf_options){.radius = 0.75, .iterates = HSQPF_YES});
    while (caller_next(caller) != HSQPF_ITERATE || caller->s.info.iterations == 0)
        caller_answer(caller);
    ck_assert_double_eq_tol(caller->x[0], 3 - 19.0 / 27, 1e-12);
    ck_assert_double_le(caller->s.info.radius, 1.5);
    caller_free(caller);
}
END_TEST

START_TEST(a_saddle_point_is_left)
{
    const test_fixture saddle = {"saddle", "x1^2 - x2^2 + x2^4/2", NULL, NULL, "0 0", -0.5, false};
    const int engines[] = {HSQPF_DENSE, HSQPF_KRYLOV};
    const hsqpf_info info = solve(&saddle, (hsqpf_options){.engine = engines[_i]});
    ck_assert_int_gt(info.curvature_steps, 0);
}
END_TEST

static const int direct_engines[] = {HSQPF_DENSE, HSQPF_SPARSE};

/* At the origin the gradient and the Hessian both vanish. */
START_TEST(a_plateau_is_crossed)
{
    const test_fixture box = {"box", "-x1*x2*x3", NULL, "0 <= x <= 1", "0 0 0", -1, false};
    solve(&box, (hsqpf_options){.engine = direct_engines[_i]});
}
END_TEST

/* The crossing ends at (1, 1, 1), which is no optimum, and no gradient can be had from then on. */
START_TEST(a_failure_beyond_a_plateau_is_no_optimum)
{
    const test_fixture box = {"box", "-x1*x2*x3", NULL, "0 <= x <= 2", "0 0 0", -8, false};
    test_caller *caller = caller_new(&box, (hsqpf_options){0});
    caller->fault = (test_fault){FAULT_FAILED, 2, INT64_MAX, HSQPF_GRADIENT};
    caller_expect(caller, HSQPF_EVALUATION_FAILED);
    caller_free(caller);
}
END_TEST

/* The same start is a minimiser here, as one evaluation shows. */
START_TEST(a_plateau_that_rises_costs_one_evaluation)
{
    const test_fixture box = {"box", "x1*x2*x3", NULL, "0 <= x <= 1", "0 0 0", 0, false};
    ck_assert_int_eq(solve(&box, (hsqpf_options){0}).values, 2);
}
END_TEST

/* Its bounds have no multipliers, but a strictly convex f has no plateau to spend an evaluation on.
 */
START_TEST(a_strict_minimiser_is_no_plateau)
{
    const test_fixture bowl = {"bowl", "1e-6*(x1^2 + x2^2)", NULL, "x >= 0", "0 0", 0, false};
    const hsqpf_options options = {.engine = direct_engines[_i], .objective_scale = 1};
    ck_assert_int_eq(solve(&bowl, options).values, 1);
}
END_TEST

/* Every gradient is below tol, and the start is feasible. */
START_TEST(a_tiny_objective_is_minimised)
{
    const test_fixture tiny = {"tiny", "1e-9*(x1 - 3)^2", NULL, NULL, "0", 0, false};
    test_caller *caller = caller_new(&tiny, (hsqpf_options){0});
    caller_expect_optimum(caller);
    ck_assert_double_eq_tol(caller->x[0], 3, 1e-5);
    caller_free(caller);
}
END_TEST

Suite *test_suite(void)
{
    const int direct_count = engine_is_built(HSQPF_SPARSE) ? 2 : 1;
    TCase *tests = tcase_create("steps");
    tcase_add_test(tests, step_1_stops_at_a_solution_with_one_evaluation);
    tcase_add_test(tests, step_1_asks_for_complementarity);
    tcase_add_test(tests, step_2_solves_a_convex_qp_in_one_f_step);
    tcase_add_test(tests, step_2_passes_an_uphill_theta_step);
    tcase_add_test(tests, step_2_is_skipped_while_2_19_holds);
    tcase_add_test(tests, step_3_keeps_the_best_candidate_when_the_decrease_is_short);
    tcase_add_loop_test(tests, step_3_alone_solves_every_fixture, 0, test_fixture_count);
    tcase_add_test(tests, step_3a_applies_the_compatibility_test);
    tcase_add_test(tests, step_3a_raises_a_free_radius_to_admit_the_normal_step);
    tcase_add_loop_test(tests, restoration_follows_the_normal_step, 0, 2);
    tcase_add_test(tests, restoration_follows_negative_curvature);
    tcase_add_test(tests, a_restart_leaves_a_dip_in_the_violation);
    tcase_add_test(tests, step_4_rejects_an_overshoot);
    tcase_add_test(tests, step_4_corrects_the_maratos_effect);
    tcase_add_test(tests, step_6_grows_the_radius);
    tcase_add_test(tests, steps_that_converge_linearly_are_extrapolated);
    tcase_add_loop_test(tests, damping_keeps_a_step_out_of_the_corner, 0, 2);
    tcase_add_test(tests, a_minimiser_beyond_the_first_radius_is_reached_at_once);
    tcase_add_test(tests, the_radius_does_not_grow_while_steps_leave_the_constraints);
    tcase_add_test(tests, a_bound_where_the_gradient_fails_is_stepped_off);
    tcase_add_test(tests, a_constant_objective_does_not_inflate_the_radius);
    tcase_add_loop_test(tests, a_saddle_point_is_left, 0, 2);
    tcase_add_loop_test(tests, a_plateau_is_crossed, 0, direct_count);
    tcase_add_test(tests, a_failure_beyond_a_plateau_is_no_optimum);
    tcase_add_test(tests, a_plateau_that_rises_costs_one_evaluation);
    tcase_add_loop_test(tests, a_strict_minimiser_is_no_plateau, 0, direct_count);
    tcase_add_test(tests, a_tiny_objective_is_minimised);
    Suite *suite = suite_create("steps");
    suite_add_tcase(suite, tests);
    return suite;
}
