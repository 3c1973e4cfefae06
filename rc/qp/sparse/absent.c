/* The sparse engine of a build that has no sparse factorisation. */
#include "qp/qp.h"

static void list_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    (void)fields, (void)state, (void)model;
}

static hsqpf_status refuse(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                           hsqpf_qp_solution *solution)
{
    (void)state, (void)qp, (void)solution;
    return hsqpf_explain(model, HSQPF_BAD_INPUT,
                         "the sparse engine needs SuiteSparse's AMD and LDL (libsuitesparse-dev), "
                         "which this build lacks; rebuild with them, or choose another engine");
}

const hsqpf_engine_methods hsqpf_sparse_engine = {
    .size = 1, .fields = list_fields, .solve = refuse};
