/* The cases of the test program for assembly, differences and the checker. */
#ifndef HSQPF_TEST_MODEL_DERIVATIVES_H
#define HSQPF_TEST_MODEL_DERIVATIVES_H

#include "support/caller.h"

TCase *colouring_tests(void);
TCase *assembly_tests(void);
TCase *differences_tests(void);
TCase *checker_tests(void);
TCase *checker_rank_tests(void);

/* A problem of any size n, with text that lives in the struct. */
typedef struct {
    test_fixture fixture;
    char objective[8192], constraints[8192], start[2048];
} test_chain;

/* Minimises (xn - 1)^2 subject to x_k^3 + x_k - x_(k+1) = 1, which gives 0 where all are 1. A `hub`
 * adds each (x_k - xn)^2 to the objective, so that H is an arrowhead, and an inactive dense row. */
const test_fixture *chain_problem(test_chain *chain, int n, bool hub);

#endif
