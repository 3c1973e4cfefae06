/* The sparse engine: which method answers which subproblem. The active-set method goes first, from
 * the working set of the latest subproblem of the same kind, so that the last iterations of a solve
 * cost one factorisation each. The interior-point method takes what that cannot settle. */
#include <string.h>

#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

/* Subproblems of one kind share a warm start. */
enum { OPTIMALITY, PROJECTION, RESTORATION, KINDS, NO_KIND = KINDS };

typedef struct {
    hsqpf_kkt kkt;
    signed char *sets; /* n+m for each kind */
    bool known[KINDS];
    double shift_hints[KINDS];

    /* How the latest step was found, for its correction. */
    bool boxed;
    double shift;

    signed char *set;
    double *centre, *value, *y, *pull, *work;
} engine;

static void list_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    engine *e = state;
    int64_t size = (int64_t)model->n + model->m;
    hsqpf_kkt_fields(fields, &e->kkt, model);
    ARRAY(fields, e, sets, KINDS * size);
    INLINE_ARRAY(fields, e, known);
    INLINE_ARRAY(fields, e, shift_hints);
    FIELD(fields, e, boxed);
    FIELD(fields, e, shift);
    SCRATCH(fields, e, set, size);
    SCRATCH(fields, e, centre, size);
    SCRATCH(fields, e, value, size);
    SCRATCH(fields, e, y, size);
    SCRATCH(fields, e, pull, model->n);
    SCRATCH(fields, e, work, size);
}

static hsqpf_subproblem view(engine *e, hsqpf_model *model, const hsqpf_qp *qp,
                             hsqpf_qp_solution *solution)
{
    return (hsqpf_subproblem){.model = model,
                              .kkt = &e->kkt,
                              .qp = *qp,
                              .solution = solution,
                              .n = model->n,
                              .m = model->m,
                              .set = e->set,
                              .centre = e->centre,
                              .value = e->value,
                              .y = e->y,
                              .pull = e->pull,
                              .work = e->work};
}

static int kind_of(const hsqpf_qp *qp)
{
    if (qp->purpose == HSQPF_QP_MULTIPLIERS || qp->purpose == HSQPF_QP_CURVATURE)
        return NO_KIND;
    if (qp->purpose == HSQPF_QP_NORMAL)
        return PROJECTION;
    return qp->elastic ? RESTORATION : OPTIMALITY;
}

static void reset_centre(hsqpf_subproblem *p)
{
    const hsqpf_qp *qp = &p->qp;
    hsqpf_fill(p->n + p->m, 0, p->centre);
    if (qp->start)
        hsqpf_copy(p->n, qp->start, p->centre);
    if (qp->y && qp->purpose != HSQPF_QP_NORMAL)
        hsqpf_copy(p->m, qp->y, p->centre + p->n);
}

/* Holds what is violated at s = 0, and what is on a bound that it presses against. */
static void guess_set(hsqpf_subproblem *p)
{
    hsqpf_fill(p->n, 0, p->value);
    hsqpf_copy(p->m, p->centre + p->n, p->y + p->n);
    hsqpf_subproblem_evaluate(p);
    for (int k = 0; k < p->n + p->m; k++) {
        double lower = p->qp.lower[k];
        double upper = p->qp.upper[k];
        p->set[k] = HSQPF_INSIDE;
        if (lower > 0 || (p->y[k] < 0 && lower >= -p->qp.primal_tolerance))
            p->set[k] = HSQPF_AT_LOWER;
        else if (upper < 0 || (p->y[k] > 0 && upper <= p->qp.primal_tolerance))
            p->set[k] = HSQPF_AT_UPPER;
    }
}

/* Holds each equality, and nothing at a bound that is absent or out of reach. */
static void mend_set(hsqpf_subproblem *p)
{
    for (int k = 0; k < p->n + p->m; k++) {
        double bound = p->set[k] < 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k);
        if (fabs(bound) > (k < p->n ? p->qp.radius : 1e300))
            p->set[k] = HSQPF_INSIDE;
        if (p->set[k] == HSQPF_INSIDE && hsqpf_is_equality(p, k))
            p->set[k] = HSQPF_AT_LOWER;
    }
}

/* The interior-point method has failed to reach the rows: see whether anything can. */
static void judge_feasibility(hsqpf_subproblem *p)
{
    hsqpf_qp given = p->qp;
    double violation = hsqpf_subproblem_violation(p, p->solution->s);
    if (violation <= 1e3 * given.primal_tolerance)
        return;
    p->qp.g = NULL;
    p->qp.curved = false;
    p->qp.elastic = true;
    p->qp.shift = 0;
    p->qp.dual_tolerance = given.primal_tolerance;
    p->shift = 0;
    hsqpf_subproblem_prepare(p);
    hsqpf_fill(p->n + p->m, 0, p->centre);
    hsqpf_interior_step(p);
    violation = hsqpf_subproblem_violation(p, p->solution->s);
    p->solution->result =
        violation > given.primal_tolerance ? HSQPF_QP_INFEASIBLE : HSQPF_QP_INEXACT;
    hsqpf_copy(p->m, given.y ? given.y : p->solution->y, p->solution->y);
    p->qp = given;
}

