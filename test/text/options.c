#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "options.h"
#include "support/suite.h"

static int read_string(hsqpf_solver *s, const char *text)
{
    return hsqpf_read_options(s, text, (int64_t)strlen(text));
}

static bool same_options(const hsqpf_options *a, const hsqpf_options *b)
{
    for (int k = 0; k < hsqpf_option_count; k++)
        if (hsqpf_option_get(a, &hsqpf_option_table[k]) !=
            hsqpf_option_get(b, &hsqpf_option_table[k]))
            return false;
    return true;
}

/* What each of the spellings below means. */
static const hsqpf_options meant = {
    .tol = 2.5e-8, .max_iter = 1200, .hessian = HSQPF_QUASI_NEWTON, .maximize = HSQPF_YES};

static const char *const spellings[] = {
    "tol=2.5e-8 max_iter=1200 hessian=quasi-newton maximize=yes",
    "TOL = 2.5D-8, Max_Iter = 1.2d3, HESSIAN = 'Quasi_Newton', MAXIMIZE = .TRUE.,     ",
    "tol 0.000000025\r\nmax-iter\t+1200\r\nhessian \"quasi-newton\"\r\nmaximize T\r\n\x1A",
    "tol: .25E-07\rmax_iter: 1200.\rhessian: quasi-newton\rmaximize: true",
    ("\xEF\xBB\xBF# tol=1\n tol=25e-9#why\n\n! it's\n* x\n% y\n// z\nmax_iter=1200 ! caf\xE9\n"
     "hessian=quasi-newton;maximize=1;"),
    "tol=2,5e-8,max_iter=1200,hessian=quasi-newton,maximize=on",
    "tol\u00A0=\u00A02.5e\u22128 max_iter=1200 hessian=\u201Cquasi-newton\u201D maximize=Y",
    "tol=1 engine=dense max_iter=1200 hessian=quasi-newton maximize=yes tol=2.5e-8 engine=default",
};

START_TEST(reads_what_people_type)
{
    hsqpf_solver s = {0};
    ck_assert_msg(read_string(&s, spellings[_i]) == 0, "%s", s.message);
    ck_assert(same_options(&s.options, &meant));
}
END_TEST

/* UTF-16 and UTF-32, in either byte order, with and without a mark. */
START_TEST(reads_wide_encodings)
{
    int width = _i & 1 ? 4 : 2;
    bool big_endian = _i & 2, marked = _i & 4;
    const char *ascii = spellings[2];
    char text[512];
    int size = 0;
    for (int k = marked ? -1 : 0; k < 0 || ascii[k]; k++)
        for (int byte = 0; byte < width; byte++)
            text[size++] =
                (char)((k < 0 ? 0xFEFF : ascii[k]) >> 8 * (big_endian ? width - 1 - byte : byte));
    hsqpf_solver s = {0};
    ck_assert_msg(hsqpf_read_options(&s, text, size) == 0, "%s", s.message);
    ck_assert(same_options(&s.options, &meant));
}
END_TEST

/* test/text/locale.sh runs this in a locale with a decimal comma and a dotless i. */
START_TEST(ignores_the_locale)
{
    (void)setlocale(LC_ALL, "");
    if (getenv("HSQPF_EXPECT_COMMA"))
        ck_assert_str_eq(localeconv()->decimal_point, ",");
    hsqpf_solver s = {0};
    ck_assert_msg(read_string(&s, spellings[1]) == 0, "%s", s.message);
    ck_assert(same_options(&s.options, &meant));
    (void)setlocale(LC_ALL, "C");
}
END_TEST

static const struct {
    const char *text, *cause;
} refusals[] = {
    {"max_itre=5", "unknown option \"max_itre\"; the nearest is max_iter"},
    {"tolerance=1e-8", "the nearest is tol"},
    {"maximise=yes", "the nearest is maximize"},
    {"maxiter=3", "the nearest is max_iter"},
    {"feas=1e-8", "the nearest is feas_tol"},
    {"tol=1e-8\r\n\r\nengine=fast\r\n",
     "line 3: option engine: \"fast\" is not one of auto, dense"},
    {"keep=2", "is not one of yes, no"},
    {"tol", "option tol has no value"},
    {"tol\n1e-8", "line 1: option tol has no value"},
    {"keep max_iter=5", "option keep has no value"},
    {"=5", "a name is missing"},
    {"tol==5", "option tol has no value"},
    {"tol='1e-8", "a quote is not closed"},
    {"tol=1e", "is not a number"},
    {"tol=1e-8x", "is not a number"},
    {"tol=nan", "is not a number"},
    {"tol=0x1p-20", "is not a number"},
    {"tol=.", "is not a number"},
    {"tol=0", "is outside its range"},
    {"tol=1e99999999999999999999", "is outside its range"},
    {"max_iter=-2147483647", "is outside its range"},
    {"memory=1e10", "is outside its range"},
    {"max_iter=2.5", "is not a whole number"},
    {"max_iter=1,000", "is ambiguous"},
    {"max_iter=1.000", "is ambiguous"},
    {"max_time=3,600", "is ambiguous"},
    {"max_iter=1 000", "unknown option \"000\""},
};

