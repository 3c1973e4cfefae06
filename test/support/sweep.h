/* For tests that sweep over many cases: which options, how many cases, and seeded chance. */
#ifndef HSQPF_TEST_SWEEP_H
#define HSQPF_TEST_SWEEP_H

#include <stdbool.h>

#include "hsqpf.h"

/* Between them, these use every engine that is built, every form of derivative and every request.
 */
extern const hsqpf_options test_setups[];
extern const int test_setup_count;

bool engine_is_built(int engine);

/* The environment's HSQPF_TEST_EFFORT, or 1. A sweep takes about that many times as long. */
int test_effort(void);

/* Uniform on [low, high), and on 0 to count - 1. Each advances the seed. */
double random_between(uint64_t *seed, double low, double high);
int random_below(uint64_t *seed, int count);

#endif
