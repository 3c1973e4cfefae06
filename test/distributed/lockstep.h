/* A distributed solve without MPI: one solver for each rank, all stepped together in one process.
 * The test fails as soon as the ranks disagree about a request, a flag, a copy or the outcome. */
#ifndef HSQPF_TEST_LOCKSTEP_H
#define HSQPF_TEST_LOCKSTEP_H

#include "support/caller.h"

enum { RANKS = 3, MOST_ENTRIES = 18 };

/* Who holds what. A row is marked as a copy on all its ranks but the first. */
typedef enum {
    SLICES,
    FIRST_RANK_EMPTY, /* and it passes NULL for its arrays */
    ROWS_ON_TWO_RANKS,
    COPIED_ROWS,
    LAYOUTS
} test_layout;

typedef struct {
    hsqpf_solver s;
    int n, m;
    int place[MOST_ENTRIES]; /* of each entry in the whole (x, c) */
    bool copy[MOST_ENTRIES];
    double lower[MOST_ENTRIES], upper[MOST_ENTRIES], x[MOST_ENTRIES], y[MOST_ENTRIES];
    double f, c[MOST_ENTRIES], g[MOST_ENTRIES], u[MOST_ENTRIES], v[MOST_ENTRIES];
    int index[MOST_ENTRIES];

    /* For a test to set. */
    bool loses_x;            /* passes NULL for it */
    bool indefinite;         /* its rows of the preconditioner have the wrong sign */
    long failing_allocation; /* counted from 1; 0 for none */
    long clock_shift;        /* seconds */

    long allocations;
} test_rank;

typedef struct {
    const test_fixture *fixture;
    test_layout layout;
    test_problem problem;
    test_rank ranks[RANKS];
    int status;
    long requests, values;
    bool broken; /* some rank has bad arguments, so its arrays mean nothing */
    double preconditioner[MOST_ENTRIES];
} test_job;

/* Adds distributed=yes and structure=yes to the options. */
void job_create(test_job *job, const test_fixture *fixture, test_layout layout,
                hsqpf_options options);
void job_destroy(test_job *job);

/* Calls hsqpf_rc() on every rank, and returns their common result. */
int job_next(test_job *job);

/* Answers the waiting request on every rank. */
void job_answer(test_job *job);

/* Answers `count` requests, and returns the result after them, or an earlier outcome. */
int job_advance(test_job *job, long count);
int job_solve(test_job *job);

/* The ranks' x and y, put together. */
void job_result(const test_job *job, double *x, double *y);

/* Requires that x is inside its bounds, and that every rank's f and c belong to it. */
void job_check_point(test_job *job);

/* Requires HSQPF_OPTIMAL, the first-order conditions and the fixture's optimum. */
void job_check_optimum(test_job *job);

/* As REQUIRE(), with the problem, the layout and the request in the message. */
#define JOB_EXPECT(job, condition, format, ...)                                                    \
    REQUIRE(condition, "%s, layout %d, hessian %d, after %ld requests: " format,                   \
            (job)->fixture->name, (job)->layout, (job)->ranks[0].s.options.hessian,                \
            (job)->requests, __VA_ARGS__)

#endif
