/* Distributed solves in which nothing goes wrong, under each layout. */
#include "distributed/cases.h"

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

TCase *distributed_solve_tests(void)
{
    TCase *tests = tcase_create("solves");
    tcase_add_loop_test(tests, every_layout_finds_the_optimum, 0, LAYOUTS * HESSIANS);
    tcase_add_loop_test(tests, copied_rows_count_once, 0, HESSIANS);
    tcase_add_loop_test(tests, all_ranks_find_a_problem_infeasible_or_unbounded, 0, LAYOUTS);
    tcase_add_loop_test(tests, kept_solvers_start_warm, 0, LAYOUTS);
    return tests;
}
