/* The filter of section 2.1: pairs (theta, f) that a new iterate must improve on. */
#ifndef HSQPF_SQP_FILTER_H
#define HSQPF_SQP_FILTER_H

#include "base/fields.h"

enum { HSQPF_FILTER_SIZE = 100 };

typedef struct {
    double violation, f;
} hsqpf_pair;

typedef struct {
    int count;
    double violation[HSQPF_FILTER_SIZE], f[HSQPF_FILTER_SIZE];
    double ceiling; /* no acceptable point has this much violation */
    double margin;  /* gamma_theta */
} hsqpf_filter;

void hsqpf_filter_reset(hsqpf_filter *filter, double ceiling, double margin);

/* Drops the entries, and keeps the ceiling. */
void hsqpf_filter_clear(hsqpf_filter *filter);

/* (2.3) for one entry, and for all. f may be too high by `allowance`. */
bool hsqpf_filter_improves(const hsqpf_filter *filter, hsqpf_pair trial, hsqpf_pair entry,
                           double allowance);
bool hsqpf_filter_accepts(const hsqpf_filter *filter, hsqpf_pair trial, double allowance);

/* Adds a pair and drops those that it makes needless. A full filter trades its most infeasible
 * entry for a lower ceiling, which admits nothing that the entry barred. */
void hsqpf_filter_add(hsqpf_filter *filter, hsqpf_pair pair);

void hsqpf_filter_fields(hsqpf_fields *fields, hsqpf_filter *filter);

#endif
