#include "qp/krylov/krylov.h"

static void array_fields(hsqpf_fields *fields, hsqpf_krylov *k, int64_t n, int64_t m)
{
    ARRAY(fields, k, lower, n + m);
    ARRAY(fields, k, upper, n + m);
    ARRAY(fields, k, state, n + m);
    ARRAY(fields, k, work, n + m);
    ARRAY(fields, k, stiffness, n);
    ARRAY(fields, k, column, n);
    ARRAY(fields, k, slope, n);
    ARRAY(fields, k, gradient, n);
    ARRAY(fields, k, direction, n);
    ARRAY(fields, k, residual, n);
    ARRAY(fields, k, inverse, n);
    ARRAY(fields, k, p, n);
    ARRAY(fields, k, bp, n);
    ARRAY(fields, k, weight, m);
    ARRAY(fields, k, centre, m);
    ARRAY(fields, k, rows, m);
    ARRAY(fields, k, pull, m);
    ARRAY(fields, k, face, m);
    ARRAY(fields, k, gap, m);
    ARRAY(fields, k, jp, m);
    ARRAY(fields, k, pjp, m);
}

static void frame_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, resume);
    FRAME(fields, k, frames.attempt);
    FRAME(fields, k, frames.products);
    FRAME(fields, k, frames.measure);
    FRAME(fields, k, frames.curvature);
    FRAME(fields, k, frames.retreat);
    FRAME(fields, k, frames.norms);
    FRAME(fields, k, frames.diagonal);
    FRAME(fields, k, frames.sweeps);
    FRAME(fields, k, frames.precondition);
    FRAME(fields, k, frames.calibration);
    FRAME(fields, k, frames.uncoupling);
}

static void point_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, reaching);
    FIELD(fields, k, radius);
    FIELD(fields, k, cap);
    FIELD(fields, k, dual_tolerance);
    FIELD(fields, k, primal_tolerance);
    FIELD(fields, k, primal_target);
    FIELD(fields, k, first_objective);
    FIELD(fields, k, budget);
    FIELD(fields, k, penalty);
    FIELD(fields, k, at.free);
    FIELD(fields, k, at.chopped);
    FIELD(fields, k, at.dual);
    FIELD(fields, k, at.bounds);
    FIELD(fields, k, at.primal);
    FIELD(fields, k, at.energy);
    FIELD(fields, k, at.objective);
    FIELD(fields, k, at.length);
    FIELD(fields, k, at.separated);
    FIELD(fields, k, at.level);
    FIELD(fields, k, at.truncated);
    INLINE_ARRAY(fields, k, sums);
    INLINE_ARRAY(fields, k, maxima);
}

static void metric_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, scaling.resume);
    FIELD(fields, k, scaling.jacobian_stamp);
    FIELD(fields, k, scaling.hessian_stamp);
    FIELD(fields, k, scaling.valid);
    FIELD(fields, k, scaling.curved);
    FIELD(fields, k, scaling.shift);
    FIELD(fields, k, scaling.linear);
    FIELD(fields, k, scaling.off_diagonal);
    FIELD(fields, k, coupling.resume);
    FIELD(fields, k, coupling.used);
    FIELD(fields, k, coupling.released);
    FIELD(fields, k, coupling.scale);
}

static void round_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, rounds.resume);
    FIELD(fields, k, rounds.setbacks);
    FIELD(fields, k, rounds.progress);
    FIELD(fields, k, rounds.first_primal);
    FIELD(fields, k, descent.resume);
    FIELD(fields, k, descent.stalls);
    FIELD(fields, k, descent.fresh);
    FIELD(fields, k, descent.bounds);
    FIELD(fields, k, descent.least_gradient);
}

static void step_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, conjugate.resume);
    FIELD(fields, k, conjugate.iterations);
    FIELD(fields, k, conjugate.target);
    FIELD(fields, k, conjugate.energy);
    FIELD(fields, k, conjugate.decrease);
    FIELD(fields, k, conjugate.converged);
    FIELD(fields, k, conjugate.too_soft);
    FIELD(fields, k, search.resume);
    FIELD(fields, k, search.trials);
    FIELD(fields, k, search.steps);
    FIELD(fields, k, search.alpha);
    FIELD(fields, k, search.first);
    FIELD(fields, k, search.slope);
    FIELD(fields, k, search.curvature);
    FIELD(fields, k, search.t);
    FIELD(fields, k, search.low);
    FIELD(fields, k, search.high);
    FIELD(fields, k, search.change);
    FIELD(fields, k, search.bracketed);
    FIELD(fields, k, search.blocked);
}

void hsqpf_krylov_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    hsqpf_krylov *k = state;
    array_fields(fields, k, model->n, model->m);
    frame_fields(fields, k);
    point_fields(fields, k);
    metric_fields(fields, k);
    round_fields(fields, k);
    step_fields(fields, k);
}
