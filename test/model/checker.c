#include <math.h>
#include <string.h>

#include "model/derivatives.h"

static const hsqpf_options forms[] = {
    {.jacobian = HSQPF_PRODUCTS, .hessian = HSQPF_PRODUCTS},
    {.jacobian = HSQPF_PRODUCTS, .engine = HSQPF_KRYLOV},
    {.jacobian_pattern = HSQPF_YES, .hessian_pattern = HSQPF_YES, .structure = HSQPF_YES},
    {.jacobian = HSQPF_ADJOINT, .hessian = HSQPF_PRODUCTS},
    {.jacobian = HSQPF_DENSE, .hessian = HSQPF_DENSE, .sizes = HSQPF_YES},
    {.jacobian = HSQPF_SPARSE, .hessian = HSQPF_SPARSE},
    {.jacobian = HSQPF_DIFFERENCES, .hessian = HSQPF_DENSE, .jacobian_pattern = HSQPF_YES}};

/* A caller that runs the checker and takes no step. */
static test_caller *checking(const test_fixture *fixture, hsqpf_options options)
{
    options.check_derivatives = HSQPF_YES;
    options.max_iter = HSQPF_ZERO;
    return caller_new(fixture, options);
}

static void expect_no_alarm(test_caller *caller)
{
    const int outcome = caller_solve(caller);
    EXPECT(caller, outcome == HSQPF_ITERATION_LIMIT || outcome == HSQPF_OPTIMAL, "%s",
           caller->s.message);
}

START_TEST(right_derivatives_pass)
{
    for (int k = 0; k < test_fixture_count; k++) {
        test_caller *caller = checking(&test_fixtures[k], forms[_i]);
        expect_no_alarm(caller);
        caller_free(caller);
    }
}
END_TEST

START_TEST(a_solve_goes_on_from_the_start)
{
    hsqpf_options options = forms[_i];
    options.check_derivatives = HSQPF_YES;
    test_caller *caller = caller_new(fixture_named("hs071"), options);
    caller_expect_optimum(caller);
    caller_free(caller);
}
END_TEST

/* The caller's derivatives are those of another problem, which differs in one entry. */
typedef struct {
    const char *objective, *constraints;
    int row, column; /* from 1; for the Hessian, in the lower triangle */
    double given, right;
} mistake;

#define OBJECTIVE "1000*x1*x2 + x3^3 + exp(x4)"
#define CONSTRAINTS "x1^2 + x2*x3 + x4 = 9; 500*x1*x4 + x2 - x3^2 >= 0"
static const test_fixture truth = {"truth",   OBJECTIVE, CONSTRAINTS, "x1 >= 1; x2 <= 2",
                                   "1 2 3 0", 0,         false};

static const mistake mistakes[] = {
    {"1000*x1*x2 - x3^3 + exp(x4)", CONSTRAINTS, -1, 3, -27, 27},
    {"1000*x1*x2 + x3^3 + 2*exp(x4)", CONSTRAINTS, -1, 4, 2, 1},
    {OBJECTIVE, "x1^2 + x2*x3 + 0*x4 = 9; 500*x1*x4 + x2 - x3^2 >= 0", 1, 4, 0, 1},
    {OBJECTIVE, "x1^2 + x2*x3 + x4 = 9; 500*x1*x4 + 2*x2 - x3^2 >= 0", 2, 2, 2, 1},
    /* Right gradients at the start, but the wrong curvature. The checker's sigma is 3/4. */
    {"1000*x1*x2 + x3^3 + 1 + x4", CONSTRAINTS, 4, 4, 0, 0.75},
    {OBJECTIVE " + 1000*(x1 - 1)*(x2 - 2)", CONSTRAINTS, 2, 1, 1500, 750}};

/* Answers the requests that `wrong` selects from the mistaken problem. */
static void solve_mistaken(test_caller *caller, const mistake *m, bool (*wrong)(int request))
{
    test_fixture fixture = truth;
    fixture.objective = m->objective;
    fixture.constraints = m->constraints;
    test_problem other;
    problem_create(&other, &fixture);
    caller->inexact = true;
    while (caller_next(caller) > 0) {
        const test_problem right = caller->problem;
        if (wrong(caller->s.status)) {
            caller->problem = other;
            caller->problem.jacobian = right.jacobian;
            caller->problem.hessian = right.hessian;
        }
        caller_answer(caller);
        caller->problem = right;
    }
    problem_destroy(&other);
}

