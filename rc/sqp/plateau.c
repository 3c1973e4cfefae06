/* A first-order point without negative curvature may still be no minimiser, if it lies on a
 * plateau: from 0, -x1 x2 x3 with x >= 0 falls only after two variables have left their bounds. The
 * sign of this is a bound without a multiplier that the model can leave at no cost. One evaluation
 * then moves across the plateau, to where the derivatives may show a way down. */
#include "sqp/sqp.h"

/* The model is tilted away from such bounds by this many times the tolerance of a multiplier. */
static const double tilt_factor = 10;

/* The radius of the crossing, and how far some nonlinear variable must move. */
static const double width = 1, least_move = 0.1;

static bool is_worth_a_look(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return !sqp->remedies.crossed_plateau && !sqp->warm && sqp->measure.verified &&
           !hsqpf_engine_is_iterative(&sqp->engine) && /* too coarse to feel the tilt */
           model->info.iterations < model->options.max_iter;
}

/* Puts the tilted gradient in `other`; false if there is nothing to tilt. */
static bool tilt(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const double tolerance = model->options.tol * hsqpf_scaled_omega(sqp);
    bool tilted = false;
    for (int j = 0; j < model->n; j++) {
        const double x = model->iterate.x[j];
        const int inward = (x == model->lower[j]) - (x == model->upper[j]);
        const bool weak = inward != 0 && fabs(sqp->gradient[j]) <= tolerance;
        sqp->other[j] = model->g[j] - (weak ? inward * tilt_factor * tolerance : 0);
        tilted |= weak;
    }
    return tilted;
}

static hsqpf_qp tilted_problem(const hsqpf_sqp *sqp)
{
    hsqpf_qp qp = hsqpf_subproblem(sqp, HSQPF_QP_ALTERNATIVE, width);
    qp.g = sqp->other;
    qp.reach = width;
    return qp;
}

/* A move of linear variables alone changes no derivative. */
static bool goes_somewhere_new(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    for (int j = 0; j < model->n && sqp->step.qp.result != HSQPF_QP_INFEASIBLE; j++)
        if (!hsqpf_is_linear(model, j) && fabs(sqp->step.qp.s[j]) >= least_move)
            return true;
    return false;
}

/* The trial point is as good an answer as the iterate. */
static bool is_level(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return model->trial_result == HSQPF_TRIAL_EVALUATED && hsqpf_is_feasible(sqp, &model->trial) &&
           model->trial.f <= model->iterate.f + model->options.tol * hsqpf_size_of_f(sqp);
}

hsqpf_status hsqpf_cross_plateau(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.plateau;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    if (!is_worth_a_look(sqp) || !tilt(sqp))
        RETURN(frame, HSQPF_DONE);
    sqp->remedies.crossed_plateau = true;
    hsqpf_linearise(sqp, model->iterate.c);
    hsqpf_admit(sqp, NULL);
    AWAIT(frame, 1, hsqpf_compute(sqp, tilted_problem(sqp), &sqp->step));
    if (!goes_somewhere_new(sqp))
        RETURN(frame, HSQPF_DONE);

    hsqpf_copy(model->m, sqp->y, sqp->step.qp.y);
    AWAIT(frame, 2, hsqpf_try_step(model, sqp->step.qp.s));
    sqp->verdict = (hsqpf_verdict){.accepted = is_level(sqp), .f_step = true};
    hsqpf_count_step(sqp);
    if (!sqp->verdict.accepted)
        RETURN(frame, HSQPF_DONE);
    sqp->radius = width;
    sqp->radius_is_free = true;
    hsqpf_filter_clear(&sqp->filter);
    AWAIT(frame, 3, hsqpf_move(sqp));
    END(frame);
}
