/* A solve goes on from a checkpoint: bit for bit from the exact state, and else from the core. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checkpoint/copies.h"
#include "support/sweep.h"

/* hsqpf_rc(), but each request comes from a new solver that has loaded the old one's checkpoint. */
static int call_and_reload(hsqpf_solver *s, const double *lower, const double *upper, double *x,
                           double *y, double *f, double *c, double *g, double *u, double *v,
                           int *index)
{
    int request = hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v, index);
    if (request <= 0)
        return request;
    checkpoint saved = checkpoint_of(s);
    const hsqpf_solver old = *s;
    solver_forget(s);
    bool weighted = request == HSQPF_HESSIAN || request == HSQPF_HESS_PRODUCT;
    s->sigma = weighted ? NAN : old.sigma;
    hsqpf_fill(weighted ? s->m : 0, NAN, y + s->n);
    hsqpf_fill(request <= HSQPF_HESSIAN ? s->n : 0, NAN, x);
    hsqpf_fill(u ? s->n + s->m : 0, NAN, u);

    REQUIRE(hsqpf_load(s, lower, upper, saved.bytes, saved.size) == 0 && !*s->message, "%s",
            s->message);
    free(saved.bytes);
    int repeated = hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v, index);
    if (s->stage == HSQPF_GREETING && old.stage != HSQPF_GREETING)
        repeated = hsqpf_rc(s, lower, upper, x, y, f, c, g, u, v, index);
    REQUIRE(repeated == request && s->accepted == old.accepted, "request %d came back as %d",
            request, repeated);
    return request;
}

/* With the least effort, the long tail of a Krylov solve is only sampled. */
static bool is_sampled(int64_t request)
{
    return request < 100 || request % 11 == 0 || test_effort() > 1;
}

static void expect_same_bits(const test_fixture *fixture, hsqpf_options options, test_fault fault)
{
    test_caller *plain = caller_new(fixture, options);
    test_caller *reloaded = caller_new(fixture, options);
    reloaded->reloads = true;
    plain->fault = reloaded->fault = fault;
    for (int solve = 0; solve <= (options.keep == HSQPF_YES); solve++) {
        for (bool going = true; going;) {
            reloaded->entry = is_sampled(reloaded->requests) ? call_and_reload : hsqpf_rc;
            going = caller_next(plain) > 0;
            caller_next(reloaded);
            EXPECT(reloaded, reloaded->digest == plain->digest, "%s", "the bits differ");
            if (going) {
                caller_answer(plain);
                caller_answer(reloaded);
            }
        }
        EXPECT(reloaded, strcmp(reloaded->s.message, plain->s.message) == 0, "\"%s\", not \"%s\"",
               reloaded->s.message, plain->s.message);
        plain->problem.lower[0] = reloaded->problem.lower[0] += 0.01;
    }
    caller_free(plain);
    caller_free(reloaded);
}

static const test_fixture infeasible = {
    .name = "infeasible", .objective = "x2", .constraints = "x1^2 + x2^2 <= -1", .start = "1 2"};
static const test_fixture saddle = {.name = "saddle",
                                    .objective = "x1^2 - x2^2",
                                    .constraints = "x1^2 + x2^2 <= 1",
                                    .start = "0 0"};

START_TEST(a_load_at_each_request_changes_no_bit)
{
    static const char *const names[] = {"restoration", "maratos", "dependent"};
    const test_fault none = {0};
    hsqpf_options options = test_setups[_i];
    for (size_t k = 0; k < COUNT(names); k++)
        expect_same_bits(fixture_named(names[k]), options, none);
    expect_same_bits(&saddle, options, none);
    expect_same_bits(fixture_named("hs014"), options,
                     (test_fault){FAULT_NAN, 2, 6, HSQPF_GRADIENT});
    for (int k = 0; k < test_fixture_count && test_effort() > 1; k++)
        expect_same_bits(&test_fixtures[k], options,
                         (test_fault){FAULT_FAILED, 3, 3, HSQPF_VALUES});
    options.max_iter = 20 * (int64_t)test_effort();
    expect_same_bits(&infeasible, options, none);
    options.keep = HSQPF_YES;
    expect_same_bits(fixture_named("hs071"), options, none);
}
END_TEST

