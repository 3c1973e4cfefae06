/* A kept solver, a start from given multipliers, and a restart at a solution. */
#include <math.h>
#include <string.h>

#include "solve/cases.h"

static test_caller *kept(const char *name, hsqpf_options options)
{
    options.keep = HSQPF_YES;
    options.check_derivatives = HSQPF_NO;
    test_caller *caller = caller_new(fixture_named(name), options);
    caller_expect_optimum(caller);
    ck_assert_ptr_nonnull(caller->s.state);
    return caller;
}

static void expect_one_evaluation(test_caller *caller)
{
    caller_expect_optimum(caller);
    EXPECT(caller, caller->count[HSQPF_VALUES] == 1 && caller->count[HSQPF_GRADIENT] == 1,
           "%lld values", (long long)caller->count[HSQPF_VALUES]);
}

START_TEST(a_restart_at_the_solution_costs_one_evaluation)
{
    hsqpf_options options = test_setups[_i];
    if (options.jacobian == HSQPF_DIFFERENCES)
        options.jacobian = HSQPF_DENSE;
    options.check_derivatives = HSQPF_NO;
    for (int k = 0; k < test_fixture_count; k++) {
        test_caller *old = kept(test_fixtures[k].name, options);
        test_caller *fresh = caller_new(old->fixture, options);
        fresh->s.options.use_y = HSQPF_YES;
        fresh->s.options.objective_scale = old->s.info.objective_scale;
        memcpy(fresh->x, old->x, (size_t)old->s.n * sizeof *old->x);
        memcpy(fresh->y, old->y, (size_t)(old->s.n + old->s.m) * sizeof *old->y);
        expect_one_evaluation(fresh);
        expect_one_evaluation(old);
        caller_free(fresh);
        caller_free(old);
    }
}
END_TEST

/* The nearest point to (3, 4) in a disc of radius r is at the distance 5 - r. */
START_TEST(a_kept_solver_follows_a_moving_bound)
{
    test_caller *caller = kept("range_upper", test_setups[_i]);
    int64_t cold = caller->count[HSQPF_VALUES];
    int64_t memory = caller->s.info.peak_bytes;
    for (int k = 1; k <= 20; k++) {
        double r = 2 + 1e-3 * k;
        caller->problem.upper[2] = r * r;
        caller_expect(caller, HSQPF_OPTIMAL);
        ck_assert_double_eq_tol(*caller->f, (5 - r) * (5 - r), 1e-5);
        ck_assert_int_lt(caller->count[HSQPF_VALUES], cold);
        ck_assert_int_eq(caller->count[HSQPF_JAC_PATTERN] + caller->count[HSQPF_HESS_PATTERN], 0);
    }
    ck_assert_int_le(caller->s.info.peak_bytes, 2 * memory);
    caller_free(caller);
}
END_TEST

/* The subproblem at the old solution is the new problem: with x1 + x2 + 2 x3 <= b active, the
 * optimum of hs035 is (4 - b)^2/9. */
START_TEST(a_kept_solver_predicts_the_solution_of_a_quadratic_program)
{
    test_caller *caller = kept("hs035", (hsqpf_options){.engine = _i ? HSQPF_SPARSE : HSQPF_DENSE});
    caller->problem.upper[3] = 3.1;
    caller_expect(caller, HSQPF_OPTIMAL);
    ck_assert_double_eq_tol(*caller->f, 0.81 / 9, 1e-6);
    ck_assert_int_eq(caller->count[HSQPF_VALUES], 1);
    caller_free(caller);
}
END_TEST

/* Bounds on (x1, x2, x1^2 + x2^2), and the least squared distance from (3, 4) within them. */
static const struct {
    double lower[3], upper[3];
    int outcome;
    double optimum;
} changes[] = {
    {{-INFINITY, -INFINITY, 1}, {INFINITY, INFINITY, 1}, HSQPF_OPTIMAL, 16},
    {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}, HSQPF_OPTIMAL, 0},
    {{0, -INFINITY, 1}, {0, INFINITY, 4}, HSQPF_OPTIMAL, 13},
    {{5, -INFINITY, 1}, {6, INFINITY, 4}, HSQPF_INFEASIBLE, 0},
    {{-INFINITY, -INFINITY, 49}, {INFINITY, INFINITY, INFINITY}, HSQPF_OPTIMAL, 4},
    {{1, 1, 0}, {1, 1, 9}, HSQPF_OPTIMAL, 13},
    {{-INFINITY, -INFINITY, 1}, {INFINITY, INFINITY, 4}, HSQPF_OPTIMAL, 9}};

