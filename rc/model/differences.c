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

/* A linear variable has no truncation error, so its one difference is taken over a long step. */
static const double linear_step = 0.5;

static double relative_noise(const hsqpf_model *model)
{
    return hsqpf_max(DBL_EPSILON, model->options.noise);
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
    const double noise = relative_noise(model);
    double length = model->differences.central ? cbrt(noise) : sqrt(noise);
    if (is_linear(model, j))
        length = linear_step;
    return length * hsqpf_max(1, fabs(model->iterate.x[j])) * (1 + fmod(j * golden, 1) / 4);
}

/* The value of variable j at an attempt. */
static double moved(const hsqpf_model *model, int j, int attempt)
{
    const double x = model->iterate.x[j];
    const double h = step_length(model, j);
    const double above = hsqpf_min(h, model->upper[j] - x);
    const double below = hsqpf_min(h, x - model->lower[j]);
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

/* The factors of the two samples' changes in the derivative by variable j. */
static void stencil_weights(const hsqpf_model *model, int j, double weight[2])
{
    const hsqpf_stencil *s = &model->differences.stencil;
    const double a = offset(model, j, s->sample[0].attempt);
    const double b = s->taken == 2 ? offset(model, j, s->sample[1].attempt) : 0;
    const bool quadratic = b != 0 && b != a;
    weight[0] = quadratic ? b / a / (b - a) : 1 / a;
    weight[1] = quadratic ? -a / b / (b - a) : 0;
}

static void store_column(hsqpf_model *model, int j)
{
    hsqpf_differences *d = &model->differences;
    const hsqpf_colouring *columns = &d->colouring;
    const hsqpf_point *at = &model->iterate;
    const hsqpf_sample *p = &d->stencil.sample[0];
    const hsqpf_sample *q = &d->stencil.sample[d->stencil.taken - 1];
    double weight[2];
    stencil_weights(model, j, weight);

    model->g[j] = weight[0] * (p->f - at->f) + weight[1] * (q->f - at->f);
    double size = hsqpf_max(fabs(at->f), 1 / fabs(model->f_unit));
    for (int64_t k = columns->start[j]; k < columns->start[j + 1]; k++) {
        const int i = columns->row[k];
        model->jacobian.value[columns->slot[k]] =
            weight[0] * (p->c[i] - at->c[i]) + weight[1] * (q->c[i] - at->c[i]);
        size += fabs(model->y[i]) * hsqpf_max(fabs(at->c[i]), 1 / model->unit[model->n + i]);
    }
    const double gain = fabs(weight[0]) + fabs(weight[1]) + fabs(weight[0] + weight[1]);
    d->error = hsqpf_max(d->error, gain * relative_noise(model) * size);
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
    d->error = 0;
    for (int j = 0; j < model->n; j++) {
        if (model->lower[j] == model->upper[j]) {
            model->g[j] = 0;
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
    begin_gradient(model);
    for (d->colour = 0; d->colour < d->colouring.count; d->colour++) {
        d->next = d->colouring.first[d->colour];
        d->width = model->options.jacobian_pattern ? model->n : 1;
        while (gather(d)) {
            AWAIT(d, 1, sample_group(model));
            if (d->stencil.taken > 0)
                store_group(model);
            else if (d->size > 1)
                d->width = d->size / 2;
            else
                RETURN(d, HSQPF_DERIVATIVE_FAILED);
        }
    }
    d->has_constants = true;
    END(d);
}

void hsqpf_differences_reset(hsqpf_model *model)
{
    hsqpf_differences *d = &model->differences;
    d->resume = d->stencil.resume = 0;
    d->central = d->has_constants = false;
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
    FIELD(fields, d, error);
    FIELD(fields, d, has_constants);
    ARRAY(fields, d, state, model->n);
    FIELD(fields, d, colour);
    FIELD(fields, d, next);
    FIELD(fields, d, width);
    FIELD(fields, d, size);
    ARRAY(fields, d, group, model->n);
    ARRAY(fields, d, x, model->n);
    FIELD(fields, d, stencil.resume);
    FIELD(fields, d, stencil.attempt);
    FIELD(fields, d, stencil.taken);
    for (int k = 0; k < 2; k++) {
        FIELD(fields, &d->stencil.sample[k], attempt);
        FIELD(fields, &d->stencil.sample[k], f);
        ARRAY(fields, &d->stencil.sample[k], c, model->m);
    }
}
