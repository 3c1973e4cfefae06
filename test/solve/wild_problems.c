/* Random formulas: nonconvex, often infeasible or unbounded, undefined in places, and started at
 * zeros and on bounds. Any outcome may be right, but the strict caller's checks must hold. */
#include <stdio.h>

#include "solve/cases.h"

static const char *any_of(const char *const *choices, size_t count, uint64_t *seed)
{
    return choices[random_below(seed, (int)count)];
}

#define ANY_OF(seed, ...)                                                                          \
    any_of((const char *const[]){__VA_ARGS__}, COUNT(((const char *const[]){__VA_ARGS__})), seed)

// NOLINTNEXTLINE(misc-no-recursion): formulas nest
static void write_formula(FILE *out, int n, int depth, uint64_t *seed)
{
    int kind = depth > 0 ? random_below(seed, 10) : 0;
    if (kind == 0) {
        (void)fprintf(out, "x%d", 1 + random_below(seed, n));
        return;
    }
    (void)fputs(kind < 3 ? ANY_OF(seed, "sqrt(", "exp(", "log(", "sin(", "atan(", "1e6*(", "1e-6*(")
                         : "(",
                out);
    write_formula(out, n, depth - 1, seed);
    if (kind >= 6) {
        (void)fputs(ANY_OF(seed, " + ", " + ", " - ", "*", "*", "/"), out);
        write_formula(out, n, depth - 1, seed);
    }
    (void)fputs(kind >= 3 && kind < 6 ? ANY_OF(seed, ")^2", " - 1)^2", ")^3", " + 2)") : ")", out);
}

typedef struct {
    char objective[1024], constraints[4096], bounds[256], start[64];
} writing;

static void write_problem(writing *text, uint64_t *seed)
{
    const int n = 1 + random_below(seed, 5);
    FILE *objective = fmemopen(text->objective, sizeof text->objective, "w");
    FILE *constraints = fmemopen(text->constraints, sizeof text->constraints, "w");
    FILE *bounds = fmemopen(text->bounds, sizeof text->bounds, "w");
    FILE *start = fmemopen(text->start, sizeof text->start, "w");
    write_formula(objective, n, 4, seed);
    for (int m = random_below(seed, 5); m > 0; m--) {
        write_formula(constraints, n, 3, seed);
        (void)fputs(ANY_OF(seed, " = 0;", " = 1;", " <= 0;", " <= 4;", " >= 1;"), constraints);
    }
    for (int j = 1; j <= n; j++) {
        (void)fprintf(start, "%s ", ANY_OF(seed, "0", "1", "0.5", "-2", "3", "100"));
        (void)fprintf(bounds, "%sx%d%s;", ANY_OF(seed, "", "0 <= ", "-5 <= ", "1 <= "), j,
                      ANY_OF(seed, "", " <= 10", " <= 10", " <= 1"));
    }
    REQUIRE(!fclose(objective) && !fclose(constraints) && !fclose(bounds) && !fclose(start),
            "a formula is too long");
}

START_TEST(no_promise_is_broken)
{
    int optima = 0;
    const int count = 20 * test_effort();
    for (int k = 0; k < count; k++) {
        uint64_t seed = (uint64_t)k * test_setup_count + _i;
        char name[32];
        (void)snprintf(name, sizeof name, "seed %d", (int)seed);
        writing text = {0};
        write_problem(&text, &seed);
        test_fixture fixture = {name, text.objective, text.constraints, text.bounds, text.start,
                                0,    k % 4 == 0};
        test_caller *caller = caller_new(&fixture, test_setups[_i]);
        caller->s.options.max_iter = 40;
        /* Differences cannot see the finest features of these functions. */
        caller->inexact = test_setups[_i].jacobian == HSQPF_DIFFERENCES;
        optima += caller_solve(caller) == HSQPF_OPTIMAL;
        caller_free(caller);
    }
    ck_assert_int_ge(optima, count / 10); /* else the checks of an optimum would lie idle */
}
END_TEST

TCase *wild_problem_tests(void)
{
    TCase *tests = tcase_create("wild problems");
    tcase_add_loop_test(tests, no_promise_is_broken, 0, test_setup_count);
    return tests;
}
