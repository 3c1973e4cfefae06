/* Whole solves under faults: of the answers, of memory, and of a host that is hard to please. */
#include "solve/cases.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("faults");
    suite_add_tcase(suite, answer_fault_tests());
    suite_add_tcase(suite, memory_fault_tests());
    suite_add_tcase(suite, host_tests());
    return suite;
}
