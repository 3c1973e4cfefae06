/* Vectors on one rank. Plain loops: they are inlined for tiny problems and vectorised for large. */
#ifndef HSQPF_LINALG_VECTOR_H
#define HSQPF_LINALG_VECTOR_H

#include <math.h>
#include <stdint.h>

/* Unlike fmin() and fmax(), these compile to one instruction. Neither argument may be NaN. */
static inline double hsqpf_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double hsqpf_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double hsqpf_clip(double value, double lower, double upper)
{
    return hsqpf_min(hsqpf_max(value, lower), upper);
}

/* The distance from value to [lower, upper]. */
static inline double hsqpf_excess(double value, double lower, double upper)
{
    return hsqpf_max(0, hsqpf_max(lower - value, value - upper));
}

static inline void hsqpf_fill(int64_t n, double value, double *x)
{
    for (int64_t k = 0; k < n; k++)
        x[k] = value;
}

static inline void hsqpf_copy(int64_t n, const double *from, double *to)
{
    for (int64_t k = 0; k < n; k++)
        to[k] = from[k];
}

static inline void hsqpf_scale(int64_t n, double a, double *x)
{
    for (int64_t k = 0; k < n; k++)
        x[k] *= a;
}

/* y += a x. Four entries are read before any is written, which lets -O2 use vector instructions. */
static inline void hsqpf_axpy(int64_t n, double a, const double *x, double *y)
{
    int64_t k = 0;
    for (; k + 4 <= n; k += 4) {
        const double y0 = y[k] + a * x[k], y1 = y[k + 1] + a * x[k + 1];
        const double y2 = y[k + 2] + a * x[k + 2], y3 = y[k + 3] + a * x[k + 3];
        y[k] = y0;
        y[k + 1] = y1;
        y[k + 2] = y2;
        y[k + 3] = y3;
    }
    for (; k < n; k++)
        y[k] += a * x[k];
}

/* Four partial sums, so that the additions overlap. */
static inline double hsqpf_dot(int64_t n, const double *x, const double *y)
{
    double sum[4] = {0};
    int64_t k = 0;
    for (; k + 4 <= n; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sum[lane] += x[k + lane] * y[k + lane];
    for (; k < n; k++)
        sum[0] += x[k] * y[k];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

static inline double hsqpf_norm_max(int64_t n, const double *x)
{
    double norm = 0;
    for (int64_t k = 0; k < n; k++)
        norm = hsqpf_max(norm, fabs(x[k]));
    return norm;
}

/* A sign that looks random but depends on the position and the round alone (SplitMix64's mixer). */
static inline double hsqpf_random_sign(int64_t position, int round)
{
    uint64_t z = ((uint64_t)position + 1) * 0x9e3779b97f4a7c15U + ((uint64_t)round << 40U);
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z >> 63U ? 1 : -1;
}

#endif
