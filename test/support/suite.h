#ifndef HSQPF_TEST_SUITE_H
#define HSQPF_TEST_SUITE_H

#include <check.h>

/* Each test program defines this. */
Suite *test_suite(void);

#endif
