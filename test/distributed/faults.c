/* Distributed solves, and faults that strike one rank alone. The harness itself requires that all
 * ranks get the same requests, flags and outcome. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "distributed/lockstep.h"

enum { VICTIM = 1, LONG_TIME = 1000 };

static const int hessians[] = {HSQPF_PRODUCTS, HSQPF_QUASI_NEWTON};
enum { HESSIANS = COUNT(hessians) };

static test_job job;
static test_rank *const victim = &job.ranks[VICTIM];

/* A problem with a variable and a row on the victim, under every request that can be sent. */
static void create(int variant)
{
    job_create(&job, fixture_named("hs071"), SLICES,
               (hsqpf_options){.hessian = hessians[variant],
                               .iterates = HSQPF_YES,
                               .sizes = HSQPF_YES,
                               .preconditioner = HSQPF_YES,
                               .max_time = LONG_TIME});
}

static long count_requests(int variant)
{
    create(variant);
    job_solve(&job);
    job_check_optimum(&job);
    job_destroy(&job);
    return job.requests;
}

/* Every one of the first requests, and then ever fewer. */
static long next_request(long k)
{
    return k + 1 + k / 50;
}

static void expect_outcome(int outcome)
{
    JOB_EXPECT(&job, job.status == outcome, "expected %d, but: %s", outcome, victim->s.message);
    for (int r = 0; r < RANKS; r++)
        JOB_EXPECT(&job, job.ranks[r].s.message[0] && !job.ranks[r].s.state,
                   "rank %d has no message, or has kept its memory", r);
}

static void expect_message(const test_rank *rank, const char *words)
{
    JOB_EXPECT(&job, strstr(rank->s.message, words), "\"%s\" lacks \"%s\"", rank->s.message, words);
}

/* Goes on from a request that has been answered. */
static void finish(void)
{
    if (job_next(&job) > 0)
        job_solve(&job);
}

START_TEST(every_layout_finds_the_optimum)
{
    for (int k = 0; k < test_fixture_count; k++) {
        job_create(&job, &test_fixtures[k], _i % LAYOUTS,
                   (hsqpf_options){.hessian = hessians[_i / LAYOUTS], .iterates = HSQPF_YES});
        job_solve(&job);
        job_check_optimum(&job);
        ck_assert_int_eq(victim->s.info.engine, HSQPF_KRYLOV);
        job_destroy(&job);
    }
}
END_TEST

/* A copy adds zero to each sum, so one more leaves the solve the same to the last bit. */
START_TEST(copied_rows_count_once)
{
    const test_layout layouts[] = {ROWS_ON_TWO_RANKS, COPIED_ROWS};
    double x[2][MOST_ENTRIES] = {{0}};
    double y[2][MOST_ENTRIES] = {{0}};
    long requests[2];
    for (int k = 0; k < 2; k++) {
        job_create(&job, fixture_named("hs100"), layouts[k],
                   (hsqpf_options){.hessian = hessians[_i]});
        job_solve(&job);
        job_check_optimum(&job);
        job_result(&job, x[k], y[k]);
        requests[k] = job.requests;
        job_destroy(&job);
    }
    ck_assert_int_eq(requests[0], requests[1]);
    ck_assert_mem_eq(x[0], x[1], sizeof x[0]);
    ck_assert_mem_eq(y[0], y[1], sizeof y[0]);
}
END_TEST

START_TEST(all_ranks_find_a_problem_infeasible_or_unbounded)
{
    static const test_fixture problems[] = {
        {"apart", "x3^2", "x1^2 + x2^2 <= 1; x1 + x2 + x3 >= 4", "x3 <= 1", "0 0 0", 0, false},
        {"endless", "-x1 - x2 - x3", "x1 - x2 = 0; x3 <= 1", NULL, "0 0 0", 0, false}};
    for (int k = 0; k < 2; k++) {
        job_create(&job, &problems[k], _i, (hsqpf_options){0});
        job_solve(&job);
        expect_outcome(k == 0 ? HSQPF_INFEASIBLE : HSQPF_UNBOUNDED);
        job_check_point(&job);
        job_destroy(&job);
    }
}
END_TEST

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
    create(0);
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
        create(variant);
        job_advance(&job, k);
        job_answer(&job);
        const char *word = spoil(_i / HESSIANS);
        job.broken = true;
        finish();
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
        create(0);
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
        create(variant);
        job_advance(&job, k);
        job_answer(&job);
        if (strike(FAULT_FAILED + _i / HESSIANS)) {
            finish();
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
        create(_i);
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
        create(_i);
        job_advance(&job, k);
        job_answer(&job);
        long values = job.values;
        victim->s.reply = HSQPF_STOP;
        finish();
        expect_interruption(HSQPF_STOPPED, values);
        job_destroy(&job);
    }
}
END_TEST

