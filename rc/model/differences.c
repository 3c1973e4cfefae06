/* With changes p and q in a function at offsets a and b of one variable, its derivative is
 *
 *     p/a   (forward),      (p b/a - q a/b) / (b - a)   (central, or one-sided at a bound).
 *
 * Variables that share no row of the Jacobian move together. The pattern says nothing of f, so f
 * is found out on the way: if it does not change, none of the group has a derivative in it; if it
 * does, the group is halved, and the variables that it depends on move alone from then on. */
#include "model/differences.h"

#include <float.h>

#include "linalg/vector.h"
#include "model/model.h"

enum { WAITING = 1, IN_OBJECTIVE = 2 };

/* Offsets, in steps, in the order in which they are tried. The later ones replace failures. */
enum { ATTEMPTS = 8 };
static const double two_sided[ATTEMPTS] = {1, -1, 0.5, -0.5, 0.25, -0.25, 0.0625, -0.0625};
static const double one_sided[ATTEMPTS] = {1, 0.5, -1, -0.5, 0.25, 0.125, 0.0625, 0.03125};

/* Relative to a variable's scale. A linear variable has no truncation error, and takes this. */
static const double longest_step = 0.5;

/* Of the room to a bound, forward and centrally. Neither lands where a trial point or the other
 * may, since values are never asked for twice in a row at one point. */
static const double room_share[2] = {0.6, 0.8};

/* Bounds this near each other, relative to their size, leave no room for distinct points. */
static const double least_room = 256 * DBL_EPSILON;

static double scale(const hsqpf_model *model, int j)
{
    return hsqpf_max(1, fabs(model->iterate.x[j]));
}

/* Of a value, one of whose terms is known. */
static double rounding(double value, double term)
{
    return DBL_EPSILON * hsqpf_max(fabs(value), fabs(term));
}

static bool is_linear(const hsqpf_model *model, int j)
{
    return model->kind[j] & HSQPF_LINEAR;
}

/* Balances noise against truncation. Steps differ a little, so that the effects of two variables
 * on f do not cancel. */
static double step_length(const hsqpf_model *model, int j)
{
    const double golden = 0.6180339887498949;
    const double noise = hsqpf_max(DBL_EPSILON, hsqpf_max(model->noise.f, model->noise.c));
    const hsqpf_differences *d = &model->differences;
    double length = d->central ? cbrt(noise) : sqrt(noise);
    if (d->central)
        length *= d->stretch[j] * d->trial_stretch;
    if (is_linear(model, j) || length > longest_step)
        length = longest_step;
    return length * scale(model, j) * (1 + fmod(j * golden, 1) / 4);
}

/* The value of variable j at an attempt. */
static double moved(const hsqpf_model *model, int j, int attempt)
{
    const double x = model->iterate.x[j];
    const double h = step_length(model, j);
    const double share = room_share[model->differences.central];
    const double above = hsqpf_min(h, share * (model->upper[j] - x));
    const double below = hsqpf_min(h, share * (x - model->lower[j]));
    double multiple = above == below ? two_sided[attempt] : one_sided[attempt];
    if (below > above)
        multiple = -multiple;
    return hsqpf_clip(x + multiple * (multiple > 0 ? above : below), model->lower[j],
                      model->upper[j]);
}

static double offset(const hsqpf_model *model, int j, int attempt)
{
    return moved(model, j, attempt) - model->iterate.x[j];
}

/* Moves the group for this attempt, unless rounding or a bound makes that point an old one. */
static bool move_group(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    bool is_new = false;
    for (int k = 0; k < d->size; k++) {
        const int j = d->group[k];
        const double x = moved(model, j, d->stencil.attempt);
        if (x != model->iterate.x[j] && x != d->x[j]) {
            d->x[j] = x;
            is_new = true;
        }
    }
    return is_new;
}

/* Takes one sample, or two for central differences. A group of several gives up at the first
 * failure or change in f, with no samples. */
static hsqpf_status sample_group(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    hsqpf_stencil *s = &d->stencil;

    BEGIN(s);
    s->taken = 0;
    for (s->attempt = 0; s->attempt < ATTEMPTS && s->taken < 1 + d->central; s->attempt++) {
        if (!move_group(model))
            continue;
        AWAIT(s, 1, hsqpf_ask_values(model, d->x, &s->sample[s->taken].f, s->sample[s->taken].c));
        if (d->size > 1 && (model->gate.failed || s->sample[s->taken].f != model->iterate.f)) {
            s->taken = 0;
            break;
        }
        if (!model->gate.failed)
            s->sample[s->taken++].attempt = s->attempt;
    }
    for (int k = 0; k < d->size; k++)
        d->x[d->group[k]] = model->iterate.x[d->group[k]];
    END(s);
}