/* Large enough for limited memory, and for engine=auto to have a choice. */
START_TEST(a_larger_problem_resumes_bit_for_bit)
{
    enum { N = 260, ROOM = 40 * N };
    static char objective[ROOM], constraints[ROOM], start[ROOM];
    for (int j = 1, a = 0, b = 0, c = 0; j <= N; j++) {
        a += snprintf(objective + a, ROOM - a, "%s(x%d - %d)^2", j > 1 ? " + " : "", j, j % 3);
        if (j % 2 == 0)
            b += snprintf(constraints + b, ROOM - b, "x%d^2 + x%d^2 <= 2;", j - 1, j);
        c += snprintf(start + c, ROOM - c, "%d ", j % 4);
    }
    const test_fixture pairs = {"pairs", objective, constraints, "x >= 0.1", start, 0, false};
    const hsqpf_options setups[] = {{.jacobian = HSQPF_SPARSE, .hessian = HSQPF_SPARSE},
                                    {.jacobian = HSQPF_SPARSE, .hessian = HSQPF_QUASI_NEWTON},
                                    {.max_iter = test_effort()}};
    expect_same_bits(&pairs, setups[_i], (test_fault){0});
}
END_TEST

/* Each request in turn, or with a low effort fewer and fewer of them. */
static int64_t request_after(int64_t request)
{
    return request + 1 + request / (12 * (int64_t)test_effort());
}

/* Puts a caller in the place of a new process that has loaded its checkpoint, `aged` or not. */
static void resume(test_caller *caller, bool aged, int revisit)
{
    checkpoint saved = checkpoint_of(&caller->s);
    if (aged)
        checkpoint_age(saved);
    caller_forget(caller);
    caller->s.options.revisit = revisit;
    EXPECT(caller, checkpoint_load(caller, saved) == 0 && aged == (*caller->s.message != '\0'),
           "\"%s\"", caller->s.message);
    free(saved.bytes);
}

/* The strict caller has lost its state, and checks that the requests rebuild it. */
START_TEST(revisit_rebuilds_the_state_of_a_simulation)
{
    test_caller *plain = caller_waiting(fixture_named("hs014"), test_setups[_i], INT64_MAX);
    for (int64_t at = 1; at <= plain->requests; at = request_after(at)) {
        test_caller *caller = caller_waiting(plain->fixture, test_setups[_i], at);
        resume(caller, false, HSQPF_YES);
        caller_expect_optimum(caller);
        EXPECT(caller, caller->x[0] == plain->x[0] && caller->s.info.values == plain->s.info.values,
               "the solve from request %d took another path", (int)at);
        EXPECT(caller, caller->count[HSQPF_VALUES] <= plain->s.info.values + 3, "%d values",
               (int)caller->count[HSQPF_VALUES]);
        caller_free(caller);
    }
    caller_free(plain);
}
END_TEST

/* A kept solver must come out of that fit for the next solve. */
START_TEST(a_stop_or_a_failure_in_a_revisit_ends_the_solve)
{
    static const test_fault_kind kinds[] = {FAULT_STOP, FAULT_FAILED, FAULT_NAN};
    hsqpf_options options = test_setups[_i];
    options.keep = HSQPF_YES;
    test_caller *plain = caller_waiting(fixture_named("hs014"), options, INT64_MAX);
    for (size_t k = 0; k < COUNT(kinds); k++) {
        test_caller *caller = caller_waiting(plain->fixture, options, plain->requests - 1);
        resume(caller, false, HSQPF_YES);
        const int64_t next = caller->count[HSQPF_VALUES] + 1;
        caller->fault = (test_fault){kinds[k], next, next, HSQPF_VALUES};
        caller_expect(caller, kinds[k] == FAULT_STOP ? HSQPF_STOPPED : HSQPF_EVALUATION_FAILED);
        caller->fault = (test_fault){0};
        caller_expect_optimum(caller);
        caller_free(caller);
    }
    caller_free(plain);
}
END_TEST

START_TEST(another_release_goes_on_from_the_core)
{
    static const char *const names[] = {"restoration", "badly_scaled", "volume"};
    for (size_t k = 0; k < COUNT(names); k++)
        for (int64_t at = 1;; at = request_after(at)) {
            test_caller *caller = caller_waiting(fixture_named(names[k]), test_setups[_i], at);
            bool waiting = caller->running;
            if (waiting) {
                resume(caller, true, HSQPF_DEFAULT);
                caller_expect_optimum(caller);
                ck_assert_int_eq(caller->s.info.values, caller->count[HSQPF_VALUES]);
            }
            caller_free(caller);
            if (!waiting)
                break;
        }
}
END_TEST

