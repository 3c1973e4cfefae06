/* First derivatives from values alone. */
#ifndef HSQPF_MODEL_DIFFERENCES_H
#define HSQPF_MODEL_DIFFERENCES_H

#include "model/colouring.h"
#include "model/gate.h"

/* Values near the iterate, where a group of variables has moved. */
typedef struct {
    int attempt; /* which says how far each has moved */
    double f, *c;
} hsqpf_sample;

/* The samples of one group. */
typedef struct {
    int resume;
    int attempt, taken;
    hsqpf_sample sample[2];
} hsqpf_stencil;

typedef struct {
    int resume;
    bool central; /* set by the iteration when forward differences run out of accuracy */
    double error; /* an estimate of the largest error in the Lagrangian's gradient */

    bool has_constants;   /* the derivatives by linear variables are known */
    unsigned char *state; /* n: what is known of each variable */
    int colour;
    int next, width; /* the next group: up to `width` waiting members, from member[next] on */
    int size, *group;
    double *x; /* n: the iterate, but for the group */
    hsqpf_stencil stencil;
    hsqpf_colouring colouring; /* made on demand */
} hsqpf_differences;

/* Fills model->g and the values of model->jacobian at the iterate. Returns
 * HSQPF_DERIVATIVE_FAILED if the values fail on both sides of it. The derivatives by a fixed
 * variable are left as zeros, since its bounds allow no step. */
hsqpf_status hsqpf_difference(hsqpf_model *model);

/* At the start of each solve: forgets what was learnt of the model. */
void hsqpf_differences_reset(hsqpf_model *model);

void hsqpf_differences_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
