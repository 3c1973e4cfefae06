/* The state of the active-set methods: a point, and the side of each constraint that it is on.
 *
 * No tolerance is absolute. Each is a multiple of the rounding in the quantity that it judges, so
 * the methods do the same on a problem in any units and at any radius. */
#ifndef HSQPF_QP_DENSE_ACTIVE_SET_H
#define HSQPF_QP_DENSE_ACTIVE_SET_H

#include "qp/dense/factors.h"
#include "qp/working_set.h"

/* What rounding may leave in a sum, relative to the magnitudes of its terms. */
#define HSQPF_DENSE_ROUNDING 1e-14

/* Constraint k, or -1 for none, is met on that side after a step of this length. */
typedef struct {
    int k, side;
    double step;
} hsqpf_dense_obstacle;

typedef struct {
    hsqpf_dense_problem problem;
    hsqpf_dense_factors factors;
    signed char *side;          /* n+m */
    double *value;              /* n+m: (s, A s) */
    double *rate;               /* n+m: (p, A p), for the direction p */
    double *y;                  /* n+m */
    double *gap;                /* n+m: infinitesimal slacks; see line_search.c */
    hsqpf_dense_obstacle *heap; /* m: scratch */
    double *residual;           /* n: the Lagrangian's gradient, without the bounds' multipliers */
    double *noise;              /* n: what counts as zero in each entry of the residual */
    double *work, *fit;         /* n each: scratch */
    double dual_floor;          /* a gradient that the iteration cannot tell from zero */
    double primal_floor;        /* a violation of one row, likewise */
    double farthest;            /* the largest entry that s has had */
    int64_t pivots, pivot_limit;
    int stalls;    /* steps of length zero, in a row */
    bool contrary; /* turn a blocked direction of negative curvature the less likely way */
    bool out_of_time;
} hsqpf_active_set;

/* The objective along the direction in `rate`. */
typedef struct {
    double slope, curvature;
} hsqpf_dense_line;

void hsqpf_dense_fields(hsqpf_fields *fields, hsqpf_active_set *set, const hsqpf_model *model);

static inline bool hsqpf_dense_working(const hsqpf_active_set *set, int k)
{
    return hsqpf_is_on_bound(set->side[k]);
}

static inline bool hsqpf_dense_equality(const hsqpf_active_set *set, int k)
{
    return set->problem.lower[k] == set->problem.upper[k];
}

/* The bound on that side of constraint k. */
static inline double hsqpf_dense_bound(const hsqpf_active_set *set, int k, int side)
{
    return side < 0 ? set->problem.lower[k] : set->problem.upper[k];
}

/* active_set.c */

/* Counts a pivot; returns false once the pivots or the time have run out. */
bool hsqpf_dense_may_pivot(hsqpf_active_set *set);

/* Factors the working set that `side` proposes, less the rows that nearly depend on others. */
void hsqpf_dense_factor(hsqpf_active_set *set);

/* Reduces the normal of constraint k, and tells whether it may join the working set. */
bool hsqpf_dense_independent(hsqpf_active_set *set, int k);

/* Adds constraint k, just found independent; and moves it out of the working set to `side`. */
void hsqpf_dense_hold(hsqpf_active_set *set, int k, int side);
void hsqpf_dense_release(hsqpf_active_set *set, int k, int side);

/* Moves s onto the working set by the shortest way, and evaluates the rows there. */
void hsqpf_dense_settle(hsqpf_active_set *set);

/* Moves a bound of constraint k as far as it takes to admit s. An equality stays one. */
void hsqpf_dense_admit(hsqpf_active_set *set, int k);

/* |a_k|'|s| */
double hsqpf_dense_terms(const hsqpf_active_set *set, int k);

/* The error that rotations may have left in any free variable. */
double hsqpf_dense_primal_noise(const hsqpf_active_set *set);

/* Sets y, `residual` and `noise` at s. Returns whether s is stationary on the working set. */
bool hsqpf_dense_price(hsqpf_active_set *set);

/* guess.c: the proposals are written into `side`. */

/* The fixed variables, and the equalities if they are hard. */
void hsqpf_dense_propose_equalities(hsqpf_active_set *set);

/* Also the rows with multipliers y, and the bounds at s = 0 that the Lagrangian presses on. Returns
 * whether there are any. */
bool hsqpf_dense_propose_active(hsqpf_active_set *set, const double *y);

/* Also the working set of an earlier solution with these sides. */
void hsqpf_dense_propose_again(hsqpf_active_set *set, const signed char *sides);

/* Leaves s'Bs as the objective, on the directions that keep the Lagrangian level. */
void hsqpf_dense_narrow_to_critical_cone(hsqpf_active_set *set, const hsqpf_qp *qp);

/* direction.c: each of these leaves its direction in `rate`, or returns false. */

/* Makes Z1 the whole of Z if B is safely positive definite there, and otherwise empty. */
bool hsqpf_dense_factor_hessian(hsqpf_active_set *set);

/* Towards the minimiser on Z1. */
bool hsqpf_dense_newton_direction(hsqpf_active_set *set, hsqpf_dense_line *line);

/* Downhill in Z2 and conjugate to Z1, which takes it in if its curvature is positive. */
bool hsqpf_dense_conjugate_direction(hsqpf_active_set *set, hsqpf_dense_line *line);

/* Of negative curvature, at a point that is stationary on the working set. */
bool hsqpf_dense_concave_direction(hsqpf_active_set *set, hsqpf_dense_line *line);

/* line_search.c */

/* How far s can move along `sign` times the direction before it meets a constraint; and the
 * fastest rate at which it would cross one that it is on. */
double hsqpf_dense_room(const hsqpf_active_set *set, double sign, double *crossing);

/* Moves to the first minimiser along the direction. Returns whether the objective changed its
 * form on the way, or a constraint ended the step. */
bool hsqpf_dense_search(hsqpf_active_set *set, hsqpf_dense_line line);

/* projection.c */

/* The most violated constraint outside the working set, or -1. */
int hsqpf_dense_most_violated(const hsqpf_active_set *set);

/* Moves s, which is on the working set, to the nearest feasible point. False if it found none. */
bool hsqpf_dense_project(hsqpf_active_set *set);

/* descent.c */

/* Descends from a feasible s to a local minimiser, and leaves its y. False if cut short. */
bool hsqpf_dense_descend(hsqpf_active_set *set);

#endif