/* The factors of the two samples' changes in the first and second derivatives by one variable. */
typedef struct {
    double slope[2], curvature[2];
    double gain; /* of noise, in the slope */
    double span; /* the offset, or the product of the two */
} weights;

static weights stencil_weights(const hsqpf_model *model, int j)
{
    const hsqpf_stencil *s = &model->differences.stencil;
    const double a = offset(model, j, s->sample[0].attempt);
    const double b = s->taken == 2 ? offset(model, j, s->sample[1].attempt) : 0;
    weights w = {.slope = {1 / a, 0}, .span = fabs(a)};
    if (b != 0 && b != a)
        w = (weights){.slope = {b / a / (b - a), -a / b / (b - a)},
                      .curvature = {2 / a / (a - b), 2 / b / (b - a)},
                      .span = fabs(a * b)};
    w.gain = (fabs(w.slope[0]) + fabs(w.slope[1]) + fabs(w.slope[0] + w.slope[1])) / 2;
    return w;
}

/* Until it is measured, the curvature is taken to change by its own size over the variable's scale,
 * or over the distance in which it would double f if that is less. */
static double truncation(const hsqpf_model *model, int j, const weights *w, double curvature)
{
    if (is_linear(model, j))
        return 0;
    if (w->slope[1] == 0)
        return w->span * model->hessian_norm / 2;
    if (model->differences.tuned)
        return model->differences.measured[j];
    const double size = hsqpf_max(1, fabs(model->iterate.f));
    return w->span * curvature * hsqpf_max(1 / scale(model, j), sqrt(curvature / size)) / 6;
}

/* Next to a bound, a slope that turns within the stencil may go on turning all the way to the
 * bound, as that of x log x does: by as much again for each factor of e that doubles can hold. */
static double singularity(const hsqpf_model *model, int j, const weights *w, double curvature,
                          double noise)
{
    const double sharp = 0.01, above_noise = 100;
    const double turn = curvature * sqrt(w->span);
    const bool at_bound = w->curvature[0] * w->curvature[1] < 0;
    if (!at_bound || turn <= sharp * hsqpf_max(1, fabs(model->g[j])) + above_noise * noise)
        return 0;
    return -log(DBL_EPSILON) * turn;
}

static void store_column(hsqpf_model *model, int j)
{
    hsqpf_differences *d = &model->differences;
    const hsqpf_colouring *columns = &d->colouring;
    const hsqpf_point *at = &model->iterate;
    const hsqpf_sample *p = &d->stencil.sample[0];
    const hsqpf_sample *q = &d->stencil.sample[d->stencil.taken - 1];
    const weights w = stencil_weights(model, j);

    model->g[j] = w.slope[0] * (p->f - at->f) + w.slope[1] * (q->f - at->f);
    double curvature = w.curvature[0] * (p->f - at->f) + w.curvature[1] * (q->f - at->f);
    double noise = rounding(at->f, model->g[j] * at->x[j]) + hsqpf_objective_noise(model, at->f);
    for (int64_t k = columns->start[j]; k < columns->start[j + 1]; k++) {
        const int i = columns->row[k];
        const double change[2] = {p->c[i] - at->c[i], q->c[i] - at->c[i]};
        const double slope = w.slope[0] * change[0] + w.slope[1] * change[1];
        model->jacobian.value[columns->slot[k]] = slope;
        curvature += model->y[i] * (w.curvature[0] * change[0] + w.curvature[1] * change[1]);
        noise += fabs(model->y[i]) *
                 (rounding(at->c[i], slope * at->x[j]) + hsqpf_row_noise(model, i, at->c[i]));
    }
    d->errors[j] = w.gain * noise + truncation(model, j, &w, fabs(curvature)) +
                   singularity(model, j, &w, fabs(curvature), w.gain * noise);
    d->state[j] = p->f != at->f || q->f != at->f ? IN_OBJECTIVE : d->state[j] & IN_OBJECTIVE;
}

/* Gathers the next group of this colour, or returns false if none of it waits. A variable that f
 * depends on is a group by itself, and comes before any larger group that would pass it. */
static bool gather(hsqpf_differences *d)
{
    const hsqpf_colouring *c = &d->colouring;
    const int end = c->first[d->colour + 1];
    while (d->next < end && !(d->state[c->member[d->next]] & WAITING))
        d->next++;
    d->size = 0;
    if (d->next == end)
        return false;
    d->group[d->size++] = c->member[d->next];
    if (!(d->state[d->group[0]] & IN_OBJECTIVE))
        for (int k = d->next + 1; k < end && d->size < d->width; k++)
            if (d->state[c->member[k]] == WAITING)
                d->group[d->size++] = c->member[k];
    return true;
}

