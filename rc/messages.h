/* The words in s->message. */
#ifndef HSQPF_MESSAGES_H
#define HSQPF_MESSAGES_H

#include <stdbool.h>
#include <stdio.h>

#include "hsqpf.h"

/* Formats the cause of a refusal into HSQPF_MESSAGE_SIZE bytes, and is false. */
#define REFUSE(message, ...) ((void)snprintf(message, HSQPF_MESSAGE_SIZE, __VA_ARGS__), false)

/* Writes s->message for an outcome: its name, then `cause` unless that is empty, and else what
 * s->info has to say. */
void hsqpf_compose_message(hsqpf_solver *s, int outcome, const char *cause);

#endif
