/* The diagonal scalings: W equilibrates the Hessian, so that the rows of W^1/2 H W^1/2 have norms
 * near 1 (Ruiz's iteration), and the diagonal P inverts the diagonal of J W J'. */
#include "qp/krylov/krylov.h"

/* Two probes that give the same diagonal to this relative error show that H is diagonal. */
static const double agreement = 1e-3;

/* Each sweep halves the logarithm of the imbalance, until no entry changes by this factor. */
static const int sweep_limit = 4;
static const double balanced = 2;

/* The least stiffness, over a typical one: a limp variable would hide the rest of its rows. */
static const double limp = 1e-6;

/* The least typical stiffness, over that of a linear problem. */
static const double least_typical = 1e-2;

/* Beyond this factor from a typical one, a squared norm is taken for an accident of the iterate. */
static const double spread = 1e20;

static void invert_stiffness(hsqpf_krylov *k, int n)
{
    for (int j = 0; j < n; j++)
        k->inverse[j] = k->stiffness[j] > 0 ? 1 / k->stiffness[j] : 0;
}

/* One sweep of Ruiz's iteration; notes the largest factor by which a stiffness changed. */
static void equilibrate(hsqpf_krylov *k, int n, const double *squares)
{
    double change = 1;
    for (int j = 0; j < n; j++) {
        double before = k->stiffness[j], after = sqrt(before * squares[j]);
        k->stiffness[j] = isfinite(after) ? after : before;
        if (after > 0)
            change = hsqpf_max(change, hsqpf_max(after / before, before / after));
    }
    k->maxima[0] = change;
}

/* The count and the sum of the logarithms of the positive values. */
static void sum_logarithms(hsqpf_krylov *k, const hsqpf_model *model, int first, int count,
                           const double *values)
{
    k->sums[0] = k->sums[1] = 0;
    for (int j = 0; j < count; j++)
        if (values[j] > 0 && isfinite(values[j])) {
            k->sums[0] += hsqpf_share(model, first + j);
            k->sums[1] += hsqpf_share(model, first + j) * ilogb(values[j]);
        }
}

static double geometric_mean(const hsqpf_krylov *k, double otherwise)
{
    return k->sums[0] > 0 ? exp2(k->sums[1] / k->sums[0]) : otherwise;
}

/* A variable with no curvature takes a typical one. That is never far below `gentle`, the curvature
 * at which the gradient would give a step of the size of x or of the radius: else no rho would hold
 * the rows. */
static void fill_stiffness(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp)
{
    double force = k->maxima[0] > 0 ? k->maxima[0] : 1;
    double gentle = force / hsqpf_min(qp->radius, hsqpf_max(1, k->maxima[1]));
    double typical = geometric_mean(k, qp->curved || qp->shift == 0 ? gentle : 0);
    double least = typical / spread;
    if (model->total_m > 0 && qp->curved) {
        typical = hsqpf_max(typical, least_typical * gentle);
        least = limp * typical;
    }
    for (int j = 0; j < model->n; j++)
        k->stiffness[j] =
            qp->shift + (k->stiffness[j] > 0 ? hsqpf_max(k->stiffness[j], least) : typical);
}

/* Probe 0 reads the diagonal of H, supposing that there is nothing else; probe 1 tests that. */
static hsqpf_status read_diagonal(hsqpf_krylov *k, hsqpf_model *model)
{
    hsqpf_frame *frame = &k->frames.diagonal;
    BEGIN(frame);
    k->maxima[0] = 0;
    for (frame->k = 0; frame->k < 2; frame->k++) {
        for (int j = 0; j < model->n; j++)
            k->p[j] = hsqpf_krylov_random(model->offset + j, frame->k);
        AWAIT(frame, 1, hsqpf_hessian_times(model, k->p, k->bp));
        for (int j = 0; j < model->n; j++) {
            double entry = fabs(k->bp[j] / k->p[j]);
            if (frame->k > 0 && fabs(entry - k->stiffness[j]) > agreement * entry)
                k->maxima[0] = 1;
            k->stiffness[j] = entry;
        }
    }
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
    k->scaling.off_diagonal = k->maxima[0] > 0;
    END(frame);
}

