/* Least-squares multipliers with the right signs: those of the projection of -g on the cone of
 * directions that keep the active and the violated constraints where they are, or better. */
#include "sqp/sqp.h"

/* A constraint this near its bound, relative to max(1, |bound|), counts as active. */
static const double nearness = 1e-6;

/* Far from a solution a larger estimate, relative to g, does the Hessian more harm than good. */
static const double greatest_estimate = 1e3;

static void tangent_cone(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    hsqpf_linearise(sqp, model->iterate.c);
    for (int k = 0; k < model->n + model->m; k++) {
        const double lower = model->lower[k], upper = model->upper[k];
        const bool at_lower =
            isfinite(lower) && sqp->lower[k] >= -nearness * hsqpf_max(1, fabs(lower));
        const bool at_upper =
            isfinite(upper) && sqp->upper[k] <= nearness * hsqpf_max(1, fabs(upper));
        sqp->lower[k] = at_lower || lower == upper ? 0 : -INFINITY;
        sqp->upper[k] = at_upper || lower == upper ? 0 : INFINITY;
    }
}

static hsqpf_qp projection_problem(const hsqpf_sqp *sqp)
{
    hsqpf_qp qp = hsqpf_subproblem(sqp, HSQPF_QP_MULTIPLIERS, HSQPF_GREATEST_RADIUS);
    qp.primal_tolerance = qp.dual_tolerance;
    return qp;
}

hsqpf_status hsqpf_estimate_multipliers(hsqpf_sqp *sqp, bool cautious)
{
    hsqpf_frame *frame = &sqp->frames.multipliers;
    hsqpf_model *model = &sqp->model;
    hsqpf_qp_solution *solution = &sqp->spare.qp;
    BEGIN(frame);
    tangent_cone(sqp);
    hsqpf_fill(model->m, 0, sqp->y);
    sqp->hessian_ready = false;
    sqp->maxima[0] = hsqpf_norm_max(model->n, model->g);
    AWAIT(frame, 1, hsqpf_reduce(model, NULL, 0, sqp->maxima, 1));
    if (sqp->maxima[0] == 0)
        RETURN(frame, HSQPF_DONE);
    sqp->forcing = cautious ? sqp->maxima[0] : 0;
    AWAIT(frame, 2, hsqpf_solve(sqp, projection_problem(sqp), solution));
    sqp->maxima[1] = hsqpf_norm_max(model->m, solution->y);
    AWAIT(frame, 3, hsqpf_reduce(model, NULL, 0, sqp->maxima, 2));
    if (!cautious || sqp->maxima[1] <= greatest_estimate * hsqpf_max(1, sqp->maxima[0]))
        hsqpf_set_multipliers(sqp, solution->y);
    END(frame);
}
