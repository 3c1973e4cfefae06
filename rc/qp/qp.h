/* The one subproblem that every engine solves, at the model's iterate:
 *
 *     minimise    g's + s'Bs/2,    B = H + shift I  or  B = shift I,
 *     subject to  lower <= (s, J s) <= upper,    |s|_inf <= radius.
 *
 * In the elastic form the rows are not constraints: the sum of their violations is added to the
 * objective. B may be indefinite; the local minimiser nearest to the start is the one wanted. */
#ifndef HSQPF_QP_QP_H
#define HSQPF_QP_QP_H

#include "model/model.h"

/* Tells an engine which warm start fits, and what it may skip. */
typedef enum {
    HSQPF_QP_ALTERNATIVE, /* g and H: the paper's TRQP (2.4) */
    HSQPF_QP_NORMAL,      /* no g, B = I: the projection (2.10) */
    HSQPF_QP_TANGENTIAL,  /* the TRQP from `start`, which it must improve on */
    HSQPF_QP_CORRECTION,  /* the latest TRQP or elastic problem, with the rows' bounds moved a
                             little; `start` is its solution, no longer feasible */
    HSQPF_QP_RESTORATION, /* no g, elastic */
    HSQPF_QP_MULTIPLIERS, /* g, B = I, and bounds of 0 or infinity: y is a least-squares estimate */
    HSQPF_QP_CURVATURE    /* s = 0 is a first-order point, with multipliers y: find a feasible s of
                             length `radius` with s'Bs < 0 and no first-order ascent, else 0 */
} hsqpf_qp_purpose;

typedef struct {
    hsqpf_qp_purpose purpose;
    const double *g; /* n, or NULL for zero */
    bool curved;     /* B includes H */
    bool elastic;
    double shift;
    const double *lower, *upper; /* n+m, infinite where absent; those of s admit s = 0 */
    double radius;               /* finite, but up to 1e30 */
    double reach; /* a minimiser that no radius holds may be this long, if the engine finds one */
    const double *start; /* n, or NULL */
    const double *y;     /* m: the multipliers that the iteration has, for a warm start */

    /* What an iterative method may leave: in each component of the Lagrangian's gradient and of
     * complementarity, and in the sum of the rows' violations. */
    double dual_tolerance, primal_tolerance;
    double primal_growth; /* that sum may also be up to this times |s|_inf^2 */
} hsqpf_qp;

typedef enum {
    HSQPF_QP_SOLVED,     /* to the tolerances */
    HSQPF_QP_INEXACT,    /* s is the best found, and the iteration will judge it */
    HSQPF_QP_INFEASIBLE, /* proved; s is the least infeasible point found */
} hsqpf_qp_result;

/* s is always finite and inside its bounds and the radius, or the reach. A variable that is held at
 * a bound equals it exactly. y has the header's signs, and is exactly 0 on rows that are clearly
 * slack. */
typedef struct {
    double *s, *y; /* n, m */
    hsqpf_qp_result result;
    bool truncated; /* the radius, or a regularisation in its place, shortened the step */
    bool strict;    /* a search for curvature has shown it to be positive in every direction */
} hsqpf_qp_solution;

/* An engine's state starts as `size` zero bytes, which fields() then provides with arrays. It
 * counts its work in model->info, and gives a cause with hsqpf_explain() for any outcome. */
typedef struct {
    size_t size;
    void (*fields)(hsqpf_fields *fields, void *state, const hsqpf_model *model);
    hsqpf_status (*solve)(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution);

    /* Optional. Lists up to `capacity` equalities that depend on others; returns their number. */
    int (*redundant)(void *state, hsqpf_model *model, int *rows, int capacity);

    /* Optional. Frees what is not in the model's pool. */
    void (*release)(void *state);
} hsqpf_engine_methods;

extern const hsqpf_engine_methods hsqpf_dense_engine, hsqpf_sparse_engine, hsqpf_krylov_engine;

#endif
