/* Posing a subproblem to the engine, and measuring its solution independently of it. */
#include "sqp/sqp.h"

/* Restoration's Hessian is shifted by this times min(1, theta) / max(1, radius^2), so that flat
 * directions do not run to the corners of the trust region. */
static const double restoration_shift = 1e-4;

/* A subproblem need cut the errors only by these factors, and only to this share of tol. */
static const double iterative_forcing = 0.01, direct_forcing = 1e-8, tolerance_share = 0.1;

/* No subproblem need bring the sum of the violations below this share of feas_tol. */
static const double least_share = 1e-4;

/* An inexact step may leave a linearised violation of up to
 *
 *     min(cap max(1, theta_0) radius^2, max(kept_share theta, second_order |s|^2)).
 *
 * The first term keeps the paper's Lemma 4; the last is no more than curvature adds anyway. */
static const double cap = 100, kept_share = 0.1, second_order = 0.01;

hsqpf_status hsqpf_refresh_hessian(hsqpf_sqp *sqp)
{
    if (sqp->hessian_ready)
        return HSQPF_DONE;
    const hsqpf_status status = hsqpf_set_hessian(&sqp->model, sqp->restoring ? 0 : 1, sqp->y);
    sqp->hessian_ready = status == HSQPF_DONE;
    return status;
}

void hsqpf_linearise(hsqpf_sqp *sqp, const double *c)
{
    const hsqpf_model *model = &sqp->model;
    for (int k = 0; k < model->n + model->m; k++) {
        const double value = k < model->n ? model->iterate.x[k] : c[k - model->n];
        sqp->lower[k] = model->lower[k] - value;
        sqp->upper[k] = model->upper[k] - value;
    }
}

/* Moves the rows' bounds just enough to take in J s, or 0 if that is NULL. */
void hsqpf_admit(hsqpf_sqp *sqp, const double *js)
{
    const hsqpf_model *model = &sqp->model;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double value = js ? js[i] : 0;
        const bool equality = model->lower[k] == model->upper[k];
        sqp->lower[k] = equality ? value : hsqpf_min(sqp->lower[k], value);
        sqp->upper[k] = equality ? value : hsqpf_max(sqp->upper[k], value);
    }
}

/* A violation that is spread like the iterate's and too small to matter to the stopping test. */
static double negligible_violation(const hsqpf_sqp *sqp)
{
    const hsqpf_options *o = &sqp->model.options;
    const hsqpf_point *iterate = &sqp->model.iterate;
    const double excess = hsqpf_max(iterate->worst / o->feas_tol, sqp->measure.drift / o->tol);
    const double least = least_share * o->feas_tol;
    if (excess <= tolerance_share)
        return hsqpf_max(iterate->total, least);
    return iterate->total * tolerance_share / excess;
}

static double allowed_residual(const hsqpf_sqp *sqp, double forcing, double square)
{
    const double most = cap * hsqpf_max(1, sqp->first_violation) * sqp->radius * sqp->radius;
    const double wanted = hsqpf_max(forcing * sqp->model.iterate.total, second_order * square);
    return hsqpf_max(hsqpf_min(most, wanted), negligible_violation(sqp));
}

bool hsqpf_is_consistent(const hsqpf_sqp *sqp, const hsqpf_step *step)
{
    const double square = step->qp.result == HSQPF_QP_INFEASIBLE ? 0 : step->square;
    return step->qp.result == HSQPF_QP_SOLVED ||
           step->residual <= allowed_residual(sqp, kept_share, square);
}

hsqpf_qp hsqpf_subproblem(const hsqpf_sqp *sqp, hsqpf_qp_purpose purpose, double radius)
{
    const hsqpf_model *model = &sqp->model;
    const bool iterative = hsqpf_engine_is_iterative(&sqp->engine);
    const double omega =
        sqp->restoring ? hsqpf_min(1, model->iterate.total) : hsqpf_scaled_omega(sqp);
    const double forcing =
        iterative ? hsqpf_min(sqrt(sqp->forcing / omega), iterative_forcing) : direct_forcing;
    const double least = tolerance_share * model->options.tol * omega;
    hsqpf_qp qp = {.purpose = purpose,
                   .g = model->g,
                   .curved = true,
                   .lower = sqp->lower,
                   .upper = sqp->upper,
                   .radius = radius,
                   .reach = purpose == HSQPF_QP_ALTERNATIVE || purpose == HSQPF_QP_TANGENTIAL
                                ? hsqpf_reach(sqp)
                                : radius,
                   .y = sqp->y,
                   .dual_tolerance = iterative ? hsqpf_max(forcing * sqp->forcing, least) : least,
                   .primal_tolerance = allowed_residual(sqp, forcing, 0),
                   .primal_growth = iterative ? second_order : 0};
    if (purpose == HSQPF_QP_NORMAL || purpose == HSQPF_QP_MULTIPLIERS) {
        qp.g = purpose == HSQPF_QP_NORMAL ? NULL : model->g;
        qp.curved = false;
        qp.shift = 1;
    } else if (sqp->restoring) {
        qp.g = NULL;
        qp.elastic = true;
        qp.shift =
            restoration_shift * hsqpf_min(1, model->iterate.total) / hsqpf_max(1, radius * radius);
    }
    return qp;
}

hsqpf_status hsqpf_solve(hsqpf_sqp *sqp, hsqpf_qp qp, hsqpf_qp_solution *solution)
{
    return hsqpf_engine_solve(&sqp->engine, &sqp->model, &qp, solution);
}

/* Leaves H s in sqp->work if the model is `curved`. */
hsqpf_status hsqpf_assess(hsqpf_sqp *sqp, bool curved, hsqpf_step *step)
{
    enum { SLOPE, CURVATURE, SQUARE, RESIDUAL, SUMS };
    hsqpf_frame *frame = &sqp->frames.assess;
    hsqpf_model *model = &sqp->model;
    const double *s = step->qp.s;
    double *sums = sqp->sums;
    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_jacobian_times(model, s, step->js));
    if (curved)
        AWAIT(frame, 2, hsqpf_hessian_times(model, s, sqp->work));
    sums[SLOPE] = hsqpf_dot_variables(model, model->g, s);
    sums[CURVATURE] = curved ? hsqpf_dot_variables(model, sqp->work, s) : 0;
    sums[SQUARE] = hsqpf_dot_variables(model, s, s);
    sums[RESIDUAL] = 0;
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        sums[RESIDUAL] += hsqpf_share(model, k) * hsqpf_excess(model->iterate.c[i] + step->js[i],
                                                               model->lower[k], model->upper[k]);
    sqp->maxima[0] = hsqpf_norm_max(model->n, s);
    AWAIT(frame, 3, hsqpf_reduce(model, sums, SUMS, sqp->maxima, 1));
    step->slope = sums[SLOPE];
    step->curvature = sums[CURVATURE];
    step->square = sums[SQUARE];
    step->residual = sums[RESIDUAL];
    step->length = sqp->maxima[0];
    step->decrease = (sqp->restoring ? model->iterate.total - step->residual : -step->slope) -
                     step->curvature / 2;
    END(frame);
}

hsqpf_status hsqpf_compute(hsqpf_sqp *sqp, hsqpf_qp qp, hsqpf_step *step)
{
    hsqpf_frame *frame = &sqp->frames.subproblem;
    BEGIN(frame);
    AWAIT(frame, 1, hsqpf_solve(sqp, qp, &step->qp));
    AWAIT(frame, 2, hsqpf_assess(sqp, qp.curved, step));
    END(frame);
}
