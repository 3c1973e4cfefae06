#include "checkpoint/copies.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("checkpoints");
    suite_add_tcase(suite, resumption_tests());
    suite_add_tcase(suite, refusal_tests());
    suite_add_tcase(suite, format_tests());
    return suite;
}
