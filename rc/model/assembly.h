/* Matrices from the caller's products, as few of them as the patterns allow. */
#ifndef HSQPF_MODEL_ASSEMBLY_H
#define HSQPF_MODEL_ASSEMBLY_H

#include "model/colouring.h"
#include "model/gate.h"

typedef struct {
    int resume;
    int colour;           /* of the product that is out */
    bool has_constants;   /* model->jacobian holds the entries of linear rows and variables */
    double *seed, *image; /* u and v of a product */

    /* Made on demand. J is covered by `columns` and `rows` together. */
    bool covers_jacobian;
    hsqpf_colouring columns, rows, stars;
} hsqpf_assembly;

/* Fill the values of model->jacobian and model->hessian, on the patterns that they have: the
 * caller's, or full ones. With jacobian=adjoint only J'u is asked for. The Hessian's entries for
 * linear and for fixed variables are zero. */
hsqpf_status hsqpf_assemble_jacobian(hsqpf_model *model);
hsqpf_status hsqpf_assemble_hessian(hsqpf_model *model);

/* At the start of each solve, and when a pattern changes: forgets what was learnt of the model. */
void hsqpf_assembly_reset(hsqpf_model *model);

void hsqpf_assembly_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
