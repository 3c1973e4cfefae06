/* The trial point and the iterate: their values, and their violation. */
#include <float.h>

#include "linalg/vector.h"
#include "model/model.h"

/* A row's value is uncertain by a few roundings of each of its terms. */
static const double roundings = 4 * DBL_EPSILON;

void hsqpf_copy_point(const hsqpf_model *model, const hsqpf_point *from, hsqpf_point *to)
{
    hsqpf_copy(model->n, from->x, to->x);
    hsqpf_copy(model->m, from->c, to->c);
    to->f = from->f;
    to->violation = from->violation;
    to->total = from->total;
    to->worst = from->worst;
}

/* How much of row i's violation can be rounding or noise. */
static double blur(const hsqpf_model *model, const hsqpf_point *point, int i)
{
    const hsqpf_matrix *a = &model->jacobian;
    const double size = fabs(point->c[i]);
    double terms = size;
    if (model->has_jacobian && model->has_gradient)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            terms += fabs(a->value[k] * point->x[a->column[k]]);
    return roundings * terms + hsqpf_row_blur(model, i, size);
}

void hsqpf_measure_violation(const hsqpf_model *model, hsqpf_point *point)
{
    point->violation = point->total = point->worst = 0;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double excess = hsqpf_excess(point->c[i], model->lower[k], model->upper[k]);
        if (excess == 0)
            continue;
        const double sure = hsqpf_max(0, excess - blur(model, point, i));
        if (model->options.preset == HSQPF_PAPER)
            point->violation = hsqpf_max(point->violation, sure); /* (2.2) */
        else
            point->violation += hsqpf_share(model, k) * sure;
        point->total += hsqpf_share(model, k) * excess;
        point->worst = hsqpf_max(point->worst, model->unit[k] * excess);
    }
}

hsqpf_status hsqpf_share_violation(hsqpf_model *model, hsqpf_point *point)
{
    /* The violation is a sum, or with the paper's preset a maximum: it goes as both. */
    enum { VIOLATION, TOTAL, SUMS };
    enum { WORST = VIOLATION + 1, OBJECTIVE, FAILED, MAXIMA };
    hsqpf_frame *frame = &model->sharing;
    double *sums = model->sums, *maxima = model->maxima;
    BEGIN(frame);
    sums[TOTAL] = point->total;
    sums[VIOLATION] = maxima[VIOLATION] = point->violation;
    maxima[WORST] = point->worst;
    maxima[OBJECTIVE] = point->f; /* ranks must not differ even by rounding */
    maxima[FAILED] = model->gate.failed;
    AWAIT(frame, 1, hsqpf_reduce(model, sums, SUMS, maxima, MAXIMA));
    point->total = sums[TOTAL];
    point->violation = model->options.preset == HSQPF_PAPER ? maxima[VIOLATION] : sums[VIOLATION];
    point->worst = maxima[WORST];
    point->f = maxima[OBJECTIVE];
    model->gate.failed = maxima[FAILED] != 0;
    END(frame);
}

double hsqpf_displaced(const hsqpf_model *model, const double *x, const double *s, int j)
{
    const double lower = model->lower[j], upper = model->upper[j], step = s ? s[j] : 0;
    if (step <= lower - x[j] || isnan(step))
        return isnan(step) ? x[j] : lower;
    return step >= upper - x[j] ? upper : hsqpf_clip(x[j] + step, lower, upper);
}

/* Evaluates x + s, or x if s is NULL, unless its values are the latest or the step is lost. */
static hsqpf_status evaluate(hsqpf_model *model, const double *x, const double *s)
{
    enum { MOVED, NOVEL };
    hsqpf_frame *frame = &model->evaluation;
    hsqpf_point *trial = &model->trial;
    double *maxima = model->maxima;
    BEGIN(frame);
    maxima[MOVED] = !s;
    maxima[NOVEL] = !model->trial_is_latest;
    for (int j = 0; j < model->n && maxima[MOVED] + maxima[NOVEL] < 2; j++) {
        const double to = hsqpf_displaced(model, x, s, j);
        maxima[MOVED] = hsqpf_max(maxima[MOVED], to != x[j]);
        maxima[NOVEL] = hsqpf_max(maxima[NOVEL], to != trial->x[j]);
    }
    AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, maxima, 2));
    if (maxima[MOVED] == 0 || maxima[NOVEL] == 0) {
        model->trial_result = maxima[MOVED] == 0 ? HSQPF_TRIAL_UNMOVED : HSQPF_TRIAL_REPEATED;
        RETURN(frame, HSQPF_DONE);
    }
    for (int j = 0; j < model->n; j++)
        trial->x[j] = hsqpf_displaced(model, x, s, j);
    AWAIT(frame, 2, hsqpf_ask_values(model, trial->x, &trial->f, trial->c));
    hsqpf_measure_violation(model, trial);
    AWAIT(frame, 3, hsqpf_share_violation(model, trial));
    model->trial_result = model->gate.failed ? HSQPF_TRIAL_FAILED : HSQPF_TRIAL_EVALUATED;
    END(frame);
}

hsqpf_status hsqpf_try_step(hsqpf_model *model, const double *s)
{
    return evaluate(model, model->iterate.x, s);
}

void hsqpf_accept_trial(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_copy_point(model, &model->trial, &model->iterate);
    model->has_iterate = true;
    model->has_gradient = false;
    gate->accepted = true;
    gate->shows_iterate = gate->shows_trial;
    gate->shows_trial = false;
}

hsqpf_status hsqpf_visit(hsqpf_model *model, const double *x)
{
    hsqpf_frame *frame = &model->visit;
    BEGIN(frame);
    AWAIT(frame, 1, evaluate(model, x, NULL));
    /* A repeated point is the iterate already, unless the caller still stands at it. */
    if (!model->gate.failed && model->gate.shows_trial)
        hsqpf_accept_trial(model);
    END(frame);
}
