/* The Krylov engine's entry: its state, and the start and the end of a solve. */
#include "qp/krylov/krylov.h"

/* Iterations for one subproblem: some, and some for each variable and row, up to a limit. */
static const double least_budget = 1000;
static const double unit_budget = 50;
static const double most_budget = 20000;

static void pose(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp)
{
    int n = model->n, m = model->m;
    for (int j = 0; j < n; j++) {
        k->lower[j] = hsqpf_max(qp->lower[j], -qp->radius);
        k->upper[j] = hsqpf_min(qp->upper[j], qp->radius);
    }
    hsqpf_copy(m, qp->lower + n, k->lower + n);
    hsqpf_copy(m, qp->upper + n, k->upper + n);
    k->cap = qp->elastic ? 1 : INFINITY;
    bool warm = qp->y && qp->purpose != HSQPF_QP_NORMAL;
    for (int i = 0; i < m; i++)
        k->centre[i] = warm ? hsqpf_krylov_admissible(k, n, i, qp->y[i]) : 0;
    k->dual_tolerance = qp->dual_tolerance;
    k->primal_tolerance = qp->primal_tolerance;
    k->budget = (int64_t)hsqpf_min(least_budget + unit_budget * (model->total_n + model->total_m),
                                   most_budget);
    k->coupling.used = false;
}

/* Sets s, slope and rows, given B s and J s in bp and jp if there is a start. */
static void begin(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp, double *s)
{
    double objective = 0;
    for (int j = 0; j < model->n; j++) {
        double g = qp->g ? qp->g[j] : 0;
        s[j] = qp->start ? k->p[j] : 0;
        k->slope[j] = qp->start ? g + k->bp[j] : g;
        objective += hsqpf_share(model, j) * s[j] * (g + k->slope[j]) / 2;
    }
    for (int i = 0; i < model->m; i++)
        k->rows[i] = qp->start ? k->jp[i] : 0;
    k->ceiling = objective;
}

static void clip_start(const hsqpf_krylov *k, int n, const double *start, double *s)
{
    for (int j = 0; j < n; j++)
        s[j] = hsqpf_clip(start[j], k->lower[j], k->upper[j]);
}

static hsqpf_status solve(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution)
{
    hsqpf_krylov *k = state;
    BEGIN(k);
    pose(k, model, qp);
    AWAIT(k, 1, hsqpf_krylov_scale(k, model, qp));
    if (qp->purpose == HSQPF_QP_CURVATURE) {
        AWAIT(k, 2, hsqpf_krylov_curvature(k, model, qp, solution));
        RETURN(k, HSQPF_DONE);
    }
    if (qp->start) {
        clip_start(k, model->n, qp->start, k->p);
        AWAIT(k, 3, hsqpf_krylov_products(k, model, qp));
    }
    begin(k, model, qp, solution->s);
    AWAIT(k, 4, hsqpf_krylov_minimise(k, model, qp, solution));
    END(k);
}

static void array_fields(hsqpf_fields *fields, hsqpf_krylov *k, int64_t n, int64_t m)
{
    ARRAY(fields, k, lower, n + m);
    ARRAY(fields, k, upper, n + m);
    ARRAY(fields, k, state, n + m);
    ARRAY(fields, k, work, n + m);
    ARRAY(fields, k, stiffness, n);
    ARRAY(fields, k, column, n);
    ARRAY(fields, k, slope, n);
    ARRAY(fields, k, gradient, n);
    ARRAY(fields, k, direction, n);
    ARRAY(fields, k, residual, n);
    ARRAY(fields, k, inverse, n);
    ARRAY(fields, k, p, n);
    ARRAY(fields, k, bp, n);
    ARRAY(fields, k, weight, m);
    ARRAY(fields, k, centre, m);
    ARRAY(fields, k, rows, m);
    ARRAY(fields, k, pull, m);
    ARRAY(fields, k, face, m);
    ARRAY(fields, k, gap, m);
    ARRAY(fields, k, jp, m);
    ARRAY(fields, k, pjp, m);
}

static void frame_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, resume);
    FIELD(fields, k, rounds.resume);
    FIELD(fields, k, descent.resume);
    FIELD(fields, k, products.resume);
    FIELD(fields, k, measure.resume);
    FIELD(fields, k, curvature.resume);
    FIELD(fields, k, precondition.resume);
    FIELD(fields, k, calibration.resume);
}

static void round_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, cap);
    FIELD(fields, k, dual_tolerance);
    FIELD(fields, k, primal_tolerance);
    FIELD(fields, k, budget);
    FIELD(fields, k, penalty);
    FIELD(fields, k, setbacks);
    FIELD(fields, k, stalls);
    FIELD(fields, k, progress);
    FIELD(fields, k, ceiling);
    FIELD(fields, k, before);
    FIELD(fields, k, at.free);
    FIELD(fields, k, at.chopped);
    FIELD(fields, k, at.dual);
    FIELD(fields, k, at.primal);
    FIELD(fields, k, at.energy);
    FIELD(fields, k, at.objective);
    FIELD(fields, k, at.length);
    FIELD(fields, k, at.separated);
    FIELD(fields, k, at.truncated);
}

static void metric_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, scaling.resume);
    FIELD(fields, k, scaling.sweep);
    FIELD(fields, k, scaling.norms.resume);
    FIELD(fields, k, scaling.probe);
    FIELD(fields, k, scaling.jacobian_stamp);
    FIELD(fields, k, scaling.hessian_stamp);
    FIELD(fields, k, scaling.valid);
    FIELD(fields, k, scaling.curved);
    FIELD(fields, k, scaling.shift);
    FIELD(fields, k, scaling.flat);
    FIELD(fields, k, coupling.resume);
    FIELD(fields, k, coupling.used);
    FIELD(fields, k, coupling.released);
    FIELD(fields, k, coupling.scale);
}

static void step_fields(hsqpf_fields *fields, hsqpf_krylov *k)
{
    FIELD(fields, k, conjugate.resume);
    FIELD(fields, k, conjugate.iterations);
    FIELD(fields, k, conjugate.target);
    FIELD(fields, k, conjugate.energy);
    FIELD(fields, k, conjugate.decrease);
    FIELD(fields, k, conjugate.converged);
    FIELD(fields, k, conjugate.too_soft);
    FIELD(fields, k, search.resume);
    FIELD(fields, k, search.trials);
    FIELD(fields, k, search.steps);
    FIELD(fields, k, search.alpha);
    FIELD(fields, k, search.first);
    FIELD(fields, k, search.slope);
    FIELD(fields, k, search.curvature);
    FIELD(fields, k, search.t);
    FIELD(fields, k, search.low);
    FIELD(fields, k, search.high);
    FIELD(fields, k, search.change);
    FIELD(fields, k, search.bracketed);
    FIELD(fields, k, search.blocked);
}

static void krylov_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    hsqpf_krylov *k = state;
    array_fields(fields, k, model->n, model->m);
    INLINE_ARRAY(fields, k, sums);
    INLINE_ARRAY(fields, k, maxima);
    frame_fields(fields, k);
    round_fields(fields, k);
    metric_fields(fields, k);
    step_fields(fields, k);
}

const hsqpf_engine_methods hsqpf_krylov_engine = {
    .size = sizeof(hsqpf_krylov), .fields = krylov_fields, .solve = solve};
