/* Whole solves in which nothing goes wrong around the solver. */
#include "solve/cases.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("solves");
    suite_add_tcase(suite, form_tests());
    suite_add_tcase(suite, outcome_tests());
    suite_add_tcase(suite, bad_input_tests());
    suite_add_tcase(suite, warm_start_tests());
    suite_add_tcase(suite, invariance_tests());
    suite_add_tcase(suite, wild_problem_tests());
    return suite;
}
