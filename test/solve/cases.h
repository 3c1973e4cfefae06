/* The groups of tests in this folder, one a file. */
#ifndef HSQPF_TEST_SOLVE_CASES_H
#define HSQPF_TEST_SOLVE_CASES_H

#include "support/caller.h"
#include "support/sweep.h"

TCase *form_tests(void);
TCase *outcome_tests(void);
TCase *bad_input_tests(void);
TCase *warm_start_tests(void);
TCase *invariance_tests(void);
TCase *wild_problem_tests(void);

TCase *answer_fault_tests(void);
TCase *memory_fault_tests(void);
TCase *host_tests(void);

#endif