START_TEST(bounds_may_change_their_kind)
{
    test_caller *caller = kept("range_upper", test_setups[_i]);
    for (size_t k = 0; k < COUNT(changes); k++) {
        memcpy(caller->problem.lower, changes[k].lower, sizeof changes[k].lower);
        memcpy(caller->problem.upper, changes[k].upper, sizeof changes[k].upper);
        caller_expect(caller, changes[k].outcome);
        if (changes[k].outcome == HSQPF_OPTIMAL)
            ck_assert_double_eq_tol(*caller->f, changes[k].optimum, 1e-4);
    }
    caller_free(caller);
}
END_TEST

START_TEST(a_kept_solver_takes_another_model_of_the_same_shape)
{
    test_caller *caller = kept("range_upper", test_setups[_i]);
    caller->fixture = fixture_named("range_lower");
    problem_destroy(&caller->problem);
    problem_create(&caller->problem, caller->fixture);
    caller_expect_optimum(caller);
    caller_free(caller);
}
END_TEST

START_TEST(a_kept_solver_takes_other_options)
{
    for (int next = 0; next < test_setup_count; next++) {
        test_caller *caller = kept("hs071", test_setups[_i]);
        caller->s.options = test_setups[next];
        memcpy(caller->x, caller->problem.start, (size_t)caller->s.n * sizeof *caller->x);
        caller_expect_optimum(caller);
        caller_free(caller);
    }
}
END_TEST

/* A stop may leave any layer in the middle of its work. */
START_TEST(a_kept_solver_goes_on_after_a_stop)
{
    hsqpf_options options = test_setups[_i];
    options.keep = HSQPF_YES;
    for (int64_t at = 1;; at += 1 + at / (16 * (int64_t)test_effort())) {
        test_caller *caller = caller_new(fixture_named("hs014"), options);
        caller->fault = (test_fault){FAULT_STOP, at, at, 0};
        caller_solve(caller);
        bool stopped = caller->faults > 0;
        caller->fault.kind = FAULT_NONE;
        caller_expect_optimum(caller);
        caller_free(caller);
        if (!stopped)
            break;
    }
}
END_TEST

START_TEST(y_is_read_only_with_use_y)
{
    uint64_t digests[3];
    const double given[] = {0, NAN, 7};
    for (size_t k = 0; k < COUNT(given); k++) {
        test_caller *caller = caller_new(fixture_named("hs071"), (hsqpf_options){0});
        caller->y[4] = caller->y[5] = given[k];
        caller_expect_optimum(caller);
        digests[k] = caller->digest;
        caller_free(caller);
    }
    ck_assert(digests[0] == digests[1] && digests[0] == digests[2]);
}
END_TEST

START_TEST(wild_multipliers_do_no_harm)
{
    hsqpf_options options = test_setups[_i];
    options.use_y = HSQPF_YES;
    const double given[] = {-1e3, 1e8, 1e300};
    for (size_t k = 0; k < COUNT(given); k++) {
        test_caller *caller = caller_new(fixture_named("hs043"), options);
        for (int i = 0; i < caller->s.n + caller->s.m; i++)
            caller->y[i] = given[k];
        caller_expect_optimum(caller);
        caller_free(caller);
    }
}
END_TEST

TCase *warm_start_tests(void)
{
    TCase *tests = tcase_create("warm starts");
    int setups = test_setup_count;
    tcase_add_loop_test(tests, a_restart_at_the_solution_costs_one_evaluation, 0, setups);
    tcase_add_loop_test(tests, a_kept_solver_follows_a_moving_bound, 0, setups);
    tcase_add_loop_test(tests, a_kept_solver_predicts_the_solution_of_a_quadratic_program, 0,
                        engine_is_built(HSQPF_SPARSE) ? 2 : 1);
    tcase_add_loop_test(tests, bounds_may_change_their_kind, 0, setups);
    tcase_add_loop_test(tests, a_kept_solver_takes_another_model_of_the_same_shape, 0, setups);
    tcase_add_loop_test(tests, a_kept_solver_takes_other_options, 0, setups);
    tcase_add_loop_test(tests, a_kept_solver_goes_on_after_a_stop, 0, setups);
    tcase_add_test(tests, y_is_read_only_with_use_y);
    tcase_add_loop_test(tests, wild_multipliers_do_no_harm, 0, setups);
    return tests;
}
