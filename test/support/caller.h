/* The strict caller, through which the tests make every whole solve.
 *
 * It answers each request in the form that the options name, moves all its arrays between calls,
 * and passes NULL for those that are not in use. It fails the test as soon as a request or an
 * outcome breaks a promise of the interface, and recomputes the conditions of any optimum.
 *
 *     test_caller *caller = caller_new(fixture_named("hs071"), (hsqpf_options){.tol = 1e-8});
 *     caller_expect_optimum(caller);
 *     ck_assert_int_gt(caller->s.info.alternative_steps, 0);
 *     caller_free(caller);
 *
 * To watch requests or to alter answers, loop over caller_next() and caller_answer(). */
#ifndef HSQPF_TEST_CALLER_H
#define HSQPF_TEST_CALLER_H

#include "hsqpf.h"
#include "support/fixtures.h"
#include "support/suite.h"

typedef enum { FAULT_NONE, FAULT_FAILED, FAULT_NAN, FAULT_INFINITY, FAULT_STOP } test_fault_kind;

/* Spoils the answers to requests `first` to `last`, counted from 1 within a solve. If `request` is
 * set, only requests of that kind count. */
typedef struct {
    test_fault_kind kind;
    int64_t first, last;
    int request;
} test_fault;

/* What a simulation code with a single state would know. Each array has n entries but y. */
typedef struct {
    double *shown, *y, sigma; /* x, y (m) and sigma at the previous request */
    double *latest;           /* the point of the latest values */
    double *state, *saved;    /* the point of its state, and of the copy that it restores */
    bool latest_failed, preconditioned;
    bool has_feasible; /* some iterate was feasible, and the best such had this objective: */
    double best;
} test_history;

typedef struct {
    hsqpf_solver s;
    const test_fixture *fixture;
    test_problem problem; /* its bounds are the ones that the solver gets */
    double *x, *y, *f, *c, *g, *u, *v;
    int *index;

    /* For a test to set. */
    test_fault fault;
    bool inexact; /* the test alters answers, so that results need not fit the fixture */
    bool reloads; /* it loads checkpoints, after which a flag may be set though nothing changed */
    int (*entry)(hsqpf_solver *, const double *, const double *, double *, double *, double *,
                 double *, double *, double *, double *, int *); /* hsqpf_rc(), or a wrapper */

    /* Of the present or latest solve. */
    int64_t requests, count[HSQPF_REDUCE + 1], faults;
    uint64_t digest; /* of every bit of the requests and the outcome */
    bool running, forgot;
    test_history history;
    double *preconditioner; /* m: its diagonal */
} test_caller;

/* The options, and s.index_base, may still be changed before the first call. */
test_caller *caller_new(const test_fixture *fixture, hsqpf_options options);
void caller_free(test_caller *caller);

/* Calls hsqpf_rc() once, and checks the request or the outcome that it returns. */
int caller_next(test_caller *caller);

/* Answers the waiting request, with the fault if that is due. */
void caller_answer(test_caller *caller);

/* Runs to an outcome. Called again, it starts another solve from x and y as they stand. */
int caller_solve(test_caller *caller);

/* Solve, and require this outcome; or HSQPF_OPTIMAL and the fixture's optimum. */
void caller_expect(test_caller *caller, int outcome);
void caller_expect_optimum(test_caller *caller);

/* Each releases the solve and leaves what a new process would have before it loads a checkpoint.
 * The caller loses the state of its simulation too, but goes on counting. */
void solver_forget(hsqpf_solver *s);
void caller_forget(test_caller *caller);

/* The length of the answer in v to a request, or 0. */
size_t caller_answer_length(const test_caller *caller, int request);

/* The problem, the options that differ most between tests, and the fault: for messages. */
typedef struct {
    char text[200];
} test_label;
test_label caller_label(const test_caller *caller);

#define EXPECT(caller, condition, format, ...)                                                     \
    REQUIRE(condition, "%s: " format, caller_label(caller).text, __VA_ARGS__)

#endif
