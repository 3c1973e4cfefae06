/* Variables that share no row of the Jacobian move together. The pattern says nothing of f, so f
 * is found out on the way: if it does not change, none of the group has a derivative in it; if it
 * does, the group is halved, and the variables that it depends on move alone from then on. */
#include "model/differences.h"

#include <float.h>

#include "linalg/vector.h"
#include "model/model.h"

enum { WAITING = 1, IN_OBJECTIVE = 2 };

/* Bounds this near each other, relative to their size, leave no room for distinct points. */
static const double least_room = 256 * DBL_EPSILON;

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
    for (int k = 0; k < d->size; k++) {
        const int j = d->group[k];
        d->state[j] = hsqpf_store_column(model, j) ? IN_OBJECTIVE : d->state[j] & IN_OBJECTIVE;
    }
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
        } else if (!(d->has_constants && hsqpf_is_linear(model, j))) {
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
            AWAIT(d, 2, hsqpf_sample_group(model));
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
