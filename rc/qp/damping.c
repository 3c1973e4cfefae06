/* Where the radius binds, the exact solution sits in a corner of the box: every component that has
 * the least slope or negative curvature goes the whole way, however little that gains. The solution
 * for B + lambda I, with lambda just large enough to keep it inside the box, moves each component
 * in proportion to its worth, as a Euclidean trust region would. That saves evaluations, and costs
 * a few more solves. */
#include "qp/damping.h"

/* The search for lambda ends at a step that fills this share of the radius, or gives up. */
static const double filled = 0.7;
enum { MOST_SHIFTS = 8 };

/* Until lambda is bracketed it rises by this factor, or falls by at most this one. */
static const double rise = 3, fall = 0.01;

typedef struct {
    const hsqpf_engine_methods *methods;
    void *state;
    hsqpf_model *model;
    hsqpf_qp_solution *solution;
} solver;

static hsqpf_status solve(const solver *s, hsqpf_qp qp, double shift, double radius)
{
    qp.shift += shift;
    qp.radius = radius;
    return s->methods->solve(s->state, s->model, &qp, s->solution);
}

/* The lambda at which lambda s best stands in for the multipliers of the box; and s'Bs. */
static double equivalent_shift(const solver *s, const hsqpf_qp *qp, double *v, double *curvature)
{
    hsqpf_model *model = s->model;
    const int n = model->n;
    const double *step = s->solution->s, square = hsqpf_dot(n, step, step);
    hsqpf_hessian_times(model, step, v);
    hsqpf_jacobian_times(model, step, v + n);
    *curvature = hsqpf_dot(n, step, v) + qp->shift * square;
    const double slope = qp->g ? hsqpf_dot(n, qp->g, step) : 0;
    return -(slope + *curvature + hsqpf_dot(model->m, s->solution->y, v + n)) / square;
}

static hsqpf_status search(const solver *s, const hsqpf_qp *qp, double *shift)
{
    double low = 0, high = 0; /* shifts that were too small and large enough; 0 if none */
    for (int k = 0; k < MOST_SHIFTS; k++) {
        const hsqpf_status status = solve(s, *qp, *shift, qp->radius);
        const double share = hsqpf_norm_max(s->model->n, s->solution->s) / qp->radius;
        if (status || (!s->solution->truncated && share >= filled))
            return status;
        *(s->solution->truncated ? &low : &high) = *shift;
        if (high == 0)
            *shift *= rise;
        else if (low == 0)
            *shift *= hsqpf_max(fall, (1 + filled) / 2 * share);
        else
            *shift = sqrt(low * high);
    }
    /* The constraints force a long step, or the slope has no part along the negative curvature. */
    *shift = high == 0 ? 0 : low;
    return solve(s, *qp, *shift, qp->radius);
}

hsqpf_status hsqpf_solve_damped(hsqpf_damping *damping, const hsqpf_engine_methods *methods,
                                void *state, hsqpf_model *model, const hsqpf_qp *qp,
                                hsqpf_qp_solution *solution)
{
    const solver s = {methods, state, model, solution};
    if (qp->purpose == HSQPF_QP_CORRECTION)
        return solve(&s, *qp, damping->shift, qp->radius);
    damping->shift = 0;
    hsqpf_status status = solve(&s, *qp, 0, qp->radius);
    if (status || !qp->curved || qp->purpose == HSQPF_QP_CURVATURE || !solution->truncated ||
        solution->result != HSQPF_QP_SOLVED)
        return status;

    double curvature = 0;
    const double shift = equivalent_shift(&s, qp, damping->vector, &curvature);
    if (qp->reach > qp->radius && curvature >= 0) {
        status = solve(&s, *qp, 0, qp->reach);
        if (status || (!solution->truncated && solution->result == HSQPF_QP_SOLVED))
            return status;
    } else if (!model->options.damping || !(shift > 0)) {
        return HSQPF_DONE;
    }
    if (model->options.damping && shift > 0) {
        damping->shift = shift;
        status = search(&s, qp, &damping->shift);
    } else {
        status = solve(&s, *qp, 0, qp->radius);
    }
    solution->truncated = true;
    return status;
}
