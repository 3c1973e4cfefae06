/* The noise in the caller's values: as stated, or as measured where that is more. */
#ifndef HSQPF_MODEL_NOISE_H
#define HSQPF_MODEL_NOISE_H

#include "model/gate.h"

typedef struct {
    hsqpf_frame frame;
    double f, c; /* bounds, relative to the larger of 1 and the value in the caller's units */
    bool louder; /* the latest measurement raised one of them severalfold */

    bool has_room;          /* for a measurement: most solves make none */
    double *x;              /* n */
    double *table;          /* the values of (c, f) at each point */
    double *values;         /* m + 1 */
    double moves, found[3]; /* operands of reductions */
} hsqpf_noise;

/* At the start of each solve. */
void hsqpf_noise_reset(hsqpf_model *model);

/* Measures the noise next to the iterate, from three to seven values. */
hsqpf_status hsqpf_measure_noise(hsqpf_model *model);

void hsqpf_noise_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
