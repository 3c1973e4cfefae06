/* The one linear system of the sparse engine:
 *
 *     K = [ H + W   J' ]
 *         [ J      -D  ],    with diagonals W, D >= 0, and with or without H.
 *
 * An infinite diagonal entry removes its unknown, which is then 0. K is equilibrated and made
 * regular for its factorisation, and solves are refined against K itself. */
#ifndef HSQPF_QP_SPARSE_KKT_H
#define HSQPF_QP_SPARSE_KKT_H

#include "linalg/factor.h"
#include "linalg/vector.h"
#include "model/model.h"

/* The relative residual of a solve that is as good as exact. */
#define HSQPF_FULL_ACCURACY 1e-10

/* The steps of refinement that are remembered. */
enum { HSQPF_REFINEMENTS = 6 };

/* Ways to factorise, from the cheapest to the most careful. */
enum { HSQPF_STATIC_COARSE, HSQPF_STATIC_FINE, HSQPF_PIVOTING };

/* The low-rank part U S U' of H, in the order and the scale of the factors. */
typedef struct {
    int rank;
    double *vectors, *images; /* U and K^-1 U, by columns */
    double *basis, *spectrum; /* the eigenvectors and eigenvalues of S + U'K^-1 U */
    double *work;
} hsqpf_woodbury;

typedef struct {
    /* What the latest factorisation was of. */
    double *diagonal; /* n+m: W, then D */
    bool curved;
    double curvature; /* a typical size of H + W, for variables that have none of their own */
    int64_t jacobian_stamp, hessian_stamp;
    int care;
    bool changed; /* one of these has changed since */

    /* All that follows is rebuilt on demand. */
    bool current, convex;
    hsqpf_status fault; /* an outcome that ends the solve, or 0 */

    int size;                       /* n+m */
    int *order, *position;          /* the entry of (s, y) at each place, and the reverse */
    hsqpf_matrix pattern;           /* below the diagonal, in that order, without values */
    int *source;                    /* of each entry: k for H's, and -1-k for J's */
    hsqpf_matrix matrix;            /* what is factorised: without zeros, scaled and regular */
    double *scale, *regularization; /* by entry, and by place */
    hsqpf_factor factor;
    hsqpf_woodbury woodbury;

    double *solution, *residual, *square;
    double *directions[HSQPF_REFINEMENTS]; /* of refinement, allocated as they are needed */
    bool slow;                             /* the latest solve ran out of steps */
    bool unstable;                         /* the latest solve found the factors inaccurate */
} hsqpf_kkt;

void hsqpf_kkt_fields(hsqpf_fields *fields, hsqpf_kkt *kkt, const hsqpf_model *model);

/* Orders the matrix, on the first call. Returns false at a fault. */
bool hsqpf_kkt_analyse(hsqpf_kkt *kkt, hsqpf_model *model);

/* These choose the matrix. */
void hsqpf_kkt_select(hsqpf_kkt *kkt, const hsqpf_model *model, bool curved, double curvature);
void hsqpf_kkt_set_care(hsqpf_kkt *kkt, int care);

static inline void hsqpf_kkt_set(hsqpf_kkt *kkt, int k, double diagonal)
{
    kkt->changed |= kkt->diagonal[k] != diagonal;
    kkt->diagonal[k] = diagonal;
}

/* Factorises K if it has changed. Returns whether H + W + J'D^-1 J is positive definite, but for
 * the regularisation; or false at a fault. */
bool hsqpf_kkt_factorize(hsqpf_kkt *kkt, hsqpf_model *model);

/* x = K^-1 x, refined to a relative residual of `accuracy`. Where K is singular, x is the
 * regularised solution. Returns the relative residual. */
double hsqpf_kkt_solve(hsqpf_kkt *kkt, hsqpf_model *model, double *x, double accuracy);

/* After a poor solve: chooses a more careful factorisation and returns true, if there is one. */
bool hsqpf_kkt_take_care(hsqpf_kkt *kkt, hsqpf_model *model);

/* Returns how many more negative eigenvalues K has with the low-rank term than without. */
int hsqpf_woodbury_prepare(hsqpf_kkt *kkt, hsqpf_model *model);

/* Turns x = K^-1 b without the low-rank term into that with it; and adds the term times x to v. */
void hsqpf_woodbury_correct(const hsqpf_kkt *kkt, double *x);
void hsqpf_woodbury_add(const hsqpf_kkt *kkt, const hsqpf_model *model, const double *x, double *v);

#endif
