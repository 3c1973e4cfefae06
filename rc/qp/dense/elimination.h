/* The minimiser of a tiny subproblem on a given working set, found afresh each time.
 *
 * It solves one linear equation for each free variable: a's = bound for each working row, and then
 * (B z)'s = -g'z for each direction z that is left. Each equation is met by a move along one
 * direction, and the later directions are made to leave it alone. The pivots z'Bz are then those of
 * the reduced Hessian. */
#ifndef HSQPF_QP_DENSE_ELIMINATION_H
#define HSQPF_QP_DENSE_ELIMINATION_H

#include "qp/qp.h"

/* Beyond these, a fresh elimination for each working set costs more than updated factors. */
enum { HSQPF_TINY_VARIABLES = 8, HSQPF_TINY_ROWS = 20 };

/* n entries, and zeros up to a multiple of four, so that no loop has a remainder. */
typedef double hsqpf_tiny_vector[HSQPF_TINY_VARIABLES];

typedef struct {
    const hsqpf_qp *qp;
    int n, m;
    hsqpf_tiny_vector g, a[HSQPF_TINY_ROWS], b[HSQPF_TINY_VARIABLES];
    double a_size[HSQPF_TINY_ROWS], b_size; /* the largest entries */

    int side[HSQPF_TINY_VARIABLES + HSQPF_TINY_ROWS]; /* the working set, which the caller sets */
    int row_count, rows[HSQPF_TINY_VARIABLES];        /* its rows */

    /* A direction for each free variable. A move of step_c z_c changes equation c by 1. */
    int free_count;
    double *z[HSQPF_TINY_VARIABLES], step[HSQPF_TINY_VARIABLES];
    hsqpf_tiny_vector storage[HSQPF_TINY_VARIABLES];

    hsqpf_tiny_vector s, residual; /* residual = g + B s + A'y */
    double y[HSQPF_TINY_ROWS];     /* of the working rows */
} hsqpf_tiny_qp;

void hsqpf_tiny_load(hsqpf_tiny_qp *t, const hsqpf_model *model, const hsqpf_qp *qp);

/* Moves s onto the working set, unless its constraints nearly depend on each other. */
bool hsqpf_tiny_enter(hsqpf_tiny_qp *t);

/* Moves s on to the minimiser there, if B is safely positive definite on the working set. */
bool hsqpf_tiny_minimise(hsqpf_tiny_qp *t);

/* Sets y and the residual at that minimiser. */
void hsqpf_tiny_price(hsqpf_tiny_qp *t);

double hsqpf_tiny_objective(const hsqpf_tiny_qp *t);

static inline double hsqpf_tiny_bound(const hsqpf_tiny_qp *t, int k)
{
    return t->side[k] < 0 ? t->qp->lower[k] : t->qp->upper[k];
}

static inline double hsqpf_tiny_dot(int n, const double *u, const double *v)
{
    double sum[2] = {-0.0, -0.0}; /* unlike 0, a term that compilers may drop */
    int j = 0;
    do {
        for (int lane = 0; lane < 2; lane++)
            sum[lane] += u[j + lane] * v[j + lane] + u[j + 2 + lane] * v[j + 2 + lane];
    } while ((j += 4) < n);
    return sum[0] + sum[1];
}

/* v += factor u */
static inline void hsqpf_tiny_add(int n, double factor, const double *restrict u,
                                  double *restrict v)
{
    int j = 0;
    do {
        for (int lane = 0; lane < 4; lane++)
            v[j + lane] += factor * u[j + lane];
    } while ((j += 4) < n);
}

#endif
