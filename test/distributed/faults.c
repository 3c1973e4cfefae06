/* Answers, replies, clocks and memory that fail on one rank alone. */
#include <math.h>

#include "distributed/cases.h"

/* Spoils the victim's answer, unless the request has none that this kind of fault could spoil. */
static bool strike(test_fault_kind kind)
{
    int request = job.status;
    double poison = kind == FAULT_NAN ? NAN : INFINITY;
    if (request == HSQPF_REDUCE || request == HSQPF_ITERATE || request == HSQPF_STRUCTURE ||
        request == HSQPF_SIZES)
        return false;
    if (kind == FAULT_FAILED || request == HSQPF_PRECOND_SETUP)
        victim->s.reply = HSQPF_FAILED;
    else if (request == HSQPF_VALUES)
        *(kind == FAULT_NAN ? &victim->f : victim->c) = poison;
    else
        *(request == HSQPF_GRADIENT ? victim->g : victim->v) = poison;
    return true;
}

START_TEST(one_failed_answer_is_survived)
{
    int variant = _i % HESSIANS;
    for (long k = 0, end = count_requests(variant); k < end; k = next_request(k)) {
        create_job(variant);
        job_advance(&job, k);
        job_answer(&job);
        if (strike(FAULT_FAILED + _i / HESSIANS)) {
            finish_job();
            job_check_optimum(&job);
            ck_assert_int_eq(victim->s.info.failures, 1);
        }
        job_destroy(&job);
    }
}
END_TEST

START_TEST(a_rank_that_keeps_failing_ends_the_solve)
{
    for (long k = 0, end = count_requests(_i) / 2; k < end; k = 2 * k + 1) {
        create_job(_i);
        for (job_advance(&job, k); job.status > 0; job_next(&job)) {
            job_answer(&job);
            strike(FAULT_NAN);
        }
        expect_outcome(HSQPF_EVALUATION_FAILED);
        job_destroy(&job);
    }
}
END_TEST

/* A solve that has made its last evaluation may already have its verdict. */
static void expect_interruption(int outcome, long values)
{
    if (job.status == HSQPF_OPTIMAL && job.values == values) {
        job_check_optimum(&job);
        return;
    }
    expect_outcome(outcome);
    if (victim->s.info.gradients > 0)
        job_check_point(&job);
}

START_TEST(one_rank_stops_all)
{
    for (long k = 0, end = count_requests(_i); k < end; k = next_request(k)) {
        create_job(_i);
        job_advance(&job, k);
        job_answer(&job);
        long values = job.values;
        victim->s.reply = HSQPF_STOP;
        finish_job();
        expect_interruption(HSQPF_STOPPED, values);
        job_destroy(&job);
    }
}
END_TEST

START_TEST(one_expired_clock_stops_all)
{
    for (long k = 0, end = count_requests(_i); k < end; k = next_request(k)) {
        create_job(_i);
        job_advance(&job, k);
        job_answer(&job);
        long values = job.values;
        victim->clock_shift = 2 * (long)LONG_TIME;
        finish_job();
        expect_interruption(HSQPF_TIME_LIMIT, values);
        job_destroy(&job);
    }
}
END_TEST

START_TEST(one_rank_runs_out_of_memory)
{
    count_requests(_i);
    long allocations = victim->allocations;
    ck_assert_int_gt(allocations, 0);
    for (long k = 1; k <= allocations; k++) {
        create_job(_i);
        victim->failing_allocation = k;
        job_solve(&job);
        expect_outcome(HSQPF_OUT_OF_MEMORY);
        job_destroy(&job);
    }
}
END_TEST

START_TEST(an_indefinite_preconditioner_is_reported)
{
    job_create(&job, fixture_named("hs039"), SLICES, (hsqpf_options){.preconditioner = HSQPF_YES});
    victim->indefinite = true;
    job.ranks[0].indefinite = _i;
    job_solve(&job);
    expect_outcome(HSQPF_BAD_PRECONDITIONER);
    for (int r = 0; r < RANKS; r++)
        expect_message(&job.ranks[r], "positive definite");
    job_destroy(&job);
}
END_TEST

START_TEST(the_derivative_checker_sees_a_fault_on_one_rank)
{
    job_create(&job, fixture_named("hs071"), _i, (hsqpf_options){.check_derivatives = HSQPF_YES});
    job_solve(&job);
    job_check_optimum(&job);
    job_destroy(&job);

    job_create(&job, fixture_named("hs071"), _i, (hsqpf_options){.check_derivatives = HSQPF_YES});
    while (job_next(&job) > 0) {
        job_answer(&job);
        if (job.status == HSQPF_GRADIENT)
            victim->g[0] *= 2;
    }
    expect_outcome(HSQPF_WRONG_DERIVATIVES);
    job_destroy(&job);
}
END_TEST

TCase *distributed_fault_tests(void)
{
    TCase *tests = tcase_create("faults");
    tcase_add_loop_test(tests, one_failed_answer_is_survived, 0, 3 * HESSIANS);
    tcase_add_loop_test(tests, a_rank_that_keeps_failing_ends_the_solve, 0, HESSIANS);
    tcase_add_loop_test(tests, one_rank_stops_all, 0, HESSIANS);
    tcase_add_loop_test(tests, one_expired_clock_stops_all, 0, HESSIANS);
    tcase_add_loop_test(tests, one_rank_runs_out_of_memory, 0, HESSIANS);
    tcase_add_loop_test(tests, an_indefinite_preconditioner_is_reported, 0, 2);
    tcase_add_loop_test(tests, the_derivative_checker_sees_a_fault_on_one_rank, 0, LAYOUTS);
    return tests;
}