/* With all that matters restored, the steps after an iterate are those that would have come. */
START_TEST(the_core_holds_the_multipliers_filter_radius_and_hessian)
{
    hsqpf_options options = {.hessian = _i ? HSQPF_QUASI_NEWTON : HSQPF_DENSE,
                             .iterates = HSQPF_YES};
    test_caller *plain = caller_waiting(fixture_named("hs010"), options, INT64_MAX);
    for (int iterate = 2; iterate < plain->count[HSQPF_ITERATE]; iterate++) {
        test_caller *caller = caller_new(plain->fixture, options);
        while (caller_next(caller) > 0 && caller->count[HSQPF_ITERATE] < iterate)
            caller_answer(caller);
        const hsqpf_sqp before = *(hsqpf_sqp *)caller->s.state;
        resume(caller, true, HSQPF_DEFAULT);
        while (caller_next(caller) != HSQPF_ITERATE)
            caller_answer(caller);
        const hsqpf_sqp *after = caller->s.state;
        ck_assert(after->radius == before.radius && after->filter.count == before.filter.count);
        ck_assert_mem_eq(after->filter.f, before.filter.f, before.filter.count * sizeof(double));
        caller_expect_optimum(caller);
        ck_assert_int_eq(caller->s.info.iterations, plain->s.info.iterations);
        ck_assert_double_eq_tol(caller->x[0], plain->x[0], 1e-10);
        caller_free(caller);
    }
    caller_free(plain);
}
END_TEST

START_TEST(limits_may_be_raised)
{
    const test_fixture *fixture = fixture_named("hs100");
    test_caller *plain = caller_waiting(fixture, (hsqpf_options){0}, INT64_MAX);
    hsqpf_options limits = {.max_iter = 3, .max_evals = 4, .max_time = 1e6};
    test_caller *caller = caller_waiting(fixture, limits, INT64_MAX);
    int64_t last = caller->requests;
    ck_assert_int_lt(last, plain->requests);
    caller_free(caller);

    caller = caller_waiting(fixture, limits, last);
    caller->s.options = (hsqpf_options){0};
    resume(caller, false, HSQPF_YES);
    caller_expect_optimum(caller);
    ck_assert_mem_eq(caller->x, plain->x, (size_t)plain->s.n * sizeof(double));
    caller_free(caller);
    caller_free(plain);
}
END_TEST

/* Two ranks, each with a whole problem, are enough for the greeting. */
START_TEST(ranks_refuse_checkpoints_of_different_moments)
{
    hsqpf_options options = {.distributed = HSQPF_YES};
    test_caller *ranks[2];
    for (int k = 0; k < 2; k++) {
        ranks[k] = caller_waiting(fixture_named("hs071"), options, 30 + k * _i);
        resume(ranks[k], false, HSQPF_YES);
        ck_assert_int_eq(caller_next(ranks[k]), HSQPF_REDUCE);
    }
    double *a = ranks[0]->s.maxima;
    double *b = ranks[1]->s.maxima;
    for (int k = 0; k < ranks[0]->s.max_count; k++)
        a[k] = b[k] = fmax(a[k], b[k]);
    for (int k = 0; k < 2; k++) {
        ck_assert_int_eq(caller_next(ranks[k]) == HSQPF_BAD_INPUT, _i);
        caller_free(ranks[k]);
    }
}
END_TEST

TCase *resumption_tests(void)
{
    TCase *tests = tcase_create("resumption");
    tcase_add_loop_test(tests, a_load_at_each_request_changes_no_bit, 0, test_setup_count);
    tcase_add_loop_test(tests, a_larger_problem_resumes_bit_for_bit, 0, 3);
    tcase_add_loop_test(tests, revisit_rebuilds_the_state_of_a_simulation, 0, test_setup_count);
    tcase_add_loop_test(tests, a_stop_or_a_failure_in_a_revisit_ends_the_solve, 0,
                        test_setup_count);
    tcase_add_loop_test(tests, another_release_goes_on_from_the_core, 0, test_setup_count);
    tcase_add_loop_test(tests, the_core_holds_the_multipliers_filter_radius_and_hessian, 0, 2);
    tcase_add_test(tests, limits_may_be_raised);
    tcase_add_loop_test(tests, ranks_refuse_checkpoints_of_different_moments, 0, 2);
    return tests;
}
