/* Step 3: the composite step s = n + t. The normal step n is the projection (2.10), kept inside the
 * trust region; the tangential step t lowers the model from there. */
#include "sqp/sqp.h"

/* A radius that grows to admit n leaves this much room. */
static const double room = 1.5;

/* The right side of (2.13). mu_k is 0 once Step 2 has been attempted. */
static double longest_normal_step(const hsqpf_sqp *sqp)
{
    const hsqpf_options *o = &sqp->model.options;
    const double mu = sqp->attempt == HSQPF_NOT_ATTEMPTED ? o->mu : 0;
    return o->kappa_delta * sqp->radius * hsqpf_min(1, o->kappa_mu * pow(sqp->radius, mu));
}

static void take_no_step(const hsqpf_model *model, hsqpf_step *step)
{
    hsqpf_fill(model->n, 0, step->qp.s);
    hsqpf_fill(model->m, 0, step->js);
    step->qp.result = HSQPF_QP_SOLVED;
    step->slope = step->length = step->square = step->residual = 0;
}

hsqpf_status hsqpf_normal_step(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.normal;
    const hsqpf_model *model = &sqp->model;
    hsqpf_step *normal = &sqp->normal;
    const double longest = longest_normal_step(sqp);
    const double box = hsqpf_max(longest, hsqpf_normal_reach(sqp));
    BEGIN(frame);
    hsqpf_linearise(sqp, model->iterate.c);
    sqp->compatible = true;
    if (model->iterate.total == 0) {
        take_no_step(model, normal);
        RETURN(frame, HSQPF_DONE);
    }
    AWAIT(frame, 1, hsqpf_compute(sqp, hsqpf_subproblem(sqp, HSQPF_QP_NORMAL, box), normal));
    if (!hsqpf_is_consistent(sqp, normal)) {
        /* Dependent rows can stay inconsistent however near a solution, against (2.11). Restoration
         * has nothing to offer at a point that is feasible already. */
        sqp->compatible = hsqpf_is_feasible(sqp, &model->iterate);
        if (normal->length > longest || normal->residual > model->iterate.total)
            take_no_step(model, normal);
    } else if (normal->length > longest) {
        sqp->radius = hsqpf_min(HSQPF_GREATEST_RADIUS, room * normal->length);
    }
    END(frame);
}

static hsqpf_qp tangential_problem(const hsqpf_sqp *sqp)
{
    hsqpf_qp qp = hsqpf_subproblem(sqp, HSQPF_QP_TANGENTIAL, sqp->radius);
    qp.start = sqp->normal.qp.s;
    return qp;
}

/* A curvature that is no less than the model's is likely to be, and not 0. */
static double cauchy_curvature(const hsqpf_sqp *sqp)
{
    return hsqpf_max(sqp->model.hessian_norm, hsqpf_scaled_omega(sqp) / sqp->radius);
}

/* The projection of n - (g + H n) / lambda on the feasible set; `other` holds its linear term. */
static hsqpf_qp projection_problem(const hsqpf_sqp *sqp)
{
    hsqpf_qp qp = tangential_problem(sqp);
    qp.g = sqp->other;
    qp.curved = false;
    qp.shift = cauchy_curvature(sqp);
    return qp;
}

/* The generalised Cauchy point, in `spare`: the best point from n towards that projection. On entry
 * `other` holds g + H n. */
static hsqpf_status cauchy_step(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.cauchy;
    hsqpf_model *model = &sqp->model;
    const double *n = sqp->normal.qp.s, lambda = cauchy_curvature(sqp);
    double *s = sqp->spare.qp.s, *sums = sqp->sums;
    BEGIN(frame);
    hsqpf_axpy(model->n, -lambda, n, sqp->other);
    AWAIT(frame, 1, hsqpf_solve(sqp, projection_problem(sqp), &sqp->spare.qp));
    hsqpf_axpy(model->n, lambda, n, sqp->other);
    hsqpf_axpy(model->n, -1, n, s);
    AWAIT(frame, 2, hsqpf_hessian_times(model, s, sqp->work));
    sums[0] = hsqpf_dot_variables(model, sqp->other, s);
    sums[1] = hsqpf_dot_variables(model, sqp->work, s);
    AWAIT(frame, 3, hsqpf_reduce(model, sums, 2, NULL, 0));
    hsqpf_scale(model->n, sums[0] >= 0 ? 0 : -sums[0] / hsqpf_max(sums[1], -sums[0]), s);
    hsqpf_axpy(model->n, 1, n, s);
    AWAIT(frame, 4, hsqpf_assess(sqp, true, &sqp->spare));
    END(frame);
}

/* (2.16), on the part of the unit ball that n leaves inside the trust region. */
static bool decreases_enough(const hsqpf_sqp *sqp, double chi)
{
    const hsqpf_model *model = &sqp->model;
    const double space = hsqpf_min(1, sqp->radius - sqp->normal.length);
    return sqp->step.decrease - sqp->normal.decrease + hsqpf_allowance(sqp) >=
           model->options.kappa_tmd * chi * hsqpf_min(chi / model->beta, space);
}

/* Makes `spare` the step if there is none, or if it is usable and has the lower model value. */
static void keep_better(hsqpf_sqp *sqp)
{
    const hsqpf_step candidate = sqp->spare;
    if (sqp->attempt != HSQPF_CONSISTENT ||
        (candidate.decrease > sqp->step.decrease &&
         (hsqpf_is_consistent(sqp, &candidate) || candidate.residual <= sqp->normal.residual))) {
        sqp->spare = sqp->step;
        sqp->step = candidate;
    }
    sqp->attempt = HSQPF_CONSISTENT;
}

hsqpf_status hsqpf_tangential_step(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.tangential;
    hsqpf_model *model = &sqp->model;
    hsqpf_step *normal = &sqp->normal;
    BEGIN(frame);
    if (normal->qp.result != HSQPF_QP_SOLVED || normal->length == 0)
        hsqpf_admit(sqp, normal->js);
    AWAIT(frame, 1, hsqpf_assess(sqp, true, normal));
    for (int j = 0; j < model->n; j++)
        sqp->other[j] = model->g[j] + sqp->work[j];

    /* A step that Step 2 found but did not pass stays a candidate. */
    AWAIT(frame, 2, hsqpf_compute(sqp, tangential_problem(sqp), &sqp->spare));
    keep_better(sqp);
    AWAIT(frame, 3, hsqpf_measure_optimality(sqp, sqp->step.qp.y));

    for (int j = 0; j < model->n; j++)
        sqp->work[j] = sqp->gradient[j] + sqp->other[j] - model->g[j];
    sqp->sums[0] = hsqpf_criticality(sqp, normal, sqp->work, sqp->step.qp.y, sqp->maxima);
    AWAIT(frame, 4, hsqpf_reduce(model, sqp->sums, 1, NULL, 0));
    if (!sqp->measure.optimal && !decreases_enough(sqp, sqp->sums[0])) {
        AWAIT(frame, 5, cauchy_step(sqp));
        keep_better(sqp);
        AWAIT(frame, 6, hsqpf_measure_optimality(sqp, sqp->step.qp.y));
    }
    sqp->kind = HSQPF_STEP_COMPOSITE;
    END(frame);
}
