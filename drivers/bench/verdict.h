/* Judges a solver's claim by the model alone. */
#ifndef HSQPF_BENCH_VERDICT_H
#define HSQPF_BENCH_VERDICT_H

#include "ampl/nl.h"

typedef enum { HSQPF_UNSOLVED, HSQPF_SOLVED, HSQPF_FALSE_CLAIM } hsqpf_verdict;

/* For the outcome in `s` and the x and y in `nl`. A claim of success is right if the relative
 * violation is at most 1e-6, and either the first-order error is at most 1e-5 or f is within 1e-6
 * of `known_objective`, which may be NaN. It is false if it fails that test made 100 times looser.
 * Overwrites the model's answers, but not its counts. */
hsqpf_verdict hsqpf_judge(hsqpf_nl *nl, const hsqpf_solver *s, double known_objective);

const char *hsqpf_verdict_name(hsqpf_verdict verdict);

#endif
