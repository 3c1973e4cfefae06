/* The radius after a step. The theory fixes only how it shrinks; its growth is free.
 *
 * The paper's rho is a poor guide: H models the Lagrangian while rho measures f, and a theta-step
 * has no rho at all. With fast_radius the guide is verdict.fit, which counts the violation too. */
#include "sqp/sqp.h"

/* A step counts as reaching the boundary at this share of the radius. */
static const double boundary = 0.9;

/* Where the ratio is this near 1 and the violation did not rise, the radius grows by these. */
static const double good_fit = 1e-2, good_growth = 10, exact_fit = 1e-8, exact_growth = 1000;

/* The filter may accept a step that fits worse than this. The next is then this much shorter. */
static const double poor_fit = 0.1, poor_factor = 0.5;

/* A rejected step is cut by its misfit to this power: errors grow at least as its length cubed. */
static const double misfit_power = -0.2;

/* After this many rejections in a row, each cut is twice as deep. */
enum { PLAIN_CUTS = 2 };

/* Each new iterate gets at least this radius, so that one bad spot does not slow all after it. */
static const double least_new_radius = 1e-4;

/* Until a step has been rejected nothing is known against a minimiser this many radii away. */
static const double first_reach = 1e4;

/* Where the radius is free, and this many steps in a row were accepted, it may grow this much to
 * admit the normal step. */
enum { CALM_STEPS = 3 };
static const double normal_reach = 100;

static bool is_calm(const hsqpf_sqp *sqp)
{
    return sqp->model.info.rejected_steps == 0 || sqp->progress.acceptances >= CALM_STEPS;
}

static double bounded(double radius)
{
    return hsqpf_min(HSQPF_GREATEST_RADIUS, radius);
}

double hsqpf_reach(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const bool untried = model->info.rejected_steps == 0 && sqp->remedies.restarts == 0 &&
                         sqp->remedies.failures == 0 && model->options.radius == 0 &&
                         model->options.hessian != HSQPF_QUASI_NEWTON;
    return model->options.fast_radius && untried ? bounded(first_reach * sqp->radius) : sqp->radius;
}

double hsqpf_normal_reach(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    if (!model->options.fast_radius || !sqp->radius_is_free)
        return 0;
    if (model->info.rejected_steps == 0 && !sqp->nonlinear)
        return HSQPF_GREATEST_RADIUS;
    return is_calm(sqp) ? bounded(normal_reach * sqp->radius) : 0;
}

void hsqpf_shrink_radius(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    if (model->trial_result == HSQPF_TRIAL_UNMOVED)
        return;
    double factor = o->gamma_1;
    if (o->fast_radius && sqp->progress.rejections > PLAIN_CUTS)
        factor /= 2;
    if (o->fast_radius && !sqp->verdict.altered && sqp->verdict.fit < 0)
        factor = hsqpf_min(factor, poor_factor * pow(1 - sqp->verdict.fit, misfit_power));
    factor = hsqpf_clip(factor, o->gamma_0, o->gamma_1);

    /* A step beyond the radius says nothing against the radius. */
    sqp->radius = sqp->step.length > sqp->radius / boundary
                      ? hsqpf_min(sqp->radius, factor * sqp->step.length)
                      : factor * hsqpf_min(sqp->radius, sqp->step.length);
    sqp->radius_is_free = false;
    if (sqp->progress.radius_was_wronged)
        sqp->radius = sqp->progress.radius;
}

static double fast_growth(const hsqpf_sqp *sqp, bool limited)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_verdict *verdict = &sqp->verdict;
    const double share = sqp->step.length / sqp->radius;
    double misfit = fabs(verdict->ratio - 1);
    if (!sqp->restoring && !verdict->f_step && model->iterate.violation > 0) /* f may be constant */
        misfit = hsqpf_max(misfit, model->trial.violation / model->iterate.violation);
    const bool less_feasible = model->trial.violation > model->iterate.violation;
    if (verdict->fit < poor_fit && (less_feasible || sqp->restoring || !sqp->nonlinear))
        return poor_factor * share;
    if (!limited)
        return 1;
    if (sqp->progress.acceptances == 1 && model->info.iterations > 1) /* a longer one just failed */
        return 1;
    if (misfit < good_fit && !less_feasible)
        return misfit < exact_fit ? exact_growth : good_growth;
    return verdict->fit >= model->options.eta_2 ? model->options.gamma_2 : 1;
}

void hsqpf_grow_radius(hsqpf_sqp *sqp)
{
    const hsqpf_options *o = &sqp->model.options;
    const hsqpf_verdict *verdict = &sqp->verdict;
    const bool limited = sqp->step.qp.truncated || sqp->step.length >= boundary * sqp->radius;
    if (o->fast_radius) {
        sqp->radius = hsqpf_max(sqp->radius, sqp->step.length);
        sqp->radius = hsqpf_max(least_new_radius, bounded(fast_growth(sqp, limited) * sqp->radius));
    } else if (limited && (verdict->f_step || sqp->restoring) && verdict->ratio >= o->eta_2) {
        sqp->radius = bounded(o->gamma_2 * sqp->radius);
    }
    sqp->radius_is_free = !verdict->f_step;
}
