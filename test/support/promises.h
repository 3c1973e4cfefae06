/* What the interface promises a caller, as checks for caller_next(). */
#ifndef HSQPF_TEST_PROMISES_H
#define HSQPF_TEST_PROMISES_H

#include "support/caller.h"

/* Also brings caller->history up to date. */
void check_request(test_caller *caller, int request);

void check_outcome(test_caller *caller, int outcome);

/* The forms of derivative in use, with the defaults filled in. */
int caller_jacobian(const test_caller *caller);
int caller_hessian(const test_caller *caller);

#endif
