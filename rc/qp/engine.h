/* The choice of an engine, and the one way in to it. */
#ifndef HSQPF_QP_ENGINE_H
#define HSQPF_QP_ENGINE_H

#include "qp/damping.h"

typedef struct {
    int kind; /* HSQPF_DENSE, HSQPF_SPARSE or HSQPF_KRYLOV; 0 before the choice */
    void *state;
    hsqpf_damping damping;
    int64_t products; /* the count when the choice was last reviewed */
} hsqpf_engine;

/* Chooses from the options, sizes and patterns, and prepares the model to suit. */
hsqpf_status hsqpf_engine_choose(hsqpf_engine *engine, hsqpf_model *model);

/* Before the derivatives at a new iterate: changes to assembling if that has proved cheaper. */
hsqpf_status hsqpf_engine_review(hsqpf_engine *engine, hsqpf_model *model);

/* Whether accuracy costs this engine so much that it should not be asked for early. */
bool hsqpf_engine_is_iterative(const hsqpf_engine *engine);

hsqpf_status hsqpf_engine_solve(hsqpf_engine *engine, hsqpf_model *model, const hsqpf_qp *qp,
                                hsqpf_qp_solution *solution);

/* Lists in model->info the equalities that others imply, if the engine can tell. */
void hsqpf_engine_list_redundant(hsqpf_engine *engine, hsqpf_model *model);

void hsqpf_engine_fields(hsqpf_fields *fields, hsqpf_engine *engine, const hsqpf_model *model);
void hsqpf_engine_release(hsqpf_engine *engine);

#endif
