#ifndef HSQPF_BASE_CLOCK_H
#define HSQPF_BASE_CLOCK_H

#include <time.h>

/* Wall-clock seconds from an arbitrary origin. */
static inline double hsqpf_clock(void)
{
    struct timespec now = {0};
#ifdef CLOCK_MONOTONIC
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
#else
    (void)timespec_get(&now, TIME_UTC);
#endif
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
