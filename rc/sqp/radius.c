/* The radius after a step. The theory fixes only how it shrinks; its growth is free. */
#include "sqp/sqp.h"

/* A step counts as reaching the boundary at this share of the radius. */
static const double boundary = 0.9;

/* Where the ratio is this near 1 and the violation did not rise, the radius grows by these. */
static const double good_fit = 1e-2, good_growth = 10, exact_fit = 1e-8, exact_growth = 1000;

/* Each new iterate gets at least this radius, so that one bad spot does not slow all after it. */
static const double least_new_radius = 1e-4;

void hsqpf_shrink_radius(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    if (model->trial_result == HSQPF_TRIAL_UNMOVED)
        return;
    double factor = o->gamma_1;
    if (o->fast_radius && sqp->progress.rejections > 2)
        factor /= 2;
    sqp->radius =
        hsqpf_clip(factor, o->gamma_0, o->gamma_1) * hsqpf_min(sqp->radius, sqp->step.length);
    sqp->radius_is_free = false;
    if (sqp->progress.radius_was_wronged)
        sqp->radius = sqp->progress.radius;
}

void hsqpf_grow_radius(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    const hsqpf_verdict *verdict = &sqp->verdict;
    const bool rated = verdict->f_step || sqp->restoring;
    const bool limited = sqp->step.qp.truncated || sqp->step.length >= boundary * sqp->radius;
    double growth = 1;
    if (limited && (rated ? verdict->ratio >= o->eta_2 : o->fast_radius))
        growth = o->gamma_2;
    if (limited && o->fast_radius && model->trial.violation <= model->iterate.violation) {
        const double misfit = fabs(verdict->ratio - 1);
        if (misfit < good_fit)
            growth = hsqpf_max(growth, misfit < exact_fit ? exact_growth : good_growth);
    }
    sqp->radius = hsqpf_min(HSQPF_GREATEST_RADIUS, growth * sqp->radius);
    if (o->fast_radius)
        sqp->radius = hsqpf_max(sqp->radius, least_new_radius);
    sqp->radius_is_free = !verdict->f_step;
}
