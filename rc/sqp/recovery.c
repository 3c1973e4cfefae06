/* What is tried before giving up: after a failed derivative, a stall, a blocked filter or a verdict
 * of local infeasibility. Each remedy is used a bounded number of times, which keeps the theory. */
#include "sqp/sqp.h"

/* Failures of derivatives that are borne with no accepted step between them. */
enum { MOST_FAILURES = 12 };

/* Stalls after which the quasi-Newton matrix is started afresh. */
enum { MOST_STALLS = 5 };

/* A step that is undone is followed by one this much shorter. */
static const double undo_factor = 0.25;

/* The first restart's distance, relative to max(1, |x_j|); each later one is ten times further. */
static const double first_scatter = 1e-2;

/* The filter is in the way once it has barred so many steps that fit their model this well. */
enum { MOST_BARRED_STEPS = 3 };
static const double fair_fit = 0.1;

/* An entry with a low f and a small violation, from a place that the iteration has left, confines
 * the steps to a thin tube around the constraints. Ipopt empties its filter likewise. */
void hsqpf_review_filter(hsqpf_sqp *sqp)
{
    hsqpf_remedies *remedies = &sqp->remedies;
    if (sqp->verdict.accepted && !sqp->restoring)
        remedies->barred_steps = 0;
    if (!sqp->verdict.barred || sqp->verdict.fit < fair_fit ||
        remedies->new_filters >= sqp->model.options.restarts ||
        ++remedies->barred_steps < MOST_BARRED_STEPS)
        return;
    hsqpf_filter_clear(&sqp->filter);
    remedies->new_filters++;
    remedies->barred_steps = 0;
    sqp->verdict.accepted = true;
}

hsqpf_status hsqpf_undo(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.undo;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    if (++sqp->remedies.failures > MOST_FAILURES)
        RETURN(frame, HSQPF_EVALUATION_FAILED);
    if (model->options.distributed && sqp->remedies.failures <= HSQPF_MOST_RETRIES) {
        /* Over several ranks the gate cannot ask again by itself. */
        if (!model->has_gradient)
            AWAIT(frame, 1, hsqpf_differentiate(model));
    } else if (sqp->remedies.failures % 2 == 0 && !model->has_gradient &&
               sqp->previous_length > 0) {
        /* Undoing the step has not helped. If this does, it is the first choice next time. */
        AWAIT(frame, 2, hsqpf_nudge(sqp));
        sqp->remedies.failures--;
        sqp->previous_length = 0;
        hsqpf_copy(model->n, model->iterate.x, sqp->previous);
    } else if (sqp->previous_length > 0) {
        AWAIT(frame, 3, hsqpf_relocate(sqp, sqp->previous, 0));
        sqp->radius = undo_factor * hsqpf_min(sqp->radius, sqp->previous_length);
        sqp->radius_is_free = false;
        sqp->previous_length = 0;
    } else {
        /* With no step to undo, a point nearby has to do. */
        AWAIT(frame, 4, hsqpf_relocate(sqp, sqp->previous, first_scatter / sqp->remedies.failures));
        sqp->radius_is_free = false;
    }
    AWAIT(frame, 5, hsqpf_resume_optimising(sqp));
    END(frame);
}

static bool is_nearly_stationary(const hsqpf_sqp *sqp)
{
    return sqp->restoring && sqp->measure.criticality <=
                                 HSQPF_NEARLY_OPTIMAL * hsqpf_min(1, sqp->model.iterate.total);
}

/* The outcome at an infeasible point, once no restart is left. */
static hsqpf_status give_up(hsqpf_sqp *sqp)
{
    if (!sqp->best_is_iterate && hsqpf_is_feasible(sqp, &sqp->best))
        return hsqpf_explain(&sqp->model, HSQPF_STALLED,
                             "the iterates left the feasible set and did not return");
    if (is_nearly_stationary(sqp))
        return HSQPF_INFEASIBLE;
    return hsqpf_explain(&sqp->model, HSQPF_STALLED,
                         "the violation no longer falls; if the problem should be feasible, option "
                         "check_derivatives=yes tests the derivatives");
}

/* The iteration may have left a better place by too long a step: then it goes back there, with a
 * smaller radius and a ceiling that bars this point. Else it may be held by symmetry, or by a
 * shallow dip in the violation, and is scattered. */
