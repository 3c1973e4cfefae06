/* Sets options from text: the one parser behind C, Fortran and the command. */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "options.h"
#include "text/describe.h"
#include "text/scanner.h"
#include "text/words.h"

enum { FAULT_SIZE = HSQPF_MESSAGE_SIZE - 32 }; /* leaves room for the line's number */

typedef struct {
    hsqpf_options options;
    const char *own_names; /* the caller's own options */
    char *own_values;      /* NULL while the text is only being checked */
    int width;
    char name[HSQPF_WORD_SIZE], value[HSQPF_WORD_SIZE];
    char fault[FAULT_SIZE];
} parser;

static bool refuse(parser *p, const char *fault)
{
    (void)snprintf(p->fault, sizeof p->fault, "%s", fault);
    return false;
}

static bool refuse_value(parser *p, const char *fault, const char *range)
{
    (void)snprintf(p->fault, sizeof p->fault, "option %.60s: \"%.60s\" %s%s", p->name, p->value,
                   fault, range);
    return false;
}

static bool refuse_range(parser *p, const hsqpf_option *option, const char *fault)
{
    char range[HSQPF_RANGE_SIZE];
    hsqpf_describe_range(option, range);
    return refuse_value(p, fault, range);
}

static bool read_choice(parser *p, const hsqpf_option *option, double *value)
{
    for (const hsqpf_choice *choice = option->choices; choice->name; choice++)
        if (hsqpf_is_among(p->value, choice->name)) {
            *value = choice->value;
            return true;
        }
    return refuse_range(p, option, "is not one of ");
}

static bool read_switch(parser *p, const hsqpf_option *option, double *value)
{
    if (hsqpf_is_among(p->value, "yes y true t .true. .t. on 1"))
        *value = HSQPF_YES;
    else if (hsqpf_is_among(p->value, "no n false f .false. .f. off 0"))
        *value = HSQPF_NO;
    else
        return refuse_range(p, option, "is not one of ");
    return true;
}

static bool read_number(parser *p, const hsqpf_option *option, double *value)
{
    const char *fault = hsqpf_read_number(p->value, option->type != HSQPF_OPTION_REAL, value);
    if (fault)
        return refuse_value(p, fault, "");
    if (option->type == HSQPF_OPTION_INT64 && *value > option->most)
        *value = option->most; /* no limit */
    if (*value < option->least || *value > option->most)
        return refuse_range(p, option, "is outside its range, ");
    if (*value == 0)
        *value = HSQPF_ZERO;
    return true;
}

static bool set_known(parser *p, const hsqpf_option *option)
{
    double value = HSQPF_DEFAULT;
    bool understood;
    if (hsqpf_is_among(p->value, "default"))
        understood = true;
    else if (option->type == HSQPF_OPTION_CHOICE)
        understood = read_choice(p, option, &value);
    else if (option->type == HSQPF_OPTION_SWITCH)
        understood = read_switch(p, option, &value);
    else
        understood = read_number(p, option, &value);
    if (understood)
        hsqpf_option_put(&p->options, option, value);
    return understood;
}

static bool set_own(parser *p, int number)
{
    size_t size = strlen(p->value) + 1;
    if (size > (size_t)p->width)
        return refuse_value(p, "is too long", "");
    if (p->own_values)
        memcpy(p->own_values + (size_t)number * (size_t)p->width, p->value, size);
    return true;
}

/* The name of an option: those of the table, then the caller's own. NULL past the last. */
static const char *known_name(const parser *p, int number, size_t *length)
{
    const char *name = p->own_names + strspn(p->own_names, " ");
    if (number < hsqpf_option_count)
        name = hsqpf_option_table[number].name;
    for (int k = hsqpf_option_count; k < number; k++) {
        name += strcspn(name, " ");
        name += strspn(name, " ");
    }
    *length = strcspn(name, " ");
    return *length > 0 ? name : NULL;
}

