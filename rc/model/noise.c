/* At closely and equally spaced points, the k-th differences of a smooth function vanish as k
 * grows. Those of independent noise of variance v have variance v (2k)! / k!^2 at every order. So
 * noise shows as estimates of v that agree from one order to the next (Hamming; More and Wild). */
#include "model/noise.h"

#include <float.h>

#include "model/model.h"

/* Points besides the iterate. */
enum { POINTS = 7 };

/* The spacing, relative to max(1, |x_j|): third differences of a smooth function are rounding. */
static const double spacing = 1e-6;
/* A difference within this share of a function's terms is rounding, which is not called noise. */
static const double rounding = 1000 * DBL_EPSILON;
/* The two orders whose estimates must agree, and within what factor. */
enum { LOW_ORDER = 3, HIGH_ORDER = 5 };
static const double agreement = 5;
/* A bound on the noise is this many standard deviations, of an estimate that may be low. */
static const double deviations = 3;
/* More noise than this is a jump or a failure in disguise. */
static const double loudest = 1e-2;
/* A rise by this factor is more than the scatter of the estimates. */
static const double severalfold = 5;

enum { OF_F, OF_C, FAILED };

void hsqpf_noise_reset(hsqpf_model *model)
{
    model->noise.frame.resume = 0;
    model->noise.f = model->noise.c = model->options.noise;
}

/* The values of row i, or of f for i = m, at the iterate and at each point so far. */
static double *samples(const hsqpf_model *model, int i)
{
    return model->noise.table + (int64_t)i * (POINTS + 1);
}

typedef struct {
    double deviation; /* the standard deviation that they suggest */
    bool alternate;   /* in sign, as those of noise do and those of a singularity do not */
} differences;

static differences differences_of(const double *values, int count, int order)
{
    double d[POINTS + 1] = {0};
    double variance = 1;
    hsqpf_copy(count, values, d);
    for (int k = 1; k <= order; k++) {
        for (int l = 0; l < count - k; l++)
            d[l] = d[l + 1] - d[l];
        variance *= (4.0 * k - 2) / k;
    }
    const int length = count - order;
    return (differences){sqrt(hsqpf_dot(length, d, d) / length / variance),
                         hsqpf_dot(length - 1, d, d + 1) < 0};
}

/* Relative to the larger of `one` and the value. With all the points, only what is surely noise. */
static double relative_noise(const double *values, int count, double one)
{
    const differences low = differences_of(values, count, LOW_ORDER);
    const double slope = fabs(values[count - 1] - values[0]) / ((count - 1) * spacing);
    const double level = deviations * low.deviation / hsqpf_max(one, fabs(values[0]));
    if (low.deviation <= rounding * hsqpf_max(fabs(values[0]), slope))
        return 0;
    if (count <= POINTS)
        return level;
    const differences high = differences_of(values, count, HIGH_ORDER);
    const bool settled = high.alternate && low.deviation <= agreement * high.deviation;
    return settled && level <= loudest ? level : 0;
}

/* Records the values at point k, and this rank's estimates from the points up to it. */
static void record(hsqpf_model *model, int k)
{
    hsqpf_noise *noise = &model->noise;
    hsqpf_fill(FAILED, 0, noise->found);
    for (int i = 0; i <= model->m; i++) {
        const bool of_f = i == model->m;
        const double one = 1 / fabs(of_f ? model->f_unit : model->unit[model->n + i]);
        double *found = &noise->found[of_f ? OF_F : OF_C];
        samples(model, i)[k] = noise->values[i];
        if (k >= LOW_ORDER)
            *found = hsqpf_max(*found, relative_noise(samples(model, i), k + 1, one));
    }
}

/* Sets x to point k. Returns whether that is not the iterate. A variable whose bounds leave no room
 * stays where it is. */
static bool place(hsqpf_model *model, int k)
{
    bool moved = false;
    for (int j = 0; j < model->n; j++) {
        const double x = model->iterate.x[j];
        double step = spacing * hsqpf_max(1, fabs(x)) * hsqpf_probe_sign(model, j, 0);
        if (hsqpf_excess(x + POINTS * step, model->lower[j], model->upper[j]) > 0)
            step = -step;
        if (hsqpf_excess(x + POINTS * step, model->lower[j], model->upper[j]) > 0)
            step = 0;
        model->noise.x[j] = x + k * step;
        moved |= step != 0;
    }
    return moved;
}

static hsqpf_status begin(hsqpf_model *model)
{
    hsqpf_noise *noise = &model->noise;
    noise->has_room = true;
    noise->louder = false;
    hsqpf_noise_fields(&(hsqpf_fields){.pool = &model->pool}, model);
    if (model->pool.exhausted)
        return hsqpf_fault(model, HSQPF_OUT_OF_MEMORY);
    hsqpf_copy(model->m, model->iterate.c, noise->values);
    noise->values[model->m] = model->iterate.f;
    record(model, 0);
    noise->moves = place(model, 1);
    return HSQPF_DONE;
}

hsqpf_status hsqpf_measure_noise(hsqpf_model *model)
{
    hsqpf_noise *noise = &model->noise;
    hsqpf_frame *frame = &noise->frame;
    BEGIN(frame);
    AWAIT(frame, 1, begin(model));
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, &noise->moves, 1));
    if (noise->moves == 0)
        RETURN(frame, HSQPF_DONE);
    for (frame->k = 1; frame->k <= POINTS; frame->k++) {
        place(model, frame->k);
        AWAIT(frame, 3, hsqpf_ask_values(model, noise->x, &noise->values[model->m], noise->values));
        record(model, frame->k);
        noise->found[FAILED] = model->gate.failed;
        AWAIT(frame, 4, hsqpf_reduce(model, NULL, 0, noise->found, FAILED + 1));
        if (noise->found[FAILED] != 0 ||
            (frame->k >= LOW_ORDER && noise->found[OF_F] + noise->found[OF_C] == 0))
            RETURN(frame, HSQPF_DONE);
    }
    noise->louder =
        noise->found[OF_F] > severalfold * noise->f || noise->found[OF_C] > severalfold * noise->c;
    if (noise->louder) {
        noise->f = hsqpf_max(noise->f, noise->found[OF_F]);
        noise->c = hsqpf_max(noise->c, noise->found[OF_C]);
    }
    END(frame);
}

void hsqpf_noise_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_noise *noise = &model->noise;
    FRAME(fields, noise, frame);
    FIELD(fields, noise, f);
    FIELD(fields, noise, c);
    FIELD(fields, noise, louder);
    FIELD(fields, noise, moves);
    INLINE_ARRAY(fields, noise, found);
    FIELD(fields, noise, has_room);
    if (!noise->has_room)
        return;
    ARRAY(fields, noise, x, model->n);
    ARRAY(fields, noise, table, ((int64_t)model->m + 1) * (POINTS + 1));
    ARRAY(fields, noise, values, (int64_t)model->m + 1);
}
