/* Options in words. */
#ifndef HSQPF_TEXT_DESCRIBE_H
#define HSQPF_TEXT_DESCRIBE_H

#include "options.h"

enum { HSQPF_VALUE_SIZE = 32, HSQPF_RANGE_SIZE = 128 };

/* A resolved value as a user would write it. A number goes into the HSQPF_VALUE_SIZE bytes at
 * `text`. */
const char *hsqpf_spell_value(const hsqpf_option *option, double value, int digits, char *text);

/* The values that an option takes, in words, into HSQPF_RANGE_SIZE bytes. */
void hsqpf_describe_range(const hsqpf_option *option, char *range);

#endif