static bool any_first_derivative(int request)
{
    return request >= HSQPF_GRADIENT && request <= HSQPF_JAC_T_PRODUCT;
}

static bool any_hessian(int request)
{
    return request == HSQPF_HESS_PRODUCT || request == HSQPF_HESSIAN;
}

static bool tangent_alone(int request)
{
    return request == HSQPF_JAC_PRODUCT;
}

static bool adjoint_alone(int request)
{
    return request == HSQPF_JAC_T_PRODUCT;
}

static void expect_named(test_caller *caller, const mistake *m)
{
    const hsqpf_info *info = &caller->s.info;
    const bool mirrored = any_hessian(info->bad_request) && info->bad_row < info->bad_column;
    EXPECT(caller,
           caller->s.status == HSQPF_WRONG_DERIVATIVES &&
               (mirrored ? info->bad_column : info->bad_row) == m->row &&
               (mirrored ? info->bad_row : info->bad_column) == m->column &&
               fabs(info->bad_value - m->given) <= 1e-9 * fabs(m->right) &&
               fabs(info->bad_estimate - m->right) <= 1e-2 * fabs(m->right),
           "entry (%d, %d): %s", m->row, m->column, caller->s.message);
    for (int j = 0; j < caller->s.n; j++)
        ck_assert_double_eq(caller->x[j], caller->problem.start[j]);
}

START_TEST(a_wrong_entry_is_named)
{
    for (int k = forms[_i].jacobian == HSQPF_DIFFERENCES ? 5 : 0; k < (int)COUNT(mistakes); k++) {
        test_caller *caller = checking(&truth, forms[_i]);
        caller->s.index_base = 1;
        solve_mistaken(caller, &mistakes[k], k < 4 ? any_first_derivative : any_hessian);
        expect_named(caller, &mistakes[k]);
        caller_free(caller);
    }
}
END_TEST

START_TEST(the_wrong_one_of_two_products_is_blamed)
{
    test_caller *caller = checking(&truth, forms[0]);
    caller->s.index_base = 1;
    solve_mistaken(caller, &mistakes[3], _i ? tangent_alone : adjoint_alone);
    expect_named(caller, &mistakes[3]);
    ck_assert_int_eq(caller->s.info.bad_request, _i ? HSQPF_JAC_PRODUCT : HSQPF_JAC_T_PRODUCT);
    caller_free(caller);
}
END_TEST

START_TEST(an_unsymmetric_hessian_is_named)
{
    test_caller *caller = checking(&truth, forms[0]);
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        if (caller->s.status == HSQPF_HESS_PRODUCT)
            caller->v[_i] -= 1000 * caller->s.sigma * caller->u[1 - _i];
    }
    expect_named(caller, &(mistake){.row = 1, .column = 0, .given = 0, .right = 750});
    ck_assert_int_eq(caller->s.info.bad_row, _i);
    ck_assert_ptr_nonnull(strstr(caller->s.message, "not symmetric"));
    caller_free(caller);
}
END_TEST

START_TEST(a_jacobian_stored_by_rows_is_found)
{
    test_caller *caller = checking(&truth, forms[4]);
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        double by_columns[8];
        if (caller->s.status == HSQPF_GRADIENT) {
            memcpy(by_columns, caller->v, sizeof by_columns);
            for (int k = 0; k < 8; k++)
                caller->v[k] = by_columns[k / 4 + 2 * (k % 4)];
        }
    }
    ck_assert_int_eq(caller->s.status, HSQPF_WRONG_DERIVATIVES);
    caller_free(caller);
}
END_TEST

