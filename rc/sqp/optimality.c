/* Two measures of the distance from a first-order point, for any correctly signed y, with
 * r = sigma g + J'y.
 *
 * The criticality, in the solver's units, is
 *
 *     sum_j |r_j| min(1, distance to the bound that -r_j points to) + sum_i |y_i| (slack of row i).
 *
 * By LP duality it is at least the paper's chi (2.14), so a decrease that is sufficient for it is
 * sufficient. Unlike the pi that the paper suggests, it counts complementarity.
 *
 * The error, in the caller's units, is the largest of
 *
 *     |r_j| / max(omega, |g_j|)    or the distance to the bound whose multiplier absorbs r_j,
 *     |y_i| / omega                or the slack of row i, whichever is less,
 *     sum |multiplier| |value - bound| / max(omega, |f|),    over rows and bounds.
 *
 * It is never divided by the size of y, which could pass a point that is not optimal. A term that
 * noise or the error of differences explains is replaced by the most that these could hide. */
#include "sqp/sqp.h"

/* Products of multipliers up to this do not overflow. */
static const double greatest_multiplier = 1e100;

/* The distance to the bound that a nonzero multiplier belongs to; negative beyond it. */
static double slack(const hsqpf_model *model, int k, double value, double multiplier)
{
    return multiplier < 0 ? value - model->lower[k] : model->upper[k] - value;
}

double hsqpf_criticality(const hsqpf_sqp *sqp, const hsqpf_step *step, const double *r,
                         const double *y, double *largest)
{
    const hsqpf_model *model = &sqp->model;
    double sum = 0, most = *largest;
    for (int j = 0; j < model->n; j++) {
        const double x = model->iterate.x[j] + (step ? step->qp.s[j] : 0);
        const double term = fabs(r[j]) * hsqpf_clip(slack(model, j, x, -r[j]), 0, 1);
        sum += term;
        most = hsqpf_max(most, term);
    }
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double c = model->iterate.c[i] + (step ? step->js[i] : 0);
        double term = 0;
        if (sqp->restoring) /* the duality gap of the row's term in the sum of violations */
            term = hsqpf_excess(c, model->lower[k], model->upper[k]) +
                   (y[i] == 0 ? 0 : fabs(y[i]) * slack(model, k, c, y[i]));
        else if (y[i] != 0 && model->lower[k] < model->upper[k])
            term = fabs(y[i]) * hsqpf_max(0, slack(model, k, c, y[i]));
        sum += hsqpf_share(model, k) * term;
        most = hsqpf_max(most, term);
    }
    *largest = most;
    return sum;
}

double hsqpf_gradient_norm(const hsqpf_model *model)
{
    double norm = 0;
    for (int j = 0; j < model->n; j++)
        norm = hsqpf_max(norm, fabs(model->g[j] / model->unit[j]));
    return norm * fabs(model->f_unit);
}

enum { GAP, DRIFT, BLUR, CRITICALITY, SUMS };
enum { ERROR, RESIDUAL, MULTIPLIER, GRADIENT, MAXIMA };

static void measure_variables(hsqpf_sqp *sqp, double f_unit)
{
    const hsqpf_model *model = &sqp->model;
    const double omega = sqp->omega, tol = model->options.tol, *errors = model->differences.errors;
    double gap = 0, worst = 0, steepest = 0, most_doubt = 0;
    for (int j = 0; j < model->n; j++) {
        const double unit = model->unit[j], factor = f_unit / unit, r = sqp->gradient[j] * factor;
        const double distance = unit * slack(model, j, model->iterate.x[j], -r);
        const double slope = fabs(model->g[j]) * factor, size = hsqpf_max(omega, slope);
        const double error = fabs(r) / size, doubt = errors ? errors[j] * factor / size : 0;
        const bool held = distance <= tol && distance < error;
        sqp->multipliers[j] = held ? -r : 0;
        gap += held ? fabs(r) * distance : 0;
        steepest = hsqpf_max(steepest, slope);
        if (error > doubt)
            worst = hsqpf_max(worst, held ? distance : error);
        if (error <= doubt || !held)
            most_doubt = hsqpf_max(most_doubt, doubt);
        if (!isfinite(r)) /* overflow proves nothing */
            worst = INFINITY;
    }
    sqp->measure.doubt = most_doubt;
    sqp->sums[GAP] += gap;
    sqp->maxima[ERROR] = worst;
    sqp->maxima[GRADIENT] = steepest * fabs(model->f_unit) / f_unit;
}

/* This rank's largest term of the error in x, where the multipliers are those of restoration. */
static double error_in_restoration(const hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    double worst = 0;
    for (int j = 0; j < model->n; j++) {
        const double slope = model->g[j] * fabs(model->f_unit) / model->unit[j];
        const double r = slope + sqp->gradient[j] / model->unit[j] + sqp->multipliers[j];
        worst = hsqpf_max(worst, fabs(r) / hsqpf_max(sqp->omega, fabs(slope)));
    }
    return worst;
}

