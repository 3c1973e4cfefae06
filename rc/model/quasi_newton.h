/* A Hessian from first derivatives. */
#ifndef HSQPF_MODEL_QUASI_NEWTON_H
#define HSQPF_MODEL_QUASI_NEWTON_H

#include "model/secant.h"

typedef struct {
    int resume;
    bool limited;
    hsqpf_full_secant full[2]; /* for restoration, and for the Lagrangian */
    hsqpf_limited_secant pairs[2];
    double *step; /* n: s, on the nonlinear variables */
    hsqpf_secant_frame frame;
} hsqpf_quasi_newton;

/* Once, when the structure is known: gives model->hessian its pattern and model->low_rank its
 * capacity. Returns false for lack of memory. */
bool hsqpf_quasi_newton_prepare(hsqpf_model *model);

/* Learns from an accepted step s and the change q that it made in the gradient of sigma f + y'c.
 * Restoration, where sigma is 0, has an approximation of its own. Limited memory damps q against
 * the Hessian that the model holds. q may be overwritten. */
hsqpf_status hsqpf_quasi_newton_update(hsqpf_model *model, double sigma, const double *s,
                                       double *q);

/* Writes the approximation for model->sigma into model->hessian and model->low_rank. The nonzeros
 * of model->y, and the bounds that the iterate is on, tell which constraints are active. */
hsqpf_status hsqpf_quasi_newton_hessian(hsqpf_model *model);

/* Forgets what was learnt for this sigma. Returns false if there was nothing to forget. */
bool hsqpf_quasi_newton_reset(hsqpf_model *model, double sigma);

void hsqpf_quasi_newton_fields(hsqpf_fields *fields, hsqpf_model *model);

/* The fields that define the Lagrangian's approximation, and from which a solve can go on. */
void hsqpf_quasi_newton_lasting_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
