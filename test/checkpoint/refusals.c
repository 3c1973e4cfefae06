/* A checkpoint that cannot serve is refused with its cause, and the solver is left as it was. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "checkpoint/copies.h"
#include "support/heap.h"
#include "support/sweep.h"

static const hsqpf_options usual = {.jacobian = HSQPF_SPARSE, .hessian = HSQPF_QUASI_NEWTON};

/* A solve in progress, and its checkpoint. */
static test_caller *caller;
static checkpoint saved;

static void set_up(void)
{
    caller = caller_waiting(fixture_named("hs071"), usual, 8);
    saved = checkpoint_of(&caller->s);
}

static void tear_down(void)
{
    free(saved.bytes);
    caller_free(caller);
}

static void expect_refusal(checkpoint file, int outcome, const char *cause)
{
    unsigned char before[sizeof caller->s];
    memcpy(before, &caller->s, sizeof before);
    int status = checkpoint_load(caller, file);
    REQUIRE(status == outcome && strstr(caller->s.message, cause), "%d, \"%s\", and not \"%s\"",
            status, caller->s.message, cause);
    memcpy(before + offsetof(hsqpf_solver, message), caller->s.message, HSQPF_MESSAGE_SIZE);
    REQUIRE(memcmp(before, (unsigned char *)&caller->s, sizeof before) == 0, "the solver changed");
}

static void expect_solve_to_go_on(void)
{
    test_caller *plain = caller_waiting(caller->fixture, usual, INT64_MAX);
    caller_answer(caller);
    caller_expect_optimum(caller);
    ck_assert_uint_eq(caller->digest, plain->digest);
    caller_free(plain);
}

START_TEST(a_checkpoint_that_is_cut_short_is_refused)
{
    expect_refusal((checkpoint){NULL, 0}, HSQPF_BAD_CHECKPOINT, "empty");
    for (int64_t size = 1; size < saved.size; size++) {
        checkpoint part = {memcpy(test_allocate(size, 1), saved.bytes, size), size};
        expect_refusal(part, HSQPF_BAD_CHECKPOINT, "cut short");
        free(part.bytes);
    }
    expect_solve_to_go_on();
}
END_TEST

START_TEST(any_flipped_bit_is_noticed)
{
    for (int64_t bit = 0; bit < 8 * saved.size; bit += 1 + bit / (256 * (int64_t)test_effort())) {
        saved.bytes[bit / 8] ^= 1U << (bit % 8);
        expect_refusal(saved, HSQPF_BAD_CHECKPOINT, bit / 8 < HSQPF_HEADER_WIDTH ? "" : "corrupt");
        saved.bytes[bit / 8] ^= 1U << (bit % 8);
    }
    expect_solve_to_go_on();
}
END_TEST

START_TEST(other_files_and_newer_formats_are_named)
{
    saved.bytes[HSQPF_MAGIC_WIDTH] = 2;
    checkpoint_seal(saved);
    expect_refusal(saved, HSQPF_BAD_CHECKPOINT, "newer format 2");
    saved.bytes[0] = 'g';
    expect_refusal(saved, HSQPF_BAD_CHECKPOINT, "not a checkpoint");
}
END_TEST

START_TEST(a_core_without_its_radius_is_refused)
{
    checkpoint_entries(saved, HSQPF_CORE_SECTION, "radius")[-10] = '?';
    checkpoint_age(saved);
    expect_refusal(saved, HSQPF_BAD_CHECKPOINT, "\"radius\" is missing");
    expect_solve_to_go_on();
}
END_TEST

#define REFUSED_WITH(place, value, outcome, cause)                                                 \
    do {                                                                                           \
        unsigned char original[sizeof(place)];                                                     \
        memcpy(original, &(place), sizeof original);                                               \
        (place) = (value);                                                                         \
        expect_refusal(saved, outcome, cause);                                                     \
        memcpy(&(place), original, sizeof original);                                               \
    } while (0)
#define MISMATCH(place, value, cause) REFUSED_WITH(place, value, HSQPF_BAD_CHECKPOINT, cause)

