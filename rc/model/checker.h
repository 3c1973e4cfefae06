/* The derivative checker. */
#ifndef HSQPF_MODEL_CHECKER_H
#define HSQPF_MODEL_CHECKER_H

#include "model/gate.h"

typedef struct {
    int resume;
} hsqpf_checker;

/* Tests the caller's derivatives at the first iterate, whose values and first derivatives the
 * model holds. Leaves them there, with the caller back at the iterate; or returns
 * HSQPF_WRONG_DERIVATIVES with the entry named in model->note and model->info. */
hsqpf_status hsqpf_check_derivatives(hsqpf_model *model);

void hsqpf_checker_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
