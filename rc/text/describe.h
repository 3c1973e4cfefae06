#ifndef HSQPF_TEXT_DESCRIBE_H
#define HSQPF_TEXT_DESCRIBE_H

#include "options.h"

enum { HSQPF_RANGE_SIZE = 128 };

/* The values that an option takes, in words, into HSQPF_RANGE_SIZE bytes. */
void hsqpf_describe_range(const hsqpf_option *option, char *range);

#endif
