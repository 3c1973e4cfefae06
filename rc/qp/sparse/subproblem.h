/* One subproblem as the sparse engine's methods see it. Entry k is variable k for k < n, and else
 * row k - n. */
#ifndef HSQPF_QP_SPARSE_SUBPROBLEM_H
#define HSQPF_QP_SPARSE_SUBPROBLEM_H

#include "linalg/vector.h"
#include "qp/qp.h"
#include "qp/sparse/kkt.h"

/* Where an entry stands in a working set. The sign is that of its multiplier; only an elastic row
 * can be beyond a bound, where its multiplier is -1 or 1. */
enum {
    HSQPF_BELOW = -2,
    HSQPF_AT_LOWER = -1,
    HSQPF_INSIDE = 0,
    HSQPF_AT_UPPER = 1,
    HSQPF_ABOVE = 2
};

typedef struct {
    hsqpf_model *model;
    hsqpf_kkt *kkt;
    hsqpf_qp qp;
    hsqpf_qp_solution *solution;
    int n, m;

    bool boxed;        /* the faces of the trust region count as bounds */
    double shift;      /* added to B, to make it convex or the step short */
    double curvature;  /* a typical size of B */
    double shift_hint; /* the latest shift that made B convex, or 0 */

    signed char *set; /* n+m: the working set */
    double *centre; /* n+m: (s, y), from which a solve on the working set makes the least change */
    double *value;  /* n+m: (s, J s) */
    double *y;      /* n+m: the bounds' multipliers -(g + B s + J'y), then y */
    double *pull;   /* n: J'y */
    double *work;   /* n+m */
} hsqpf_subproblem;

static inline double hsqpf_lower_bound(const hsqpf_subproblem *p, int k)
{
    return p->boxed && k < p->n ? hsqpf_max(p->qp.lower[k], -p->qp.radius) : p->qp.lower[k];
}

static inline double hsqpf_upper_bound(const hsqpf_subproblem *p, int k)
{
    return p->boxed && k < p->n ? hsqpf_min(p->qp.upper[k], p->qp.radius) : p->qp.upper[k];
}

static inline bool hsqpf_is_equality(const hsqpf_subproblem *p, int k)
{
    return p->qp.lower[k] == p->qp.upper[k];
}

/* Estimates the curvature, and chooses the matrices for K. */
void hsqpf_subproblem_prepare(hsqpf_subproblem *p);

/* What B's diagonal alone tells: convex if it dominates (Gershgorin), and indefinite if it has a
 * negative entry. This uses p->work. */
typedef enum { HSQPF_CONVEX, HSQPF_UNCLEAR, HSQPF_INDEFINITE } hsqpf_convexity;
hsqpf_convexity hsqpf_subproblem_convexity(hsqpf_subproblem *p);

/* v = (B + p->shift I) u */
void hsqpf_subproblem_curve(const hsqpf_subproblem *p, const double *u, double *v);

/* From s and y, completes p->value, p->y and p->pull. */
void hsqpf_subproblem_evaluate(hsqpf_subproblem *p);

/* The objective at s, without p->shift, and the sum of the rows' violations. These use p->work. */
double hsqpf_subproblem_objective(hsqpf_subproblem *p, const double *s);
double hsqpf_subproblem_violation(hsqpf_subproblem *p, const double *s);

/* Whether multipliers y, with pull = J'y, prove that no step in the box is feasible. */
bool hsqpf_subproblem_refuted(const hsqpf_subproblem *p, const double *y, const double *pull);

/* Makes the present s and y the solution, inside their bounds. */
void hsqpf_subproblem_answer(hsqpf_subproblem *p, hsqpf_qp_result result);

/* The next shift to try, after `shift` has left B indefinite. */
double hsqpf_larger_shift(const hsqpf_subproblem *p, double shift);

#endif
