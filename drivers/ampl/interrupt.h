/* Turns a signal into a wish to stop at the next request. */
#ifndef HSQPF_AMPL_INTERRUPT_H
#define HSQPF_AMPL_INTERRUPT_H

#include <stdbool.h>

/* The signal ends the process only if it comes again, more than a second later. */
void hsqpf_catch_signal(int number);

bool hsqpf_interrupted(void);

#endif