START_TEST(one_expired_clock_stops_all)
{
    for (long k = 0, end = count_requests(_i); k < end; k = next_request(k)) {
        create(_i);
        job_advance(&job, k);
        job_answer(&job);
        long values = job.values;
        victim->clock_shift = 2 * (long)LONG_TIME;
        finish();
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
        create(_i);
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
    create(_i);
    for (long k = 1, done = 0; k < end; done = k, k = next_request(k)) {
        int request = job_advance(&job, k - done);
        for (int r = 0; r < RANKS; r++)
            load(&job.ranks[r], save(&job.ranks[r]));
        /* One reduction shows that the checkpoints belong together, and then the request repeats.
         */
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
        create(0);
        job_advance(&job, k);
        checkpoint earlier = save(victim);
        job_advance(&job, 1);
        for (int r = 0; r < RANKS; r++)
            load(&job.ranks[r], save(&job.ranks[r]));
        load(victim, earlier);
        if (_i)
            wipe(victim);
        finish();
        expect_outcome(HSQPF_BAD_INPUT);
        expect_message(victim, "checkpoint");
        job_destroy(&job);
    }
}
END_TEST

START_TEST(kept_solvers_start_warm)
{
    job_create(&job, fixture_named("hs071"), _i, (hsqpf_options){.keep = HSQPF_YES});
    job_solve(&job);
    job_solve(&job);
    job_check_optimum(&job);
    ck_assert_int_eq(victim->s.info.values, 1);
    job_destroy(&job);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("distributed");
    TCase *tests = tcase_create("distributed");
    tcase_add_loop_test(tests, every_layout_finds_the_optimum, 0, LAYOUTS * HESSIANS);
    tcase_add_loop_test(tests, copied_rows_count_once, 0, HESSIANS);
    tcase_add_loop_test(tests, all_ranks_find_a_problem_infeasible_or_unbounded, 0, LAYOUTS);
    tcase_add_loop_test(tests, bad_arguments_are_refused_before_any_evaluation, 0, WAYS);
    tcase_add_loop_test(tests, arguments_that_go_bad_later_end_the_solve, 0, LATE_WAYS * HESSIANS);
    tcase_add_test(tests, options_that_differ_are_refused);
    tcase_add_test(tests, what_cannot_be_distributed_is_refused);
    tcase_add_loop_test(tests, one_failed_answer_is_survived, 0, 3 * HESSIANS);
    tcase_add_loop_test(tests, a_rank_that_keeps_failing_ends_the_solve, 0, HESSIANS);
    tcase_add_loop_test(tests, one_rank_stops_all, 0, HESSIANS);
    tcase_add_loop_test(tests, one_expired_clock_stops_all, 0, HESSIANS);
    tcase_add_loop_test(tests, one_rank_runs_out_of_memory, 0, HESSIANS);
    tcase_add_loop_test(tests, an_indefinite_preconditioner_is_reported, 0, 2);
    tcase_add_loop_test(tests, the_derivative_checker_sees_a_fault_on_one_rank, 0, LAYOUTS);
    tcase_add_loop_test(tests, each_rank_resumes_from_its_checkpoint, 0, HESSIANS);
    tcase_add_loop_test(tests, checkpoints_from_different_moments_are_refused, 0, 2);
    tcase_add_loop_test(tests, kept_solvers_start_warm, 0, LAYOUTS);
    suite_add_tcase(suite, tests);
    return suite;
}
