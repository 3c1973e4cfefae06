/* The time and memory that a program has used. */
#ifndef EXAMPLES_USAGE_H
#define EXAMPLES_USAGE_H

#include <sys/resource.h>
#include <time.h>

/* Wall-clock seconds, from an arbitrary origin. */
static inline double usage_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The largest resident size of this process so far, in units of 2^20 bytes. */
static inline double usage_peak_mb(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss / (1024 * 1024);
#else
    return (double)usage.ru_maxrss / 1024;
#endif
}

#endif
