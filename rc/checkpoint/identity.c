/* Whether a checkpoint belongs to the problem and the options in hand. */
#include <float.h>
#include <inttypes.h>
#include <string.h>

#include "checkpoint/format.h"
#include "messages.h"
#include "text/describe.h"

static const char *const count_names[] = {"n",      "m",          "jac_nonzeros", "hess_nonzeros",
                                          "offset", "index_base", "tag"};
enum { COUNTS = sizeof count_names / sizeof *count_names };

/* The members of that name, in a solver or a model. */
#define COUNTS_OF(p, tag)                                                                          \
    {                                                                                              \
        (p)->n, (p)->m, (p)->jac_nonzeros, (p)->hess_nonzeros, (p)->offset, (p)->index_base, tag   \
    }

void hsqpf_write_problem(hsqpf_writer *writer, const hsqpf_model *model, int64_t tag)
{
    hsqpf_fields *fields = &writer->fields;
    int64_t counts[COUNTS] = COUNTS_OF(model, tag);
    for (int k = 0; k < COUNTS; k++)
        hsqpf_transfer(fields, count_names[k], HSQPF_INT64, &counts[k], 1);
    hsqpf_transfer(fields, "unit", HSQPF_REAL, model->unit, model->n + model->m);
    hsqpf_transfer(fields, "lower", HSQPF_REAL, model->lower, model->n + model->m);
    hsqpf_transfer(fields, "upper", HSQPF_REAL, model->upper, model->n + model->m);
}

static bool find(hsqpf_span section, const char *name, hsqpf_type type, int64_t count,
                 hsqpf_record *record, char *message)
{
    return (hsqpf_find_record(section, name, record) && record->type == type &&
            record->count == count) ||
           REFUSE(message, "it is corrupt: the record \"%s\" is missing or malformed", name);
}

static bool counts_match(hsqpf_span section, const hsqpf_solver *s, char *message)
{
    const int64_t counts[COUNTS] = COUNTS_OF(s, s->tag);
    for (int k = 0; k < COUNTS; k++) {
        hsqpf_record record;
        if (!find(section, count_names[k], HSQPF_INT64, 1, &record, message))
            return false;
        const int64_t saved = (int64_t)hsqpf_number_at(record.data, sizeof saved);
        if (saved != counts[k])
            return REFUSE(message,
                          "it is from another problem, with %s = %" PRId64 " and not %" PRId64,
                          count_names[k], saved, counts[k]);
    }
    return true;
}

static bool bounds_match(hsqpf_span section, const hsqpf_solver *s, const char *name,
                         const double *bounds, char *message)
{
    hsqpf_record units, record;
    if (!find(section, "unit", HSQPF_REAL, s->n + s->m, &units, message) ||
        !find(section, name, HSQPF_REAL, s->n + s->m, &record, message))
        return false;
    for (int k = 0; k < s->n + s->m; k++) {
        const double unit = hsqpf_real_at(&units, k), saved = hsqpf_real_at(&record, k);
        if (fabs(bounds[k]) >= HSQPF_INFINITY ? !isinf(saved) : bounds[k] / unit != saved)
            return REFUSE(message, "it is from another problem, with %s[%d] = %.17g and not %.17g",
                          name, k + s->index_base, saved * unit, bounds[k]);
    }
    return true;
}

bool hsqpf_problem_matches(hsqpf_span section, const hsqpf_call *call, char *message)
{
    return counts_match(section, call->s, message) &&
           bounds_match(section, call->s, "lower", call->lower, message) &&
           bounds_match(section, call->s, "upper", call->upper, message);
}

/* An option's record holds its value and its default, so that one that is left at its default
 * still matches in a release with another. */
enum { VALUE, DEFAULT, OPTION_LENGTH };

void hsqpf_write_options(hsqpf_writer *writer, const hsqpf_options *options)
{
    for (int k = 0; k < hsqpf_option_count; k++) {
        const hsqpf_option *option = &hsqpf_option_table[k];
        double pair[] = {hsqpf_option_get(options, option), hsqpf_option_default(options, option)};
        hsqpf_transfer(&writer->fields, option->name, HSQPF_REAL, pair, OPTION_LENGTH);
    }
}

/* These say when a solve ends and what happens around it, but not what its steps are. */
static bool may_change(const hsqpf_option *option)
{
    static const char *const names[] = {"max_iter", "max_evals", "max_time", "keep", "revisit"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcmp(option->name, names[k]) == 0)
            return true;
    return false;
}

bool hsqpf_options_match(hsqpf_span section, const hsqpf_options *options, char *message)
{
    for (int k = 0; k < hsqpf_option_count; k++) {
        const hsqpf_option *option = &hsqpf_option_table[k];
        hsqpf_record record;
        if (may_change(option) || !hsqpf_find_record(section, option->name, &record))
            continue; /* a missing one is newer than the checkpoint */
        if (record.type != HSQPF_REAL || record.count != OPTION_LENGTH)
            return REFUSE(message, "it is corrupt: the option %s is malformed", option->name);
        const double now = hsqpf_option_get(options, option), saved = hsqpf_real_at(&record, VALUE);
        const bool both_default = now == hsqpf_option_default(options, option) &&
                                  saved == hsqpf_real_at(&record, DEFAULT);
        char saved_text[HSQPF_VALUE_SIZE], text[HSQPF_VALUE_SIZE];
        if (now != saved && !both_default)
            return REFUSE(message, "it was saved with %s=%s, not %s, and only limits may change",
                          option->name, hsqpf_spell_value(option, saved, DBL_DIG, saved_text),
                          hsqpf_spell_value(option, now, DBL_DIG, text));
    }
    return true;
}
