/* Everything of the iteration that outlives a request: see base/fields.h. */
#include "sqp/sqp.h"

static void step_fields(hsqpf_fields *fields, const hsqpf_model *model, hsqpf_step *step)
{
    ARRAY(fields, step, qp.s, model->n);
    ARRAY(fields, step, qp.y, model->m);
    ARRAY(fields, step, js, model->m);
    FIELD(fields, step, qp.result);
    FIELD(fields, step, qp.truncated);
    FIELD(fields, step, qp.strict);
    FIELD(fields, step, slope);
    FIELD(fields, step, curvature);
    FIELD(fields, step, decrease);
    FIELD(fields, step, residual);
    FIELD(fields, step, length);
    FIELD(fields, step, square);
}

static void judgement_fields(hsqpf_fields *fields, hsqpf_sqp *sqp)
{
    FIELD(fields, sqp, measure.error);
    FIELD(fields, sqp, measure.reported);
    FIELD(fields, sqp, measure.drift);
    FIELD(fields, sqp, measure.criticality);
    FIELD(fields, sqp, measure.residual);
    FIELD(fields, sqp, measure.multiplier);
    FIELD(fields, sqp, measure.optimal);
    FIELD(fields, sqp, measure.verified);
    FIELD(fields, sqp, measure.doubt);
    FIELD(fields, sqp, verdict.accepted);
    FIELD(fields, sqp, verdict.barred);
    FIELD(fields, sqp, verdict.altered);
    FIELD(fields, sqp, verdict.fit);
    FIELD(fields, sqp, verdict.f_step);
    FIELD(fields, sqp, verdict.ratio);
}

static void history_fields(hsqpf_fields *fields, hsqpf_sqp *sqp)
{
    FIELD(fields, sqp, progress.rejections);
    FIELD(fields, sqp, progress.acceptances);
    FIELD(fields, sqp, progress.idle);
    FIELD(fields, sqp, progress.least_error);
    FIELD(fields, sqp, progress.degenerate);
    FIELD(fields, sqp, progress.noise);
    FIELD(fields, sqp, progress.radius);
    FIELD(fields, sqp, progress.decrease);
    FIELD(fields, sqp, progress.discrepancy);
    FIELD(fields, sqp, progress.radius_was_wronged);

    FIELD(fields, sqp, extrapolation.newton_steps);
    FIELD(fields, sqp, extrapolation.overshoots);
    FIELD(fields, sqp, extrapolation.succeeded);

    FIELD(fields, sqp, restoration.follows_newton);
    FIELD(fields, sqp, restoration.has_normal);
    FIELD(fields, sqp, restoration.crawls);
    FIELD(fields, sqp, restoration.exit_violation);
    FIELD(fields, sqp, restoration.window_violation);

    FIELD(fields, sqp, remedies.failures);
    FIELD(fields, sqp, remedies.restarts);
    FIELD(fields, sqp, remedies.barred_steps);
    FIELD(fields, sqp, remedies.new_filters);
    FIELD(fields, sqp, remedies.stalls);
    FIELD(fields, sqp, remedies.stalled_f);
    FIELD(fields, sqp, remedies.stalled_violation);
    FIELD(fields, sqp, remedies.tunings);
    FIELD(fields, sqp, remedies.tuned_f);
    FIELD(fields, sqp, remedies.sharpened);
    FIELD(fields, sqp, remedies.crossed_plateau);
}

static void frame_fields(hsqpf_fields *fields, hsqpf_sqp *sqp)
{
    INLINE_ARRAY(fields, sqp, sums);
    INLINE_ARRAY(fields, sqp, maxima);
    INLINE_ARRAY(fields, sqp, start_maxima);
    FRAME(fields, sqp, frames.solve);
    FRAME(fields, sqp, frames.start);
    FRAME(fields, sqp, frames.omega);
    FRAME(fields, sqp, frames.iteration);
    FRAME(fields, sqp, frames.measure);
    FRAME(fields, sqp, frames.subproblem);
    FRAME(fields, sqp, frames.assess);
    FRAME(fields, sqp, frames.alternative);
    FRAME(fields, sqp, frames.normal);
    FRAME(fields, sqp, frames.tangential);
    FRAME(fields, sqp, frames.cauchy);
    FRAME(fields, sqp, frames.trial);
    FRAME(fields, sqp, frames.correction);
    FRAME(fields, sqp, frames.judgement);
    FRAME(fields, sqp, frames.extrapolation);
    FRAME(fields, sqp, frames.restoration_step);
    FRAME(fields, sqp, frames.nudge);
    FRAME(fields, sqp, frames.move);
    FRAME(fields, sqp, frames.relocate);
    FRAME(fields, sqp, frames.restoration);
    FRAME(fields, sqp, frames.resumption);
    FRAME(fields, sqp, frames.escape);
    FRAME(fields, sqp, frames.plateau);
    FRAME(fields, sqp, frames.multipliers);
    FRAME(fields, sqp, frames.undo);
    FRAME(fields, sqp, frames.stall);
    FRAME(fields, sqp, frames.sharpening);
    FRAME(fields, sqp, frames.restart);
    FRAME(fields, sqp, frames.prediction);
    FRAME(fields, sqp, frames.unbounded);
}

void hsqpf_sqp_fields(hsqpf_fields *fields, hsqpf_sqp *sqp)
{
    hsqpf_model *model = &sqp->model;
    const int n = model->n, m = model->m;
    hsqpf_model_fields(fields, model);
    hsqpf_engine_fields(fields, &sqp->engine, model);
    hsqpf_filter_fields(fields, &sqp->filter);

    FIELD(fields, sqp, radius);
    FIELD(fields, sqp, radius_is_free);
    FIELD(fields, sqp, first_radius);
    FIELD(fields, sqp, first_violation);
    FIELD(fields, sqp, omega);
    ARRAY(fields, sqp, y, m);
    FIELD(fields, sqp, nonlinear);
    FIELD(fields, sqp, restoring);
    FIELD(fields, sqp, hessian_ready);
    FIELD(fields, sqp, forcing);
    ARRAY(fields, sqp, gradient, n);
    ARRAY(fields, sqp, multipliers, n + m);

    step_fields(fields, model, &sqp->step);
    step_fields(fields, model, &sqp->normal);
    step_fields(fields, model, &sqp->spare);
    FIELD(fields, sqp, kind);
    FIELD(fields, sqp, attempt);
    FIELD(fields, sqp, compatible);
    ARRAY(fields, sqp, lower, n + m);
    ARRAY(fields, sqp, upper, n + m);
    ARRAY(fields, sqp, work, n);
    ARRAY(fields, sqp, other, n);

    ARRAY(fields, sqp, previous, n);
    FIELD(fields, sqp, previous_length);
    FIELD(fields, sqp, best_is_iterate);
    FIELD(fields, sqp, has_best);
    hsqpf_point_fields(fields, model, &sqp->best);
    ARRAY(fields, sqp, best_multipliers, n + m);
    FIELD(fields, sqp, best_error);

    FIELD(fields, sqp, warm);
    FIELD(fields, sqp, resumed);
    FIELD(fields, sqp, predicts);
    FIELD(fields, sqp, started);
    FIELD(fields, sqp, outcome);
    judgement_fields(fields, sqp);
    history_fields(fields, sqp);
    frame_fields(fields, sqp);
}
