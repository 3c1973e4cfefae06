/* The checker's pseudo-random directions, weights and multipliers. Each entry depends on its
 * position and on the round alone, so that a check can be repeated.
 *
 * Ranks cannot tell which of their constraints are copies of each other. Where there are copies,
 * no weight may depend on a constraint's position, so bisection cannot single one out. */
#include <float.h>

#include "model/model.h"

/* The longest step, relative to a variable's scale: long enough to get out of rounding. */
static const double reach = 0.02;
/* A step's scale is at least this share of its variable, so that the step is not rounded away. */
static const double least_scale = 1e-3;

/* Weights and multipliers draw from later rounds than any direction, to be independent of it. */
enum {
    WEIGHT_ROUNDS = HSQPF_CHECK_ROUNDS + HSQPF_MOST_EXCUSES,
    MULTIPLIER_ROUND = 2 * WEIGHT_ROUNDS
};

/* A pseudo-random number of magnitude 1/2 to 1. */
static double draw(int64_t position, int round)
{
    enum { BITS = 12 };
    double size = 0.75;
    for (int bit = 1; bit < BITS; bit++)
        size += ldexp(hsqpf_random_sign(position, BITS * round + bit), -2 - bit);
    return size * hsqpf_random_sign(position, BITS * round);
}

static double draw_for_constraint(const hsqpf_model *model, int i, int round)
{
    return draw(model->has_copies ? 0 : model->offset + i, round);
}

double hsqpf_draw_weight(const hsqpf_model *model, int i, double size)
{
    const hsqpf_checker *c = &model->checker;
    const int round = WEIGHT_ROUNDS + c->round;
    if (size < DBL_MIN / DBL_EPSILON)
        size = 1;
    if (c->probe.order == 1)
        return draw_for_constraint(model, i, round) / size;
    return model->lower[i] < model->upper[i] ? draw(model->offset + i, round) / size : 0;
}

double hsqpf_draw_multiplier(const hsqpf_model *model, int i)
{
    return draw_for_constraint(model, i, MULTIPLIER_ROUND);
}

static double guess_scale(double x, int round)
{
    if (round % HSQPF_CHECK_ROUNDS == 0)
        return hsqpf_max(1, fabs(x));
    if (round % HSQPF_CHECK_ROUNDS == 1)
        return hsqpf_max(1, least_scale * fabs(x));
    return x == 0 ? least_scale : fabs(x);
}

void hsqpf_draw_direction(hsqpf_model *model)
{
    hsqpf_checker *c = &model->checker;
    for (int j = 0; j < model->n; j++) {
        const double x = c->probe.origin[j];
        const double above = model->upper[j] - x;
        const double below = x - model->lower[j];
        const double length = hsqpf_min(reach * guess_scale(x, c->round), hsqpf_max(above, below));
        double d = c->excused[j] ? 0 : length * draw(model->offset + j, c->round);
        if (d > above || -d > below)
            d = -d;
        c->direction[j] = d;
    }
}