static void measure_rows(hsqpf_sqp *sqp, const double *y, double f_unit)
{
    const hsqpf_model *model = &sqp->model;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double multiplier = sqp->multipliers[k] = y[i] * f_unit / model->unit[k];
        if (multiplier == 0)
            continue;
        const double distance = model->unit[k] * slack(model, k, model->iterate.c[i], y[i]);
        const double blur = model->unit[k] * hsqpf_row_blur(model, i, model->iterate.c[i]);
        sqp->sums[BLUR] += hsqpf_share(model, k) * fabs(multiplier) * blur;
        if (fabs(distance) <= blur)
            continue;
        const bool inside = distance > 0 && model->lower[k] < model->upper[k];
        sqp->sums[inside ? GAP : DRIFT] += hsqpf_share(model, k) * fabs(multiplier * distance);
        if (inside)
            sqp->maxima[ERROR] =
                hsqpf_max(sqp->maxima[ERROR], hsqpf_min(fabs(multiplier) / sqp->omega, distance));
    }
}

static void correct_signs(const hsqpf_sqp *sqp, double *y)
{
    const hsqpf_model *model = &sqp->model;
    const double limit = sqp->restoring ? 1 : greatest_multiplier;
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        y[i] = isnan(y[i]) ? 0
                           : hsqpf_clip(y[i], isinf(model->lower[k]) ? 0 : -limit,
                                        isinf(model->upper[k]) ? 0 : limit);
}

static void decide(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    const hsqpf_options *o = &model->options;
    hsqpf_measure *measure = &sqp->measure;
    const bool blurred = model->total_m > 0 && model->noise.c > o->feas_tol;
    const bool feasible = model->iterate.worst <= o->feas_tol;
    measure->optimal = measure->error <= o->tol &&
                       (feasible || (model->noise.c > 0 && model->iterate.violation == 0));
    measure->error = hsqpf_max(measure->error, measure->doubt);
    measure->verified = measure->error <= o->tol && feasible && !blurred;
}

/* sqp->gradient = sigma g + J'y */
static hsqpf_status form_gradient(hsqpf_sqp *sqp, double *y)
{
    hsqpf_model *model = &sqp->model;
    correct_signs(sqp, y);
    const hsqpf_status status = hsqpf_transpose_times(model, y, sqp->gradient);
    if (status == HSQPF_DONE && !sqp->restoring)
        hsqpf_axpy(model->n, 1, model->g, sqp->gradient);
    return status;
}

hsqpf_status hsqpf_measure_optimality(hsqpf_sqp *sqp, double *y)
{
    hsqpf_frame *frame = &sqp->frames.measure;
    hsqpf_model *model = &sqp->model;
    hsqpf_measure *measure = &sqp->measure;
    const double f_unit = sqp->restoring ? 1 : fabs(model->f_unit);
    double *sums = sqp->sums, *maxima = sqp->maxima;
    BEGIN(frame);
    measure->optimal = false;
    AWAIT(frame, 1, form_gradient(sqp, y));

    /* A first gradient may have been small only by the error of its differences. */
    if (model->differences.central && model->options.objective_scale == 0)
        sqp->omega = hsqpf_clip(2 * model->differences.error * f_unit / model->options.tol,
                                sqp->omega, hsqpf_max(1, sqp->omega));

    sums[GAP] = sums[DRIFT] = sums[BLUR] = maxima[ERROR] = maxima[RESIDUAL] = 0;
    measure_variables(sqp, f_unit);
    if (sqp->restoring)
        maxima[ERROR] = error_in_restoration(sqp);
    measure_rows(sqp, y, f_unit);
    sums[CRITICALITY] = hsqpf_criticality(sqp, NULL, sqp->gradient, y, &maxima[RESIDUAL]);
    maxima[MULTIPLIER] = hsqpf_norm_max(model->m, y);
    AWAIT(frame, 2, hsqpf_reduce(model, sums, SUMS, maxima, MAXIMA));

    const double size = hsqpf_max(sqp->omega, fabs(model->f_unit * model->iterate.f));
    measure->drift = sums[DRIFT] / size;
    measure->error = hsqpf_max(maxima[ERROR], sums[GAP] / size + measure->drift);
    measure->criticality = sums[CRITICALITY];
    measure->residual = maxima[RESIDUAL];
    measure->multiplier = maxima[MULTIPLIER];
    measure->doubt = hsqpf_max(measure->doubt, sums[BLUR] / size);
    measure->reported = hsqpf_max(measure->error, measure->doubt);
    if (sqp->restoring)
        measure->error = INFINITY;
    decide(sqp);

    /* A start where f happens to be flat says too little about its scale. */
    if (model->options.objective_scale == 0)
        sqp->omega = hsqpf_clip(maxima[GRADIENT], sqp->omega, hsqpf_max(1, sqp->omega));
    END(frame);
}

hsqpf_status hsqpf_measure_criticality(hsqpf_sqp *sqp, double *y)
{
    hsqpf_frame *frame = &sqp->frames.measure;
    hsqpf_model *model = &sqp->model;
    double *sums = sqp->sums, *maxima = sqp->maxima;
    if (model->iterate.worst <= model->options.feas_tol || model->noise.c > 0)
        return hsqpf_measure_optimality(sqp, y);
    BEGIN(frame);
    AWAIT(frame, 1, form_gradient(sqp, y));
    maxima[0] = 0;
    sums[0] = hsqpf_criticality(sqp, NULL, sqp->gradient, y, &maxima[0]);
    maxima[1] = hsqpf_norm_max(model->m, y);
    AWAIT(frame, 2, hsqpf_reduce(model, sums, 1, maxima, 2));
    sqp->measure.criticality = sums[0];
    sqp->measure.residual = maxima[0];
    sqp->measure.multiplier = maxima[1];
    END(frame);
}
