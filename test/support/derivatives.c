/* The fixtures' derivatives are right, and their patterns leave nothing out. */
#include <math.h>

#include "support/fixtures.h"
#include "support/suite.h"

enum { MOST = 8 };

static const test_fixture every_function = {
    .objective = "sqrt(x1)*exp(-x2) + log(x1)/sin(x2) - cos(x1*x2)^3 + atan(x1/x2) + 2^-1*x3",
    .constraints = "-1 <= x1 - 2*x3 <= pi; x2*x1 >= 1/4;",
    .bounds = "x >= 0; x2 = 3",
    .start = "4 1 6"};

START_TEST(text_is_read_as_mathematics)
{
    test_problem p;
    problem_create(&p, &every_function);
    ck_assert(p.n == 3 && p.m == 2);
    double f = 0;
    double c[2];
    problem_values(&p, p.start, &f, c);
    ck_assert_double_eq_tol(f, 2 / exp(1) + log(4) / sin(1) - pow(cos(4), 3) + atan(4) + 3, 1e-14);
    ck_assert(c[0] == -8 && c[1] == 4 && problem_violation(&p, c) == 7);
    const double lower[] = {0, 3, 0, -1, 0.25};
    const double upper[] = {INFINITY, 3, INFINITY, acos(-1), INFINITY};
    const bool linear[] = {false, false, true, true, false};
    for (int k = 0; k < 5; k++)
        ck_assert(p.lower[k] == lower[k] && p.upper[k] == upper[k] &&
                  problem_is_linear(&p, k) == linear[k]);
    problem_destroy(&p);
}
END_TEST

static double share_of(const test_pattern *pattern, int row, int column)
{
    double share = 0;
    for (int k = 0; k < pattern->count; k++)
        if (pattern->row[k] == row && pattern->column[k] == column)
            share += pattern->share[k];
    return share;
}

typedef struct {
    double f, c[MOST], lagrangian[MOST];
} sample;

static const double weights[MOST] = {0.5, -2, 3, 1};
static const double step = 1e-5;

/* At a point off the start, where no symmetry hides a term, moved by `shift` along x[j]. */
static sample sample_at(test_problem *p, int j, double shift)
{
    double x[MOST];
    for (int k = 0; k < p->n; k++)
        x[k] = p->start[k] + 0.1 / (k + 1) + (k == j ? shift : 0);
    sample at = {0};
    problem_values(p, x, &at.f, at.c);
    problem_gradient(p, 2, weights, at.lagrangian);
    return at;
}

static void compare(double derivative, double ahead, double behind)
{
    ck_assert_double_eq_tol(derivative, (ahead - behind) / (2 * step),
                            1e-7 * (1 + fabs(derivative) + fabs(ahead)));
}

START_TEST(derivatives_match_central_differences)
{
    test_problem p;
    problem_create(&p, _i < test_fixture_count ? &test_fixtures[_i] : &every_function);
    ck_assert(p.n <= MOST && p.m <= MOST);
    double g[MOST];
    double jacobian[MOST * MOST];
    double hessian[MOST * MOST];
    sample_at(&p, 0, 0);
    problem_gradient(&p, 1, NULL, g);
    problem_jacobian(&p, jacobian);
    problem_hessian(&p, 2, weights, hessian);
    for (int j = 0; j < p.n; j++) {
        sample ahead = sample_at(&p, j, step);
        sample behind = sample_at(&p, j, -step);
        compare(g[j], ahead.f, behind.f);
        for (int i = 0; i < p.m; i++)
            compare(jacobian[j * p.m + i] * share_of(&p.jacobian, i, j), ahead.c[i], behind.c[i]);
        for (int i = 0; i < p.n; i++) {
            double share = share_of(&p.hessian, i, j) + (i == j ? 0 : share_of(&p.hessian, j, i));
            compare(hessian[j * p.n + i] * share, ahead.lagrangian[i], behind.lagrangian[i]);
        }
    }
    problem_destroy(&p);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("fixtures");
    TCase *tests = tcase_create("fixtures");
    tcase_add_test(tests, text_is_read_as_mathematics);
    tcase_add_loop_test(tests, derivatives_match_central_differences, 0, test_fixture_count + 1);
    suite_add_tcase(suite, tests);
    return suite;
}
