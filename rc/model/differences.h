/* First derivatives from values alone. differences.c groups the variables, differences_stencil.c
 * differences one group, and differences_tuning.c chooses the steps by experiment. */
#ifndef HSQPF_MODEL_DIFFERENCES_H
#define HSQPF_MODEL_DIFFERENCES_H

#include "model/colouring.h"
#include "model/gate.h"

enum { HSQPF_STEP_LEVELS = 5 };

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
    bool central;          /* set by the iteration when forward differences run out of accuracy */
    double *errors, error; /* n: estimates for the Lagrangian's gradient; and the largest */

    bool has_constants;   /* the derivatives by linear variables are known */
    unsigned char *state; /* n: what is known of each variable */
    int colour;
    int next, width; /* the next group: up to `width` waiting members, from member[next] on */
    int size, *group;
    double *x; /* n: the iterate, but for the group */
    hsqpf_stencil stencil;
    hsqpf_colouring colouring; /* made on demand */

    /* The choice of steps by experiment. */
    hsqpf_frame tuning;
    bool tuned, improved; /* ever; and whether the latest experiment cut the error severalfold */
    double *stretch, *measured; /* n: each step over the usual one, and its error, once tuned */
    double trial_stretch;       /* of all the steps, during the experiment */
    double *slopes;             /* n at each level */
} hsqpf_differences;

/* Fills model->g and the values of model->jacobian at the iterate. Returns
 * HSQPF_DERIVATIVE_FAILED if the values fail on both sides of it. The derivatives by a fixed
 * variable are left as zeros, since its bounds allow no step. */
hsqpf_status hsqpf_difference(hsqpf_model *model);

/* Takes one sample of the present group, or two for central differences. A group of several gives
 * up at the first failure or change in f, with no samples. */
hsqpf_status hsqpf_sample_group(hsqpf_model *model);

/* From those samples: the derivatives by variable j, and their error. Returns whether f changed. */
bool hsqpf_store_column(hsqpf_model *model, int j);

/* Chooses each variable's step anew, for the price of five central differences, and takes them. */
hsqpf_status hsqpf_tune_differences(hsqpf_model *model);

/* Follows a change in the unit of f. */
void hsqpf_differences_scale(hsqpf_model *model, double factor);

/* At the start of each solve: forgets what was learnt of the model. */
void hsqpf_differences_reset(hsqpf_model *model);

void hsqpf_differences_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
