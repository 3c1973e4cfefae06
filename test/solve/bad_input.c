/* Every call is defined. A refusal names its cause, and leaves the caller's arrays as they were. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solve/cases.h"

enum { N = 3, M = 2 };

typedef struct {
    double lower[N + M], upper[N + M], x[N], y[N + M], f, c[M], g[N], u[N + M], v[N * N];
    int index[2 * (N + M)];
} arrays;

typedef struct {
    hsqpf_solver s;
    arrays a;
    const char *absent; /* the argument to pass as NULL */
} arguments;

/* The start is outside its bounds, so that a solver that began its work would change it. */
static arguments valid(void)
{
    return (arguments){.s = {.n = N, .m = M, .jac_nonzeros = 2, .hess_nonzeros = 2},
                       .a = {.upper = {1, 1, 1, 1, 1}, .x = {2, 2, 2}, .y = {3, 3, 3, 3, 3}},
                       .absent = ""};
}

static int call(arguments *in)
{
    arrays *a = &in->a;
#define GIVEN(name, pointer) (strcmp(in->absent, #name) == 0 ? NULL : (pointer))
    return hsqpf_rc(&in->s, GIVEN(lower, a->lower), GIVEN(upper, a->upper), GIVEN(x, a->x),
                    GIVEN(y, a->y), GIVEN(f, &a->f), GIVEN(c, a->c), GIVEN(g, a->g), GIVEN(u, a->u),
                    GIVEN(v, a->v), GIVEN(index, a->index));
}

static void expect_refusal(arguments *in, const char *cause)
{
    unsigned char before[sizeof in->a];
    memcpy(before, &in->a, sizeof before);
    ck_assert_msg(call(in) == HSQPF_BAD_INPUT, "no refusal for \"%s\"", cause);
    ck_assert_msg(strstr(in->s.message, cause), "\"%s\" lacks \"%s\"", in->s.message, cause);
    ck_assert_mem_eq(before, &in->a, sizeof before);
    ck_assert(in->s.status == HSQPF_BAD_INPUT && !in->s.state);
}

#define REFUSED(cause, ...)                                                                        \
    do {                                                                                           \
        arguments in = valid();                                                                    \
        __VA_ARGS__;                                                                               \
        expect_refusal(&in, cause);                                                                \
    } while (0)

START_TEST(sizes_are_checked)
{
    REFUSED("n = -1", in.s.n = -1);
    REFUSED("n = 0", in.s.n = 0);
    REFUSED("m = -2", in.s.m = -2);
    REFUSED("2147483647", in.s.n = in.s.m = INT_MAX);
    REFUSED("index_base = 2", in.s.index_base = 2);
    REFUSED("jac_nonzeros = -1", in.s.options.jacobian = HSQPF_SPARSE, in.s.jac_nonzeros = -1);
    REFUSED("hess_nonzeros = 9223372036854775807", in.s.options.hessian = HSQPF_SPARSE,
            in.s.hess_nonzeros = INT64_MAX);
}
END_TEST

START_TEST(numbers_are_checked_and_named_in_the_index_base)
{
    REFUSED("x[1]", in.a.x[1] = NAN);
    REFUSED("x[2]", in.a.x[1] = NAN, in.s.index_base = 1);
    REFUSED("x[0]", in.a.x[0] = in.a.upper[0] = INFINITY);
    REFUSED("lower[4]", in.a.lower[4] = NAN);
    REFUSED("upper[0]", in.a.upper[0] = NAN);
    REFUSED("lower[2]", in.a.lower[2] = 1.5);
    REFUSED("lower[4]", in.a.lower[3] = nextafter(1, 2), in.s.index_base = 1);
    REFUSED("y[3]", in.a.y[3] = NAN, in.s.options.use_y = HSQPF_YES);
}
END_TEST

START_TEST(options_are_checked)
{
    REFUSED("tol", in.s.options.tol = -1);
    REFUSED("feas_tol", in.s.options.feas_tol = NAN);
    REFUSED("max_iter", in.s.options.max_iter = -5);
    REFUSED("jacobian", in.s.options.jacobian = HSQPF_KRYLOV);
    REFUSED("maximize", in.s.options.maximize = 7);
    REFUSED("eta_1", in.s.options.eta_1 = 0.9, in.s.options.eta_2 = 0.1);
    REFUSED("reserved", in.s.options.reserved[31] = 1);
    REFUSED("reserved", in.s.reserved[15] = 1);
}
END_TEST

static const char *const argument_names[] = {"lower", "upper", "x", "y", "f",
                                             "c",     "g",     "u", "v", "index"};

START_TEST(an_array_in_use_may_not_be_null)
{
    arguments in = valid();
    in.s.options.structure = HSQPF_YES;
    in.absent = argument_names[_i];
    char cause[32];
    (void)snprintf(cause, sizeof cause, ": %s is NULL", in.absent);
    expect_refusal(&in, cause);
}
END_TEST

START_TEST(a_null_solver_is_refused)
{
    arrays a = valid().a;
    ck_assert_int_eq(hsqpf_rc(NULL, a.lower, a.upper, a.x, a.y, &a.f, a.c, a.g, a.u, a.v, a.index),
                     HSQPF_BAD_INPUT);
    hsqpf_release(NULL);
}
END_TEST

START_TEST(a_solver_that_was_never_zeroed_is_refused)
{
    arguments in = valid();
    memset(&in.s, 0x5a, sizeof in.s);
    in.s.n = N;
    in.s.m = M;
    ck_assert_int_eq(call(&in), HSQPF_BAD_INPUT);
}
END_TEST

