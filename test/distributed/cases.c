#include "distributed/cases.h"

#include <string.h>

const int hessians[HESSIANS] = {HSQPF_PRODUCTS, HSQPF_QUASI_NEWTON};
test_job job;
test_rank *const victim = &job.ranks[1];

void create_job(int variant)
{
    job_create(&job, fixture_named("hs071"), SLICES,
               (hsqpf_options){.hessian = hessians[variant],
                               .iterates = HSQPF_YES,
                               .sizes = HSQPF_YES,
                               .preconditioner = HSQPF_YES,
                               .max_time = LONG_TIME});
}

long count_requests(int variant)
{
    create_job(variant);
    job_solve(&job);
    job_check_optimum(&job);
    job_destroy(&job);
    return job.requests;
}

long next_request(long k)
{
    return k + 1 + k / 50;
}

void expect_outcome(int outcome)
{
    JOB_EXPECT(&job, job.status == outcome, "expected %d, but: %s", outcome, victim->s.message);
    for (int r = 0; r < RANKS; r++)
        JOB_EXPECT(&job, job.ranks[r].s.message[0] && !job.ranks[r].s.state,
                   "rank %d has no message, or has kept its memory", r);
}

void expect_message(const test_rank *rank, const char *words)
{
    JOB_EXPECT(&job, strstr(rank->s.message, words), "\"%s\" lacks \"%s\"", rank->s.message, words);
}

void finish_job(void)
{
    if (job_next(&job) > 0)
        job_solve(&job);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("distributed");
    suite_add_tcase(suite, distributed_solve_tests());
    suite_add_tcase(suite, distributed_input_tests());
    suite_add_tcase(suite, distributed_fault_tests());
    suite_add_tcase(suite, distributed_checkpoint_tests());
    return suite;
}
