/* The filter against (2.3). */
#include "sqp/filter.h"

#include <math.h>

#include "support/suite.h"

static bool accepts(const hsqpf_filter *filter, double violation, double f)
{
    return hsqpf_filter_accepts(filter, (hsqpf_pair){violation, f}, 0);
}

START_TEST(the_envelope_lies_a_margin_inside_each_entry)
{
    hsqpf_filter filter;
    hsqpf_filter_reset(&filter, 100, 0.125);
    hsqpf_filter_add(&filter, (hsqpf_pair){8, 3}); /* bars theta >= 7 with f >= 2 */
    ck_assert(!accepts(&filter, 7, 2));
    ck_assert(accepts(&filter, nextafter(7, 0), 1e9));
    ck_assert(accepts(&filter, 99, nextafter(2, 0)));
    ck_assert(hsqpf_filter_accepts(&filter, (hsqpf_pair){7, 2}, 1e-9));
    ck_assert(!accepts(&filter, 100, -1e9));
}
END_TEST

START_TEST(an_entry_drops_those_whose_envelopes_it_contains)
{
    hsqpf_filter filter;
    hsqpf_filter_reset(&filter, 100, 0.125);
    hsqpf_filter_add(&filter, (hsqpf_pair){16, 4}); /* level 2: dropped */
    hsqpf_filter_add(&filter, (hsqpf_pair){32, 4}); /* level 0: dominated, but bars more */
    hsqpf_filter_add(&filter, (hsqpf_pair){1, 9});
    hsqpf_filter_add(&filter, (hsqpf_pair){8, 3}); /* level 2 */
    ck_assert_int_eq(filter.count, 3);
    ck_assert(!accepts(&filter, 30, 1));
    ck_assert(accepts(&filter, 20, 1));
}
END_TEST

START_TEST(a_full_filter_still_bars_every_pair_that_it_was_given)
{
    enum { PAIRS = 3 * HSQPF_FILTER_SIZE, STRIDE = 7 };
    hsqpf_filter filter;
    hsqpf_filter_reset(&filter, 1e6, 1e-4);
    for (int k = 0; k < PAIRS; k++) {
        const int place = 1 + k * STRIDE % PAIRS;
        hsqpf_filter_add(&filter, (hsqpf_pair){place, -place});
    }
    ck_assert_int_eq(filter.count, HSQPF_FILTER_SIZE);
    for (int place = 1; place <= PAIRS; place++)
        REQUIRE(!accepts(&filter, place, -place), "pair %d is accepted", place);
    ck_assert(accepts(&filter, 0.5, 1e9));
    ck_assert(accepts(&filter, 50, -51));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = tcase_create("filter");
    tcase_add_test(tests, the_envelope_lies_a_margin_inside_each_entry);
    tcase_add_test(tests, an_entry_drops_those_whose_envelopes_it_contains);
    tcase_add_test(tests, a_full_filter_still_bars_every_pair_that_it_was_given);
    Suite *suite = suite_create("filter");
    suite_add_tcase(suite, tests);
    return suite;
}
