/* The iterate of the interior-point method, and its Newton equations.
 *
 * Each finite bound b of an entry r, other than a hard equality, is a side, with sign +1 if it is a
 * lower bound and -1 if an upper:
 *
 *     sign (r - b) + e = t,    t z = mu,    e (1 - z) = mu,
 *
 * and the entry's multiplier is the sum of -sign z. Only the side of an elastic row has e. */
#ifndef HSQPF_QP_SPARSE_BARRIER_H
#define HSQPF_QP_SPARSE_BARRIER_H

#include "qp/sparse/subproblem.h"

/* (t, z) or (e, 1 - z), and their steps. */
typedef struct {
    double slack, dual, slack_step, dual_step;
} hsqpf_barrier_pair;

typedef struct {
    int entry, sign;
} hsqpf_side;

/* s and y are in p->centre. */
typedef struct {
    hsqpf_subproblem *p;
    int side_count, pair_count; /* pair side_count + a is the elastic one of side a */
    hsqpf_side *sides;          /* those of the rows come first */
    hsqpf_barrier_pair *pairs;
    double *weight; /* n+m: the sum over an entry's sides of dz / dr, in magnitude */
    double *force;  /* n+m: what its multiplier would lose if the entry stood still */
    double *step;   /* n+m: in s and y */
    double *kept;   /* for each pair, what aim() started from before the latest recentring */

    double first_length, first_slope; /* the sizes of the first slacks and multipliers */
    double mu;                        /* the mean product of a pair */
    double primal_error;              /* the sum of the residuals of the sides and the equalities */
    double dual_error;                /* the largest component of the Lagrangian's gradient */
    double gap_error;                 /* the largest of the lesser members of the pairs */
} hsqpf_barrier;

/* Lists the sides. Returns false for lack of memory. */
bool hsqpf_barrier_create(hsqpf_barrier *b, hsqpf_subproblem *p);
void hsqpf_barrier_destroy(hsqpf_barrier *b);

/* Chooses the first iterate, from p->centre. */
void hsqpf_barrier_start(hsqpf_barrier *b);

/* Starts again at the iterate, with much larger multipliers. */
void hsqpf_barrier_restart(hsqpf_barrier *b);

/* sign (r - b) at p->value. */
double hsqpf_side_gap(const hsqpf_subproblem *p, hsqpf_side side);

/* Evaluates the subproblem at the iterate, and the errors. */
void hsqpf_barrier_measure(hsqpf_barrier *b);

/* Factorises K, with this much more `bend` for this step alone. Returns whether it is convex. */
bool hsqpf_barrier_factorize(hsqpf_barrier *b, double bend);

/* The Newton step towards products `target`, less `correction` times the products of the previous
 * step. Returns the relative residual of its solve. */
double hsqpf_barrier_direction(hsqpf_barrier *b, double target, double correction);

/* Gondzio's corrector: changes the step so that, taken this far, it would leave the products nearer
 * to `target`. This uses p->work. */
void hsqpf_barrier_recentre_step(hsqpf_barrier *b, double target, double primal, double dual);

/* Takes back the latest corrector. */
void hsqpf_barrier_restore_step(hsqpf_barrier *b);

/* The longest multiples of the step, up to `most`, that keep the slacks and the duals >= 0. */
void hsqpf_barrier_limits(const hsqpf_barrier *b, double most, double *primal, double *dual);

void hsqpf_barrier_advance(hsqpf_barrier *b, double primal, double dual);

/* The mean product of a pair after steps of these lengths. */
double hsqpf_barrier_product(const hsqpf_barrier *b, double primal, double dual);

/* After a predictor step, guesses p->set. Returns the number of entries that change places. */
int hsqpf_barrier_guess_set(const hsqpf_barrier *b);

/* Leaves the iterate in p->value, p->y and p->set, rid of the slacks that are all but zero. */
void hsqpf_barrier_round_off(hsqpf_barrier *b);

#endif
