/* Each outcome, from a problem that must have it, with what it says to help. */
#include <math.h>
#include <string.h>

#include "solve/cases.h"

static test_caller *solved(const test_fixture *fixture, hsqpf_options options, int outcome)
{
    test_caller *caller = caller_new(fixture, options);
    caller->s.index_base = 1;
    caller_expect(caller, outcome);
    EXPECT(caller, strstr(caller->s.message, hsqpf_status_name(outcome)), "the message is \"%s\"",
           caller->s.message);
    return caller;
}

/* The sum of the violations is least at (1, 0), where the rows miss by 0, 2, 0 and 7. */
START_TEST(infeasible_names_the_conflicts_worst_first)
{
    const test_fixture apart = {.name = "apart",
                                .objective = "x1 + x2",
                                .constraints = "x1 - x2 <= 50; x1 >= 3; x1*x2 <= 9; x2^2 <= -7",
                                .bounds = "x1 <= 1",
                                .start = "0 2"};
    test_caller *caller = solved(&apart, test_setups[_i], HSQPF_INFEASIBLE);
    const hsqpf_info *info = &caller->s.info;
    ck_assert_double_eq_tol(info->violation, 7, 1e-4);
    ck_assert_int_eq(info->conflict_count, 2);
    ck_assert(info->conflicts[0] == 4 && info->conflicts[1] == 2);
    caller_free(caller);
}
END_TEST

START_TEST(disjoint_discs_are_infeasible)
{
    const test_fixture discs = {.name = "discs",
                                .objective = "x2",
                                .constraints = "x1^2 + x2^2 <= 1; (x1 - 3)^2 + x2^2 <= 1",
                                .start = "1 2"};
    caller_free(solved(&discs, test_setups[_i], HSQPF_INFEASIBLE));
}
END_TEST

START_TEST(unbounded_is_declared_at_a_feasible_point)
{
    const test_fixture ray = {.name = "ray",
                              .objective = "x1 + x2",
                              .constraints = "x1 - 2*x2 >= 1",
                              .bounds = "x >= 0",
                              .start = "0 0",
                              .maximize = true};
    test_caller *caller = solved(&ray, test_setups[_i], HSQPF_UNBOUNDED);
    ck_assert(*caller->f >= HSQPF_INFINITY && caller->s.info.violation <= 1e-14 * *caller->f);
    caller_free(caller);
}
END_TEST

/* Hock and Schittkowski's 13: the minimiser (1, 0) is a cusp, where no multipliers exist. */
START_TEST(a_cusp_is_degenerate)
{
    const test_fixture cusp = {.name = "hs013",
                               .objective = "(x1 - 2)^2 + x2^2",
                               .constraints = "(1 - x1)^3 - x2 >= 0",
                               .bounds = "x >= 0",
                               .start = "-2 -2"};
    hsqpf_options options = {.tol = 1e-12, .feas_tol = 1e-12};
    test_caller *caller = solved(&cusp, options, HSQPF_DEGENERATE);
    ck_assert_double_eq_tol(*caller->f, 1, 1e-3);
    caller_free(caller);
}
END_TEST

/* No double squares to 2, so the gradient is nowhere below 1e-15. */
START_TEST(a_tolerance_below_rounding_is_precision_limited)
{
    const test_fixture root = {.name = "root", .objective = "x1^3/3 - 2*x1", .start = "1"};
    test_caller *caller = solved(&root, (hsqpf_options){.tol = 1e-25}, HSQPF_PRECISION_LIMITED);
    ck_assert_double_eq_tol(caller->x[0], sqrt(2), 1e-12);
    caller_free(caller);
}
END_TEST

START_TEST(a_gradient_of_the_wrong_sign_stalls)
{
    test_caller *caller = caller_new(fixture_named("rosenbrock"), (hsqpf_options){0});
    caller->inexact = true;
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        for (int j = 0; j < caller->s.n && caller->s.status == HSQPF_GRADIENT; j++)
            caller->g[j] = -caller->g[j];
    }
    ck_assert_int_eq(caller->s.status, HSQPF_STALLED);
    ck_assert_ptr_nonnull(strstr(caller->s.message, "check_derivatives"));
    caller_free(caller);
}
END_TEST

START_TEST(limits_are_exact_and_may_be_zero)
{
    const test_fixture *fixture = fixture_named("hs100");
    for (int limit = 0; limit < 4; limit++) {
        hsqpf_options options = test_setups[_i];
        options.max_iter = limit ? limit : HSQPF_ZERO;
        test_caller *caller = solved(fixture, options, HSQPF_ITERATION_LIMIT);
        ck_assert_int_eq(caller->s.info.iterations, limit);
        caller_free(caller);

        options = test_setups[_i];
        options.max_evals = limit ? limit : HSQPF_ZERO;
        caller = solved(fixture, options, HSQPF_EVALUATION_LIMIT);
        ck_assert_int_eq(caller->count[HSQPF_VALUES], limit);
        caller_free(caller);
    }
    hsqpf_options options = test_setups[_i];
    options.max_time = HSQPF_ZERO;
    caller_free(solved(fixture, options, HSQPF_TIME_LIMIT));
}
END_TEST

