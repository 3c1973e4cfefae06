/* First derivatives from values alone. */
#ifndef HSQPF_MODEL_DIFFERENCES_H
#define HSQPF_MODEL_DIFFERENCES_H

#include "model/gate.h"

typedef struct {
    int resume;
    bool central; /* set by the iteration when forward differences run out of accuracy */
    double error; /* an estimate of the largest error in the Lagrangian's gradient */
} hsqpf_differences;

/* Fills model->g and the values of model->jacobian at the iterate. Returns
 * HSQPF_DERIVATIVE_FAILED if the values fail on both sides of it. */
hsqpf_status hsqpf_difference(hsqpf_model *model);

void hsqpf_differences_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
