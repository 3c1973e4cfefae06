/* Algorithm 2.1 of N. I. M. Gould and Ph. L. Toint, "Global convergence of a hybrid trust-region
 * SQP-filter algorithm for general nonlinear programming": its state, and its parts. Numbers such
 * as (2.18) are the paper's. The radius bounds the infinity norm.
 *
 * Read iteration.c first. */
#ifndef HSQPF_SQP_SQP_H
#define HSQPF_SQP_SQP_H

#include <float.h>

#include "qp/engine.h"
#include "sqp/filter.h"

/* The radius stays between these, so that its square is a normal number. */
#define HSQPF_LEAST_RADIUS 1e-30
#define HSQPF_GREATEST_RADIUS 1e30

/* A radius that shrank for lack of precision, or of a good H, starts again from at least this. */
#define HSQPF_FRESH_RADIUS 1e-2

/* The relative error of a computed function value. */
#define HSQPF_ROUNDING (10 * DBL_EPSILON)

/* A first-order error that rounding may explain: a stall below it is put down to precision. */
#define HSQPF_NEARLY_OPTIMAL 1e-3

/* A subproblem's solution, with what the models say of it. */
typedef struct {
    hsqpf_qp_solution qp;
    double *js;       /* m: J s */
    double slope;     /* g's */
    double curvature; /* s'Hs */
    double decrease;  /* m(0) - m(s); in restoration, of the model of the violation */
    double residual;  /* the violation of the linearised constraints */
    double length;    /* |s|_inf */
    double square;    /* s's */
} hsqpf_step;

/* How far the iterate is from a first-order point, for one choice of multipliers. */
typedef struct {
    double error;    /* in the caller's units: what tol bounds; infinite in restoration */
    double reported; /* the same, but in restoration that of f with the violation's multipliers */
    double drift;    /* the part of `error` that is due to violation */
    double criticality; /* an upper bound on the paper's pi */
    double residual;    /* the largest term of `criticality` */
    double multiplier;  /* |y|_inf */
    bool optimal;       /* as far as noise and differences can tell */
    bool verified;      /* to the tolerances */
    double doubt;       /* the part of `error` that is due to noise and differences */
} hsqpf_measure;

/* Whether this iteration has a step that satisfies the linearised constraints. */
typedef enum { HSQPF_NOT_ATTEMPTED, HSQPF_INCONSISTENT, HSQPF_CONSISTENT } hsqpf_attempt;

/* What Step 4 made of the latest trial point. */
typedef struct {
    bool accepted;
    bool barred;  /* by an earlier entry of the filter, and by nothing else */
    bool altered; /* the trial point is corrected or extrapolated */
    bool f_step;  /* (2.20) holds */
    double ratio; /* rho of (2.21); in restoration, of the violation */
    double fit;   /* the same for f plus the violations, each weighted by its multiplier */
} hsqpf_verdict;

/* Whether the latest trials get anywhere, and the noise that they show. */
typedef struct {
    int rejections, acceptances; /* in a row */
    int idle;                    /* steps in a row that changed nothing measurable */
    double least_error;          /* since the last measurable change */
    int degenerate;              /* steps from feasible points with huge multipliers */

    double noise;                 /* seen in f */
    double radius;                /* before the present run of rejections */
    double decrease, discrepancy; /* of one step in that run: predicted, and its error */
    bool radius_was_wronged;      /* those rejections were due to noise */
} hsqpf_progress;

typedef struct {
    int newton_steps; /* accepted in a row; negative while extrapolation is suspended */
    int overshoots;   /* extrapolations that failed */
    bool succeeded;   /* at the latest step */
} hsqpf_extrapolation;

typedef struct {
    bool follows_newton;     /* its steps are parts of the normal step */
    bool has_normal;         /* and that belongs to the iterate */
    int crawls;              /* parts that rejections have made short */
    double exit_violation;   /* what it must get below, if the iteration fell straight back */
    double window_violation; /* some steps ago */
} hsqpf_restoration;

/* What has been tried against failures and stalls. */
typedef struct {
    int failures; /* of derivatives, since the last accepted step */
    int restarts, stalls;
    int barred_steps, new_filters;       /* the former since a step passed without correction */
    double stalled_f, stalled_violation; /* at the latest stall */
    int tunings;                         /* of the steps of differences */
    double tuned_f;                      /* at the latest tuning */
    bool sharpened;                      /* the result of hsqpf_sharpen() */
    bool crossed_plateau;                /* or tried to, which a solve does once */
} hsqpf_remedies;