/* The pattern names a neighbouring entry in place of (1, 0), though the products are right. */
START_TEST(a_pattern_that_lacks_an_entry_is_found)
{
    const int request = _i == 0 ? HSQPF_HESS_PATTERN : HSQPF_JAC_PATTERN;
    hsqpf_options options = forms[_i == 2 ? 6 : 2];
    options.engine = HSQPF_DENSE;
    test_fixture fixture = truth;
    fixture.start = "1 2 3 1";
    test_caller *caller = checking(&fixture, options);
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        const int64_t count = _i == 0 ? caller->s.hess_nonzeros : caller->s.jac_nonzeros;
        for (int k = 0; caller->s.status == request && k < count; k++)
            if (caller->index[k] + caller->index[count + k] == 1 && (_i == 0 || caller->index[k]))
                caller->index[k] = caller->index[count + k] = 0;
    }
    ck_assert_int_eq(caller->s.status, HSQPF_WRONG_DERIVATIVES);
    ck_assert_int_eq(caller->s.info.bad_request, request);
    caller_free(caller);
}
END_TEST

START_TEST(a_variable_wrongly_marked_linear_is_found)
{
    test_caller *caller = checking(&truth, (hsqpf_options){.structure = HSQPF_YES});
    while (caller_next(caller) > 0) {
        caller_answer(caller);
        if (caller->s.status == HSQPF_STRUCTURE)
            caller->index[2] = HSQPF_LINEAR;
    }
    ck_assert_int_eq(caller->s.status, HSQPF_WRONG_DERIVATIVES);
    ck_assert_int_eq(caller->s.info.bad_request, HSQPF_STRUCTURE);
    caller_free(caller);
}
END_TEST

START_TEST(awkward_but_right_functions_pass)
{
    static const test_fixture awkward[] = {
        {"rounded_kink", "sqrt(x1^2 + 1e-20) + x2", NULL, NULL, "0 1", 0, false},
        {"rounded_kink_on_a_bound", "sqrt(x1^2 + 1e-10) + x2", NULL, "x1 >= 0", "0 1", 0, false},
        {"cancellation", "(1e9 + x1*x2) - 1e9", "(1e7 + x1)^2 - 1e14 <= 1e9", NULL, "1 2", 0,
         false},
        {"tiny_domain", "log(x1) + log(1e-6 - x1) + x2^2", NULL, NULL, "3e-7 1", 0, false},
        {"fast", "sin(1e5*x1) + x2", NULL, NULL, "1 1", 0, false},
        {"narrow_box", "exp(x1*x2)", NULL, "1 <= x1 <= 1.000000000000001", "1 1", 0, false}};
    test_caller *caller = checking(&awkward[_i], forms[0]);
    expect_no_alarm(caller);
    caller_free(caller);
}
END_TEST

START_TEST(a_failure_at_any_request_raises_no_alarm)
{
    for (int64_t k = 2, requests = 2; k <= requests; k++) {
        test_caller *caller = checking(&truth, forms[0]);
        caller->fault = (test_fault){FAULT_FAILED, k, k, 0};
        expect_no_alarm(caller);
        requests = caller->requests;
        caller_free(caller);
    }
}
END_TEST

START_TEST(the_cost_does_not_grow_with_n)
{
    int64_t requests[2];
    for (int k = 0; k < 2; k++) {
        test_chain chain;
        test_caller *caller = checking(chain_problem(&chain, k ? 200 : 10, true), forms[5]);
        expect_no_alarm(caller);
        requests[k] = caller->requests;
        caller_free(caller);
    }
    ck_assert_int_le(requests[1], 2 * requests[0]);
}
END_TEST

TCase *checker_tests(void)
{
    TCase *tests = tcase_create("checker");
    tcase_add_loop_test(tests, right_derivatives_pass, 0, COUNT(forms));
    tcase_add_loop_test(tests, a_solve_goes_on_from_the_start, 0, COUNT(forms));
    tcase_add_loop_test(tests, a_wrong_entry_is_named, 0, COUNT(forms));
    tcase_add_loop_test(tests, the_wrong_one_of_two_products_is_blamed, 0, 2);
    tcase_add_loop_test(tests, an_unsymmetric_hessian_is_named, 0, 2);
    tcase_add_test(tests, a_jacobian_stored_by_rows_is_found);
    tcase_add_loop_test(tests, a_pattern_that_lacks_an_entry_is_found, 0, 3);
    tcase_add_test(tests, a_variable_wrongly_marked_linear_is_found);
    tcase_add_loop_test(tests, awkward_but_right_functions_pass, 0, 6);
    tcase_add_test(tests, a_failure_at_any_request_raises_no_alarm);
    tcase_add_test(tests, the_cost_does_not_grow_with_n);
    return tests;
}
