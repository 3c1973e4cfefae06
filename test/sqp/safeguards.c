/* The rules against a blocked or creeping iteration. A small problem seldom meets them, so most of
 * these tests put the solver's state where a long solve would. */
#include <string.h>

#include "sqp/sqp.h"
#include "support/caller.h"

static hsqpf_sqp *state_of(const test_caller *caller)
{
    return caller->s.state;
}

/* A caller that has been shown the first iterate. */
static test_caller *caller_at_start(const test_fixture *fixture, hsqpf_options options)
{
    options.iterates = HSQPF_YES;
    test_caller *caller = caller_new(fixture, options);
    while (caller_next(caller) != HSQPF_ITERATE)
        caller_answer(caller);
    return caller;
}

/* A step of length d leaves the circle by d^2, and f never gets below the entry's. So the entry
 * admits no step beyond 1e-3, and the optimum is 2.2 away along the circle. */
START_TEST(a_filter_that_bars_good_steps_is_emptied)
{
    const test_fixture circle = {"circle", "x1", "x1^2 + x2^2 = 1", NULL, "0.6 0.8", -1, false};
    const bool emptied = _i;
    test_caller *caller =
        caller_at_start(&circle, (hsqpf_options){.restarts = emptied ? 1 : HSQPF_ZERO,
                                                 .correction = HSQPF_NO,
                                                 .max_evals = 100});
    hsqpf_filter_add(&state_of(caller)->filter, (hsqpf_pair){1e-6, -10});
    if (emptied)
        caller_expect_optimum(caller);
    else
        caller_expect(caller, HSQPF_EVALUATION_LIMIT);
    caller_free(caller);
}
END_TEST

/* theta is a sum, so a ceiling of 100 would bar a violation of 0.9 in each of 150 rows. */
START_TEST(the_ceiling_grows_with_the_rows)
{
    enum { ROWS = 150 };
    static const char row[] = "x1^2 <= 1;";
    char rows[ROWS * (sizeof row - 1)];
    for (size_t i = 0; i < ROWS; i++)
        memcpy(rows + i * (sizeof row - 1), row, sizeof row - 1);
    rows[sizeof rows - 1] = '\0';
    const test_fixture many = {"many", "x1", rows, NULL, "0", -1, false};
    test_caller *caller = caller_at_start(&many, (hsqpf_options){0});
    ck_assert(hsqpf_filter_accepts(&state_of(caller)->filter, (hsqpf_pair){0.9 * ROWS, 0}, 0));
    caller_free(caller);
}
END_TEST

/* With a radius that cannot grow, 200 steps remove 0.02% of the violation. */
START_TEST(a_creeping_restoration_ends)
{
    const test_fixture far = {"far", "x1", "x1 = 1", NULL, "0", 1, false};
    test_caller *caller = caller_new(
        &far, (hsqpf_options){
                  .restarts = HSQPF_ZERO, .radius = 1e-6, .gamma_2 = 1, .fast_radius = HSQPF_NO});
    caller_expect(caller, HSQPF_STALLED);
    ck_assert_int_eq(caller->s.info.restoration_steps, 200);
    caller_free(caller);
}
END_TEST

/* Else the iteration could leave restoration and fall back into it after every step. */
START_TEST(a_relapse_into_restoration_must_halve_the_violation)
{
    const test_fixture far = {"far", "x1", "x1 = 80", NULL, "0", 80, false};
    const bool relapse = _i;
    test_caller *caller = caller_at_start(&far, (hsqpf_options){.preset = HSQPF_PAPER});
    if (relapse)
        state_of(caller)->kind = HSQPF_STEP_RESTORATION; /* as if that had led here */
    while (!state_of(caller)->restoring) {
        caller_answer(caller);
        caller_next(caller);
    }
    ck_assert_int_eq(state_of(caller)->restoration.exit_violation <= 40, relapse);
    caller_free(caller);
}
END_TEST

START_TEST(a_stall_waits_until_the_error_is_near_its_least)
{
    test_caller *caller = caller_at_start(fixture_named("hs071"), (hsqpf_options){0});
    hsqpf_sqp *sqp = state_of(caller);
    sqp->progress.idle = 10;
    sqp->progress.least_error = 1e-5;
    sqp->measure.error = 1e-3;
    ck_assert_int_eq(hsqpf_interruption(sqp), HSQPF_DONE);
    sqp->measure.error = 2e-5;
    ck_assert_int_eq(hsqpf_interruption(sqp), HSQPF_STALLED);
    caller_free(caller);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = tcase_create("safeguards");
    tcase_add_loop_test(tests, a_filter_that_bars_good_steps_is_emptied, 0, 2);
    tcase_add_test(tests, the_ceiling_grows_with_the_rows);
    tcase_add_test(tests, a_creeping_restoration_ends);
    tcase_add_loop_test(tests, a_relapse_into_restoration_must_halve_the_violation, 0, 2);
    tcase_add_test(tests, a_stall_waits_until_the_error_is_near_its_least);
    Suite *suite = suite_create("safeguards");
    suite_add_tcase(suite, tests);
    return suite;
}
