/* Secant methods. Each learns from pairs (s, q), where a step s changed a gradient by q, and makes
 * its matrix B satisfy B s = q. Both vectors are zero on the linear variables, and so is B. */
#ifndef HSQPF_MODEL_SECANT_H
#define HSQPF_MODEL_SECANT_H

#include "linalg/matrix.h"
#include "model/gate.h"

/* The curvature that a method may start from or keep on its diagonal. B must stay bounded. */
#define HSQPF_LEAST_CURVATURE 1e-8
#define HSQPF_GREATEST_CURVATURE 1e20

/* The top of the range of options.memory. Each pair adds 2 to the rank of the low-rank part. */
enum { HSQPF_MOST_PAIRS = 30, HSQPF_MOST_RANK = 2 * HSQPF_MOST_PAIRS };

/* Full matrices, with the pattern of model->hessian. */
typedef struct {
    int count; /* of the pairs that they have learnt from */
    double *bfgs, *sr1;
} hsqpf_full_secant;

/* Limited memory. */
typedef struct {
    int capacity, count, oldest; /* of a ring of pairs */
    double *steps, *changes;     /* n for each pair */
    double *diagonal;            /* n: the matrix that the pairs update */
} hsqpf_limited_secant;

/* The work in hand, of whichever method. */
typedef struct {
    int resume, k;
    double sums[HSQPF_MOST_RANK + 3]; /* see secant_limited.c */
    double *product;                  /* n: B s */
    double *square;                   /* n*n scratch, or NULL where n is too large for one */
} hsqpf_secant_frame;

/* Powell's damping: moves q towards B s until s'q is positive enough for BFGS. Returns s'q. */
double hsqpf_damp(int n, double sbs, const double *bs, double sq, double *q);

/* Sets a matrix with the pattern of `h` to a multiple of I on the nonlinear variables. */
void hsqpf_set_identity(const hsqpf_matrix *h, double scale, double *values);

/* An update may overwrite q. The others write B, which must have a pair, into the model. */
void hsqpf_update_full(hsqpf_model *model, hsqpf_full_secant *secant, const double *s, double *q);
void hsqpf_write_full(hsqpf_model *model, const hsqpf_full_secant *secant);
hsqpf_status hsqpf_update_limited(hsqpf_model *model, hsqpf_limited_secant *secant, const double *s,
                                  double *q);
hsqpf_status hsqpf_write_limited(hsqpf_model *model, const hsqpf_limited_secant *secant);

#endif
