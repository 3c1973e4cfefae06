/* Matrices from the caller's products, as few of them as the patterns allow. */
#ifndef HSQPF_MODEL_ASSEMBLY_H
#define HSQPF_MODEL_ASSEMBLY_H

#include "model/gate.h"

typedef struct {
    int resume;
} hsqpf_assembly;

/* Fill the values of model->jacobian and model->hessian, on the patterns that they have: the
 * caller's, or full ones. With jacobian=adjoint only J'u is asked for. */
hsqpf_status hsqpf_assemble_jacobian(hsqpf_model *model);
hsqpf_status hsqpf_assemble_hessian(hsqpf_model *model);

void hsqpf_assembly_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
