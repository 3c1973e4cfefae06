/* The table of options: the one place that gives each its name, default, range and meaning. */
#ifndef HSQPF_OPTIONS_H
#define HSQPF_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "hsqpf.h"

typedef enum {
    HSQPF_OPTION_CHOICE, /* an int: one of `choices` */
    HSQPF_OPTION_SWITCH, /* an int: HSQPF_YES or HSQPF_NO */
    HSQPF_OPTION_INT,
    HSQPF_OPTION_INT64,
    HSQPF_OPTION_REAL
} hsqpf_option_type;

typedef struct {
    const char *name;
    int value;
} hsqpf_choice;

typedef struct {
    const char *name;
    size_t offset; /* in hsqpf_options */
    hsqpf_option_type type;
    double usual, paper;         /* the default under each preset; a switch's is 0 or 1 */
    double least, most;          /* a number's range, with both ends */
    const hsqpf_choice *choices; /* ends with a NULL name */
    const char *description;
} hsqpf_option;

extern const hsqpf_option hsqpf_option_table[];
extern const int hsqpf_option_count;

/* An option's field, whatever its type, as it stands in the struct. */
double hsqpf_option_get(const hsqpf_options *options, const hsqpf_option *option);
void hsqpf_option_put(hsqpf_options *options, const hsqpf_option *option, double value);

/* Its default, as the solver reads it, under the preset of these options. */
double hsqpf_option_default(const hsqpf_options *options, const hsqpf_option *option);

/* Checks the caller's options, and fills in defaults, true zeros, and switches as 0 or 1. Returns
 * false with a message of up to HSQPF_MESSAGE_SIZE bytes. */
bool hsqpf_resolve_options(const hsqpf_options *given, hsqpf_options *resolved, char *message);

#endif
