/* What the command says of a solve, to people and to AMPL's clients. */
#ifndef HSQPF_AMPL_REPORT_H
#define HSQPF_AMPL_REPORT_H

#include <stdio.h>

#include "nl.h"

/* The lines of the .sol file's message, in the names of `stub`.row and `stub`.col if they exist. */
void hsqpf_print_message(FILE *out, const hsqpf_nl *nl, const hsqpf_solver *s, int outcome,
                         const char *stub);

void hsqpf_print_model(const hsqpf_nl *nl, const hsqpf_solver *s, const char *stub);
void hsqpf_print_iterate(const hsqpf_solver *s, bool with_header);
void hsqpf_print_statistics(const hsqpf_solver *s);
void hsqpf_print_solution(const hsqpf_nl *nl, const hsqpf_solver *s, const char *stub);

#endif
