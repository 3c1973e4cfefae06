/* Each rank saves and loads a checkpoint of its own. */
#include <stdlib.h>

#include "distributed/cases.h"

typedef struct {
    void *bytes;
    int64_t size;
} checkpoint;

static checkpoint save(test_rank *rank)
{
    int64_t size = hsqpf_save(&rank->s, NULL, 0);
    JOB_EXPECT(&job, size > 0, "%s", rank->s.message);
    checkpoint saved = {test_allocate(size, 1), size};
    ck_assert_int_eq(hsqpf_save(&rank->s, saved.bytes, size), size);
    return saved;
}

/* Leaves what a new process would have. */
static void wipe(test_rank *rank)
{
    hsqpf_release(&rank->s);
    rank->s = (hsqpf_solver){
        .n = rank->n, .m = rank->m, .offset = rank->s.offset, .options = rank->s.options};
    for (int k = 0; k < MOST_ENTRIES; k++)
        rank->x[k] = rank->y[k] = rank->c[k] = rank->g[k] = rank->u[k] = rank->v[k] = 0;
}

static void load(test_rank *rank, checkpoint saved)
{
    wipe(rank);
    int status = hsqpf_load(&rank->s, rank->lower, rank->upper, saved.bytes, saved.size);
    JOB_EXPECT(&job, status == 0, "%s", rank->s.message);
    free(saved.bytes);
}

START_TEST(each_rank_resumes_from_its_checkpoint)
{
    long end = count_requests(_i);
    test_job whole = job;
    create_job(_i);
    for (long k = 1, done = 0; k < end; done = k, k = next_request(k)) {
        int request = job_advance(&job, k - done);
        for (int r = 0; r < RANKS; r++)
            load(&job.ranks[r], save(&job.ranks[r]));
        /* One reduction shows that the checkpoints belong together; then the request repeats. */
        ck_assert_int_eq(job_next(&job), HSQPF_REDUCE);
        JOB_EXPECT(&job, job_advance(&job, 1) == request, "request %d came back as %d", request,
                   job.status);
        job.requests -= 2;
    }
    job_solve(&job);
    job_check_optimum(&job);
    ck_assert_int_eq(job.requests, end);
    for (int r = 0; r < RANKS; r++)
        ck_assert_mem_eq(job.ranks[r].x, whole.ranks[r].x, job.ranks[r].n * sizeof(double));
    job_destroy(&job);
}
END_TEST

/* The job was killed before the victim had saved its latest checkpoint, or any. */
START_TEST(checkpoints_from_different_moments_are_refused)
{
    for (long k = 1, end = count_requests(0) - 1; k < end; k = next_request(k)) {
        create_job(0);
        job_advance(&job, k);
        checkpoint earlier = save(victim);
        job_advance(&job, 1);
        for (int r = 0; r < RANKS; r++)
            load(&job.ranks[r], save(&job.ranks[r]));
        load(victim, earlier);
        if (_i)
            wipe(victim);
        finish_job();
        expect_outcome(HSQPF_BAD_INPUT);
        expect_message(victim, "checkpoint");
        job_destroy(&job);
    }
}
END_TEST

TCase *distributed_checkpoint_tests(void)
{
    TCase *tests = tcase_create("checkpoints");
    tcase_add_loop_test(tests, each_rank_resumes_from_its_checkpoint, 0, HESSIANS);
    tcase_add_loop_test(tests, checkpoints_from_different_moments_are_refused, 0, 2);
    return tests;
}
