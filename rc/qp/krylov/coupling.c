/* The caller's preconditioner P ~ (J W J' + D)^-1, as the metric of the penalty.
 *
 * It couples the rows that are held at a bound: equalities, and those whose multipliers say so.
 * A large D takes the others out of it, and a small W the variables that are on a bound. */
#include "qp/krylov/krylov.h"

enum { COUPLED, CHANGED, MAXIMA };
enum { IMAGE, ENERGY, SIZE, SUMS };

/* D, relative to the diagonal of J W J': enough to keep dependent rows apart, or to hide a row. */
static const double coupled_slack = 1e-14, loose_slack = 1e4;

/* The factor of W on a bound. It is not 0, since the variable may leave within the round. */
static const double held_weight = 1e-2;

hsqpf_status hsqpf_krylov_indefinite(hsqpf_model *model)
{
    return hsqpf_explain(model, HSQPF_BAD_PRECONDITIONER,
                         "the preconditioner is not positive definite");
}

hsqpf_status hsqpf_krylov_precondition(hsqpf_krylov *k, hsqpf_model *model, const double *u,
                                       double *v)
{
    hsqpf_frame *frame = &k->frames.precondition;
    int n = model->n;
    BEGIN(frame);
    for (int i = 0; i < model->m; i++)
        k->work[n + i] = hsqpf_krylov_is_coupled(k, n, i) ? u[i] : 0;
    AWAIT(frame, 1, hsqpf_ask_product(model, HSQPF_PRECOND, k->work + n, v));
    END(frame);
}

static double variable_weight(const hsqpf_krylov *k, int j)
{
    return (k->state[j] == HSQPF_KRYLOV_HELD ? held_weight : 1) / k->stiffness[j];
}

/* Updates the states, and writes W and D into work. */
static void choose(hsqpf_krylov *k, const hsqpf_model *model, const double *s)
{
    int n = model->n;
    bool any = false, changed = k->coupling.released;
    for (int j = 0; j < n; j++) {
        bool held = s[j] == k->lower[j] || s[j] == k->upper[j];
        changed |= held != (k->state[j] == HSQPF_KRYLOV_HELD);
        k->state[j] = held ? HSQPF_KRYLOV_HELD : 0;
        k->work[j] = variable_weight(k, j);
    }
    for (int i = 0; i < model->m; i++) {
        bool at_bound = k->lower[n + i] == k->upper[n + i] || k->centre[i] != 0;
        if (k->state[n + i] == 0 && at_bound && fabs(k->centre[i]) < k->cap) {
            k->state[n + i] = HSQPF_KRYLOV_COUPLED;
            changed = true;
        }
        bool coupled = hsqpf_krylov_is_coupled(k, n, i);
        any |= coupled;
        k->work[n + i] = (coupled ? coupled_slack : loose_slack) / k->weight[i];
    }
    k->maxima[COUPLED] = any;
    k->maxima[CHANGED] = changed;
}

/* For u = jp, v = P u and bp = J'v: the quotient v'JWJ'v / u'Pu is 1 if P is exact. */
static void sum_quotient(hsqpf_krylov *k, const hsqpf_model *model)
{
    k->sums[IMAGE] = 0;
    for (int j = 0; j < model->n; j++)
        k->sums[IMAGE] += variable_weight(k, j) * k->bp[j] * k->bp[j];
    k->sums[ENERGY] = hsqpf_dot_rows(model, k->jp, k->pjp);
    k->sums[SIZE] = hsqpf_dot_rows(model, k->work + model->n, k->work + model->n);
}

/* The caller need not get the size of P right, so it is measured on a random vector. */
static hsqpf_status calibrate(hsqpf_krylov *k, hsqpf_model *model)
{
    hsqpf_frame *frame = &k->frames.calibration;
    BEGIN(frame);
    for (int j = 0; j < model->n; j++)
        k->p[j] = hsqpf_krylov_random(model->offset + j, 0) * sqrt(variable_weight(k, j));
    AWAIT(frame, 1, hsqpf_jacobian_times(model, k->p, k->jp));
    AWAIT(frame, 2, hsqpf_krylov_precondition(k, model, k->jp, k->pjp));
    for (int i = 0; i < model->m; i++)
        if (!hsqpf_krylov_is_coupled(k, model->n, i))
            k->pjp[i] = 0;
    AWAIT(frame, 3, hsqpf_transpose_times(model, k->pjp, k->bp));
    sum_quotient(k, model);
    AWAIT(frame, 4, hsqpf_reduce(model, k->sums, SUMS, NULL, 0));
    if (k->sums[SIZE] > 0 && !(k->sums[ENERGY] > 0))
        RETURN(frame, hsqpf_krylov_indefinite(model));
    k->coupling.scale = k->sums[IMAGE] > 0 ? k->sums[ENERGY] / k->sums[IMAGE] : 1;
    END(frame);
}

hsqpf_status hsqpf_krylov_couple(hsqpf_krylov *k, hsqpf_model *model, const double *s)
{
    hsqpf_krylov_coupling *coupling = &k->coupling;
    BEGIN(coupling);
    choose(k, model, s);
    AWAIT(coupling, 1, hsqpf_reduce(model, NULL, 0, k->maxima, MAXIMA));
    coupling->used = k->maxima[COUPLED] > 0;
    if (!coupling->used || k->maxima[CHANGED] == 0)
        RETURN(coupling, HSQPF_DONE);
    AWAIT(coupling, 2, hsqpf_ask_preconditioner_setup(model, k->work));
    if (coupling->scale == 0)
        AWAIT(coupling, 3, calibrate(k, model));
    for (int i = 0; i < model->m; i++)
        k->jp[i] = hsqpf_krylov_coupled_gap(k, model->n, i);
    AWAIT(coupling, 4, hsqpf_krylov_precondition(k, model, k->jp, k->pull));
    END(coupling);
}

hsqpf_status hsqpf_krylov_uncouple(hsqpf_krylov *k, hsqpf_model *model, double *y)
{
    hsqpf_frame *frame = &k->frames.uncoupling;
    int n = model->n;
    BEGIN(frame);
    k->maxima[0] = 0;
    if (k->coupling.used) {
        for (int i = 0; i < model->m; i++) {
            bool one_sided = k->lower[n + i] < k->upper[n + i];
            bool crossed = one_sided && (k->centre[i] > 0 ? y[i] <= 0 : y[i] >= 0);
            if (hsqpf_krylov_is_coupled(k, n, i) && (crossed || fabs(y[i]) > k->cap)) {
                y[i] = crossed ? 0 : copysign(k->cap, y[i]);
                k->state[n + i] = HSQPF_KRYLOV_RELEASED;
                k->maxima[0] = 1;
            }
        }
        AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
    }
    k->coupling.released = k->maxima[0] > 0;
    END(frame);
}
