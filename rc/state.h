/* What s->state points to, and its life. */
#ifndef HSQPF_STATE_H
#define HSQPF_STATE_H

#include "sqp/sqp.h"

/* s->stage */
enum {
    HSQPF_IDLE,     /* no solve is under way; a state, if there is one, is kept from the last */
    HSQPF_GREETING, /* the ranks are comparing notes on their first call */
    HSQPF_RUNNING,
    HSQPF_LOADED /* from a checkpoint, and not yet called */
};

/* A state for the sizes in s and these resolved options, with nothing allocated inside it: a walk
 * over hsqpf_state_fields() does that. NULL for lack of memory. */
hsqpf_sqp *hsqpf_state_create(const hsqpf_solver *s, const hsqpf_options *options);

/* Everything but the sizes and options that the state was created with. */
void hsqpf_state_fields(hsqpf_fields *fields, hsqpf_sqp *state);

/* The counts of work done. Checkpoints read them by name, so a new one goes last. */
void hsqpf_count_fields(hsqpf_fields *fields, hsqpf_info *info);

void hsqpf_state_destroy(hsqpf_sqp *state);

/* Makes s->state ready for a solve of the call's problem, warm if a kept one fits. Returns false
 * for lack of memory. */
bool hsqpf_state_begin(const hsqpf_call *call, const hsqpf_options *options);

#endif
