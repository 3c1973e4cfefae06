/* A solve gives the same bits in any company, and under any floating-point traps. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include <fenv.h>
#include <pthread.h>

#include "solve/cases.h"

static const char *const names[] = {"hs071", "restoration", "hs100", "domain"};
enum { JOBS = COUNT(names) };

typedef struct {
    const test_fixture *fixture;
    hsqpf_options options;
    uint64_t digest;
} job;

static void *run_alone(void *argument)
{
    job *work = argument;
    test_caller *caller = caller_new(work->fixture, work->options);
    caller_expect_optimum(caller);
    work->digest = caller->digest;
    caller_free(caller);
    return NULL;
}

static job job_done_alone(int number, int setup)
{
    job work = {fixture_named(names[number % JOBS]), test_setups[setup % test_setup_count], 0};
    run_alone(&work);
    return work;
}

static void finish(test_caller *caller, const job *alone)
{
    EXPECT(caller, caller->digest == alone->digest, "%s", "the bits differ from a solve alone");
    caller_free(caller);
}

/* The threads come first, so that they also meet in anything that is done only once. */
START_TEST(solves_on_threads_do_not_meet)
{
    pthread_t threads[JOBS];
    job jobs[JOBS];
    for (int k = 0; k < JOBS; k++) {
        jobs[k] = (job){fixture_named(names[k]), test_setups[_i], 0};
        ck_assert_int_eq(pthread_create(&threads[k], NULL, run_alone, &jobs[k]), 0);
    }
    for (int k = 0; k < JOBS; k++)
        ck_assert_int_eq(pthread_join(threads[k], NULL), 0);
    for (int k = 0; k < JOBS; k++)
        ck_assert_uint_eq(jobs[k].digest, job_done_alone(k, _i).digest);
}
END_TEST

START_TEST(interleaved_solves_do_not_meet)
{
    job alone[JOBS];
    test_caller *callers[JOBS];
    for (int k = 0; k < JOBS; k++) {
        alone[k] = job_done_alone(k, _i + k / 2);
        callers[k] = caller_new(alone[k].fixture, alone[k].options);
        caller_next(callers[k]);
    }
    for (bool busy = true; busy;) {
        busy = false;
        for (int k = 0; k < JOBS; k++)
            if (callers[k]->running) {
                caller_answer(callers[k]);
                busy |= caller_next(callers[k]) > 0;
            }
    }
    for (int k = 0; k < JOBS; k++)
        finish(callers[k], &alone[k]);
}
END_TEST

/* As in a simulation that itself optimises. */
START_TEST(nested_solves_do_not_meet)
{
    job outer = job_done_alone(0, _i);
    job inner = job_done_alone(1, _i);
    test_caller *caller = caller_new(outer.fixture, outer.options);
    while (caller_next(caller) > 0) {
        if (caller->s.status == HSQPF_VALUES)
            ck_assert_uint_eq(job_done_alone(1, _i).digest, inner.digest);
        caller_answer(caller);
    }
    finish(caller, &outer);
}
END_TEST

#ifdef __GLIBC__
enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static int call_with_traps(hsqpf_solver *s, const double *lower, const double *upper, double *x,
                           double *y, double *f, double *c, double *g, double *u, double *v,
                           int *index)
{
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(TRAPS);
    int before = fegetexcept(); /* some processors have no traps */
    int status = hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v, index);
    int raised = fetestexcept(TRAPS);
    REQUIRE(fedisableexcept(TRAPS) == before, "the host's traps were changed");
    REQUIRE(!raised, "the host finds exceptions raised");
    return status;
}

START_TEST(a_host_may_trap_floating_point_exceptions)
{
    for (int k = 0; k < JOBS; k++) {
        job alone = job_done_alone(k, _i);
        test_caller *caller = caller_new(alone.fixture, alone.options);
        caller->entry = call_with_traps;
        caller_solve(caller);
        finish(caller, &alone);
    }
    for (int request = HSQPF_VALUES; request <= HSQPF_HESSIAN; request++) {
        test_caller *caller = caller_new(fixture_named("hs071"), test_setups[_i]);
        caller->entry = call_with_traps;
        caller->fault = (test_fault){request % 2 ? FAULT_NAN : FAULT_INFINITY, 2, 3, request};
        caller_expect(caller, HSQPF_OPTIMAL);
        caller_free(caller);
    }
}
END_TEST
#endif

TCase *host_tests(void)
{
    TCase *tests = tcase_create("hosts");
    tcase_add_loop_test(tests, solves_on_threads_do_not_meet, 0, test_setup_count);
    tcase_add_loop_test(tests, interleaved_solves_do_not_meet, 0, test_setup_count);
    tcase_add_loop_test(tests, nested_solves_do_not_meet, 0, test_setup_count);
#ifdef __GLIBC__
    tcase_add_loop_test(tests, a_host_may_trap_floating_point_exceptions, 0, test_setup_count);
#endif
    return tests;
}
