/* The Krylov engine in whole solves: its probes, and the caller's preconditioner. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "qp/krylov.h"
#include "support/caller.h"

enum { TEXT = 16384 };

/* A caller whose P is `factor` times the inverse of J W J' + D, by Cholesky's method. */
typedef struct {
    test_caller *caller;
    double factor, *cholesky;
} exact_caller;

static void set_up(exact_caller *exact)
{
    test_problem *p = &exact->caller->problem;
    const double *weights = exact->caller->u;
    int m = p->m;
    double *jacobian = test_allocate((size_t)m * p->n, sizeof *jacobian);
    problem_jacobian(p, jacobian);
    for (int a = 0; a < m; a++)
        for (int b = 0; b <= a; b++) {
            double sum = a == b ? weights[p->n + a] : 0;
            for (int j = 0; j < p->n; j++)
                sum += jacobian[j * m + a] * weights[j] * jacobian[j * m + b];
            exact->cholesky[a * m + b] = a == b ? sum * (1 + 1e-10) : sum;
        }
    REQUIRE(hsqpf_cholesky(m, exact->cholesky, m), "J W J' + D is not positive definite");
    free(jacobian);
}

static int solve_preconditioned(test_caller *caller, double factor)
{
    int m = caller->problem.m, status;
    exact_caller exact = {caller, factor, test_allocate((size_t)m * m, sizeof(double))};
    while ((status = caller_next(caller)) > 0) {
        caller_answer(caller);
        if (status == HSQPF_PRECOND_SETUP)
            set_up(&exact);
        if (status == HSQPF_PRECOND) {
            hsqpf_copy(m, caller->u, caller->v);
            hsqpf_solve_upper_transposed(m, exact.cholesky, m, caller->v);
            hsqpf_solve_upper(m, exact.cholesky, m, caller->v);
            hsqpf_scale(m, factor, caller->v);
        }
    }
    free(exact.cholesky);
    return status;
}

static const hsqpf_options preconditioned = {.engine = HSQPF_KRYLOV, .preconditioner = HSQPF_YES};

START_TEST(the_fixtures_are_solved_in_the_callers_metric)
{
    const test_fixture *fixture = &test_fixtures[_i];
    test_caller *caller = caller_new(fixture, preconditioned);
    int status = solve_preconditioned(caller, _i % 2 ? 1e6 : 1e-6);
    EXPECT(caller, status == HSQPF_OPTIMAL, "%s", caller->s.message);
    EXPECT(caller, fabs(*caller->f - fixture->optimum) <= 1e-5 * fmax(1, fabs(fixture->optimum)),
           "f = %g", *caller->f);
    caller_free(caller);
}
END_TEST

START_TEST(a_preconditioner_must_be_positive_definite)
{
    test_caller *caller = caller_new(fixture_named("hs071"), preconditioned);
    ck_assert_int_eq(solve_preconditioned(caller, _i ? -1 : 0), HSQPF_BAD_PRECONDITIONER);
    caller_free(caller);
}
END_TEST

START_TEST(a_tangential_step_gains_more_than_its_violation_costs)
{
    hsqpf_options options = {.jacobian = HSQPF_SPARSE,
                             .hessian = HSQPF_SPARSE,
                             .engine = HSQPF_KRYLOV,
                             .steps = HSQPF_COMPOSITE,
                             .preset = HSQPF_PAPER};
    test_caller *caller = caller_new(fixture_named("maratos"), options);
    caller_expect_optimum(caller);
    caller_free(caller);
}
END_TEST

#define APPEND(text, ...)                                                                          \
    do {                                                                                           \
        size_t used = strlen(text);                                                                \
        REQUIRE(snprintf((text) + used, TEXT - used, __VA_ARGS__) < (int)(TEXT - used),            \
                "no room");                                                                        \
    } while (0)

/* The least sum of squares under a load: 2 x_i - x_(i-1) - x_(i+1) `relation` h^2. J J' has a
 * condition number of order n^4, and for ">=" every row is active. */
static int64_t iterations_on_a_string(int n, const char *relation, bool exact)
{
    char objective[TEXT] = "0", rows[TEXT] = "", start[TEXT] = "";
    for (int i = 1; i <= n; i++) {
        APPEND(objective, " + x%d^2", i);
        APPEND(start, "0 ");
        APPEND(rows, "%s2*x%d", i > 1 ? "; " : "", i);
        for (int j = i - 1; j <= i + 1; j += 2)
            if (j >= 1 && j <= n)
                APPEND(rows, " - x%d", j);
        APPEND(rows, " %s %.17g", relation, 1.0 / ((n + 1) * (n + 1)));
    }
    test_fixture string = {"string", objective, rows, .start = start};
    test_caller *caller =
        caller_new(&string, exact ? preconditioned : (hsqpf_options){.engine = HSQPF_KRYLOV});
    ck_assert_int_eq(exact ? solve_preconditioned(caller, 1) : caller_solve(caller), HSQPF_OPTIMAL);
    for (int i = 1; i <= n; i++) {
        double t = i / (n + 1.0);
        REQUIRE(fabs(caller->x[i - 1] - t * (1 - t) / 2) < 1e-5, "x%d = %g", i, caller->x[i - 1]);
    }
    int64_t iterations = caller->s.info.inner_iterations;
    caller_free(caller);
    return iterations;
}

START_TEST(the_preconditioner_takes_out_the_conditioning)
{
    const char *relation = _i ? ">=" : "=";
    ck_assert_int_lt(3 * iterations_on_a_string(40, relation, true),
                     iterations_on_a_string(40, relation, false));
}
END_TEST

START_TEST(probes_take_out_the_scales_of_the_variables)
{
    /* A diagonal Hessian, and a tridiagonal one, under scales that span ten powers of ten. With
     * them taken out, the condition number is 1 or below 2. */
    enum { N = 30 };
    char objective[TEXT] = "0", start[TEXT] = "";
    for (int i = 1; i <= N; i++) {
        double scale = pow(10, (i * 7 % N) / 6.0 - 2.5),
               next = pow(10, ((i + 1) * 7 % N) / 6.0 - 2.5);
        APPEND(objective, " + (%.17g*x%d - 0.001)^2", scale, i);
        if (_i && i < N)
            APPEND(objective, " + %.17g*x%d*x%d", scale * next / 4, i, i + 1);
        APPEND(start, "0 ");
    }
    test_fixture bowl = {"bowl", objective, .start = start};
    test_caller *caller =
        caller_new(&bowl, (hsqpf_options){.engine = HSQPF_KRYLOV, .escape = HSQPF_NO});
    caller_expect(caller, HSQPF_OPTIMAL);
    ck_assert_int_le(caller->s.info.inner_iterations, _i ? 2 * N : 1);
    caller_free(caller);
}
END_TEST

TCase *krylov_request_tests(void)
{
    TCase *tests = tcase_create("requests");
    tcase_add_loop_test(tests, the_fixtures_are_solved_in_the_callers_metric, 0,
                        test_fixture_count);
    tcase_add_loop_test(tests, a_preconditioner_must_be_positive_definite, 0, 2);
    tcase_add_loop_test(tests, the_preconditioner_takes_out_the_conditioning, 0, 2);
    tcase_add_loop_test(tests, probes_take_out_the_scales_of_the_variables, 0, 2);
    tcase_add_test(tests, a_tangential_step_gains_more_than_its_violation_costs);
    return tests;
}
