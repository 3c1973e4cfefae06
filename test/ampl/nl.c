/* A .nl model's answers against derivatives worked by hand, in any order of requests. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ampl/files.h"
#include "ampl/nl.h"
#include "support/suite.h"

#ifndef MODELS
#define MODELS "drivers/ampl/models"
#endif

static const double pi = 3.141592653589793;
static hsqpf_solver s;
static hsqpf_nl nl;

static void open_model(const char *stub, hsqpf_options options)
{
    s = (hsqpf_solver){.options = options};
    ck_assert_msg(hsqpf_nl_open(&nl, stub, &s) == 0, "%s", s.message);
}

static void ask(int request, int reply)
{
    s.reply = HSQPF_OK;
    hsqpf_nl_answer(&nl, &s, request);
    ck_assert_int_eq(s.reply, reply);
}

static void expect(const double *found, const double *expected, int count)
{
    for (int k = 0; k < count; k++)
        ck_assert_double_eq_tol(found[k], expected[k], 1e-12);
}

/* The can has f = 2 pi r (r + h) and c = pi r^2 h. Its iterate here is (r, h) = (2, 3), to which
 * each request comes back from a rejected trial point. */
static void ask_after_a_rejection(int request)
{
    nl.x[0] = 7;
    nl.x[1] = -1;
    ask(HSQPF_VALUES, HSQPF_OK);
    ask(HSQPF_GRADIENT, HSQPF_OK);
    nl.x[0] = 2;
    nl.x[1] = 3;
    ask(request, HSQPF_OK);
}

START_TEST(matrices_belong_to_the_point_of_the_request)
{
    open_model(MODELS "/can", (hsqpf_options){.jacobian = HSQPF_DENSE, .hessian = HSQPF_DENSE});
    ask_after_a_rejection(HSQPF_GRADIENT);
    expect(nl.g, (double[]){14 * pi, 4 * pi}, 2);
    expect(nl.v, (double[]){12 * pi, 4 * pi}, 2);
    s.sigma = -1;
    nl.y[2] = 5;
    ask_after_a_rejection(HSQPF_HESSIAN);
    expect(nl.v, (double[]){26 * pi, 18 * pi, 0, 0}, 4);
    hsqpf_nl_close(&nl);
}
END_TEST

START_TEST(products_follow_the_point_and_the_multipliers)
{
    open_model(MODELS "/can.nl",
               (hsqpf_options){.jacobian = HSQPF_PRODUCTS, .hessian = HSQPF_PRODUCTS});
    nl.u[0] = 1;
    nl.u[1] = -2;
    ask_after_a_rejection(HSQPF_JAC_PRODUCT);
    expect(nl.v, (double[]){4 * pi}, 1);
    ask_after_a_rejection(HSQPF_JAC_T_PRODUCT);
    expect(nl.v, (double[]){12 * pi, 4 * pi}, 2);
    s.sigma = -1;
    nl.y[2] = 5;
    ask_after_a_rejection(HSQPF_HESS_PRODUCT);
    expect(nl.v, (double[]){-10 * pi, 18 * pi}, 2);
    s.sigma = 0;
    ask(HSQPF_HESS_PRODUCT, HSQPF_OK);
    expect(nl.v, (double[]){-10 * pi, 20 * pi}, 2);
    nl.y[2] = 1;
    ask(HSQPF_HESS_PRODUCT, HSQPF_OK);
    expect(nl.v, (double[]){-2 * pi, 4 * pi}, 2);
    hsqpf_nl_close(&nl);
}
END_TEST

/* The die has f = -sum p log p, and starts from p = 1/2. */
START_TEST(a_failed_evaluation_leaves_no_trace)
{
    open_model(MODELS "/dice", (hsqpf_options){0});
    ck_assert_int_eq(s.options.maximize, HSQPF_YES);
    s.sigma = 1;
    ask(HSQPF_VALUES, HSQPF_OK);
    nl.x[0] = 0.25;
    nl.x[3] = -1;
    for (int repeat = 0; repeat < 2; repeat++)
        ask(HSQPF_VALUES, HSQPF_FAILED);
    ck_assert_ptr_nonnull(strstr(nl.failure, "log(-1)"));
    ask(HSQPF_HESSIAN, HSQPF_FAILED);
    nl.x[0] = nl.x[3] = 0.5;
    ask(HSQPF_HESSIAN, HSQPF_OK);
    ck_assert_int_eq(s.hess_nonzeros, 6);
    expect(nl.v, (double[]){-2, -2, -2, -2, -2, -2}, 6);
    hsqpf_nl_close(&nl);
}
END_TEST

START_TEST(the_structure_marks_what_is_linear)
{
    open_model(MODELS "/fence", (hsqpf_options){0});
    ask(HSQPF_STRUCTURE, HSQPF_OK);
    for (int k = 0; k < nl.n + nl.m; k++) /* all but the headings and the two closing conditions */
        ck_assert_int_eq(nl.index[k], k < nl.n + 2 ? 0 : HSQPF_LINEAR);
    hsqpf_nl_close(&nl);
}
END_TEST

/* The file has the duals 3 for the volume, 2 for the radius's lower bound and -1 for the height's
 * upper one. */
START_TEST(the_files_duals_become_the_first_multipliers)
{
    char folder[] = "warm-XXXXXX", path[32];
    ck_assert_ptr_nonnull(mkdtemp(folder));
    (void)snprintf(path, sizeof path, "%s/can.nl", folder);
    int64_t size;
    char *can = hsqpf_read_file(MODELS "/can.nl", &size);
    FILE *file = fopen(path, "w");
    ck_assert(can && file);
    (void)fprintf(file, "%sd1\n0 3\nS4 1 hsqpf_zL_in\n0 2\nS4 1 hsqpf_zU_in\n1 -1\n", can);
    ck_assert_int_eq(fclose(file), 0);
    free(can);
    open_model(path, (hsqpf_options){0});
    ck_assert(remove(path) == 0 && remove(folder) == 0);
    expect(nl.y, (double[]){-2, 1, -3}, 3);
    ck_assert_int_eq(s.options.use_y, HSQPF_YES);
    hsqpf_nl_close(&nl);
}
END_TEST

START_TEST(only_a_nearly_optimal_point_gets_a_code_of_success)
{
    int outcome = _i ? HSQPF_DEGENERATE : HSQPF_PRECISION_LIMITED;
    const struct {
        double feas_tol, violation, error;
        int hundreds;
    } cases[] = {{0, 1e-6, 1e-3, 1}, {0, 2e-6, 0, 5},       {0, 0, 2e-3, 5},
                 {0, 0, NAN, 5},     {1e-4, 1e-5, 1e-4, 1}, {1e-9, 1e-8, 0, 5}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        s = (hsqpf_solver){.options.feas_tol = cases[k].feas_tol,
                           .info = {.violation = cases[k].violation, .error = cases[k].error}};
        ck_assert_int_eq(hsqpf_solve_code(&s, outcome) / 100, cases[k].hundreds);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = tcase_create("nl");
    tcase_add_test(tests, matrices_belong_to_the_point_of_the_request);
    tcase_add_test(tests, products_follow_the_point_and_the_multipliers);
    tcase_add_test(tests, a_failed_evaluation_leaves_no_trace);
    tcase_add_test(tests, the_structure_marks_what_is_linear);
    tcase_add_test(tests, the_files_duals_become_the_first_multipliers);
    tcase_add_loop_test(tests, only_a_nearly_optimal_point_gets_a_code_of_success, 0, 2);
    Suite *suite = suite_create("a .nl model");
    suite_add_tcase(suite, tests);
    return suite;
}
