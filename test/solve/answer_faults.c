/* FAILED, NaN, infinity and STOP at each request in turn. The strict caller checks that each
 * outcome is truthful and comes with the best point. */
#include "solve/cases.h"

/* Between them these reach restoration, corrections, bounds and inequalities. */
static const char *const names[] = {"hs071", "restoration", "maratos"};

/* How many of a solve's requests are tried at an effort of 1: the rest are skipped evenly. */
enum { SAMPLE = 50 };

static int64_t count_requests(const test_fixture *fixture, hsqpf_options options)
{
    test_caller *caller = caller_new(fixture, options);
    caller_expect_optimum(caller);
    int64_t requests = caller->requests;
    caller_free(caller);
    return requests;
}

static void sweep(hsqpf_options options, test_fault_kind kind, bool lasting,
                  void (*expect)(test_caller *))
{
    for (size_t k = 0; k < COUNT(names); k++) {
        const test_fixture *fixture = fixture_named(names[k]);
        int64_t requests = count_requests(fixture, options);
        int64_t stride = 1 + requests / (SAMPLE * (int64_t)test_effort());
        for (int64_t at = 1 + kind % stride; at <= requests; at += stride) {
            test_caller *caller = caller_new(fixture, options);
            caller->fault = (test_fault){kind, at, lasting ? INT64_MAX : at, 0};
            expect(caller);
            EXPECT(caller, caller->faults > 0, "%s", "the fault was never injected");
            caller_free(caller);
        }
    }
}

/* Runs to the outcome. Returns the request that was first spoilt, and the values had by then. */
static int run(test_caller *caller, int64_t *values)
{
    int spoilt = 0;
    while (caller_next(caller) > 0) {
        if (!caller->faults) {
            spoilt = caller->s.status;
            *values = caller->count[HSQPF_VALUES];
        }
        caller_answer(caller);
    }
    return spoilt;
}

/* A detour may lead to another local minimiser. A reduction cannot be asked for again, since the
 * other ranks may have gone on. */
static void expect_recovery(test_caller *caller)
{
    int64_t values = 0;
    bool fatal = run(caller, &values) == HSQPF_REDUCE;
    int outcome = caller->s.status;
    EXPECT(caller, outcome == HSQPF_OPTIMAL || (fatal && outcome == HSQPF_EVALUATION_FAILED),
           "got \"%s\"", caller->s.message);
}

START_TEST(one_failure_is_survived)
{
    sweep(test_setups[_i], FAULT_FAILED, false, expect_recovery);
    sweep(test_setups[_i], FAULT_NAN, false, expect_recovery);
    sweep(test_setups[_i], FAULT_INFINITY, false, expect_recovery);
}
END_TEST

/* A reply to a reduction reaches the other ranks only with the next, if there is one. */
static void expect_stop(test_caller *caller)
{
    int64_t values = 0;
    bool late = run(caller, &values) == HSQPF_REDUCE;
    EXPECT(caller,
           caller->s.status == HSQPF_STOPPED || (late && caller->requests == caller->fault.first),
           "got \"%s\"", caller->s.message);
    EXPECT(caller, caller->count[HSQPF_VALUES] <= values + late, "%s",
           "values were asked for after STOP");
}

START_TEST(stop_is_obeyed)
{
    sweep(test_setups[_i], FAULT_STOP, false, expect_stop);
}
END_TEST

/* If the last requests were not needed for the proof, the optimum stands. */
static void expect_surrender(test_caller *caller)
{
    const int64_t patience = 200;
    int outcome = caller_solve(caller);
    EXPECT(caller, outcome == HSQPF_EVALUATION_FAILED || outcome == HSQPF_OPTIMAL, "got \"%s\"",
           caller->s.message);
    EXPECT(caller, caller->s.info.failures <= patience, "%lld failures",
           (long long)caller->s.info.failures);
}

START_TEST(failures_without_end_are_reported_as_such)
{
    sweep(test_setups[_i], FAULT_NAN, true, expect_surrender);
}
END_TEST

/* Longer than the gate's patience, so that a step is undone. */
START_TEST(a_run_of_failures_is_survived)
{
    const int length = 4;
    for (int request = HSQPF_VALUES; request <= HSQPF_HESSIAN; request++)
        for (int64_t first = 1; first <= 40; first += 1 + first / 4) {
            test_caller *caller = caller_new(fixture_named("hs071"), test_setups[_i]);
            caller->fault = (test_fault){FAULT_FAILED, first, first + length - 1, request};
            expect_recovery(caller);
            caller_free(caller);
        }
}
END_TEST

START_TEST(one_trial_point_in_five_may_fail)
{
    uint64_t seed = _i;
    for (int k = 0; k < test_effort() * test_fixture_count; k++) {
        test_caller *caller = caller_new(&test_fixtures[k % test_fixture_count], test_setups[_i]);
        while (caller_next(caller) > 0) {
            caller_answer(caller);
            if (caller->s.status == HSQPF_VALUES && caller->count[HSQPF_VALUES] > 1 &&
                random_below(&seed, 5) == 0)
                caller->s.reply = HSQPF_FAILED;
        }
        EXPECT(caller, caller->s.status == HSQPF_OPTIMAL, "got \"%s\"", caller->s.message);
        caller_free(caller);
    }
}
END_TEST

TCase *answer_fault_tests(void)
{
    TCase *tests = tcase_create("answers");
    tcase_add_loop_test(tests, one_failure_is_survived, 0, test_setup_count);
    tcase_add_loop_test(tests, stop_is_obeyed, 0, test_setup_count);
    tcase_add_loop_test(tests, failures_without_end_are_reported_as_such, 0, test_setup_count);
    tcase_add_loop_test(tests, a_run_of_failures_is_survived, 0, test_setup_count);
    tcase_add_loop_test(tests, one_trial_point_in_five_may_fail, 0, test_setup_count);
    return tests;
}
