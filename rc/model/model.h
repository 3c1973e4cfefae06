/* The caller's problem as the solver sees it: scaled, always minimised, and with derivatives at one
 * iterate, whatever form they arrive in.
 *
 * A quantity in the caller's units is its `unit` times the solver's. Units are powers of two, so
 * that conversions are exact and a point on a bound stays on it. */
#ifndef HSQPF_MODEL_MODEL_H
#define HSQPF_MODEL_MODEL_H

#include "linalg/matrix.h"
#include "linalg/vector.h"
#include "model/assembly.h"
#include "model/checker.h"
#include "model/differences.h"
#include "model/gate.h"
#include "model/noise.h"
#include "model/quasi_newton.h"

typedef struct {
    double *x, *c; /* n, m */
    double f;
    double violation; /* theta, over all ranks, less what rounding and noise explain */
    double total;     /* the sum of the rows' violations */
    double worst;     /* the largest violation of a row, in the caller's units */
} hsqpf_point;

/* What came of a request for a trial point. The last two cost no evaluation. */
typedef enum {
    HSQPF_TRIAL_EVALUATED,
    HSQPF_TRIAL_FAILED,
    HSQPF_TRIAL_REPEATED, /* it is the previous trial point */
    HSQPF_TRIAL_UNMOVED   /* it is the iterate */
} hsqpf_trial_result;

struct hsqpf_model {
    int n, m;                /* on this rank */
    double total_n, total_m; /* over all ranks */
    int64_t offset;          /* of this rank's variables */
    int index_base;
    int64_t jac_nonzeros, hess_nonzeros; /* the caller's triplets */
    hsqpf_options options;               /* with defaults filled in, and switches as 0 or 1 */
    hsqpf_info info;
    char note[HSQPF_MESSAGE_SIZE]; /* the cause of the outcome; see hsqpf_explain() */
    hsqpf_pool pool;

    double *lower, *upper; /* n+m; infinite where absent */
    double *unit;          /* n+m */
    double f_unit;         /* negative when maximising */
    unsigned char *kind;   /* n+m: HSQPF_LINEAR and HSQPF_COPY */
    bool has_copies;       /* some entry, on any rank, is a copy */

    hsqpf_point iterate, trial;
    hsqpf_trial_result trial_result;
    bool has_iterate;     /* values have been had somewhere */
    bool trial_is_latest; /* the latest values were asked for at the trial point */
    bool has_gradient;    /* the first derivatives belong to the iterate */

    double *g;        /* n: the gradient of f */
    double sigma, *y; /* 1, m: H is the Hessian of sigma f + y'c; sigma is 0 in restoration */

    /* The matrices hold the derivatives only if has_jacobian and has_hessian say so, which they
     * always do for the dense and sparse engines. Their patterns are then fixed for the solve.
     * H = hessian + low_rank. A stamp changes whenever the values do. */
    bool has_jacobian, has_hessian;
    hsqpf_matrix jacobian, hessian;
    hsqpf_low_rank low_rank;
    int64_t jacobian_stamp, hessian_stamp;

    double hessian_norm; /* about the largest |H_ij| */
    double beta;         /* a bound on |s'Hs| over the unit box, plus 1 */

    bool described, prepared;            /* see setup.h */
    bool assembles;                      /* some matrix is built from products */
    double sums[4], maxima[4];           /* of the model's own reductions */
    double *probe, *response;            /* for estimates of norms without a matrix */
    double projections[HSQPF_MOST_RANK]; /* of an operand on the low-rank vectors */
    hsqpf_frame setup, evaluation, sharing, visit, derivatives, curvature, product, scaling;

    hsqpf_gate gate;
    hsqpf_noise noise;
    hsqpf_assembly assembly;
    hsqpf_differences differences;
    hsqpf_quasi_newton quasi_newton;
    hsqpf_checker checker;
};

/* Component j of x + s, where a step that reaches a bound lands exactly on it. */
double hsqpf_displaced(const hsqpf_model *model, const double *x, const double *s, int j);

/* Evaluates the trial point iterate.x + s, kept inside the bounds; see trial_result. */
hsqpf_status hsqpf_try_step(hsqpf_model *model, const double *s);

/* Makes the evaluated trial point the iterate. */
void hsqpf_accept_trial(hsqpf_model *model);

/* Evaluates x and makes it the iterate, unless gate.failed, which is then set on all ranks. */
hsqpf_status hsqpf_visit(hsqpf_model *model, const double *x);

