/* What the checker tests: a map F, and the matrix A that the caller gives as its derivative.
 *
 *     order 1:   F = (c, f),                 A = (J; g'),   m + 1 rows
 *     order 2:   F = sigma g + J'y,          A = H,         n rows */
#ifndef HSQPF_MODEL_CHECKER_PROBE_H
#define HSQPF_MODEL_CHECKER_PROBE_H

#include "model/checker_slope.h"
#include "model/gate.h"

typedef struct {
    hsqpf_frame start, product, sample, evaluation, homing;
    int order, rows;
    double ranks;
    double *origin, *base; /* n, rows: the point of the check, and F there */
    bool away;             /* the iterate is some other point */
    double *x;             /* n: the latest sample's point */
    double flag;           /* an operand of reductions */

    /* The present line: F(origin + step d) - F(origin) at each level that was sampled. */
    int level, taken;
    bool sampled[HSQPF_LEVELS];
    double *change; /* rows at each level */
} hsqpf_probe;

/* Turns to this order, at the iterate. Order 2 takes model->sigma and model->y as they stand. */
hsqpf_status hsqpf_probe_start(hsqpf_model *model, int order);

/* v = A u and v = A'u at the origin. With `assembled`, A is the matrix made from products. */
hsqpf_status hsqpf_probe_times(hsqpf_model *model, bool assembled, const double *u, double *v);
hsqpf_status hsqpf_probe_transpose_times(hsqpf_model *model, const double *u, double *v);

/* Begins a line at a level; and samples the next level of the line along d, if F can be had. */
void hsqpf_probe_new_line(hsqpf_probe *probe, int level);
hsqpf_status hsqpf_probe_sample(hsqpf_model *model, const double *d);

/* Makes the origin the iterate again, with its first derivatives. */
hsqpf_status hsqpf_probe_go_home(hsqpf_model *model);

/* The weight of row i in a sum over all ranks, the least error in its value, and its unit. */
double hsqpf_probe_share(const hsqpf_model *model, int i);
double hsqpf_probe_noise(const hsqpf_model *model, int i);
double hsqpf_probe_unit(const hsqpf_model *model, int i);

/* This rank's share of u'v, for vectors like F. */
double hsqpf_probe_dot(const hsqpf_model *model, const double *u, const double *v);

/* The present line's verdict on a slope of row i. */
hsqpf_slope hsqpf_probe_slope(const hsqpf_model *model, int i, double given);

static inline double *hsqpf_probe_change(const hsqpf_probe *probe, int level)
{
    return probe->change + (int64_t)level * probe->rows;
}

/* `rows` is the most that either order has. */
void hsqpf_probe_fields(hsqpf_fields *fields, hsqpf_probe *probe, int n, int64_t rows);

#endif