START_TEST(arguments_may_not_change_within_a_solve)
{
    REFUSED("to 2, 2", ck_assert_int_eq(call(&in), HSQPF_VALUES); in.s.n = 2);
    REFUSED("to 3, 1", ck_assert_int_eq(call(&in), HSQPF_VALUES); in.s.m = 1);
    REFUSED("NULL", ck_assert_int_eq(call(&in), HSQPF_VALUES); in.absent = "c");
}
END_TEST

/* Spoils one entry of the answer to a request that describes the problem. */
static void expect_bad_description(int request, int position, int value, const char *cause)
{
    hsqpf_options options = {.jacobian = HSQPF_SPARSE,
                             .hessian = HSQPF_SPARSE,
                             .structure = HSQPF_YES,
                             .sizes = HSQPF_YES};
    test_caller *caller = caller_new(fixture_named("hs071"), options);
    caller->s.index_base = 1;
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        if (caller->s.status == request && request == HSQPF_SIZES)
            caller->v[position] = value;
        else if (caller->s.status == request)
            caller->index[position] = value;
    }
    ck_assert(caller->s.status == HSQPF_BAD_INPUT && caller->count[HSQPF_VALUES] == 0);
    ck_assert_msg(strstr(caller->s.message, cause), "\"%s\" lacks \"%s\"", caller->s.message,
                  cause);
    caller_free(caller);
}

START_TEST(an_index_out_of_range_is_refused_by_position_and_value)
{
    expect_bad_description(HSQPF_JAC_PATTERN, 0, 0, "index[1] = 0");
    expect_bad_description(HSQPF_JAC_PATTERN, 2, 3, "index[3] = 3");
    expect_bad_description(HSQPF_JAC_PATTERN, 10, 5, "index[11] = 5");
    expect_bad_description(HSQPF_HESS_PATTERN, 1, INT_MIN, "index[2] = -2147483648");
    expect_bad_description(HSQPF_HESS_PATTERN, 12, INT_MAX, "index[13] = 2147483647");
    expect_bad_description(HSQPF_STRUCTURE, 5, 64, "index[6] = 64");
    expect_bad_description(HSQPF_SIZES, 3, -1, "v[4] = -1");
}
END_TEST

START_TEST(a_problem_too_large_for_its_engine_is_refused)
{
    const size_t n = 100000;
    double *zero = test_allocate(n, sizeof *zero);
    double *start = test_allocate(n, sizeof *start);
    double f = 0;
    start[0] = 2;
    hsqpf_solver s = {.n = (int)n, .options.engine = HSQPF_DENSE};
    ck_assert_int_eq(hsqpf_rc(&s, zero, zero, start, zero, &f, NULL, zero, zero, zero, NULL),
                     HSQPF_BAD_INPUT);
    ck_assert(strstr(s.message, "100000") && strstr(s.message, "dense"));
    ck_assert(start[0] == 2);
    free(zero);
    free(start);
}
END_TEST

START_TEST(a_solver_serves_again_after_any_end)
{
    test_caller *caller = caller_new(fixture_named("hs071"), (hsqpf_options){.tol = -1});
    caller_expect(caller, HSQPF_BAD_INPUT);
    caller->s.options.tol = 0;
    caller_expect_optimum(caller);
    uint64_t digest = caller->digest;

    for (int abandoned = 0; abandoned < 2; abandoned++) {
        for (int k = 0; k < 5 * abandoned && caller_next(caller) > 0; k++)
            caller_answer(caller);
        hsqpf_release(&caller->s);
        hsqpf_release(&caller->s);
        caller->running = false;
        memcpy(caller->x, caller->problem.start, (size_t)caller->s.n * sizeof *caller->x);
        caller_expect_optimum(caller);
        ck_assert_uint_eq(caller->digest, digest);
    }
    caller_free(caller);
}
END_TEST

START_TEST(a_kept_solver_starts_afresh_on_another_shape)
{
    test_caller *old = caller_new(fixture_named("hs071"), (hsqpf_options){.keep = HSQPF_YES});
    caller_expect_optimum(old);
    test_caller *caller = caller_new(fixture_named("hs100"), (hsqpf_options){0});
    caller->s.state = old->s.state;
    caller->s.stage = old->s.stage;
    old->s = (hsqpf_solver){0};
    caller_expect_optimum(caller);
    caller_free(caller);
    caller_free(old);
}
END_TEST

TCase *bad_input_tests(void)
{
    TCase *tests = tcase_create("bad input");
    tcase_add_test(tests, sizes_are_checked);
    tcase_add_test(tests, numbers_are_checked_and_named_in_the_index_base);
    tcase_add_test(tests, options_are_checked);
    tcase_add_loop_test(tests, an_array_in_use_may_not_be_null, 0, COUNT(argument_names));
    tcase_add_test(tests, a_null_solver_is_refused);
    tcase_add_test(tests, a_solver_that_was_never_zeroed_is_refused);
    tcase_add_test(tests, arguments_may_not_change_within_a_solve);
    tcase_add_test(tests, an_index_out_of_range_is_refused_by_position_and_value);
    tcase_add_test(tests, a_problem_too_large_for_its_engine_is_refused);
    tcase_add_test(tests, a_solver_serves_again_after_any_end);
    tcase_add_test(tests, a_kept_solver_starts_afresh_on_another_shape);
    return tests;
}