static bool refuse_name(parser *p)
{
    const char *name, *nearest = "";
    size_t length, nearest_length = 0;
    int least = INT_MAX;
    for (int k = 0; (name = known_name(p, k, &length)); k++) {
        int distance = hsqpf_word_distance(p->name, name, length);
        if (distance < least) {
            least = distance;
            nearest = name;
            nearest_length = length;
        }
    }
    (void)snprintf(p->fault, sizeof p->fault, "unknown option \"%.60s\"; the nearest is %.*s",
                   p->name, (int)nearest_length, nearest);
    return false;
}

/* Gives the option p->name the value p->value. */
static bool set(parser *p)
{
    const char *name;
    size_t length;
    int number = 0;
    while ((name = known_name(p, number, &length)) && !hsqpf_spells(p->name, name, length))
        number++;
    if (!name)
        return refuse_name(p);
    if (!p->value[0]) {
        (void)snprintf(p->fault, sizeof p->fault, "option %.60s has no value", p->name);
        return false;
    }
    return number < hsqpf_option_count ? set_known(p, &hsqpf_option_table[number])
                                       : set_own(p, number - hsqpf_option_count);
}

static bool parse(parser *p, hsqpf_scanner *scanner)
{
    while (hsqpf_find_word(scanner)) {
        const char *fault = hsqpf_scan_name(scanner, p->name);
        if (!fault)
            fault = hsqpf_scan_value(scanner, p->value);
        if (fault)
            return refuse(p, fault);
        if (!set(p))
            return false;
    }
    return true;
}

static int bad_input(hsqpf_solver *s, const char *fault)
{
    if (s)
        (void)snprintf(s->message, sizeof s->message, "%s", fault);
    return HSQPF_BAD_INPUT;
}

int hsqpf_read_mixed_options(hsqpf_solver *s, const char *text, int64_t size, const char *names,
                             char *values, int width)
{
    if (!s || size < 0 || (!text && size > 0))
        return bad_input(s, "the text of the options is NULL, or its size is negative");
    if (names && (!values || width < 1))
        return bad_input(s, "the caller's own options have no room for their values");
    parser p = {.options = s->options, .own_names = names ? names : "", .width = width};
    hsqpf_scanner scanner = hsqpf_scan(text, size);
    if (!parse(&p, &scanner)) {
        if (scanner.line == 1 && size > 0 && !memchr(text, '\n', (size_t)size))
            return bad_input(s, p.fault);
        (void)snprintf(s->message, sizeof s->message, "line %" PRId64 ": %s", scanner.line,
                       p.fault);
        return HSQPF_BAD_INPUT;
    }
    /* Nothing is written until all of the text is known to be good. */
    p.own_values = values;
    scanner = hsqpf_scan(text, size);
    parse(&p, &scanner);
    s->options = p.options;
    return 0;
}

int hsqpf_read_options(hsqpf_solver *s, const char *text, int64_t size)
{
    return hsqpf_read_mixed_options(s, text, size, NULL, NULL, 0);
}

int hsqpf_set_option(hsqpf_solver *s, const char *name, const char *value)
{
    if (!s || !name || !value)
        return bad_input(s, "the option's name or value is NULL");
    parser p = {.options = s->options, .own_names = ""};
    hsqpf_scanner names = hsqpf_scan(name, (int64_t)strlen(name));
    hsqpf_scanner values = hsqpf_scan(value, (int64_t)strlen(value));
    hsqpf_find_word(&names);
    const char *fault = hsqpf_scan_name(&names, p.name);
    if (!fault)
        fault = hsqpf_scan_value(&values, p.value);
    if (fault)
        return bad_input(s, fault);
    /* More words than one: keep them all, for the refusal to quote. */
    if (hsqpf_find_word(&names))
        (void)snprintf(p.name, sizeof p.name, "%s", name);
    if (hsqpf_find_word(&values))
        (void)snprintf(p.value, sizeof p.value, "%s", value);
    if (!set(&p))
        return bad_input(s, p.fault);
    s->options = p.options;
    return 0;
}