static hsqpf_status find_stiffness(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp)
{
    hsqpf_frame *frame = &k->frames.sweeps;
    int n = model->n;
    BEGIN(frame);
    if (qp->curved && !model->has_hessian && !k->scaling.off_diagonal)
        AWAIT(frame, 1, read_diagonal(k, model));
    if (!qp->curved || model->has_hessian || k->scaling.off_diagonal) {
        hsqpf_fill(n, qp->curved, k->stiffness);
        for (frame->k = 0; qp->curved && frame->k < sweep_limit; frame->k++) {
            invert_stiffness(k, n);
            AWAIT(frame, 2,
                  hsqpf_krylov_squared_norms(k, model, HSQPF_KRYLOV_HESSIAN, k->inverse,
                                             k->residual));
            equilibrate(k, n, k->residual);
            AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
            if (k->maxima[0] < balanced)
                break;
        }
    }
    sum_logarithms(k, model, 0, n, k->stiffness);
    k->maxima[0] = qp->g ? hsqpf_norm_max(n, qp->g) : 0;
    k->maxima[1] = hsqpf_norm_max(n, model->iterate.x);
    AWAIT(frame, 4, hsqpf_reduce(model, k->sums, 2, k->maxima, 2));
    k->scaling.linear = !qp->curved || (!model->has_hessian && k->sums[0] == 0);
    fill_stiffness(k, model, qp);
    END(frame);
}

/* Turns the rows' squared norms into their weights. */
static void invert_norms(hsqpf_krylov *k, int m)
{
    double typical = geometric_mean(k, 1);
    for (int i = 0; i < m; i++)
        k->weight[i] =
            1 / (k->weight[i] > 0 ? hsqpf_clip(k->weight[i], typical / spread, typical * spread)
                                  : typical);
}

static bool up_to_date(const hsqpf_krylov_scaling *scaling, const hsqpf_model *model,
                       const hsqpf_qp *qp)
{
    return scaling->valid && scaling->curved == qp->curved && scaling->shift == qp->shift &&
           scaling->jacobian_stamp == model->jacobian_stamp &&
           (!qp->curved || scaling->hessian_stamp == model->hessian_stamp);
}

hsqpf_status hsqpf_krylov_scale(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp)
{
    hsqpf_krylov_scaling *scaling = &k->scaling;
    int n = model->n, m = model->m;
    BEGIN(scaling);
    if (up_to_date(scaling, model, qp))
        RETURN(scaling, HSQPF_DONE);
    scaling->valid = false;
    AWAIT(scaling, 1, find_stiffness(k, model, qp));
    if (model->total_m > 0) {
        invert_stiffness(k, n);
        AWAIT(scaling, 2,
              hsqpf_krylov_squared_norms(k, model, HSQPF_KRYLOV_JACOBIAN, k->inverse, k->weight));
        sum_logarithms(k, model, n, m, k->weight);
        AWAIT(scaling, 3, hsqpf_reduce(model, k->sums, 2, NULL, 0));
        invert_norms(k, m);
        /* `column` may stay 0: the caller's P hardly needs it, and ranks that share a row could not
         * agree on that row's place in a probe. */
        if (!model->options.preconditioner && !model->has_copies)
            AWAIT(
                scaling, 4,
                hsqpf_krylov_squared_norms(k, model, HSQPF_KRYLOV_TRANSPOSE, k->weight, k->column));
    }
    scaling->jacobian_stamp = model->jacobian_stamp;
    scaling->hessian_stamp = model->hessian_stamp;
    scaling->curved = qp->curved;
    scaling->shift = qp->shift;
    scaling->valid = true;
    END(scaling);
}
