/* Shapes the steps of an engine that solves its subproblem exactly, box and all. */
#ifndef HSQPF_QP_DAMPING_H
#define HSQPF_QP_DAMPING_H

#include "qp/qp.h"

typedef struct {
    double shift;   /* of the latest step, which its correction shares */
    double *vector; /* n+m */
} hsqpf_damping;

/* In place of methods->solve(), which must never wait. */
hsqpf_status hsqpf_solve_damped(hsqpf_damping *damping, const hsqpf_engine_methods *methods,
                                void *state, hsqpf_model *model, const hsqpf_qp *qp,
                                hsqpf_qp_solution *solution);

#endif
