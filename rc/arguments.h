/* Checks of a call's arguments. Each returns false with a message of up to HSQPF_MESSAGE_SIZE bytes
 * that names the argument and the index. */
#ifndef HSQPF_ARGUMENTS_H
#define HSQPF_ARGUMENTS_H

#include "model/model.h"

/* The sizes, options and bounds, and the resolved options. */
bool hsqpf_check_problem(const hsqpf_solver *s, const double *lower, const double *upper,
                         hsqpf_options *options, char *message);

/* All that, the arrays in use, and the start. */
bool hsqpf_check_first_call(const hsqpf_call *call, hsqpf_options *options, char *message);

/* The arrays in use, and that the sizes are still the model's. */
bool hsqpf_check_later_call(const hsqpf_call *call, const hsqpf_model *model, char *message);

bool hsqpf_same_sizes(const hsqpf_solver *s, const hsqpf_model *model);

#endif
