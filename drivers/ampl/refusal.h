/* How the command words a refusal. */
#ifndef HSQPF_AMPL_REFUSAL_H
#define HSQPF_AMPL_REFUSAL_H

#include <stdio.h>
#include <string.h>

#include "hsqpf.h"

/* Sets s->message to "source: cause", and returns the outcome. The cause may be s->message. */
static inline int hsqpf_refuse(hsqpf_solver *s, int outcome, const char *source, const char *cause)
{
    char message[HSQPF_MESSAGE_SIZE];
    (void)snprintf(message, sizeof message, "%.200s: %.300s", source, cause);
    memcpy(s->message, message, sizeof message);
    return outcome;
}

#endif
