/* Step 4: the trial point must be acceptable to the filter and the iterate, and after an f-step it
 * must give a share of the predicted decrease. Restoration asks the latter of the violation.
 *
 * Near a solution the curvature of the constraints can raise both f and theta (the Maratos effect).
 * The second-order correction then solves the subproblem again with c(x + s) - J s in place of c.
 * It changes s by O(radius^2), so the theory holds. */
#include "sqp/sqp.h"

/* A correction is evaluated only if it is at most this share of the step. */
static const double longest_correction = 0.5;

/* The filter stores no violation below this share of feas_tol: restoration could not beat it. */
static const double least_stored = 1e-3;

/* Weights above |y_i| make a solution a minimiser of the penalty function. */
static const double penalty_factor = 2;

void hsqpf_include_iterate(hsqpf_sqp *sqp)
{
    const hsqpf_point *iterate = &sqp->model.iterate;
    if (iterate->violation > 0 && iterate->worst >= least_stored * sqp->model.options.feas_tol)
        hsqpf_filter_add(&sqp->filter, hsqpf_pair_of(iterate));
}

/* The verdict on a point with these values, reached by sqp->step or its correction. */
static hsqpf_verdict judge(const hsqpf_sqp *sqp, hsqpf_pair trial, double total)
{
    const hsqpf_options *o = &sqp->model.options;
    const hsqpf_point *iterate = &sqp->model.iterate;
    const double allowance = hsqpf_allowance(sqp), predicted = sqp->step.decrease;
    const double actual = sqp->restoring ? iterate->total - total : iterate->f - trial.f;
    hsqpf_verdict verdict = {0};
    if (predicted + allowance != 0)
        verdict.ratio = (actual + allowance) / (predicted + allowance); /* (2.21) */
    if (sqp->restoring) {
        verdict.accepted = predicted + allowance > 0 && verdict.ratio >= o->eta_1;
        return verdict;
    }
    const double theta = iterate->violation;
    const double power = o->psi == 2 ? theta * theta : pow(theta, o->psi); /* pow() is slow */
    verdict.f_step = predicted >= o->kappa_theta * power;                  /* (2.20) */
    const bool improves =
        hsqpf_filter_improves(&sqp->filter, trial, hsqpf_pair_of(iterate), allowance) &&
        (!verdict.f_step || verdict.ratio >= o->eta_1);
    verdict.accepted = improves && hsqpf_filter_accepts(&sqp->filter, trial, allowance);
    verdict.barred = improves && !verdict.accepted && trial.violation < sqp->filter.ceiling;
    return verdict;
}

/* This rank's part of the sum of the violations of c, weighted as in an exact penalty function. */
static double penalty(const hsqpf_sqp *sqp, const double *c)
{
    const hsqpf_model *model = &sqp->model;
    double sum = 0;
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        sum += hsqpf_share(model, k) * fabs(sqp->step.qp.y[i]) *
               hsqpf_excess(c[i], model->lower[k], model->upper[k]);
    return penalty_factor * sum;
}

hsqpf_status hsqpf_judge_step(hsqpf_sqp *sqp, const double *s)
{
    enum { BEFORE, AFTER };
    hsqpf_frame *frame = &sqp->frames.judgement;
    hsqpf_model *model = &sqp->model;
    hsqpf_verdict *verdict = &sqp->verdict;
    double *sums = sqp->sums;
    BEGIN(frame);
    *verdict = (hsqpf_verdict){0};
    AWAIT(frame, 1, hsqpf_try_step(model, s));
    if (model->trial_result != HSQPF_TRIAL_EVALUATED)
        RETURN(frame, HSQPF_DONE);
    *verdict = judge(sqp, hsqpf_pair_of(&model->trial), model->trial.total);
    verdict->fit = verdict->ratio;
    if (sqp->restoring)
        RETURN(frame, HSQPF_DONE);

    sums[BEFORE] = penalty(sqp, model->iterate.c);
    sums[AFTER] = penalty(sqp, model->trial.c);
    AWAIT(frame, 2, hsqpf_reduce(model, sums, 2, NULL, 0));
    const double common = sums[BEFORE] + hsqpf_allowance(sqp);
    const double actual = model->iterate.f - model->trial.f - sums[AFTER] + common;
    verdict->fit = sqp->step.decrease + common > 0 ? actual / (sqp->step.decrease + common) : 1;
    END(frame);
}

