/* The Krylov engine's entry: the start and the end of a solve. */
#include "qp/krylov/krylov.h"

/* Iterations for one subproblem: some, and some for each variable and row, up to a limit. */
static const double least_budget = 1000;
static const double unit_budget = 50;
static const double most_budget = 20000;

/* rho starts small, which lets bounds be found cheaply; higher if the latest solve needed that. */
static const double first_penalty = 10;
static const double most_first_penalty = 1e4;
static const double penalty_memory = 0.1;

/* A tolerance that was taken from wild multipliers could hide all of g. It is cut to this share of
 * g, but by no more than this factor, since g may be rounding error. */
static const double gradient_share = 0.1;
static const double deepest_cut = 1e-10;

/* Near an optimum, y'r at the usual tolerance exceeds all that a tangential step can gain. */
static const double tangential_share = 1e-4;

static void pose(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp)
{
    int n = model->n, m = model->m;
    k->radius = k->reaching ? qp->reach : qp->radius;
    for (int j = 0; j < n; j++) {
        k->lower[j] = hsqpf_max(qp->lower[j], -k->radius);
        k->upper[j] = hsqpf_min(qp->upper[j], k->radius);
    }
    hsqpf_copy(m, qp->lower + n, k->lower + n);
    hsqpf_copy(m, qp->upper + n, k->upper + n);
    k->cap = qp->elastic ? 1 : INFINITY;
    bool warm = qp->y && qp->purpose != HSQPF_QP_NORMAL;
    for (int i = 0; i < m; i++)
        k->centre[i] = warm ? hsqpf_krylov_admissible(k, n, i, qp->y[i]) : 0;
    k->dual_tolerance = qp->dual_tolerance;
    k->primal_tolerance = qp->primal_tolerance;
    if (qp->purpose == HSQPF_QP_TANGENTIAL)
        k->primal_tolerance *= tangential_share;
    k->budget = (int64_t)hsqpf_min(least_budget + unit_budget * (model->total_n + model->total_m),
                                   most_budget);
    k->penalty = hsqpf_clip(k->scaling.curved == qp->curved ? penalty_memory * k->penalty : 0,
                            first_penalty, most_first_penalty);
    k->coupling.used = false;
}

static void cut_tolerance(hsqpf_krylov *k, double gradient)
{
    if (gradient > 0)
        k->dual_tolerance = hsqpf_clip(gradient_share * gradient, deepest_cut * k->dual_tolerance,
                                       k->dual_tolerance);
}

static void clip_start(const hsqpf_krylov *k, int n, const double *start, double *s)
{
    for (int j = 0; j < n; j++)
        s[j] = hsqpf_clip(start[j], k->lower[j], k->upper[j]);
}

/* Sets s, slope and rows. If there is a start, it is in p, with its products. */
static void begin(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp, double *s)
{
    k->first_objective = 0;
    for (int j = 0; j < model->n; j++) {
        double g = qp->g ? qp->g[j] : 0;
        s[j] = qp->start ? k->p[j] : 0;
        k->slope[j] = qp->start ? g + k->bp[j] : g;
        k->first_objective += s[j] * (g + k->slope[j]) / 2;
    }
    for (int i = 0; i < model->m; i++)
        k->rows[i] = qp->start ? k->jp[i] : 0;
}

/* A tangential step need not mend what the normal step left. */
static void admit_start(hsqpf_krylov *k, int n, int m)
{
    for (int i = 0; i < m; i++) {
        double *lower = &k->lower[n + i], *upper = &k->upper[n + i];
        bool equality = *lower == *upper;
        *lower = equality ? k->rows[i] : hsqpf_min(*lower, k->rows[i]);
        *upper = equality ? k->rows[i] : hsqpf_max(*upper, k->rows[i]);
    }
}

/* The method of multipliers is neither feasible nor monotone. So a tangential step retreats towards
 * its start until the violation is tolerable, and all the way if the objective is then higher. */
static hsqpf_status retreat(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                            hsqpf_qp_solution *solution)
{
    enum { FIRST_OBJECTIVE, LAST_SLOPE, SUMS };
    hsqpf_frame *frame = &k->frames.retreat;
    int n = model->n;
    BEGIN(frame);
    clip_start(k, n, qp->start, k->p);
    for (int j = 0; j < n; j++)
        k->direction[j] = solution->s[j] - k->p[j];
    k->sums[FIRST_OBJECTIVE] = k->first_objective;
    k->sums[LAST_SLOPE] = hsqpf_dot(n, k->slope, k->direction);
    AWAIT(frame, 1, hsqpf_reduce(model, k->sums, SUMS, NULL, 0));
    double change = k->at.objective - k->sums[FIRST_OBJECTIVE];
    double curvature = k->sums[LAST_SLOPE] - change;
    double tolerable = hsqpf_max(k->primal_target, qp->primal_tolerance);
    double t = k->at.primal > tolerable ? qp->primal_tolerance / k->at.primal : 1;
    if (!(change + (t - 1) * curvature <= 0))
        t = 0;
    if (t < 1) {
        hsqpf_axpy(n, t, k->direction, k->p);
        clip_start(k, n, k->p, solution->s);
        solution->result = HSQPF_QP_INEXACT;
        solution->truncated = false;
    }
    END(frame);
}

static hsqpf_status attempt(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                            hsqpf_qp_solution *solution)
{
    hsqpf_frame *frame = &k->frames.attempt;
    bool tangential = qp->purpose == HSQPF_QP_TANGENTIAL && qp->start;
    BEGIN(frame);
    pose(k, model, qp);
    AWAIT(frame, 1, hsqpf_krylov_scale(k, model, qp));
    k->maxima[0] = qp->g ? hsqpf_norm_max(model->n, qp->g) : 0;
    AWAIT(frame, 2, hsqpf_reduce(model, NULL, 0, k->maxima, 1));
    cut_tolerance(k, k->maxima[0]);
    if (qp->purpose == HSQPF_QP_CURVATURE) {
        AWAIT(frame, 3, hsqpf_krylov_curvature(k, model, qp, solution));
        RETURN(frame, HSQPF_DONE);
    }
    if (qp->start) {
        clip_start(k, model->n, qp->start, k->p);
        AWAIT(frame, 4, hsqpf_krylov_products(k, model, qp));
    }
    begin(k, model, qp, solution->s);
    if (tangential)
        admit_start(k, model->n, model->m);
    AWAIT(frame, 5, hsqpf_krylov_minimise(k, model, qp, solution));
    if (tangential)
        AWAIT(frame, 6, retreat(k, model, qp, solution));
    END(frame);
}

/* A step may pass the radius only if it is a minimiser that no box holds. */
static hsqpf_status solve(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution)
{
    hsqpf_krylov *k = state;
    BEGIN(k);
    k->reaching = qp->purpose == HSQPF_QP_ALTERNATIVE && qp->reach > qp->radius;
    AWAIT(k, 1, attempt(k, model, qp, solution));
    if (k->at.length > qp->radius && (solution->truncated || solution->result != HSQPF_QP_SOLVED)) {
        k->reaching = false;
        AWAIT(k, 2, attempt(k, model, qp, solution));
    }
    END(k);
}

const hsqpf_engine_methods hsqpf_krylov_engine = {
    .size = sizeof(hsqpf_krylov), .fields = hsqpf_krylov_fields, .solve = solve};
