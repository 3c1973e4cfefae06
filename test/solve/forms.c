/* The optimum does not depend on how derivatives arrive, nor on how steps are found. */
#include <math.h>

#include "solve/cases.h"

static void solve_fixture(const test_fixture *fixture, hsqpf_options options, int index_base)
{
    test_caller *caller = caller_new(fixture, options);
    caller->s.index_base = index_base;
    caller_expect_optimum(caller);
    const hsqpf_info *info = &caller->s.info;
    EXPECT(caller,
           info->engine == options.engine || !options.engine || options.engine == HSQPF_AUTO,
           "engine %d ran", info->engine);
    EXPECT(caller, options.steps != HSQPF_COMPOSITE || info->alternative_steps == 0,
           "%lld alternative steps", (long long)info->alternative_steps);
    caller_free(caller);
}

START_TEST(each_fixture_is_solved_in_each_setup)
{
    for (int k = 0; k < test_fixture_count; k++)
        solve_fixture(&test_fixtures[k], test_setups[_i], k % 2);
}
END_TEST

static const int jacobians[] = {HSQPF_PRODUCTS, HSQPF_ADJOINT, HSQPF_DENSE, HSQPF_SPARSE,
                                HSQPF_DIFFERENCES};
static const int hessians[] = {HSQPF_PRODUCTS, HSQPF_DENSE, HSQPF_SPARSE, HSQPF_QUASI_NEWTON};
static const int engines[] = {HSQPF_AUTO, HSQPF_DENSE, HSQPF_SPARSE, HSQPF_KRYLOV};

/* Each pairing solves hs071, and its share of the other fixtures. */
START_TEST(every_pairing_of_options_works)
{
    hsqpf_options options = {.jacobian = jacobians[_i % COUNT(jacobians)],
                             .hessian = hessians[_i / COUNT(jacobians)]};
    int next = _i;
    for (size_t k = 0; k < 4 * COUNT(engines); k++) {
        options.engine = engines[k / 4];
        options.steps = k & 1U ? HSQPF_COMPOSITE : HSQPF_HYBRID;
        options.preset = k & 2U ? HSQPF_PAPER : HSQPF_DEFAULT;
        if (!engine_is_built(options.engine))
            continue;
        solve_fixture(fixture_named("hs071"), options, 0);
        for (int share = 0; share < test_effort() && share < test_fixture_count; share++)
            solve_fixture(&test_fixtures[next++ % test_fixture_count], options, 1);
    }
}
END_TEST

/* Each y solves sigma g + J'y + z = 0 at the known solution. */
static const struct {
    const char *name;
    int count;
    double y[5];
} multipliers[] = {{"linear", 5, {0, 0, 0, 1.5, 1}},
                   {"range_upper", 3, {0, 0, 1.5}},
                   {"range_lower", 3, {0, 0, -0.5}},
                   {"bounds_only", 2, {1, 0}},
                   {"hs021", 3, {-0.04, 0, 0}}};

START_TEST(multipliers_have_the_documented_signs)
{
    for (size_t k = 0; k < COUNT(multipliers); k++) {
        test_caller *caller = caller_new(fixture_named(multipliers[k].name), test_setups[_i]);
        caller_expect_optimum(caller);
        for (int i = 0; i < multipliers[k].count; i++)
            EXPECT(caller, fabs(caller->y[i] - multipliers[k].y[i]) <= 1e-4, "y[%d] = %g", i,
                   caller->y[i]);
        caller_free(caller);
    }
}
END_TEST

START_TEST(tight_tolerances_are_met)
{
    hsqpf_options options = test_setups[_i];
    if (options.jacobian == HSQPF_DIFFERENCES)
        options.jacobian = HSQPF_DENSE;
    options.tol = options.feas_tol = 1e-10;
    solve_fixture(fixture_named("hs071"), options, 0);
    solve_fixture(fixture_named("hs043"), options, 0);
}
END_TEST

/* Were the constraint present, it would hold x1 at 1. */
START_TEST(a_bound_of_1e20_is_absent)
{
    const test_fixture large = {.name = "large",
                                .objective = "(x1 - 3)^2",
                                .constraints = "-1e20 <= 1e20*x1 <= 1e20",
                                .bounds = "-1e20 <= x <= 1e30",
                                .start = "0"};
    test_caller *caller = caller_new(&large, (hsqpf_options){0});
    caller->inexact = true;
    caller_expect_optimum(caller);
    caller_free(caller);
}
END_TEST

TCase *form_tests(void)
{
    TCase *tests = tcase_create("forms");
    tcase_add_loop_test(tests, each_fixture_is_solved_in_each_setup, 0, test_setup_count);
    tcase_add_loop_test(tests, every_pairing_of_options_works, 0,
                        COUNT(jacobians) * COUNT(hessians));
    tcase_add_loop_test(tests, multipliers_have_the_documented_signs, 0, test_setup_count);
    tcase_add_loop_test(tests, tight_tolerances_are_met, 0, test_setup_count);
    tcase_add_test(tests, a_bound_of_1e20_is_absent);
    return tests;
}