static bool curvature_is_to_blame(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    return model->trial_result == HSQPF_TRIAL_EVALUATED && sqp->nonlinear &&
           !(sqp->restoring && sqp->restoration.follows_newton) &&
           model->trial.violation > model->iterate.violation;
}

static hsqpf_qp correction_problem(const hsqpf_sqp *sqp)
{
    hsqpf_qp qp =
        hsqpf_subproblem(sqp, HSQPF_QP_CORRECTION, hsqpf_max(sqp->radius, sqp->step.length));
    qp.start = sqp->step.qp.s;
    qp.y = sqp->step.qp.y;
    return qp;
}

/* Whether the corrected step in `spare`, `distance` from the step, is worth an evaluation. */
static bool promising(const hsqpf_sqp *sqp, double distance)
{
    const hsqpf_point *trial = &sqp->model.trial;
    const double share = distance / sqp->step.length;
    const hsqpf_pair estimate = {share * trial->violation,
                                 trial->f + sqp->spare.slope - sqp->step.slope};
    return sqp->spare.qp.result != HSQPF_QP_INFEASIBLE && share <= longest_correction &&
           (sqp->restoring || judge(sqp, estimate, 0).accepted);
}

static hsqpf_status correct(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.correction;
    hsqpf_model *model = &sqp->model;
    hsqpf_step *step = &sqp->step, *corrected = &sqp->spare;
    BEGIN(frame);
    for (int i = 0; i < model->m; i++)
        corrected->js[i] = model->trial.c[i] - step->js[i];
    hsqpf_linearise(sqp, corrected->js);
    AWAIT(frame, 1, hsqpf_compute(sqp, correction_problem(sqp), corrected));
    sqp->maxima[0] = 0;
    for (int j = 0; j < model->n; j++)
        sqp->maxima[0] = hsqpf_max(sqp->maxima[0], fabs(corrected->qp.s[j] - step->qp.s[j]));
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, sqp->maxima, 1));
    if (!promising(sqp, sqp->maxima[0]))
        RETURN(frame, HSQPF_DONE);

    AWAIT(frame, 3, hsqpf_judge_step(sqp, corrected->qp.s));
    model->info.corrections++;
    sqp->verdict.altered = true;
    END(frame);
}

void hsqpf_count_step(hsqpf_sqp *sqp)
{
    hsqpf_info *info = &sqp->model.info;
    info->iterations++;
    info->alternative_steps += sqp->kind == HSQPF_STEP_ALTERNATIVE;
    info->composite_steps += sqp->kind == HSQPF_STEP_COMPOSITE;
    info->restoration_steps += sqp->kind == HSQPF_STEP_RESTORATION;
    info->curvature_steps += sqp->kind == HSQPF_STEP_CURVATURE;
    if (!sqp->verdict.accepted)
        info->rejected_steps++;
    else if (!sqp->restoring)
        ++*(sqp->verdict.f_step ? &info->f_steps : &info->theta_steps);
}

hsqpf_status hsqpf_try(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.trial;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    sqp->verdict.accepted = false;
    AWAIT(frame, 1, hsqpf_extrapolate(sqp));
    if (!sqp->verdict.accepted)
        AWAIT(frame, 2, hsqpf_judge_step(sqp, sqp->step.qp.s));
    hsqpf_review_filter(sqp);
    if (model->trial_result == HSQPF_TRIAL_UNMOVED) /* but the multipliers may be better */
        hsqpf_set_multipliers(sqp, sqp->step.qp.y);
    if (!sqp->verdict.accepted && model->options.correction && curvature_is_to_blame(sqp))
        AWAIT(frame, 3, correct(sqp));
    hsqpf_count_step(sqp);
    hsqpf_record_trial(sqp);
    hsqpf_record_newton_step(sqp);
    END(frame);
}