START_TEST(another_problem_is_refused)
{
    MISMATCH(caller->s.n, 3, "n = 4 and not 3");
    MISMATCH(caller->s.m, 1, "m = 2 and not 1");
    MISMATCH(caller->s.jac_nonzeros, 1, "jac_nonzeros");
    MISMATCH(caller->s.offset, 4, "offset");
    MISMATCH(caller->s.tag, -7, "tag = 0 and not -7");
    MISMATCH(caller->problem.lower[4], nextafter(25, 0), "lower[4] = 25");
    MISMATCH(caller->problem.upper[4], 1e19, "upper[4] = inf");
    MISMATCH(caller->problem.upper[0], INFINITY, "upper[0] = 5");
    expect_solve_to_go_on();

    caller->problem.upper[4] = HSQPF_INFINITY;
    ck_assert_int_eq(checkpoint_load(caller, saved), 0);
}
END_TEST

START_TEST(other_options_are_refused)
{
    hsqpf_options *options = &caller->s.options;
    MISMATCH(options->hessian, HSQPF_DENSE, "hessian=quasi-newton, not dense");
    MISMATCH(options->maximize, HSQPF_YES, "maximize=no, not yes");
    MISMATCH(options->tol, 1e-8, "tol=1e-06, not 1e-08");
    options->tol = 1e-6;
    ck_assert_int_eq(checkpoint_load(caller, saved), 0);
}
END_TEST

START_TEST(a_default_that_has_changed_still_matches)
{
    unsigned char *value = checkpoint_entries(saved, HSQPF_OPTIONS_SECTION, "eta_2");
    value[0] ^= 1U;
    checkpoint_seal(saved);
    expect_refusal(saved, HSQPF_BAD_CHECKPOINT, "eta_2");
    value[sizeof(double)] ^= 1U;
    checkpoint_seal(saved);
    ck_assert_int_eq(checkpoint_load(caller, saved), 0);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    REFUSED_WITH(caller->problem.lower, NULL, HSQPF_BAD_INPUT, "lower is NULL");
    REFUSED_WITH(caller->s.options.tol, -1, HSQPF_BAD_INPUT, "tol");
    expect_refusal((checkpoint){NULL, 9}, HSQPF_BAD_INPUT, "buffer is NULL");
    expect_refusal((checkpoint){saved.bytes, -1}, HSQPF_BAD_INPUT, "negative");
    ck_assert_int_eq(hsqpf_load(NULL, NULL, NULL, saved.bytes, saved.size), HSQPF_BAD_INPUT);

    ck_assert_int_eq(hsqpf_save(NULL, NULL, 0), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_save(&caller->s, NULL, saved.size), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_save(&caller->s, saved.bytes, -1), HSQPF_BAD_INPUT);
    saved.bytes[0] = 0;
    ck_assert_int_eq(hsqpf_save(&caller->s, saved.bytes, saved.size - 1), saved.size);
    ck_assert_int_eq(saved.bytes[0], 0);
    expect_solve_to_go_on();
    ck_assert_int_eq(hsqpf_save(&caller->s, NULL, 0), HSQPF_BAD_INPUT);
}
END_TEST

START_TEST(each_allocation_of_a_load_may_fail)
{
    for (int aged = 0; aged < 2; aged++) {
        test_caller *old = caller_waiting(fixture_named("hs100"), test_setups[_i], 16);
        checkpoint file = checkpoint_of(&old->s);
        if (aged)
            checkpoint_age(file);
        const void *state = old->s.state;
        int held = heap_held();
        int first = 1;
        for (heap_fail(first, false); checkpoint_load(old, file) != 0; heap_fail(++first, false))
            REQUIRE(heap_failed() && heap_held() == held && old->s.state == state &&
                        strstr(old->s.message, "out of memory"),
                    "allocation %d: %s", first, old->s.message);
        ck_assert(first > 2 && !heap_failed());
        heap_fail(0, false);
        free(file.bytes);
        caller_free(old);
    }
}
END_TEST

TCase *refusal_tests(void)
{
    TCase *tests = tcase_create("refusals");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_checkpoint_that_is_cut_short_is_refused);
    tcase_add_test(tests, any_flipped_bit_is_noticed);
    tcase_add_test(tests, other_files_and_newer_formats_are_named);
    tcase_add_test(tests, a_core_without_its_radius_is_refused);
    tcase_add_test(tests, another_problem_is_refused);
    tcase_add_test(tests, other_options_are_refused);
    tcase_add_test(tests, a_default_that_has_changed_still_matches);
    tcase_add_test(tests, bad_arguments_are_refused);
    tcase_add_loop_test(tests, each_allocation_of_a_load_may_fail, 0, test_setup_count);
    return tests;
}
