/* Where a variable or a row stands in an active-set method's working set. */
#ifndef HSQPF_QP_WORKING_SET_H
#define HSQPF_QP_WORKING_SET_H

#include <stdbool.h>

/* A place has the sign of its multiplier, though an equality's may have either. Only an elastic row
 * can be beyond a bound, where its multiplier is -1 or 1. */
enum {
    HSQPF_BELOW = -2,
    HSQPF_AT_LOWER = -1,
    HSQPF_INSIDE = 0,
    HSQPF_AT_UPPER = 1,
    HSQPF_ABOVE = 2
};

static inline bool hsqpf_is_on_bound(int place)
{
    return place == HSQPF_AT_LOWER || place == HSQPF_AT_UPPER;
}

#endif
