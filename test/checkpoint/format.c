/* The bytes are those that the manual describes. */
#include <stdlib.h>
#include <string.h>

#include "checkpoint/copies.h"

/* The check value in every catalogue of CRCs. */
START_TEST(the_checksum_is_crc_32)
{
    ck_assert_uint_eq(hsqpf_checksum((const unsigned char *)"123456789", 9), 0xcbf43926U);
}
END_TEST

START_TEST(records_are_little_endian)
{
    const unsigned char expected[] = {1, 'a',  3,    2,    0,    0, 0,   0,   0, 0,    0,   2, 1, 0,
                                      0, 0xfe, 0xff, 0xff, 0xff, 2, 'b', 'c', 5, 1,    0,   0, 0, 0,
                                      0, 0,    0,    0,    0,    0, 0,   0,   0, 0xf8, 0xbf};
    unsigned char bytes[sizeof expected];
    hsqpf_writer writer = hsqpf_writer_at(bytes, NULL);
    hsqpf_transfer(&writer.fields, "a", HSQPF_INT, (int[]){258, -2}, 2);
    hsqpf_transfer(&writer.fields, "bc", HSQPF_REAL, &(double){-1.5}, 1);
    ck_assert_int_eq(writer.size, sizeof expected);
    ck_assert_mem_eq(bytes, expected, sizeof expected);
}
END_TEST

START_TEST(renamed_insides_fall_back_on_the_core)
{
    test_caller *caller = caller_waiting(fixture_named("hs071"), (hsqpf_options){0}, 20);
    checkpoint saved = checkpoint_of(&caller->s);
    hsqpf_span exact = checkpoint_section(saved, HSQPF_EXACT_SECTION);
    hsqpf_record last = {0};
    while (exact.size > 0)
        hsqpf_take_record(&exact, &last);
    saved.bytes[last.name.bytes - saved.bytes] = '?';
    checkpoint_seal(saved);
    caller_forget(caller);
    ck_assert_int_eq(checkpoint_load(caller, saved), 0);
    ck_assert_ptr_nonnull(strstr(caller->s.message, "not bit for bit"));
    caller_expect_optimum(caller);
    free(saved.bytes);
    caller_free(caller);
}
END_TEST

TCase *format_tests(void)
{
    TCase *tests = tcase_create("format");
    tcase_add_test(tests, the_checksum_is_crc_32);
    tcase_add_test(tests, records_are_little_endian);
    tcase_add_test(tests, renamed_insides_fall_back_on_the_core);
    return tests;
}