static void correct(hsqpf_subproblem *p)
{
    hsqpf_set_outcome outcome = hsqpf_set_iterate(p, 2, 10 + (p->n + p->m) / 100);
    if (outcome == HSQPF_SET_INDEFINITE) {
        hsqpf_copy(p->n, p->centre, p->value);
        hsqpf_copy(p->m, p->centre + p->n, p->y + p->n);
    }
    bool exact = outcome == HSQPF_SET_OPTIMAL && p->shift == 0 &&
                 hsqpf_norm_max(p->n, p->value) <= p->qp.radius;
    hsqpf_subproblem_answer(p, exact ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT);
}

/* Restoration by the damped Newton step, where the radius admits a fair share of it. Unlike the
 * elastic problem's, this step lowers every violation in proportion. */
static bool damped_projection(hsqpf_subproblem *p)
{
    hsqpf_qp given = p->qp;
    p->qp.curved = p->qp.elastic = false;
    p->qp.shift = 1;
    p->qp.radius = given.radius / 1e-3;
    hsqpf_subproblem_prepare(p);
    hsqpf_fill(p->n + p->m, 0, p->centre);
    guess_set(p);
    mend_set(p);
    bool found = (hsqpf_newton_step(p, false) || hsqpf_interior_step(p)) &&
                 p->solution->result != HSQPF_QP_INFEASIBLE;
    p->qp = given;
    hsqpf_subproblem_prepare(p);
    reset_centre(p);
    if (found) {
        double length = hsqpf_norm_max(p->n, p->solution->s);
        hsqpf_copy(p->n, p->solution->s, p->value);
        hsqpf_scale(p->n, hsqpf_min(1, given.radius / length), p->value);
        hsqpf_fill(p->n + p->m, 0, p->y);
        hsqpf_subproblem_answer(p, HSQPF_QP_INEXACT);
        found = hsqpf_subproblem_objective(p, p->solution->s) <
                hsqpf_subproblem_objective(p, p->centre);
    }
    if (!found) {
        guess_set(p);
        mend_set(p);
        p->boxed = false;
    }
    return found;
}

/* Whether the bounds leave the trust region nothing to do. */
static bool enclosed(const hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        if (p->qp.lower[j] < -p->qp.radius || p->qp.upper[j] > p->qp.radius)
            return false;
    return true;
}

static void minimise(hsqpf_subproblem *p)
{
    if (p->qp.elastic && p->n >= 50 && damped_projection(p))
        return;
    bool may_shift = p->n >= 50 && !enclosed(p) && !p->qp.elastic;
    if (p->m == 0 && !may_shift && hsqpf_subproblem_convexity(p) == HSQPF_INDEFINITE) {
        hsqpf_projection_step(p);
        return;
    }
    if (hsqpf_newton_step(p, may_shift) || p->kkt->fault)
        return;
    p->shift = 0;
    if (!hsqpf_interior_step(p) && !p->kkt->fault)
        judge_feasibility(p);
}

static hsqpf_status solve(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution)
{
    engine *e = state;
    if (!hsqpf_kkt_analyse(&e->kkt, model))
        return e->kkt.fault;
    hsqpf_subproblem p = view(e, model, qp, solution);
    int kind = kind_of(qp);
    size_t size = (size_t)p.n + (size_t)p.m;
    hsqpf_subproblem_prepare(&p);
    reset_centre(&p);
    e->kkt.utmost = 2;
    if (e->kkt.care > 1 && qp->purpose != HSQPF_QP_CORRECTION) {
        e->kkt.care = HSQPF_STATIC_COARSE;
        e->kkt.changed = true;
    }
    if (qp->purpose == HSQPF_QP_CURVATURE) {
        hsqpf_curvature_step(&p);
        return e->kkt.fault;
    }
    if (kind != NO_KIND && e->known[kind])
        memcpy(p.set, e->sets + kind * size, size);
    else
        guess_set(&p);
    if (qp->purpose == HSQPF_QP_CORRECTION) {
        p.boxed = e->boxed;
        p.shift = e->shift;
        mend_set(&p);
        correct(&p);
        return e->kkt.fault;
    }
    mend_set(&p);
    p.shift_hint = kind != NO_KIND ? e->shift_hints[kind] : 0;
    minimise(&p);
    if (kind != NO_KIND && solution->result != HSQPF_QP_INFEASIBLE) {
        memcpy(e->sets + kind * size, p.set, size);
        e->known[kind] = true;
        e->shift_hints[kind] = p.shift_hint;
    }
    if (kind == OPTIMALITY || kind == RESTORATION) {
        e->boxed = p.boxed;
        e->shift = p.shift;
    }
    return e->kkt.fault;
}

static int redundant(void *state, hsqpf_model *model, int *rows, int capacity)
{
    engine *e = state;
    const hsqpf_qp bounds = {.lower = model->lower, .upper = model->upper};
    hsqpf_subproblem p = view(e, model, &bounds, NULL);
    return hsqpf_kkt_analyse(&e->kkt, model) ? hsqpf_dependent_rows(&p, rows, capacity) : 0;
}

static void release(void *state)
{
    hsqpf_factor_release(&((engine *)state)->kkt.factor);
}

const hsqpf_engine_methods hsqpf_sparse_engine = {.size = sizeof(engine),
                                                  .fields = list_fields,
                                                  .solve = solve,
                                                  .redundant = redundant,
                                                  .release = release};