static void store_group(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    for (int k = 0; k < d->size; k++)
        store_column(model, d->group[k]);
    if (!(d->state[d->group[0]] & IN_OBJECTIVE))
        d->width = d->width <= model->n / 2 ? 2 * d->width : model->n;
}

static void begin_gradient(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    hsqpf_copy(model->n, model->iterate.x, d->x);
    for (int j = 0; j < model->n; j++) {
        if (model->upper[j] - model->lower[j] <= least_room * fabs(d->x[j])) {
            model->g[j] = d->errors[j] = 0;
            for (int64_t k = d->colouring.start[j]; k < d->colouring.start[j + 1]; k++)
                model->jacobian.value[d->colouring.slot[k]] = 0;
        } else if (!(d->has_constants && is_linear(model, j))) {
            d->state[j] |= WAITING;
        }
    }
}

static bool colour_columns(hsqpf_model *model)
{
    bool *all = hsqpf_allocate(&model->pool, (int64_t)model->n + model->m, sizeof *all);
    if (!all)
        return false;
    for (int k = 0; k < model->n + model->m; k++)
        all[k] = true;
    const bool made = hsqpf_colour(&model->differences.colouring, &model->pool, &model->jacobian,
                                   HSQPF_BY_COLUMNS, all, all, INT_MAX);
    hsqpf_free(&model->pool, all);
    return made;
}

hsqpf_status hsqpf_difference(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    if (!d->colouring.colour && !colour_columns(model))
        RETURN(d, HSQPF_OUT_OF_MEMORY);

    BEGIN(d);
    if (!d->has_constants) {
        d->trial_stretch = 1;
        hsqpf_fill(model->n, 1, d->stretch);
        if (model->noise.f == 0 && model->noise.c == 0)
            AWAIT(d, 1, hsqpf_measure_noise(model));
    }
    begin_gradient(model);
    for (d->colour = 0; d->colour < d->colouring.count; d->colour++) {
        d->next = d->colouring.first[d->colour];
        d->width = model->options.jacobian_pattern ? model->n : 1;
        while (gather(d)) {
            AWAIT(d, 2, sample_group(model));
            if (d->stencil.taken > 0)
                store_group(model);
            else if (d->size > 1)
                d->width = d->size / 2;
            else
                RETURN(d, HSQPF_DERIVATIVE_FAILED);
        }
    }
    d->has_constants = true;
    d->error = hsqpf_norm_max(model->n, d->errors);
    END(d);
}

void hsqpf_differences_scale(hsqpf_model *model, double factor)
{
    hsqpf_differences *d = &model->differences;
    d->error *= factor;
    for (int j = 0; d->errors && j < model->n; j++) {
        d->errors[j] *= factor;
        d->measured[j] *= factor;
    }
}

void hsqpf_differences_reset(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    d->resume = d->stencil.resume = d->tuning.resume = 0;
    d->central = d->has_constants = d->tuned = false;
    for (int j = 0; d->state && j < model->n; j++)
        d->state[j] = 0;
}

void hsqpf_differences_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    if (model->options.jacobian != HSQPF_DIFFERENCES)
        return;
    hsqpf_differences *d = &model->differences;
    FIELD(fields, d, resume);
    FIELD(fields, d, central);
    ARRAY(fields, d, errors, model->n);
    FIELD(fields, d, error);
    FIELD(fields, d, has_constants);
    ARRAY(fields, d, state, model->n);
    FIELD(fields, d, colour);
    FIELD(fields, d, next);
    FIELD(fields, d, width);
    FIELD(fields, d, size);
    ARRAY(fields, d, group, model->n);
    ARRAY(fields, d, x, model->n);
    FRAME(fields, d, tuning);
    FIELD(fields, d, tuned);
    FIELD(fields, d, improved);
    ARRAY(fields, d, stretch, model->n);
    ARRAY(fields, d, measured, model->n);
    FIELD(fields, d, trial_stretch);
    ARRAY(fields, d, slopes, (int64_t)HSQPF_STEP_LEVELS * model->n);
    FIELD(fields, d, stencil.resume);
    FIELD(fields, d, stencil.attempt);
    FIELD(fields, d, stencil.taken);
    for (int k = 0; k < 2; k++) {
        FIELD(fields, &d->stencil.sample[k], attempt);
        FIELD(fields, &d->stencil.sample[k], f);
        ARRAY(fields, &d->stencil.sample[k], c, model->m);
    }
}
