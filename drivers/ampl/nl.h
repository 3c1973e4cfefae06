/* A model in an AMPL .nl file, as a caller of hsqpf_rc(): it holds the arrays, and answers every
 * request in whichever form the options choose.
 *
 *     hsqpf_nl_open(&nl, path, &s);
 *     while ((request = hsqpf_nl_rc(&nl, &s)) > 0)
 *         hsqpf_nl_answer(&nl, &s, request);
 *     hsqpf_nl_close(&nl);
 *
 * The AMPL Solver Library has global state, so models are for one thread. */
#ifndef HSQPF_AMPL_NL_H
#define HSQPF_AMPL_NL_H

#include <stdbool.h>

#include "hsqpf.h"

typedef struct {
    int64_t values, gradients, hessians, products;
} hsqpf_nl_counts;

typedef struct {
    /* The arguments of hsqpf_rc(). x and y begin as the file's starting point. */
    int n, m;
    double *lower, *upper, *x, *y, f, *c, *g, *u, *v;
    int *index;

    /* The patterns, from 0. The Hessian's is its lower triangle, and is there only if used. */
    int jac_nonzeros, *jac_rows, *jac_columns;
    int hess_nonzeros, *hess_rows, *hess_columns;

    hsqpf_nl_counts counts;           /* of the requests answered */
    char failure[HSQPF_MESSAGE_SIZE]; /* why the latest failed evaluation failed */
    struct hsqpf_nl_reader *reader;
} hsqpf_nl;

/* Reads `stub`.nl, or `stub` if it ends so, and sets the sizes in `s`. Options left at their
 * defaults become the model's: its sense, its structure, sparse matrices, and its multipliers if
 * it has any. Returns 0; or an outcome with s->message, and nothing to close. */
int hsqpf_nl_open(hsqpf_nl *nl, const char *stub, hsqpf_solver *s);
void hsqpf_nl_close(hsqpf_nl *nl);

/* hsqpf_rc() on the model's arrays. */
static inline int hsqpf_nl_rc(hsqpf_nl *nl, hsqpf_solver *s)
{
    return hsqpf_rc(s, nl->lower, nl->upper, nl->x, nl->y, &nl->f, nl->c, nl->g, nl->u, nl->v,
                    nl->index);
}

/* Answers at nl->x, whatever was asked before. An evaluation that fails sets s->reply. */
void hsqpf_nl_answer(hsqpf_nl *nl, hsqpf_solver *s, int request);

/* AMPL's solve codes. Each begins a hundred of its kind. */
enum {
    HSQPF_CODE_SOLVED = 0,
    HSQPF_CODE_NEARLY_SOLVED = 100,
    HSQPF_CODE_INFEASIBLE = 200,
    HSQPF_CODE_UNBOUNDED = 300,
    HSQPF_CODE_LIMIT = 400,
    HSQPF_CODE_FAILURE = 500
};
int hsqpf_solve_code(const hsqpf_solver *s, int outcome);

/* Writes x and y to `stub`.sol, with AMPL's signs and its solve `code`. A zeroed or
 * closed model gives a file without a point. Overwrites g, u and v. Returns false with errno. */
bool hsqpf_nl_write_solution(hsqpf_nl *nl, hsqpf_solver *s, const char *stub, const char *message,
                             int code);

/* The factor that turns one of our multipliers into one of AMPL's duals, and back. */
static inline double hsqpf_nl_dual_sign(const hsqpf_solver *s)
{
    return s->options.maximize == HSQPF_YES ? 1 : -1;
}

#endif
