/* From the caller's arguments to a model that can be evaluated. */
#ifndef HSQPF_MODEL_SETUP_H
#define HSQPF_MODEL_SETUP_H

#include <math.h>

#include "model/model.h"

/* Begins a solve: reads the call's bounds, and its x into model->iterate, inside them. */
void hsqpf_read_problem(hsqpf_model *model);

/* Whether the options call for this one of the four requests that describe the problem. */
bool hsqpf_wants(const hsqpf_options *options, int request);

/* Asks for the structure, sizes and patterns that the options call for, once in a solver's life. */
hsqpf_status hsqpf_describe(hsqpf_model *model);

/* Gives the model the matrices that the caller's forms fill, and if `assemble` is set also those
 * that products must fill. Allocates what they need. */
hsqpf_status hsqpf_prepare(hsqpf_model *model, bool assemble);

/* Makes the solver's units the caller's, but for the sign of f. */
void hsqpf_reset_units(hsqpf_model *model);

/* At the first iterate: units for f and the rows in which no gradient is large. */
hsqpf_status hsqpf_choose_units(hsqpf_model *model);

/* Multiplies f, and all in the model that is proportional to it, by a power of two. */
void hsqpf_scale_objective(hsqpf_model *model, double factor);

/* The largest power of two that is at most `value`, which must be positive. */
static inline double hsqpf_power_of_two(double value)
{
    return ldexp(1, ilogb(value));
}

#endif
