/* The bytes are those that the manual describes, and files of format 1 stay readable. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checkpoint/copies.h"

#ifndef SOURCE_FOLDER
#define SOURCE_FOLDER "test/checkpoint"
#endif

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

static void rename_record(checkpoint saved, hsqpf_section section, const char *name)
{
    hsqpf_record record;
    REQUIRE(hsqpf_find_record(checkpoint_section(saved, section), name, &record), "no %s", name);
    saved.bytes[record.name.bytes - saved.bytes] = '?';
}

/* As between two releases, each side then has an option and a count that the other lacks. */
START_TEST(options_and_counts_may_be_added)
{
    test_caller *caller = caller_waiting(fixture_named("hs071"), (hsqpf_options){0}, 20);
    checkpoint saved = checkpoint_of(&caller->s);
    rename_record(saved, HSQPF_OPTIONS_SECTION, "psi");
    rename_record(saved, HSQPF_CORE_SECTION, "inner_iterations");
    checkpoint_age(saved);
    caller_forget(caller);
    ck_assert_msg(checkpoint_load(caller, saved) == 0, "%s", caller->s.message);
    ck_assert_int_eq(caller->s.info.values, caller->count[HSQPF_VALUES]);
    ck_assert_int_eq(caller->s.info.inner_iterations, 0);
    caller_expect_optimum(caller);
    free(saved.bytes);
    caller_free(caller);
}
END_TEST

/* The files in format-1/ stand for what users have stored, and are never to be written again. */
static const struct {
    const char *file, *fixture;
    hsqpf_options options;
} files[] = {
    {"first-request", "hs071", {0}},
    {"patterns",
     "volume",
     {.jacobian = HSQPF_SPARSE,
      .hessian = HSQPF_SPARSE,
      .structure = HSQPF_YES,
      .sizes = HSQPF_YES}},
    {"restoration", "restoration", {.preset = HSQPF_PAPER}},
    {"full-secant", "hs100", {.jacobian = HSQPF_ADJOINT, .hessian = HSQPF_QUASI_NEWTON}},
    {"limited-secant",
     "hs010",
     {.hessian = HSQPF_QUASI_NEWTON, .distributed = HSQPF_YES, .memory = 3}},
};

static checkpoint read_file(const char *name)
{
    enum { ROOM = 1 << 16 };
    char path[FILENAME_MAX];
    (void)snprintf(path, sizeof path, "%s/format-1/%s.checkpoint", SOURCE_FOLDER, name);
    FILE *file = fopen(path, "rb");
    REQUIRE(file, "cannot open %s", path);
    checkpoint saved = {.bytes = test_allocate(ROOM, 1)};
    saved.size = (int64_t)fread(saved.bytes, 1, ROOM, file);
    (void)fclose(file);
    return saved;
}

/* The clock runs on, and restoration begins anew. An option's default may change. */
static bool may_differ(hsqpf_section section, const char *name, bool restoring)
{
    return section == HSQPF_OPTIONS_SECTION || strcmp(name, "seconds") == 0 ||
           (restoring && (strcmp(name, "y") == 0 || strcmp(name, "restoring") == 0));
}

/* Each record of `old` is in `new`, with the same entries. */
static void expect_records(checkpoint old, checkpoint new, hsqpf_section section)
{
    const bool restoring = *checkpoint_entries(old, HSQPF_CORE_SECTION, "restoring");
    hsqpf_record record, found;
    for (hsqpf_span rest = checkpoint_section(old, section); hsqpf_take_record(&rest, &record);) {
        char name[UINT8_MAX + 1] = "";
        memcpy(name, record.name.bytes, (size_t)record.name.size);
        REQUIRE(hsqpf_find_record(checkpoint_section(new, section), name, &found) &&
                    found.type == record.type && found.count == record.count,
                "%s was lost", name);
        REQUIRE(may_differ(section, name, restoring) ||
                    memcmp(found.data, record.data, (size_t)(rest.bytes - record.data)) == 0,
                "%s has changed", name);
    }
}

START_TEST(files_of_format_1_resume_from_their_core)
{
    test_caller *caller = caller_waiting(fixture_named(files[_i].fixture), files[_i].options, 1);
    caller_forget(caller);
    caller->s.tag = 1999;
    checkpoint saved = read_file(files[_i].file);
    ck_assert_msg(checkpoint_load(caller, saved) == 0, "%s", caller->s.message);
    checkpoint_age(saved); /* whether or not the insides have changed yet */
    ck_assert_msg(checkpoint_load(caller, saved) == 0, "%s", caller->s.message);

    checkpoint again = checkpoint_of(&caller->s);
    for (hsqpf_section section = 0; section < HSQPF_EXACT_SECTION; section++)
        expect_records(saved, again, section);
    caller_expect_optimum(caller);
    free(saved.bytes);
    free(again.bytes);
    caller_free(caller);
}
END_TEST

TCase *format_tests(void)
{
    TCase *tests = tcase_create("format");
    tcase_add_test(tests, the_checksum_is_crc_32);
    tcase_add_test(tests, records_are_little_endian);
    tcase_add_test(tests, renamed_insides_fall_back_on_the_core);
    tcase_add_test(tests, options_and_counts_may_be_added);
    tcase_add_loop_test(tests, files_of_format_1_resume_from_their_core, 0, COUNT(files));
    return tests;
}