START_TEST(refuses_with_the_cause_and_sets_nothing)
{
    char text[256];
    (void)snprintf(text, sizeof text, "noise=1e-3, %s", refusals[_i].text);
    hsqpf_solver s = {.options = meant};
    feclearexcept(FE_ALL_EXCEPT);
    ck_assert_int_eq(read_string(&s, text), HSQPF_BAD_INPUT);
    ck_assert(!fetestexcept(FE_OVERFLOW | FE_INVALID));
    ck_assert_msg(strstr(s.message, refusals[_i].cause), "%s", s.message);
    ck_assert(same_options(&s.options, &meant));
}
END_TEST

START_TEST(zero_is_a_true_zero_and_infinity_no_limit)
{
    hsqpf_solver s = {0};
    hsqpf_options resolved;
    ck_assert_int_eq(read_string(&s, "max_iter=0 max_evals=inf max_time=1.500 scaling=0"), 0);
    ck_assert(hsqpf_resolve_options(&s.options, &resolved, s.message));
    ck_assert_int_eq(resolved.max_iter, 0);
    ck_assert_int_ge(resolved.max_evals, INT64_C(1) << 40);
    ck_assert_double_eq(resolved.max_time, 1.5);
    ck_assert_int_eq(resolved.scaling, 0);
}
END_TEST

START_TEST(sets_one_option_from_padded_strings)
{
    hsqpf_solver s = {0};
    ck_assert_int_eq(hsqpf_set_option(&s, "  Tol     ", "  1d-8    "), 0);
    ck_assert_double_eq(s.options.tol, 1e-8);
    ck_assert_int_eq(hsqpf_set_option(&s, "tol", "1e-3 keep=yes"), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_set_option(&s, "tol keep", "1e-3"), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_set_option(&s, "tol", "   "), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_set_option(&s, "", "1"), HSQPF_BAD_INPUT);
    ck_assert(same_options(&s.options, &(hsqpf_options){.tol = 1e-8}));
}
END_TEST

START_TEST(hands_back_the_callers_own_options)
{
    hsqpf_solver s = {0};
    char values[3][24] = {"", "kept", ""};
    const char *names = "mesh title output";
    const char good[] = "OUTPUT='it''s #1, caf\xC3\xA9' tol=1e-3 mesh C:\\runs\\a.msh";
    ck_assert_int_eq(hsqpf_read_mixed_options(&s, good, sizeof good, names, values[0], 24), 0);
    ck_assert_str_eq(values[0], "C:\\runs\\a.msh");
    ck_assert_str_eq(values[1], "kept");
    ck_assert_str_eq(values[2], "it's #1, caf\xC3\xA9");
    ck_assert_double_eq(s.options.tol, 1e-3);

    /* U+00E9 and the surrogate pair of U+1D465 come back as UTF-8. */
    const char wide[] = "m\0e\0s\0h\0=\0\xE9\0\x35\xD8\x65\xDC";
    ck_assert_int_eq(hsqpf_read_mixed_options(&s, wide, sizeof wide, names, values[0], 24), 0);
    ck_assert_str_eq(values[0], "\u00E9\U0001D465");

    const char bad[] = "title=new outptu=x";
    ck_assert_int_lt(hsqpf_read_mixed_options(&s, bad, sizeof bad, names, values[0], 24), 0);
    ck_assert_ptr_nonnull(strstr(s.message, "the nearest is output"));
    ck_assert_str_eq(values[1], "kept");
    ck_assert_int_lt(hsqpf_read_mixed_options(&s, "mesh=abcd", 9, names, values[0], 4), 0);
    ck_assert_ptr_nonnull(strstr(s.message, "too long"));
}
END_TEST