/* No x meets the row, so the later limits come in restoration. The error is the largest of the
 * Lagrangian's derivatives, and of y times the violation over max(1, |f|). */
START_TEST(a_limit_reports_the_error_of_x_and_y)
{
    const test_fixture empty = {
        .name = "empty", .objective = "x2", .constraints = "x1^4 + x2^4 <= -1", .start = "1 2"};
    int64_t restoration_steps = 0;
    for (int limit = 1; restoration_steps < 3; limit++) {
        test_caller *caller =
            solved(&empty, (hsqpf_options){.max_iter = limit}, HSQPF_ITERATION_LIMIT);
        const double *x = caller->x, y = caller->y[2];
        const double slope = fmax(fabs(4 * y * pow(x[0], 3)), fabs(1 + 4 * y * pow(x[1], 3)));
        const double error = fmax(slope, y * (caller->c[0] + 1) / fmax(1, fabs(x[1])));
        ck_assert_double_eq_tol(caller->s.info.error, error, 1e-12 * error);
        restoration_steps = caller->s.info.restoration_steps;
        caller_free(caller);
    }
}
END_TEST

START_TEST(a_failed_evaluation_names_its_first_bad_entry)
{
    const test_fixture undefined = {.name = "undefined",
                                    .objective = "x1^2",
                                    .constraints = "x1 <= 9; log(-x1) <= 0; sqrt(-x1) <= 0",
                                    .bounds = "x >= 1",
                                    .start = "2"};
    test_caller *caller = solved(&undefined, test_setups[_i], HSQPF_EVALUATION_FAILED);
    const hsqpf_info *info = &caller->s.info;
    ck_assert(info->bad_request == HSQPF_VALUES && info->bad_row == 2 && isnan(info->bad_value));
    ck_assert_int_gt(caller->count[HSQPF_VALUES], 1);
    ck_assert_int_eq(info->failures, caller->count[HSQPF_VALUES]);
    caller_free(caller);
}
END_TEST

START_TEST(a_failed_jacobian_names_its_row_and_column)
{
    test_caller *caller =
        caller_new(fixture_named("hs071"), (hsqpf_options){.jacobian = HSQPF_DENSE});
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        if (caller->s.status == HSQPF_GRADIENT)
            caller->v[1 + 2 * caller->s.m] = INFINITY;
    }
    const hsqpf_info *info = &caller->s.info;
    ck_assert_int_eq(caller->s.status, HSQPF_EVALUATION_FAILED);
    ck_assert(info->bad_request == HSQPF_GRADIENT && info->bad_row == 1 && info->bad_column == 2);
    caller_free(caller);
}
END_TEST

/* Either of the first and the third row follows from the other. */
START_TEST(a_redundant_equality_is_reported)
{
    const test_fixture twice = {.name = "twice",
                                .objective = "x1^2 + x2^2 + x3^2",
                                .constraints = "x1 + x2 = 2; x3 = 1; 3*x1 + 3*x2 = 6",
                                .start = "5 0 0"};
    hsqpf_options options = {.engine = _i ? HSQPF_SPARSE : HSQPF_DENSE};
    test_caller *caller = solved(&twice, options, HSQPF_OPTIMAL);
    const hsqpf_info *info = &caller->s.info;
    ck_assert_int_eq(info->redundant_count, 1);
    ck_assert(info->redundant[0] == 1 || info->redundant[0] == 3);
    caller_free(caller);

    caller = solved(fixture_named("hs071"), options, HSQPF_OPTIMAL);
    ck_assert_int_eq(caller->s.info.redundant_count, 0);
    caller_free(caller);
}
END_TEST

START_TEST(each_status_has_a_name_of_its_own)
{
    for (int a = HSQPF_BAD_CHECKPOINT - 1; a <= HSQPF_REDUCE; a++)
        for (int b = a + 1; b <= HSQPF_REDUCE; b++)
            REQUIRE(strcmp(hsqpf_status_name(a), hsqpf_status_name(b)) != 0, "%d and %d", a, b);
}
END_TEST

TCase *outcome_tests(void)
{
    TCase *tests = tcase_create("outcomes");
    tcase_add_loop_test(tests, infeasible_names_the_conflicts_worst_first, 0, test_setup_count);
    tcase_add_loop_test(tests, disjoint_discs_are_infeasible, 0, test_setup_count);
    tcase_add_loop_test(tests, unbounded_is_declared_at_a_feasible_point, 0, test_setup_count);
    tcase_add_test(tests, a_cusp_is_degenerate);
    tcase_add_test(tests, a_tolerance_below_rounding_is_precision_limited);
    tcase_add_test(tests, a_gradient_of_the_wrong_sign_stalls);
    tcase_add_loop_test(tests, limits_are_exact_and_may_be_zero, 0, test_setup_count);
    tcase_add_test(tests, a_limit_reports_the_error_of_x_and_y);
    tcase_add_loop_test(tests, a_failed_evaluation_names_its_first_bad_entry, 0, test_setup_count);
    tcase_add_test(tests, a_failed_jacobian_names_its_row_and_column);
    tcase_add_loop_test(tests, a_redundant_equality_is_reported, 0,
                        engine_is_built(HSQPF_SPARSE) ? 2 : 1);
    tcase_add_test(tests, each_status_has_a_name_of_its_own);
    return tests;
}
