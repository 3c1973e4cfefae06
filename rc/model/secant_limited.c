/* BFGS with limited memory. The latest pairs update a diagonal D in turn:
 *
 *     B = D + sum_k (b_k b_k' - a_k a_k'),   b_k = q_k / sqrt(s_k'q_k),
 *                                            a_k = B_k s_k / sqrt(s_k'B_k s_k),
 *
 * where B_k is the sum before pair k. D learns from every pair, also those that have been dropped:
 * it is scaled to q'inv(D)q = s'q, and replaced by the diagonal of its own BFGS update (Gilbert and
 * Lemarechal). Every inner product goes through a reduction, so one rank is a case of many. */
#include "linalg/vector.h"
#include "model/model.h"

/* A pair is left out if cancellation leaves less than this share of s'D s in s'B_k s. */
static const double cancelled = 1e-13;

/* The places in the frame's sums: s'D s, s'q, q'inv(D)q, and the low-rank vectors times s. */
enum { SDS, SQ, QDQ, PROJECTIONS };

static double *low_rank_vector(const hsqpf_model *model, int k)
{
    return model->low_rank.vectors + (int64_t)k * model->n;
}

/* Where the k-th oldest pair starts. */
static int64_t place(const hsqpf_model *model, const hsqpf_limited_secant *secant, int k)
{
    return (int64_t)((secant->oldest + k) % secant->capacity) * model->n;
}

/* Starts B s, for the model's B, with D s and this rank's inner products. */
static void start_product(hsqpf_model *model, const double *s, const double *q)
{
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    hsqpf_multiply_symmetric(&model->hessian, s, frame->product);
    frame->sums[SDS] = hsqpf_dot_variables(model, s, frame->product);
    frame->sums[SQ] = hsqpf_dot_variables(model, s, q);
    frame->sums[QDQ] = 0;
    for (int k = 0; k < model->low_rank.rank; k++)
        frame->sums[PROJECTIONS + k] = hsqpf_dot_variables(model, low_rank_vector(model, k), s);
}

static hsqpf_status reduce_product(hsqpf_model *model)
{
    double *sums = model->quasi_newton.frame.sums;
    return hsqpf_reduce(model, sums, PROJECTIONS + model->low_rank.rank, NULL, 0);
}

/* Completes B s from the reduced sums. Returns s'B s, or 0 if that is lost in rounding. */
static double complete_product(hsqpf_model *model)
{
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    double sbs = frame->sums[SDS];
    for (int k = 0; k < model->low_rank.rank; k++) {
        double weight = model->low_rank.sign[k] * frame->sums[PROJECTIONS + k];
        hsqpf_axpy(model->n, weight, low_rank_vector(model, k), frame->product);
        sbs += weight * frame->sums[PROJECTIONS + k];
    }
    return sbs > cancelled * frame->sums[SDS] ? sbs : 0;
}

/* B += u u' / divisor */
static void add_square(hsqpf_model *model, const double *u, double divisor)
{
    hsqpf_low_rank *low_rank = &model->low_rank;
    double *vector = low_rank_vector(model, low_rank->rank);
    double factor = 1 / sqrt(fabs(divisor));
    for (int j = 0; j < model->n; j++)
        vector[j] = factor * u[j];
    low_rank->sign[low_rank->rank++] = divisor > 0 ? 1 : -1;
}

static void apply_pair(hsqpf_model *model, const double *q)
{
    const hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    double sbs = complete_product(model);
    if (sbs > 0 && frame->sums[SQ] > 0) {
        add_square(model, q, frame->sums[SQ]);
        add_square(model, frame->product, -sbs);
    }
}

hsqpf_status hsqpf_write_limited(hsqpf_model *model, const hsqpf_limited_secant *secant)
{
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    hsqpf_matrix *h = &model->hessian;
    BEGIN(frame);
    for (int e = 0; e < h->nonzeros; e++)
        h->value[e] = secant->diagonal[h->column[e]];
    model->low_rank.rank = 0;
    for (frame->k = 0; frame->k < secant->count; frame->k++) {
        start_product(model, secant->steps + place(model, secant, frame->k),
                      secant->changes + place(model, secant, frame->k));
        AWAIT(frame, 1, reduce_product(model));
        apply_pair(model, secant->changes + place(model, secant, frame->k));
    }
    END(frame);
}

/* Damps q, and starts the sums that the diagonal needs. Returns false if the pair is useless. */
static bool prepare_pair(hsqpf_model *model, hsqpf_limited_secant *secant, const double *s,
                         double *q)
{
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    double *sums = frame->sums;
    double sbs = complete_product(model);
    if (sbs == 0 || !isfinite(sbs + sums[SQ]))
        return false;
    hsqpf_damp(model->n, sbs, frame->product, sums[SQ], q);
    if (secant->count == 0)
        hsqpf_fill(model->n, 1, secant->diagonal);
    sums[SQ] = hsqpf_dot_variables(model, s, q);
    sums[SDS] = sums[QDQ] = 0;
    for (int j = 0; j < model->n; j++) {
        sums[SDS] += s[j] * s[j] * secant->diagonal[j];
        sums[QDQ] += q[j] * q[j] / secant->diagonal[j];
    }
    return true;
}

static void learn(hsqpf_model *model, hsqpf_limited_secant *secant, const double *s,
                  const double *q)
{
    const double *sums = model->quasi_newton.frame.sums;
    double scale = sums[QDQ] / sums[SQ];
    if (!(scale > 0 && sums[QDQ] <= HSQPF_GREATEST_CURVATURE * sums[SQ]))
        return;
    for (int j = 0; j < model->n; j++) {
        double d = secant->diagonal[j];
        d = scale * d * (1 - d * s[j] * s[j] / sums[SDS]) + q[j] * q[j] / sums[SQ];
        secant->diagonal[j] = hsqpf_clip(d, HSQPF_LEAST_CURVATURE, HSQPF_GREATEST_CURVATURE);
    }
    hsqpf_copy(model->n, s, secant->steps + place(model, secant, secant->count));
    hsqpf_copy(model->n, q, secant->changes + place(model, secant, secant->count));
    if (secant->count < secant->capacity)
        secant->count++;
    else
        secant->oldest = (secant->oldest + 1) % secant->capacity;
}

hsqpf_status hsqpf_update_limited(hsqpf_model *model, hsqpf_limited_secant *secant, const double *s,
                                  double *q)
{
    hsqpf_secant_frame *frame = &model->quasi_newton.frame;
    BEGIN(frame);
    start_product(model, s, q);
    AWAIT(frame, 1, reduce_product(model));
    if (!prepare_pair(model, secant, s, q))
        RETURN(frame, HSQPF_DONE);
    AWAIT(frame, 2, hsqpf_reduce(model, frame->sums, PROJECTIONS, NULL, 0));
    learn(model, secant, s, q);
    END(frame);
}
