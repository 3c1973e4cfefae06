#include "model/derivatives.h"

#include <stdio.h>
#include <string.h>

#define APPEND(text, ...)                                                                          \
    (void)snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

const test_fixture *chain_problem(test_chain *chain, int n, bool hub)
{
    *chain = (test_chain){.fixture = {"chain", chain->objective, chain->constraints, "x >= 0.5",
                                      chain->start, 0, false}};
    APPEND(chain->objective, "(x%d - 1)^2", n);
    for (int k = 1; k <= n; k++)
        APPEND(chain->start, "%g ", 1 + 0.05 * (k % 3));
    for (int k = 1; k < n; k++) {
        APPEND(chain->constraints, "%sx%d^3 + x%d - x%d = 1", k > 1 ? "; " : "", k, k, k + 1);
        if (hub)
            APPEND(chain->objective, " + (x%d - x%d)^2", k, n);
    }
    for (int k = 1; hub && k <= n; k++)
        APPEND(chain->constraints, "%sx%d^2%s", k == 1 ? "; " : " + ", k, k == n ? " >= 1" : "");
    return &chain->fixture;
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("derivatives");
    suite_add_tcase(suite, colouring_tests());
    suite_add_tcase(suite, assembly_tests());
    suite_add_tcase(suite, differences_tests());
    suite_add_tcase(suite, checker_tests());
    suite_add_tcase(suite, checker_rank_tests());
    return suite;
}