hsqpf_status hsqpf_restart(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.restart;
    hsqpf_model *model = &sqp->model;
    const double escalation = pow(10, sqp->remedies.restarts);
    BEGIN(frame);
    if (sqp->remedies.restarts >= model->options.restarts || !sqp->nonlinear)
        RETURN(frame, give_up(sqp));
    if (!sqp->best_is_iterate && sqp->best.violation < model->iterate.violation / 2) {
        sqp->radius = sqp->first_radius / (10 * escalation);
        hsqpf_filter_reset(&sqp->filter, model->iterate.violation / 2, model->options.gamma_theta);
        AWAIT(frame, 1, hsqpf_relocate(sqp, sqp->best.x, 0));
        sqp->radius_is_free = false;
    } else {
        sqp->radius = sqp->first_radius;
        hsqpf_filter_clear(&sqp->filter);
        AWAIT(frame, 2, hsqpf_relocate(sqp, model->iterate.x, first_scatter * escalation));
        sqp->radius_is_free = true;
    }
    sqp->remedies.restarts++;
    sqp->filter.ceiling = hsqpf_max(sqp->filter.ceiling, 2 * model->iterate.violation);
    sqp->previous_length = 0;
    if (model->options.hessian == HSQPF_QUASI_NEWTON) {
        hsqpf_quasi_newton_reset(model, 0);
        hsqpf_quasi_newton_reset(model, 1);
    }
    AWAIT(frame, 3, hsqpf_resume_optimising(sqp));
    END(frame);
}

/* The outcome of a stall at a feasible point. */
static hsqpf_status diagnose(hsqpf_sqp *sqp)
{
    hsqpf_model *model = &sqp->model;
    const bool noisy = model->noise.f > 0 || model->noise.c > 0 || sqp->progress.noise > 0 ||
                       model->options.jacobian == HSQPF_DIFFERENCES;
    if (hsqpf_is_degenerate(sqp))
        return HSQPF_DEGENERATE;
    if (model->gate.failed && model->trial_result != HSQPF_TRIAL_EVALUATED)
        return HSQPF_EVALUATION_FAILED;
    if (noisy || sqp->measure.error <= HSQPF_NEARLY_OPTIMAL || !sqp->step.qp.truncated)
        return HSQPF_PRECISION_LIMITED;
    return hsqpf_explain(model, HSQPF_STALLED,
                         "even short steps do not change the functions as their derivatives say; "
                         "option check_derivatives=yes tests these");
}

/* Whether a fresh quasi-Newton matrix is worth trying: the previous one has got somewhere. */
static bool renews_hessian(hsqpf_sqp *sqp)
{
    hsqpf_remedies *remedies = &sqp->remedies;
    const hsqpf_point *iterate = &sqp->model.iterate;
    const bool advanced = remedies->stalls == 0 || hsqpf_has_fallen(sqp, remedies->stalled_f) ||
                          iterate->violation < remedies->stalled_violation / 2;
    remedies->stalled_f = iterate->f;
    remedies->stalled_violation = iterate->violation;
    return sqp->model.options.hessian == HSQPF_QUASI_NEWTON && advanced &&
           remedies->stalls++ < MOST_STALLS &&
           hsqpf_quasi_newton_reset(&sqp->model, sqp->restoring ? 0 : 1);
}

hsqpf_status hsqpf_unstall(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.stall;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_sharpen(sqp));
    if (sqp->remedies.sharpened)
        RETURN(frame, HSQPF_DONE);
    if (renews_hessian(sqp)) {
        sqp->radius = hsqpf_max(sqp->radius, HSQPF_FRESH_RADIUS);
    } else if (!hsqpf_is_feasible(sqp, &model->iterate)) {
        AWAIT(frame, 2, hsqpf_restart(sqp));
        RETURN(frame, HSQPF_DONE);
    } else {
        /* The QP's multipliers are tainted by the trust region and by H. */
        sqp->restoring = false;
        sqp->progress.least_error = sqp->measure.error;
        if (model->total_m > 0) {
            AWAIT(frame, 3, hsqpf_estimate_multipliers(sqp, false));
            AWAIT(frame, 4, hsqpf_measure_optimality(sqp, sqp->y));
            if (sqp->measure.error > sqp->progress.least_error)
                AWAIT(frame, 5, hsqpf_measure_optimality(sqp, sqp->step.qp.y));
        }
        RETURN(frame, sqp->measure.optimal ? HSQPF_DONE : diagnose(sqp));
    }
    AWAIT(frame, 6, hsqpf_resume_optimising(sqp));
    END(frame);
}