typedef struct {
    hsqpf_model model;
    hsqpf_engine engine;
    hsqpf_filter filter;

    double radius;
    bool radius_is_free; /* the theory lets it take any value now */
    double first_radius, first_violation;
    double omega; /* the gradient of f that tol is relative to, in the caller's units */

    double *y;          /* m: the multipliers of the iterate, or of restoration */
    bool nonlinear;     /* some constraint may be */
    bool restoring;     /* sigma is 0 */
    bool hessian_ready; /* H belongs to the iterate and y */

    hsqpf_measure measure;
    double forcing;      /* measure.residual + theta/m, on arrival at the iterate */
    double *gradient;    /* n: sigma g + J'y, for the multipliers that were last measured */
    double *multipliers; /* n+m: those multipliers, with the bounds', in the caller's units */

    hsqpf_step step, normal, spare;
    int kind; /* of `step`: HSQPF_STEP_..., or none if there is no step */
    hsqpf_attempt attempt;
    bool compatible;       /* `normal` passes (2.13) */
    double *lower, *upper; /* n+m: the bounds on (s, J s) */
    double *work, *other;  /* n */

    hsqpf_verdict verdict;
    hsqpf_progress progress;
    hsqpf_extrapolation extrapolation;
    hsqpf_restoration restoration;
    hsqpf_remedies remedies;

    double *previous; /* n: the iterate before this one, or the start */
    double previous_length;

    /* The best point, unless that is the iterate: the lowest feasible or the least infeasible. */
    bool best_is_iterate, has_best;
    hsqpf_point best;
    double *best_multipliers, best_error;

    bool warm;     /* the units, y and omega are left from an earlier solve */
    bool resumed;  /* and the radius and the filter from the core of a checkpoint */
    bool predicts; /* the start is to come from the earlier solution's derivatives */
    bool started;  /* Step 0 has been completed, in this solve or an earlier one */
    int outcome;   /* that which interrupted the iteration */

    double sums[4], maxima[4], start_maxima[3]; /* the operands of reductions over the ranks */
    struct {
        hsqpf_frame solve, start, omega, iteration, measure, subproblem, assess;
        hsqpf_frame alternative, normal, tangential, cauchy, trial, correction, move, relocate;
        hsqpf_frame judgement, extrapolation, restoration_step, nudge, prediction;
        hsqpf_frame restoration, resumption, escape, multipliers, undo, stall, restart, unbounded;
        hsqpf_frame sharpening, plateau;
    } frames;
} hsqpf_sqp;

void hsqpf_sqp_fields(hsqpf_fields *fields, hsqpf_sqp *sqp);

/* solve.c: a whole solve, whose result is an outcome. */
hsqpf_status hsqpf_sqp_solve(hsqpf_sqp *sqp);

/* start.c: Step 0. hsqpf_sqp_reset() comes before each solve, and reads the call's problem. */
void hsqpf_sqp_reset(hsqpf_sqp *sqp);
hsqpf_status hsqpf_start(hsqpf_sqp *sqp);

/* prediction.c: a kept solver's start. The test comes before the new problem is read. */
bool hsqpf_can_predict(const hsqpf_sqp *sqp);
hsqpf_status hsqpf_predict(hsqpf_sqp *sqp);

/* iteration.c: Steps 1 to 7, until an iterate is optimal or something interrupts them. */
hsqpf_status hsqpf_iterate(hsqpf_sqp *sqp);

/* optimality.c: sets measure, gradient and multipliers from y, whose signs it corrects. */
hsqpf_status hsqpf_measure_optimality(hsqpf_sqp *sqp, double *y);

/* The same, but at an infeasible iterate, which no y makes optimal, it leaves the error alone. */
hsqpf_status hsqpf_measure_criticality(hsqpf_sqp *sqp, double *y);

/* This rank's part of the criticality measure at the end of `step`, or at the iterate if it is
 * NULL, where the Lagrangian's gradient is r. `largest` is raised to its largest term. */
double hsqpf_criticality(const hsqpf_sqp *sqp, const hsqpf_step *step, const double *r,
                         const double *y, double *largest);

/* This rank's part of |g|_inf, in the caller's units. */
double hsqpf_gradient_norm(const hsqpf_model *model);

/* subproblem.c: bounds from the values c, the problem, its solution, and its measures. */
hsqpf_status hsqpf_refresh_hessian(hsqpf_sqp *sqp);
void hsqpf_linearise(hsqpf_sqp *sqp, const double *c);
void hsqpf_admit(hsqpf_sqp *sqp, const double *js);
hsqpf_qp hsqpf_subproblem(const hsqpf_sqp *sqp, hsqpf_qp_purpose purpose, double radius);
hsqpf_status hsqpf_solve(hsqpf_sqp *sqp, hsqpf_qp qp, hsqpf_qp_solution *solution);
hsqpf_status hsqpf_assess(hsqpf_sqp *sqp, bool curved, hsqpf_step *step);
hsqpf_status hsqpf_compute(hsqpf_sqp *sqp, hsqpf_qp qp, hsqpf_step *step);
bool hsqpf_is_consistent(const hsqpf_sqp *sqp, const hsqpf_step *step);

/* alternative.c, composite.c: Steps 2, 3a and 3b. */
hsqpf_status hsqpf_alternative_step(hsqpf_sqp *sqp);
hsqpf_status hsqpf_normal_step(hsqpf_sqp *sqp);
hsqpf_status hsqpf_tangential_step(hsqpf_sqp *sqp);

