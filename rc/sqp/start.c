/* Step 0: the first iterate, units, multipliers, radius and filter. */
#include <string.h>

#include "model/setup.h"
#include "sqp/sqp.h"

/* The first radius; with fast_radius it is smaller, or as large as x, since a minimiser of the
 * first model may lie beyond it. */
static const double usual_radius = 10, fast_first_radius = 1;

/* The filter's ceiling on theta is a little above the start's. It is at least this, and 1 a row. */
static const double ceiling_factor = 1.25, least_ceiling = 100;

/* A larger multiplier would leave nothing of f in the Lagrangian but rounding errors. */
static const double greatest_given_multiplier = 1e15;

/* A tiny objective is scaled up by no more than this. */
static const double greatest_magnification = 1e10;

void hsqpf_sqp_reset(hsqpf_sqp *sqp)
{
    hsqpf_model *model = &sqp->model;
    sqp->predicts = hsqpf_can_predict(sqp);
    hsqpf_copy(model->n, model->iterate.x, sqp->previous);
    hsqpf_read_problem(model);
    hsqpf_fill(model->n + model->m, 0, sqp->multipliers);
    for (int k = model->n; k < model->n + model->m && model->options.use_y; k++)
        sqp->multipliers[k] = model->gate.call.y[k];
    sqp->engine.products = 0;
    sqp->resumed = false;
    sqp->restoring = sqp->hessian_ready = sqp->has_best = sqp->best_is_iterate = false;
    sqp->kind = HSQPF_STEP_NONE;
    sqp->previous_length = 0;
    sqp->measure = (hsqpf_measure){.error = INFINITY, .reported = INFINITY};
    sqp->progress = (hsqpf_progress){.least_error = INFINITY};
    sqp->extrapolation = (hsqpf_extrapolation){0};
    sqp->restoration = (hsqpf_restoration){0};
    sqp->remedies = (hsqpf_remedies){0};
    memset(&sqp->frames, 0, sizeof sqp->frames);
}

static bool has_nonlinear_rows(const hsqpf_model *model)
{
    for (int i = 0; i < model->m; i++)
        if (!hsqpf_is_linear(model, model->n + i))
            return true;
    return false;
}

/* omega = min(1, max(|g|, |H|)), or 1 if that is 0: a tiny objective is not optimal everywhere. */
static hsqpf_status choose_omega(hsqpf_sqp *sqp, double gradient)
{
    hsqpf_frame *frame = &sqp->frames.omega;
    hsqpf_model *model = &sqp->model;
    BEGIN(frame);
    if (gradient < 1 && model->options.hessian != HSQPF_QUASI_NEWTON) {
        AWAIT(frame, 1, hsqpf_refresh_hessian(sqp));
        gradient = hsqpf_max(gradient, model->hessian_norm * fabs(model->f_unit));
    }
    sqp->omega = gradient > 0 ? hsqpf_min(1, gradient) : 1;
    END(frame);
}

/* Brings a tiny objective up to the size that the filter's constants suit. */
static void magnify_objective(hsqpf_sqp *sqp)
{
    const double factor =
        1 / hsqpf_power_of_two(hsqpf_clip(sqp->omega, 1 / greatest_magnification, 1));
    if (factor == 1 || fabs(sqp->model.f_unit) != 1)
        return;
    hsqpf_scale_objective(&sqp->model, factor);
    hsqpf_scale(sqp->model.m, factor, sqp->y);
}

static void take_given_multipliers(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double y = sqp->multipliers[k] * model->unit[k] / fabs(model->f_unit);
        sqp->y[i] = fabs(y) <= greatest_given_multiplier ? y : 0;
    }
}

static double first_ceiling(const hsqpf_model *model)
{
    const double rows = model->options.preset == HSQPF_PAPER ? 1 : model->total_m;
    return hsqpf_max(hsqpf_max(least_ceiling, rows), ceiling_factor * model->iterate.violation);
}

/* `extent` is |x|_inf. A checkpoint's core brings its own radius and filter. */
static void open_trust_region(hsqpf_sqp *sqp, double extent)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    const double radius = o->fast_radius ? hsqpf_max(fast_first_radius, extent) : usual_radius;
    sqp->first_radius = o->radius > 0 ? o->radius : radius;
    sqp->first_violation = model->iterate.violation;
    sqp->radius_is_free = true;
    if (sqp->resumed)
        return;
    sqp->radius = sqp->first_radius;
    hsqpf_filter_reset(&sqp->filter, first_ceiling(model), o->gamma_theta);
}

hsqpf_status hsqpf_start(hsqpf_sqp *sqp)
{
    hsqpf_frame *frame = &sqp->frames.start;
    hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    enum { EXTENT, GRADIENT, NONLINEAR };
    double *maxima = sqp->start_maxima;
    BEGIN(frame);
    if (!sqp->engine.kind) {
        AWAIT(frame, 1, hsqpf_describe(model));
        AWAIT(frame, 2, hsqpf_fault(model, hsqpf_engine_choose(&sqp->engine, model)));
        AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, NULL, 0));
    }
    if (sqp->predicts)
        AWAIT(frame, 4, hsqpf_predict(sqp));
    sqp->predicts = false;
    hsqpf_copy(model->n, model->iterate.x, sqp->previous);
    AWAIT(frame, 5, hsqpf_relocate(sqp, sqp->previous, 0));
    if (o->check_derivatives && !sqp->resumed) {
        hsqpf_leave_iterate(sqp);
        AWAIT(frame, 6, hsqpf_check_derivatives(model));
    }
    sqp->best_is_iterate = true; /* whatever was seen before is about to change its units */
    if (o->scaling && !sqp->warm)
        AWAIT(frame, 7, hsqpf_choose_units(model));

    maxima[EXTENT] = hsqpf_norm_max(model->n, model->iterate.x);
    maxima[GRADIENT] = hsqpf_gradient_norm(model);
    maxima[NONLINEAR] = has_nonlinear_rows(model);
    AWAIT(frame, 8, hsqpf_reduce(model, NULL, 0, maxima, 3));
    sqp->nonlinear = maxima[NONLINEAR] != 0;
    open_trust_region(sqp, maxima[EXTENT]);

    if (o->objective_scale > 0)
        sqp->omega = o->objective_scale;
    else if (!sqp->warm)
        sqp->omega = maxima[GRADIENT] > 0 ? hsqpf_min(1, maxima[GRADIENT]) : 1;
    if (o->use_y)
        take_given_multipliers(sqp);
    else if (!sqp->warm && o->least_squares && sqp->nonlinear)
        AWAIT(frame, 9, hsqpf_estimate_multipliers(sqp, true));
    if (o->objective_scale == 0 && !sqp->warm)
        AWAIT(frame, 10, choose_omega(sqp, maxima[GRADIENT]));
    if (o->scaling && !sqp->warm)
        magnify_objective(sqp);

    AWAIT(frame, 11, hsqpf_measure_optimality(sqp, sqp->y));
    sqp->started = true;
    AWAIT(frame, 12, hsqpf_arrive(sqp));
    END(frame);
}
