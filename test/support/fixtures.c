#include "support/fixtures.h"

#include <string.h>

#include "support/suite.h"

#define SQRT_2 1.4142135623730951
#define SQRT_3 1.7320508075688772

const test_fixture test_fixtures[] = {
    /* From Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981). */
    {"hs006", "(1 - x1)^2", "10*(x2 - x1^2) = 0", NULL, "-1.2 1", 0, false},
    {"hs007", "log(1 + x1^2) - x2", "(1 + x1^2)^2 + x2^2 = 4", NULL, "2 2", -SQRT_3, false},
    {"hs010", "x1 - x2", "-3*x1^2 + 2*x1*x2 - x2^2 >= -1", NULL, "-10 10", -1, false},
    {"hs014", "(x1 - 2)^2 + (x2 - 1)^2", "x1^2/4 + x2^2 <= 1; x1 - 2*x2 = -1", NULL, "2 2",
     1.393464980689302, false},
    {"hs021", "0.01*x1^2 + x2^2 - 100", "10*x1 - x2 >= 10", "2 <= x1 <= 50; -50 <= x2 <= 50",
     "-1 -1", -99.96, false},
    {"hs035", "9 - 8*x1 - 6*x2 - 4*x3 + 2*x1^2 + 2*x2^2 + x3^2 + 2*x1*x2 + 2*x1*x3",
     "x1 + x2 + 2*x3 <= 3", "x >= 0", "0.5 0.5 0.5", 1.0 / 9, false},
    {"hs039", "-x1", "x2 - x1^3 - x3^2 = 0; x1^2 - x2 - x4^2 = 0", NULL, "2 2 2 2", -1, false},
    {"hs043", "x1^2 + x2^2 + 2*x3^2 + x4^2 - 5*x1 - 5*x2 - 21*x3 + 7*x4",
     "x1^2 + x2^2 + x3^2 + x4^2 + x1 - x2 + x3 - x4 <= 8;"
     "x1^2 + 2*x2^2 + x3^2 + 2*x4^2 - x1 - x4 <= 10;"
     "2*x1^2 + x2^2 + x3^2 + 2*x1 - x2 - x4 <= 5",
     NULL, "0 0 0 0", -44, false},
    {"hs071", "x1*x4*(x1 + x2 + x3) + x3", "x1*x2*x3*x4 >= 25; x1^2 + x2^2 + x3^2 + x4^2 = 40",
     "1 <= x <= 5", "1 5 5 1", 17.0140173, false},
    {"hs100",
     "(x1 - 10)^2 + 5*(x2 - 12)^2 + x3^4 + 3*(x4 - 11)^2 + 10*x5^6 + 7*x6^2 + x7^4 - 4*x6*x7"
     "- 10*x6 - 8*x7",
     "2*x1^2 + 3*x2^4 + x3 + 4*x4^2 + 5*x5 <= 127; 7*x1 + 3*x2 + 10*x3^2 + x4 - x5 <= 282;"
     "23*x1 + x2^2 + 6*x6^2 - 8*x7 <= 196; 4*x1^2 + x2^2 - 3*x1*x2 + 2*x3^2 + 5*x6 - 11*x7 <= 0",
     NULL, "1 2 0 4 0 1 1", 680.6300573, false},

    /* No constraints: sums of squares, which vanish at (1, 1) or as near to it as bounds allow. */
    {"rosenbrock", "100*(x2 - x1^2)^2 + (1 - x1)^2", NULL, NULL, "-1.2 1", 0, false},
    {"bounds_only", "100*(x2 - x1^2)^2 + (1 - x1)^2", NULL, "x1 <= 0.5", "-1.2 1", 0.25, false},

    /* On the unit circle f = -x1, and full steps near (1, 0) raise both f and the violation. */
    {"maratos", "2*(x1^2 + x2^2 - 1) - x1", "x1^2 + x2^2 = 1", NULL, "0.8 0.6", -1, false},

    /* The linearisation at the start has no solution within the bounds. x1 >= 1 at any feasible
     * point, since x3 >= 0. */
    {"restoration", "x1", "x1^2 - x2 = 1; x1 - x3 = 0.5", "x >= 0", "0.1 1 1", 1, false},

    /* The vertex (2, 6), with multipliers 1.5 and 1 on the last two rows. */
    {"linear", "3*x1 + 5*x2", "x1 <= 4; 2*x2 <= 12; 3*x1 + 2*x2 <= 18", "x >= 0", "0 0", 36, true},

    /* By the inequality of the means, the cube has the most volume, and equal shares the most
     * entropy. */
    {"volume", "x1*x2*x3", "x1*x2 + x2*x3 + x1*x3 <= 12", "0.1 <= x <= 10", "1 2 0.5", 8, true},
    {"entropy", "x1*log(x1) + x2*log(x2) + x3*log(x3)", "x1 + x2 + x3 = 1", "x >= 1e-9",
     "0.7 0.2 0.1", -1.0986122886681098, false},

    /* The points of a ring that are nearest to (3, 4), and to (0.3, 0.4). */
    {"range_upper", "(x1 - 3)^2 + (x2 - 4)^2", "1 <= x1^2 + x2^2 <= 4", NULL, "1 0.5", 9, false},
    {"range_lower", "(x1 - 0.3)^2 + (x2 - 0.4)^2", "1 <= x1^2 + x2^2 <= 4", NULL, "1 0.5", 0.25,
     false},

    /* The lowest point of the unit circle along (1, 1), posed in awkward ways. */
    {"fixed", "x1 + x2 + x3", "x1^2 + x2^2 + x3^2 = 5", "x3 = 2", "1 -0.5 0", 2 - SQRT_2, false},
    {"dependent", "x1 + x2", "x1^2 + x2^2 = 1; 2*x1^2 + 2*x2^2 = 2", NULL, "1 -0.5", -SQRT_2,
     false},
    {"free_row", "x1 + x2", "x1^2 + x2^2 <= 1; x1*x2", NULL, "1 -0.5", -SQRT_2, false},
    {"badly_scaled", "1e6*(x1 + x2)", "1e4*(x1^2 + x2^2) <= 1e4", NULL, "1 -0.5", -1e6 * SQRT_2,
     false},

    /* (1, 2) is the one feasible point. */
    {"overdetermined", "x1 + x2", "x1^2 + x2^2 = 5; x1*x2 = 2; x2 - x1 = 1", "x >= 0", "2 3", 3,
     false},
    {"constant", "7", "x1^2 + x2^2 = 5; x2 - x1 = 1", "x >= 0", "2 0.5", 7, false},
    {"all_fixed", "x1*x2", "x1 + x2 <= 4", "x1 = 1; x2 = 2", "0 0", 2, false},

    /* Newton's step from the start leaves the logarithm's domain. f' = 1 - 1/x1. */
    {"domain", "x1 - log(x1)", NULL, NULL, "5", 1, false},
};

const int test_fixture_count = COUNT(test_fixtures);

const test_fixture *fixture_named(const char *name)
{
    for (int k = 0; k < test_fixture_count; k++)
        if (strcmp(test_fixtures[k].name, name) == 0)
            return &test_fixtures[k];
    ck_abort_msg("there is no fixture named %s", name);
}
