/* Operands into the caller's arrays and units, and answers out of them. */
#ifndef HSQPF_MODEL_UNITS_H
#define HSQPF_MODEL_UNITS_H

#include "model/model.h"

void hsqpf_write_point(const hsqpf_model *model, const double *x);
void hsqpf_write_weights(const hsqpf_model *model);
void hsqpf_write_operand(const hsqpf_model *model, int request, const double *u);

/* x, f and c of `point`, and n+m multipliers that are in the caller's units already. */
void hsqpf_write_result(const hsqpf_model *model, const hsqpf_point *point,
                        const double *multipliers);

/* Each returns false at an entry that is not a usable number, and names it in model->info. */
bool hsqpf_check_values(hsqpf_model *model);
bool hsqpf_read_values(hsqpf_model *model, double *f, double *c);
bool hsqpf_read_gradient(hsqpf_model *model);
bool hsqpf_read_hessian(hsqpf_model *model);
bool hsqpf_read_product(hsqpf_model *model, int request, double *v);

/* Records a failed answer. `row` and `column` count from 0, or are -1. Returns false. */
bool hsqpf_blame(hsqpf_model *model, int request, int row, int column, double value);

#endif
