/* With changes p and q in a function at offsets a and b of one variable, its derivative is
 *
 *     p/a   (forward),      (p b/a - q a/b) / (b - a)   (central, or one-sided at a bound).
 *
 * Its error is put at the noise that these weights let through, plus truncation. */
#include <float.h>

#include "model/model.h"

/* Offsets, in steps, in the order in which they are tried. The later ones replace failures. */
enum { ATTEMPTS = 8 };
static const double two_sided[ATTEMPTS] = {1, -1, 0.5, -0.5, 0.25, -0.25, 0.0625, -0.0625};
static const double one_sided[ATTEMPTS] = {1, 0.5, -1, -0.5, 0.25, 0.125, 0.0625, 0.03125};

/* Relative to a variable's scale. A linear variable has no truncation error, and takes this. */
static const double longest_step = 0.5;

/* Of the room to a bound, forward and centrally. Neither lands where a trial point or the other
 * may, since values are never asked for twice in a row at one point. */
static const double room_share[2] = {0.6, 0.8};

/* A slope turns sharply if it changes by this share of itself, and by this many times its noise. */
static const double sharp_turn = 0.01, above_noise = 100;

static double scale(const hsqpf_model *model, int j)
{
    return hsqpf_max(1, fabs(model->iterate.x[j]));
}

/* Of a value, one of whose terms is known. */
static double rounding(double value, double term)
{
    return DBL_EPSILON * hsqpf_max(fabs(value), fabs(term));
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
    if (hsqpf_is_linear(model, j) || length > longest_step)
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

hsqpf_status hsqpf_sample_group(hsqpf_model *model)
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
    if (hsqpf_is_linear(model, j))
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
    const double turn = curvature * sqrt(w->span);
    const bool at_bound = w->curvature[0] * w->curvature[1] < 0;
    if (!at_bound || turn <= sharp_turn * hsqpf_max(1, fabs(model->g[j])) + above_noise * noise)
        return 0;
    return -log(DBL_EPSILON) * turn;
}

bool hsqpf_store_column(hsqpf_model *model, int j)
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
    return p->f != at->f || q->f != at->f;
}
