#ifndef HSQPF_MESSAGES_H
#define HSQPF_MESSAGES_H

#include "hsqpf.h"

/* Writes s->message for an outcome: its name, then `cause` unless that is empty, and else what
 * s->info has to say. */
void hsqpf_compose_message(hsqpf_solver *s, int outcome, const char *cause);

#endif
