#include "model/derivatives.h"

/* The products for the first Jacobian, and the most for a later one and for any Hessian. */
typedef struct {
    int first, later, hessian;
} cost;

static cost solve_and_count(test_caller *caller)
{
    cost most = {0};
    int jacobian = 0;
    int hessian = 0;
    int request = 0;
    while ((request = caller_next(caller)) > 0) {
        jacobian =
            request == HSQPF_JAC_PRODUCT || request == HSQPF_JAC_T_PRODUCT ? jacobian + 1 : 0;
        hessian = request == HSQPF_HESS_PRODUCT ? 1 + (caller->s.new_y ? 0 : hessian) : 0;
        int *slot = caller->count[HSQPF_GRADIENT] == 1 ? &most.first : &most.later;
        *slot = jacobian > *slot ? jacobian : *slot;
        most.hessian = hessian > most.hessian ? hessian : most.hessian;
        caller_answer(caller);
    }
    ck_assert_int_eq(request, HSQPF_OPTIMAL);
    ck_assert_double_eq_tol(*caller->f, caller->fixture->optimum, 1e-5);
    return most;
}

static void expect_cost(const test_fixture *fixture, hsqpf_options options, cost expected)
{
    options.engine = HSQPF_DENSE;
    test_caller *caller = caller_new(fixture, options);
    const cost found = solve_and_count(caller);
    ck_assert_int_eq(found.first, expected.first);
    ck_assert_int_eq(found.later, expected.later);
    ck_assert_int_eq(found.hessian, expected.hessian);
    caller_free(caller);
}

START_TEST(a_full_jacobian_costs_its_shorter_side)
{
    expect_cost(fixture_named("hs071"), (hsqpf_options){0}, (cost){2, 2, 4});
    expect_cost(fixture_named("overdetermined"), (hsqpf_options){0}, (cost){2, 2, 2});
    expect_cost(fixture_named("overdetermined"), (hsqpf_options){.jacobian = HSQPF_ADJOINT},
                (cost){3, 3, 2});
}
END_TEST

/* x3 and x4 are free to satisfy the linear rows, so (x1, x2) = -(1, 1). */
static const test_fixture partly_linear = {"partly_linear",
                                           "x1 + x2",
                                           "x1^2 + x2^2 = 2; x1 + x3 = 0; x2 + x3 + x4 = 0",
                                           NULL,
                                           "-2 -0.5 0 0",
                                           -2,
                                           false};

START_TEST(linear_parts_are_read_once)
{
    expect_cost(&partly_linear, (hsqpf_options){.structure = HSQPF_YES}, (cost){3, 1, 2});
}
END_TEST

START_TEST(a_kept_solver_reads_linear_parts_again)
{
    test_caller *caller = caller_new(
        &partly_linear,
        (hsqpf_options){.engine = HSQPF_DENSE, .structure = HSQPF_YES, .keep = HSQPF_YES});
    solve_and_count(caller);
    ck_assert_int_eq(solve_and_count(caller).first, 3);
    caller_free(caller);
}
END_TEST

START_TEST(patterns_make_the_cost_independent_of_n)
{
    const hsqpf_options options = {.jacobian_pattern = HSQPF_YES, .hessian_pattern = HSQPF_YES};
    test_chain chain;
    expect_cost(chain_problem(&chain, 10 + 50 * _i, false), options, (cost){2, 2, 1});
    expect_cost(chain_problem(&chain, 10 + 50 * _i, true), options, (cost){3, 3, 2});
}
END_TEST

START_TEST(an_adjoint_alone_colours_rows)
{
    test_chain chain;
    expect_cost(chain_problem(&chain, 30, true),
                (hsqpf_options){.jacobian = HSQPF_ADJOINT,
                                .jacobian_pattern = HSQPF_YES,
                                .hessian_pattern = HSQPF_YES},
                (cost){3, 3, 2});
}
END_TEST

/* Rows alone would cost 6, and so would columns alone. At the optimum all variables are 1. */
START_TEST(a_dense_row_and_a_dense_column_cost_one_each)
{
    static const test_fixture bordered = {"bordered",
                                          "-x6",
                                          "x1*x6 = 1; x2*x6 = 1; x3*x6 = 1; x4*x6 = 1; x5*x6 = 1;"
                                          "x1 + x2 + x3 + x4 + x5 - x6^2 >= 4",
                                          "x >= 0.1",
                                          "2 2 2 2 2 0.7",
                                          -1,
                                          false};
    expect_cost(&bordered,
                (hsqpf_options){.jacobian_pattern = HSQPF_YES, .hessian_pattern = HSQPF_YES},
                (cost){3, 3, 2});
}
END_TEST

TCase *assembly_tests(void)
{
    TCase *tests = tcase_create("assembly");
    tcase_add_test(tests, a_full_jacobian_costs_its_shorter_side);
    tcase_add_test(tests, linear_parts_are_read_once);
    tcase_add_test(tests, a_kept_solver_reads_linear_parts_again);
    tcase_add_loop_test(tests, patterns_make_the_cost_independent_of_n, 0, 2);
    tcase_add_test(tests, an_adjoint_alone_colours_rows);
    tcase_add_test(tests, a_dense_row_and_a_dense_column_cost_one_each);
    return tests;
}
