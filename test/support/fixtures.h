/* Problems whose optima are known. fixtures.c says from where. */
#ifndef HSQPF_TEST_FIXTURES_H
#define HSQPF_TEST_FIXTURES_H

#include "support/problem.h"

extern const test_fixture test_fixtures[];
extern const int test_fixture_count;

/* One of test_fixtures[]. */
const test_fixture *fixture_named(const char *name);

#endif
