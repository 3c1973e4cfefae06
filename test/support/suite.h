#ifndef HSQPF_TEST_SUITE_H
#define HSQPF_TEST_SUITE_H

#include <check.h>

/* Each test program defines this. */
Suite *test_suite(void);

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* As ck_assert_msg(), which writes to a file each time that it passes: this one suits inner loops
 * and threads. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

#endif
