/* The groups of tests in this folder, and the job that they share, in which faults strike one rank:
 * the victim. The harness itself requires that all ranks get the same requests, flags and outcome.
 */
#ifndef HSQPF_TEST_DISTRIBUTED_CASES_H
#define HSQPF_TEST_DISTRIBUTED_CASES_H

#include "distributed/lockstep.h"

enum { HESSIANS = 2, LONG_TIME = 1000 };

extern const int hessians[HESSIANS];
extern test_job job;
extern test_rank *const victim;

/* A problem with a variable and a row on the victim, under every request that can be sent, with
 * hessians[variant] and LONG_TIME for max_time. */
void create_job(int variant);

/* Solves that problem undisturbed. */
long count_requests(int variant);

/* Every one of the first requests, and then ever fewer. */
long next_request(long k);

/* Goes on from a request that has been answered. */
void finish_job(void);

void expect_outcome(int outcome);
void expect_message(const test_rank *rank, const char *words);

TCase *distributed_solve_tests(void);
TCase *distributed_input_tests(void);
TCase *distributed_fault_tests(void);
TCase *distributed_checkpoint_tests(void);

#endif
