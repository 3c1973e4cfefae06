#include "sqp/filter.h"

void hsqpf_filter_reset(hsqpf_filter *filter, double ceiling, double margin)
{
    filter->count = 0;
    filter->ceiling = ceiling;
    filter->margin = margin;
}

void hsqpf_filter_clear(hsqpf_filter *filter)
{
    filter->count = 0;
}

static hsqpf_pair entry_at(const hsqpf_filter *filter, int k)
{
    return (hsqpf_pair){filter->violation[k], filter->f[k]};
}

static void put(hsqpf_filter *filter, int k, hsqpf_pair pair)
{
    filter->violation[k] = pair.violation;
    filter->f[k] = pair.f;
}

/* The level of f at which an entry's envelope lies. */
static double level(const hsqpf_filter *filter, hsqpf_pair entry)
{
    return entry.f - filter->margin * entry.violation;
}

bool hsqpf_filter_improves(const hsqpf_filter *filter, hsqpf_pair trial, hsqpf_pair entry,
                           double allowance)
{
    return trial.violation < (1 - filter->margin) * entry.violation ||
           trial.f < level(filter, entry) + allowance;
}

bool hsqpf_filter_accepts(const hsqpf_filter *filter, hsqpf_pair trial, double allowance)
{
    for (int k = 0; k < filter->count; k++)
        if (!hsqpf_filter_improves(filter, trial, entry_at(filter, k), allowance))
            return false;
    return trial.violation < filter->ceiling;
}

void hsqpf_filter_add(hsqpf_filter *filter, hsqpf_pair pair)
{
    int kept = 0, worst = 0;
    for (int k = 0; k < filter->count; k++) {
        const hsqpf_pair entry = entry_at(filter, k);
        if (entry.violation >= pair.violation && level(filter, entry) >= level(filter, pair))
            continue;
        put(filter, kept, entry);
        if (entry.violation > filter->violation[worst])
            worst = kept;
        kept++;
    }
    filter->count = kept;
    if (kept < HSQPF_FILTER_SIZE) {
        put(filter, filter->count++, pair);
        return;
    }
    double dropped = pair.violation;
    if (dropped < filter->violation[worst]) {
        dropped = filter->violation[worst];
        put(filter, worst, pair);
    }
    if ((1 - filter->margin) * dropped < filter->ceiling)
        filter->ceiling = (1 - filter->margin) * dropped;
}

void hsqpf_filter_fields(hsqpf_fields *fields, hsqpf_filter *filter)
{
    FIELD(fields, filter, count);
    INLINE_ARRAY(fields, filter, violation);
    INLINE_ARRAY(fields, filter, f);
    FIELD(fields, filter, ceiling);
    FIELD(fields, filter, margin);
}
