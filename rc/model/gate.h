/* The gate: every request leaves, and every answer comes in, here. It converts between the
 * solver's units and the caller's, sets the three flags, counts, applies the limits, and reads the
 * reply. Operands and results are in the solver's units.
 *
 * On one rank a stop or a limit is returned at once, and a failed derivative is asked for again a
 * few times before HSQPF_DERIVATIVE_FAILED. Over several ranks such a fault is held back, with
 * zeros for the answer, until the next hsqpf_reduce() returns it on all of them. */
#ifndef HSQPF_MODEL_GATE_H
#define HSQPF_MODEL_GATE_H

#include "base/await.h"
#include "base/fields.h"
#include "hsqpf.h"

typedef struct hsqpf_model hsqpf_model;

/* A derivative that fails may be a flaky job rather than a bad point. */
enum { HSQPF_MOST_RETRIES = 3 };

/* The arguments of the present call of hsqpf_rc(). */
typedef struct {
    hsqpf_solver *s;
    const double *lower, *upper;
    double *x, *y, *f, *c, *g, *u, *v;
    int *index;
} hsqpf_call;

typedef struct {
    hsqpf_call call;    /* valid during a call only */
    int pending;        /* the request that is out, or 0 */
    int retries;        /* of that request */
    int fault;          /* an outcome that the other ranks have yet to hear of, or 0 */
    bool failed;        /* the latest values could not be had on this rank */
    bool shows_iterate; /* the caller's x is the iterate */
    bool shows_trial;   /* it is the trial point */
    bool shows_weights; /* the caller's y and sigma are those of the Hessian */
    bool accepted;      /* the third flag, for the next request */
    bool repeat;        /* after a load: the pending request must go out again */
    bool muted;         /* this rank's arguments went bad: leave its arrays alone */
    int revisit;        /* after a load: what is left of rebuilding the caller's state */
    bool sharing;       /* the ranks are telling each other how that went */
    int breakdown;      /* the outcome, if it failed or was stopped */
    double started;     /* the clock when info.seconds was 0 */
    int *jacobian_slot; /* where each of the caller's triplets adds in */
    int *hessian_slot;
    bool has_weights; /* the preconditioner has been set up, and a revisit repeats that */
    double *weights;  /* n+m */
} hsqpf_gate;

/* f and c at x, which must be inside the bounds; or gate.failed. */
hsqpf_status hsqpf_ask_values(hsqpf_model *model, const double *x, double *f, double *c);

/* At the iterate: model->g, with model->jacobian if the caller gives it as a matrix. */
hsqpf_status hsqpf_ask_gradient(hsqpf_model *model);

/* At the iterate, for model->sigma and model->y: model->hessian. */
hsqpf_status hsqpf_ask_hessian(hsqpf_model *model);

/* At the iterate: HSQPF_JAC_PRODUCT, HSQPF_JAC_T_PRODUCT, HSQPF_HESS_PRODUCT or HSQPF_PRECOND. */
hsqpf_status hsqpf_ask_product(hsqpf_model *model, int request, const double *u, double *v);

/* Hands over the diagonals W (n) and D (m) of P ~ (J W J' + D)^-1, one after the other. */
hsqpf_status hsqpf_ask_preconditioner_setup(hsqpf_model *model, const double *weights);

/* The answers are left in the caller's arrays: HSQPF_STRUCTURE, HSQPF_SIZES or a pattern. Sets
 * gate.failed if there is nothing to read. */
hsqpf_status hsqpf_ask_description(hsqpf_model *model, int request);

/* Shows the iterate, with n+m multipliers in the caller's units. */
hsqpf_status hsqpf_report(hsqpf_model *model, const double *multipliers);

/* The request behind hsqpf_reduce(), where there are several ranks. */
hsqpf_status hsqpf_ask_reduction(hsqpf_model *model, double *sums, int sum_count, double *maxima,
                                 int max_count);

/* Whether max_time has passed by this rank's clock: for work that sends no requests. */
bool hsqpf_out_of_time(const hsqpf_model *model);

/* Returns `outcome` on one rank. On several, keeps it for the next reduction and returns done. */
hsqpf_status hsqpf_fault(hsqpf_model *model, hsqpf_status outcome);

/* The outcome, or done, for a reply to a request that cannot be sent again. */
static inline hsqpf_status hsqpf_reply_fault(int reply)
{
    if (reply == HSQPF_OK)
        return HSQPF_DONE;
    return reply == HSQPF_STOP ? HSQPF_STOPPED : HSQPF_EVALUATION_FAILED;
}

/* revisit.c: after a load the clock runs on from info.seconds, and the pending request goes out
 * again. */
void hsqpf_gate_reopen(hsqpf_model *model);

/* Comes before that request while gate.revisit is set: rebuilds the caller's state. */
hsqpf_status hsqpf_revisit(hsqpf_model *model);

void hsqpf_gate_fields(hsqpf_fields *fields, hsqpf_model *model);

#endif