/* The first derivatives at the iterate, which must be the point of the latest values. */
hsqpf_status hsqpf_differentiate(hsqpf_model *model);

/* Makes H the Hessian of sigma f + y'c at the iterate, or its approximation. */
hsqpf_status hsqpf_set_hessian(hsqpf_model *model, double sigma, const double *y);

/* At the iterate, from the matrices where there are any and else from the caller:
 * v = J u, v = J'u, and v = H u. u and v are distinct. */
hsqpf_status hsqpf_jacobian_times(hsqpf_model *model, const double *u, double *v);
hsqpf_status hsqpf_transpose_times(hsqpf_model *model, const double *u, double *v);
hsqpf_status hsqpf_hessian_times(hsqpf_model *model, const double *u, double *v);

/* Sets the note that follows the outcome's name in s->message, and returns the outcome. */
#if defined(__GNUC__)
__attribute__((format(printf, 3, 4)))
#endif
hsqpf_status
hsqpf_explain(hsqpf_model *model, hsqpf_status outcome, const char *format, ...);

void hsqpf_point_fields(hsqpf_fields *fields, const hsqpf_model *model, hsqpf_point *point);
void hsqpf_model_fields(hsqpf_fields *fields, hsqpf_model *model);

void hsqpf_copy_point(const hsqpf_model *model, const hsqpf_point *from, hsqpf_point *to);

/* Sets this rank's part of the point's three measures of violation. */
void hsqpf_measure_violation(const hsqpf_model *model, hsqpf_point *point);

/* Combines those parts, and gate.failed, over all ranks. */
hsqpf_status hsqpf_share_violation(hsqpf_model *model, hsqpf_point *point);

/* Adds `sums` and maximises `maxima` over all ranks, in place; nothing to wait for on one rank.
 * There is room for HSQPF_SUMS_SIZE sums and HSQPF_MAXIMA_SIZE - 1 maxima. */
static inline hsqpf_status hsqpf_reduce(hsqpf_model *model, double *sums, int sum_count,
                                        double *maxima, int max_count)
{
    return model->options.distributed
               ? hsqpf_ask_reduction(model, sums, sum_count, maxima, max_count)
               : HSQPF_DONE;
}

/* Whether the caller has marked entry k of (x, c) as linear. */
static inline bool hsqpf_is_linear(const hsqpf_model *model, int k)
{
    return model->kind[k] & HSQPF_LINEAR;
}

/* The weight, 1 or 0, of entry k of (x, c) in a sum over all ranks. */
static inline double hsqpf_share(const hsqpf_model *model, int k)
{
    return model->kind[k] & HSQPF_COPY ? 0 : 1;
}

/* A sign for variable j that looks random. It does not depend on how x is spread over ranks. */
static inline double hsqpf_probe_sign(const hsqpf_model *model, int j, int round)
{
    return hsqpf_random_sign(model->offset + j, round);
}

/* This rank's share of u'v, over `count` entries of (x, c) from the `first`. */
double hsqpf_shared_dot(const hsqpf_model *model, int first, int count, const double *u,
                        const double *v);

/* The same for vectors like x, and like c. */
static inline double hsqpf_dot_variables(const hsqpf_model *model, const double *u, const double *v)
{
    return model->has_copies ? hsqpf_shared_dot(model, 0, model->n, u, v)
                             : hsqpf_dot(model->n, u, v);
}

static inline double hsqpf_dot_rows(const hsqpf_model *model, const double *u, const double *v)
{
    return model->has_copies ? hsqpf_shared_dot(model, model->n, model->m, u, v)
                             : hsqpf_dot(model->m, u, v);
}

/* The noise in a value of f, and of row i. */
static inline double hsqpf_objective_noise(const hsqpf_model *model, double f)
{
    const double noise = model->noise.f;
    return noise == 0 ? 0 : noise * hsqpf_max(1 / fabs(model->f_unit), fabs(f));
}

static inline double hsqpf_row_noise(const hsqpf_model *model, int i, double c)
{
    const double noise = model->noise.c;
    return noise == 0 ? 0 : noise * hsqpf_max(1 / model->unit[model->n + i], fabs(c));
}

/* How far from its bound noise can keep an active row: the step is off by the noise in one value,
 * and the next value by its own. */
static inline double hsqpf_row_blur(const hsqpf_model *model, int i, double c)
{
    return 2 * hsqpf_row_noise(model, i, c);
}

#endif