START_TEST(survives_missing_and_huge_arguments)
{
    hsqpf_solver s = {0};
    static char huge[20000];
    memset(huge, 'x', sizeof huge);
    ck_assert_int_eq(hsqpf_read_options(&s, huge, sizeof huge), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_read_options(&s, NULL, 0), 0);
    ck_assert_int_eq(hsqpf_read_options(&s, NULL, 1), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_read_options(&s, "", -1), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_read_options(NULL, "", 0), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_read_mixed_options(&s, "a=b", 3, "a", NULL, 8), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_set_option(&s, NULL, "1"), HSQPF_BAD_INPUT);
    ck_assert_int_eq(hsqpf_set_option(NULL, "tol", "1"), HSQPF_BAD_INPUT);
}
END_TEST

/* Setting each option to the default that its description gives changes nothing, in either preset:
 * so the descriptions, and with them `hsqpf -=` and the manual, agree with the table. */
START_TEST(descriptions_agree_with_the_table)
{
    hsqpf_solver plain = {.options.preset = _i ? HSQPF_PAPER : HSQPF_DEFAULT}, spelled = {0};
    char line[HSQPF_MESSAGE_SIZE], name[64], value[64];
    int count = 0;
    for (; hsqpf_describe_option(count, line, sizeof line) > 0; count++) {
        const char *range = strrchr(line, '[');
        ck_assert_ptr_nonnull(range);
        ck_assert_int_eq(sscanf(line, "%63s", name), 1);
        ck_assert_str_eq(name, hsqpf_option_table[count].name);
        ck_assert_ptr_nonnull(strstr(line, hsqpf_option_table[count].description));
        const char *field = _i ? strrchr(range, ';') : strchr(range, ';');
        ck_assert_int_eq(sscanf(field, "; %*s %63[^];]", value), 1);
        ck_assert_msg(hsqpf_set_option(&spelled, name, value) == 0, "%s", spelled.message);
    }
    ck_assert_int_eq(count, hsqpf_option_count);
    spelled.options.preset = plain.options.preset;
    hsqpf_options a, b;
    ck_assert(hsqpf_resolve_options(&plain.options, &a, plain.message));
    ck_assert(hsqpf_resolve_options(&spelled.options, &b, spelled.message));
    ck_assert(same_options(&a, &b));
}
END_TEST

START_TEST(log_lines_stand_under_their_header_and_are_cut_to_fit)
{
    hsqpf_solver s = {.info = {.iterations = 12,
                               .values = 15,
                               .objective = -1234.5,
                               .violation = 1e-3,
                               .error = 0.25,
                               .radius = 10,
                               .step_length = 2,
                               .step = HSQPF_STEP_RESTORATION}};
    char header[128], line[128], short_line[6];
    hsqpf_log_header(header, sizeof header);
    int length = hsqpf_log_line(&s, line, sizeof line);
    ck_assert_str_eq(header,
                     " iter values        objective violation     error    radius    length  step");
    ck_assert_str_eq(
        line, "   12     15 -1.234500000e+03  1.00e-03  2.50e-01  1.00e+01  2.00e+00  restoration");
    ck_assert_int_eq(hsqpf_log_line(&s, short_line, sizeof short_line), length);
    ck_assert_str_eq(short_line, "   12");
    ck_assert_int_eq(hsqpf_log_line(&s, NULL, 100), length);
    ck_assert_int_eq(hsqpf_log_line(&s, line, -1), length);
    s.info.error = HUGE_VAL;
    hsqpf_log_line(&s, line, sizeof line);
    ck_assert_ptr_nonnull(strstr(line, "1.00e-03         -  1.00e+01"));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = tcase_create("text");
    tcase_add_loop_test(tests, reads_what_people_type, 0, COUNT(spellings));
    tcase_add_loop_test(tests, reads_wide_encodings, 0, 8);
    tcase_add_test(tests, ignores_the_locale);
    tcase_add_loop_test(tests, refuses_with_the_cause_and_sets_nothing, 0, COUNT(refusals));
    tcase_add_test(tests, zero_is_a_true_zero_and_infinity_no_limit);
    tcase_add_test(tests, sets_one_option_from_padded_strings);
    tcase_add_test(tests, hands_back_the_callers_own_options);
    tcase_add_test(tests, survives_missing_and_huge_arguments);
    tcase_add_loop_test(tests, descriptions_agree_with_the_table, 0, 2);
    tcase_add_test(tests, log_lines_stand_under_their_header_and_are_cut_to_fit);
    Suite *suite = suite_create("options as text");
    suite_add_tcase(suite, tests);
    return suite;
}