/* restoration.c: from an incompatible iterate to one that is compatible and acceptable. */
hsqpf_status hsqpf_restore(hsqpf_sqp *sqp);
hsqpf_status hsqpf_resume_optimising(hsqpf_sqp *sqp);

/* acceptance.c: Step 4, which sets the verdict; and the inclusion of the iterate in the filter. */
hsqpf_status hsqpf_try(hsqpf_sqp *sqp);
void hsqpf_include_iterate(hsqpf_sqp *sqp);

/* Evaluates iterate + s, and sets the verdict on it as the outcome of sqp->step. */
hsqpf_status hsqpf_judge_step(hsqpf_sqp *sqp, const double *s);

/* Enters the step and its verdict in model.info. */
void hsqpf_count_step(hsqpf_sqp *sqp);

/* extrapolation.c: tries a longer step if the latest ones call for it; and keeps their record. */
hsqpf_status hsqpf_extrapolate(hsqpf_sqp *sqp);
void hsqpf_record_newton_step(hsqpf_sqp *sqp);

/* radius.c: after a rejected and after an accepted step. */
void hsqpf_shrink_radius(hsqpf_sqp *sqp);
void hsqpf_grow_radius(hsqpf_sqp *sqp);

/* How long a minimiser of the model may be, radius or not; and the normal step, or 0. */
double hsqpf_reach(const hsqpf_sqp *sqp);
double hsqpf_normal_reach(const hsqpf_sqp *sqp);

/* progress.c: the change in f that rounding or noise explains; whether f is well below an earlier
 * value; and the record of each trial. */
double hsqpf_allowance(const hsqpf_sqp *sqp);
bool hsqpf_has_fallen(const hsqpf_sqp *sqp, double earlier_f);
void hsqpf_record_trial(hsqpf_sqp *sqp);

/* interruption.c: the reason not to try another step, or done. */
hsqpf_status hsqpf_interruption(hsqpf_sqp *sqp);
bool hsqpf_is_degenerate(const hsqpf_sqp *sqp);

/* move.c: Step 6, and other changes of iterate. */
hsqpf_status hsqpf_move(hsqpf_sqp *sqp);
hsqpf_status hsqpf_arrive(hsqpf_sqp *sqp);
hsqpf_status hsqpf_relocate(hsqpf_sqp *sqp, const double *x, double scatter);
hsqpf_status hsqpf_nudge(hsqpf_sqp *sqp);
void hsqpf_set_multipliers(hsqpf_sqp *sqp, const double *y);

/* multipliers.c: makes y the least-squares estimate; if `cautious`, 0 in place of a large one. */
hsqpf_status hsqpf_estimate_multipliers(hsqpf_sqp *sqp, bool cautious);

/* escape.c, plateau.c: from a first-order point along negative curvature, or else across a plateau.
 * verdict.accepted says whether the iterate moved. */
hsqpf_status hsqpf_escape(hsqpf_sqp *sqp);
hsqpf_status hsqpf_cross_plateau(hsqpf_sqp *sqp);

/* precision.c: whether an optimum awaits better differences; and one remedy for noise or rough
 * differences, with remedies.sharpened set if there was any left. */
bool hsqpf_needs_sharpening(const hsqpf_sqp *sqp);
hsqpf_status hsqpf_sharpen(hsqpf_sqp *sqp);

/* recovery.c: each returns done if the iteration may go on, and else the outcome. */
hsqpf_status hsqpf_undo(hsqpf_sqp *sqp);
hsqpf_status hsqpf_unstall(hsqpf_sqp *sqp);
hsqpf_status hsqpf_restart(hsqpf_sqp *sqp);

/* After a step's first verdict: may empty the filter, and then accepts the step. */
void hsqpf_review_filter(hsqpf_sqp *sqp);

/* best.c: before the iterate changes and after; and the point that an outcome returns. */
void hsqpf_leave_iterate(hsqpf_sqp *sqp);
void hsqpf_rank_iterate(hsqpf_sqp *sqp);
void hsqpf_deliver(hsqpf_sqp *sqp, hsqpf_status outcome);

static inline hsqpf_pair hsqpf_pair_of(const hsqpf_point *point)
{
    return (hsqpf_pair){point->violation, point->f};
}

/* Feasible to feas_tol, or as nearly as rounding and noise can tell. */
static inline bool hsqpf_is_feasible(const hsqpf_sqp *sqp, const hsqpf_point *point)
{
    return point->worst <= sqp->model.options.feas_tol || point->violation == 0;
}

static inline double hsqpf_mean_violation(const hsqpf_model *model)
{
    return model->iterate.violation / hsqpf_max(1, model->total_m);
}

/* omega in the solver's units. */
static inline double hsqpf_scaled_omega(const hsqpf_sqp *sqp)
{
    return sqp->omega / fabs(sqp->model.f_unit);
}

/* What a change in f is relative to. */
static inline double hsqpf_size_of_f(const hsqpf_sqp *sqp)
{
    return hsqpf_max(hsqpf_scaled_omega(sqp), fabs(sqp->model.iterate.f));
}

#endif
