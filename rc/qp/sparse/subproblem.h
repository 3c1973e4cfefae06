/* One subproblem as the sparse engine's methods see it. Entry k is variable k for k < n, and else
 * row k - n. */
#ifndef HSQPF_QP_SPARSE_SUBPROBLEM_H
#define HSQPF_QP_SPARSE_SUBPROBLEM_H

#include "linalg/vector.h"
#include "qp/qp.h"
#include "qp/sparse/kkt.h"
#include "qp/working_set.h"

/* What Gershgorin's discs and the diagonal tell of B. */
typedef enum {
    HSQPF_DEFINITE,
    HSQPF_SEMIDEFINITE,
    HSQPF_UNCLEAR,
    HSQPF_INDEFINITE
} hsqpf_convexity;

typedef struct {
    hsqpf_model *model;
    hsqpf_kkt *kkt;
    hsqpf_qp qp;
    hsqpf_qp_solution *solution;
    int n, m;

    bool thorough;    /* worth solving exactly, however nonconvex */
    bool rough;       /* the latest solve on a working set missed the tolerances */
    bool converged;   /* further proximal steps would gain little */
    bool boxed;       /* the faces of the trust region count as bounds */
    double curvature; /* a typical size of B */

    /* The objective gains the sum of (shift + bend deficit[j]) (s[j] - anchor[j])^2 / 2. */
    double shift;     /* makes the step short */
    double bend;      /* makes B convex, as 1 is sure to */
    double bend_hint; /* the latest that did so, or 0 */
    double *deficit;  /* n: about what B's diagonal lacks to dominate its row */
    double *anchor;   /* n */
    hsqpf_convexity convexity;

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

static inline bool hsqpf_is_held(const hsqpf_subproblem *p, int k)
{
    return hsqpf_is_on_bound(p->set[k]);
}

/* What variable j's curvature gains. */
static inline double hsqpf_damping(const hsqpf_subproblem *p, int j)
{
    return p->shift + p->bend * p->deficit[j];
}

static inline bool hsqpf_is_damped(const hsqpf_subproblem *p)
{
    return p->shift > 0 || p->bend > 0;
}

/* Whether the solution fills enough of the radius, for a damped step. */
static inline bool hsqpf_is_long_enough(const hsqpf_subproblem *p)
{
    return hsqpf_norm_max(p->n, p->solution->s) >= p->qp.radius / 2;
}

/* Examines B, chooses the matrices for K, and takes the centre from the warm start. */
void hsqpf_subproblem_prepare(hsqpf_subproblem *p);

/* v = B u */
void hsqpf_subproblem_curve(const hsqpf_subproblem *p, const double *u, double *v);

/* From s and y, completes p->value, p->y and p->pull. */
void hsqpf_subproblem_evaluate(hsqpf_subproblem *p);

/* Moves s and y to p->centre, and evaluates there. */
void hsqpf_subproblem_recentre(hsqpf_subproblem *p);

/* The sum of the rows' violations at s. This uses p->work. */
double hsqpf_subproblem_violation(hsqpf_subproblem *p, const double *s);

/* Whether multipliers y, with pull = J'y, prove that no step in the box is feasible. */
bool hsqpf_subproblem_refuted(const hsqpf_subproblem *p, const double *y, const double *pull);

/* Makes the present s and y the solution, inside their bounds. */
void hsqpf_subproblem_answer(hsqpf_subproblem *p, hsqpf_qp_result result);

/* convexity.c: sets p->curvature, p->convexity and p->deficit. */
void hsqpf_examine_curvature(hsqpf_subproblem *p);

/* The next bend to try, after `bend` has left B indefinite. */
double hsqpf_larger_bend(const hsqpf_subproblem *p, double bend);

#endif
