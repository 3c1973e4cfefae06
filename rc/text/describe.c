/* The lines that a caller may print: options, and the log of the iterations. */
#include "text/describe.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Of a default: enough for each in the table. */
enum { DEFAULT_DIGITS = 6 };

/* A size that snprintf() can be trusted with. */
static size_t room(const char *line, int size)
{
    return line && size > 0 ? (size_t)size : 0;
}

const char *hsqpf_spell_value(const hsqpf_option *option, double value, int digits, char *text)
{
    if (option->type == HSQPF_OPTION_SWITCH)
        return value != 0 ? "yes" : "no";
    for (const hsqpf_choice *choice = option->choices; choice && choice->name; choice++)
        if (choice->value == value)
            return choice->name;
    (void)snprintf(text, HSQPF_VALUE_SIZE, "%.*g", digits, value);
    return text;
}

void hsqpf_describe_range(const hsqpf_option *option, char *range)
{
    range[0] = '\0';
    if (option->type == HSQPF_OPTION_SWITCH)
        (void)snprintf(range, HSQPF_RANGE_SIZE, "yes, no");
    else if (option->type != HSQPF_OPTION_CHOICE)
        (void)snprintf(range, HSQPF_RANGE_SIZE, "%g to %g", option->least, option->most);
    for (const hsqpf_choice *choice = option->choices; choice && choice->name; choice++) {
        size_t used = strlen(range);
        (void)snprintf(range + used, HSQPF_RANGE_SIZE - used, "%s%s", used ? ", " : "",
                       choice->name);
    }
}

int hsqpf_describe_option(int number, char *line, int size)
{
    if (number < 0 || number >= hsqpf_option_count)
        return snprintf(line, room(line, size), "%s", "");
    const hsqpf_option *option = &hsqpf_option_table[number];
    char range[HSQPF_RANGE_SIZE], usual_text[HSQPF_VALUE_SIZE], paper_text[HSQPF_VALUE_SIZE];
    hsqpf_describe_range(option, range);
    const char *usual = hsqpf_spell_value(option, option->usual, DEFAULT_DIGITS, usual_text);
    const char *paper = hsqpf_spell_value(option, option->paper, DEFAULT_DIGITS, paper_text);
    bool differ = option->paper != option->usual;
    return snprintf(line, room(line, size), "%-19s %s [%s; default %s%s%s]", option->name,
                    option->description, range, usual, differ ? "; paper " : "",
                    differ ? paper : "");
}

int hsqpf_log_header(char *line, int size)
{
    return snprintf(line, room(line, size), "%5s %6s %16s %9s %9s %9s %9s  %s", "iter", "values",
                    "objective", "violation", "error", "radius", "length", "step");
}

static const char *step_name(int step)
{
    switch (step) {
    case HSQPF_STEP_ALTERNATIVE:
        return "alternative";
    case HSQPF_STEP_COMPOSITE:
        return "composite";
    case HSQPF_STEP_RESTORATION:
        return "restoration";
    case HSQPF_STEP_CURVATURE:
        return "curvature";
    default:
        return "-";
    }
}

int hsqpf_log_line(const hsqpf_solver *s, char *line, int size)
{
    if (!s)
        return snprintf(line, room(line, size), "%s", "");
    const hsqpf_info *info = &s->info;
    char error[HSQPF_VALUE_SIZE] = "-"; /* restoration has no multipliers to measure it with */
    if (isfinite(info->error))
        (void)snprintf(error, sizeof error, "%.2e", info->error);
    return snprintf(line, room(line, size),
                    "%5" PRId64 " %6" PRId64 " %16.9e %9.2e %9s %9.2e %9.2e  %s", info->iterations,
                    info->values, info->objective, info->violation, error, info->radius,
                    info->step_length, step_name(info->step));
}
