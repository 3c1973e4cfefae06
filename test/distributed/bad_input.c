/* Arguments and options that are bad on one rank, or on all. */
#include <math.h>

#include "distributed/cases.h"

/* Spoils the victim's arguments in one of several ways, and returns a word of its message. */
static const char *spoil(int way)
{
    switch (way) {
    case 0:
        victim->loses_x = true;
        return "NULL";
    case 1:
        victim->s.n = -1;
        return "-1";
    case 2:
        victim->s.reserved[0] = 1;
        return "reserved";
    case 3:
        victim->x[0] = NAN;
        return "x[0]";
    case 4:
        victim->lower[0] = victim->upper[0] + 1;
        return "lower[0]";
    case 5:
        victim->s.options.tol = -1;
        return "tol";
    case 6:
        victim->s.options.engine = HSQPF_SPARSE;
        return "engine";
    default:
        victim->s.index_base = 2;
        return "index_base";
    }
}
enum { LATE_WAYS = 2, WAYS = 8 };

START_TEST(bad_arguments_are_refused_before_any_evaluation)
{
    create_job(0);
    const char *word = spoil(_i);
    test_job before = job;
    while (job_next(&job) > 0) {
        JOB_EXPECT(&job, job.status == HSQPF_REDUCE, "request %d came first", job.status);
        job_answer(&job);
    }
    expect_outcome(HSQPF_BAD_INPUT);
    expect_message(victim, word);
    expect_message(&job.ranks[0], "rank");
    for (int r = 0; r < RANKS; r++) {
        ck_assert_mem_eq(job.ranks[r].x, before.ranks[r].x, sizeof victim->x);
        ck_assert_mem_eq(job.ranks[r].y, before.ranks[r].y, sizeof victim->y);
    }
    job_destroy(&job);
}
END_TEST

START_TEST(arguments_that_go_bad_later_end_the_solve)
{
    const long too_late = 2; /* the last reduction, and the report that follows it */
    int variant = _i % HESSIANS;
    for (long k = 0, end = count_requests(variant) - too_late; k < end; k = next_request(k)) {
        create_job(variant);
        job_advance(&job, k);
        job_answer(&job);
        const char *word = spoil(_i / HESSIANS);
        job.broken = true;
        finish_job();
        expect_outcome(HSQPF_BAD_INPUT);
        expect_message(victim, word);
        job_destroy(&job);
    }
}
END_TEST

START_TEST(options_that_differ_are_refused)
{
    static const char *const pairs[][2] = {{"tol", "1.0000001e-6"}, {"hessian", "quasi-newton"},
                                           {"iterates", "no"},      {"max_iter", "9999"},
                                           {"max_time", "5"},       {"psi", "3"}};
    for (size_t k = 0; k < COUNT(pairs); k++) {
        create_job(0);
        ck_assert_int_eq(hsqpf_set_option(&victim->s, pairs[k][0], pairs[k][1]), 0);
        job_solve(&job);
        expect_outcome(HSQPF_BAD_INPUT);
        for (int r = 0; r < RANKS; r++) {
            expect_message(&job.ranks[r], "differ");
            ck_assert_int_eq(job.ranks[r].s.info.values, 0);
        }
        job_destroy(&job);
    }
}
END_TEST

START_TEST(what_cannot_be_distributed_is_refused)
{
    static const struct {
        hsqpf_options options;
        const char *name;
    } cases[] = {{{.engine = HSQPF_DENSE}, "engine"},
                 {{.engine = HSQPF_SPARSE}, "engine"},
                 {{.jacobian = HSQPF_DIFFERENCES}, "jacobian"},
                 {{.hessian = HSQPF_DENSE}, "hessian"}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        job_create(&job, fixture_named("hs071"), SLICES, cases[k].options);
        job_solve(&job);
        expect_outcome(HSQPF_BAD_INPUT);
        for (int r = 0; r < RANKS; r++)
            expect_message(&job.ranks[r], cases[k].name);
        job_destroy(&job);
    }
}
END_TEST

TCase *distributed_input_tests(void)
{
    TCase *tests = tcase_create("bad input");
    tcase_add_loop_test(tests, bad_arguments_are_refused_before_any_evaluation, 0, WAYS);
    tcase_add_loop_test(tests, arguments_that_go_bad_later_end_the_solve, 0, LATE_WAYS * HESSIANS);
    tcase_add_test(tests, options_that_differ_are_refused);
    tcase_add_test(tests, what_cannot_be_distributed_is_refused);
    return tests;
}
