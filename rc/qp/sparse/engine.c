/* The sparse engine: which method answers which subproblem. The active-set method goes first, from
 * the working set of the latest subproblem of the same kind, so that the last iterations of a solve
 * cost one factorisation each. The interior-point method takes what that cannot settle.
 *
 * A nonconvex QP is solved to a local minimiser only where that pays: if it is small, if it seems
 * to be the caller's whole problem, or if convex stand-ins keep giving short steps. */
#include <string.h>

#include "qp/sparse/active_set.h"
#include "qp/sparse/methods.h"

enum { FEW_VARIABLES = 50, MOST_TIMID_STEPS = 3, CORRECTION_SETS = 2 };

/* A damped step is timid below this share of the radius. */
static const double timid_share = 0.25;

/* From this many operations for each entry of L, a factorisation outweighs several solves. */
static const double costly_fill = 30;

/* The share of a shift that the next iterate starts from. */
static const double kept_shift = 0.5;

/* The most by which a strictly convex QP's box is widened for the interior-point method. */
static const double widest_box = 100;

/* A violation below this many tolerances is rounding, and no sign of infeasibility. */
static const double near_feasible = 1e3;

/* Subproblems of one kind share a warm start. */
enum { OPTIMALITY, PROJECTION, RESTORATION, KINDS, NO_KIND = KINDS };

typedef struct {
    hsqpf_kkt kkt;
    signed char *sets; /* n+m for each kind */
    bool known[KINDS];
    double bend_hints[KINDS];
    int timid_steps; /* in a row */

    /* A digest of H at its latest stamp, and whether it was the same at the one before. */
    int64_t hessian_stamp;
    double hessian_digest;
    bool hessian_repeats;

    bool probed, independent; /* the equalities */

    /* How the latest step was found, for its correction or its successor. */
    bool boxed, costly;
    int64_t step_stamp; /* of its H */
    double length, shift, bend, *anchor;

    signed char *set;
    double *deficit, *centre, *value, *y, *pull, *work;
} engine;

static void list_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    engine *e = state;
    int64_t size = (int64_t)model->n + model->m;
    hsqpf_kkt_fields(fields, &e->kkt, model);
    ARRAY(fields, e, sets, KINDS * size);
    INLINE_ARRAY(fields, e, known);
    INLINE_ARRAY(fields, e, bend_hints);
    FIELD(fields, e, timid_steps);
    FIELD(fields, e, hessian_stamp);
    FIELD(fields, e, hessian_digest);
    FIELD(fields, e, hessian_repeats);
    FIELD(fields, e, probed);
    FIELD(fields, e, independent);
    FIELD(fields, e, boxed);
    FIELD(fields, e, costly);
    FIELD(fields, e, step_stamp);
    FIELD(fields, e, length);
    FIELD(fields, e, shift);
    FIELD(fields, e, bend);
    ARRAY(fields, e, anchor, model->n);
    SCRATCH(fields, e, set, size);
    SCRATCH(fields, e, deficit, model->n);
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
                              .deficit = e->deficit,
                              .anchor = e->anchor,
                              .set = e->set,
                              .centre = e->centre,
                              .value = e->value,
                              .y = e->y,
                              .pull = e->pull,
                              .work = e->work};
}

static int kind_of(const hsqpf_qp *qp)
{
    if (qp->purpose == HSQPF_QP_MULTIPLIERS)
        return NO_KIND;
    if (qp->purpose == HSQPF_QP_NORMAL)
        return PROJECTION;
    return qp->elastic ? RESTORATION : OPTIMALITY;
}

static void recall_set(const engine *e, hsqpf_subproblem *p)
{
    int kind = kind_of(&p->qp);
    size_t size = (size_t)p->n + (size_t)p->m;
    bool known = kind != NO_KIND && e->known[kind];
    if (known) {
        memcpy(p->set, e->sets + kind * size, size);
        p->bend_hint = e->bend_hints[kind];
    }
    hsqpf_set_begin(p, known);
}

static void remember(engine *e, hsqpf_subproblem *p)
{
    int kind = kind_of(&p->qp);
    size_t size = (size_t)p->n + (size_t)p->m;
    if (kind == NO_KIND || p->solution->result == HSQPF_QP_INFEASIBLE)
        return;
    memcpy(e->sets + kind * size, p->set, size);
    e->known[kind] = true;
    e->bend_hints[kind] = p->bend_hint;
    if (kind == PROJECTION)
        return;
    e->step_stamp = p->model->hessian_stamp;
    e->length = hsqpf_norm_max(p->n, p->solution->s);
    bool timid = hsqpf_is_damped(p) && !p->converged && e->length < timid_share * p->qp.radius;
    e->timid_steps = timid ? e->timid_steps + 1 : 0;
    e->boxed = p->boxed;
    e->costly = e->kkt.factor.flops > costly_fill * (double)e->kkt.factor.nonzeros;
    e->shift = p->shift;
    e->bend = p->bend;
    if (!e->probed && kind == OPTIMALITY) {
        e->probed = true;
        e->independent = hsqpf_plainly_independent(p);
    }
}

static bool hessian_repeats(engine *e, const hsqpf_model *model)
{
    if (e->hessian_stamp != model->hessian_stamp) {
        const hsqpf_matrix *h = &model->hessian;
        double digest = hsqpf_dot(h->nonzeros, h->value, h->value);
        e->hessian_repeats = digest == e->hessian_digest && model->low_rank.rank == 0;
        e->hessian_digest = digest;
        e->hessian_stamp = model->hessian_stamp;
    }
    return e->hessian_repeats;
}

/* A tangential step must improve on its start, which a distant local minimiser may not. */
static bool deserves_thoroughness(engine *e, const hsqpf_subproblem *p)
{
    bool repeats = p->qp.curved && hessian_repeats(e, p->model);
    if (p->qp.purpose == HSQPF_QP_TANGENTIAL && p->convexity > HSQPF_SEMIDEFINITE)
        return false;
    return repeats || p->n < FEW_VARIABLES || e->timid_steps >= MOST_TIMID_STEPS;
}

/* Whether the bounds leave the trust region nothing to do. */
static bool enclosed(const hsqpf_subproblem *p)
{
    for (int j = 0; j < p->n; j++)
        if (p->qp.lower[j] < -p->qp.radius || p->qp.upper[j] > p->qp.radius)
            return false;
    return true;
}

/* A smaller radius on the same model needs at least the same damping. Where each trial is costly, a
 * new model starts from a share of the latest shift too. */
static void recall_damping(const engine *e, hsqpf_subproblem *p)
{
    if (p->qp.purpose != HSQPF_QP_ALTERNATIVE || p->thorough || e->boxed || enclosed(p))
        return;
    if (e->step_stamp == p->model->hessian_stamp && p->qp.radius < e->length) {
        p->shift = e->shift * (e->costly ? e->length / p->qp.radius : 1);
        p->bend = e->bend;
    } else if (e->costly) {
        p->shift = kept_shift * e->shift * hsqpf_min(1, e->length / p->qp.radius);
    }
}

/* The interior-point method has failed to reach the rows: see whether anything can. */
static void judge_feasibility(hsqpf_subproblem *p)
{
    const hsqpf_qp given = p->qp;
    if (hsqpf_subproblem_violation(p, p->solution->s) <= near_feasible * given.primal_tolerance)
        return;
    p->qp.g = p->qp.start = p->qp.y = NULL;
    p->qp.curved = false;
    p->qp.elastic = true;
    p->qp.shift = p->bend = 0;
    p->qp.dual_tolerance = given.primal_tolerance;
    hsqpf_subproblem_prepare(p);
    hsqpf_interior_step(p);
    bool feasible = hsqpf_subproblem_violation(p, p->solution->s) <= given.primal_tolerance;
    p->solution->result = feasible ? HSQPF_QP_INEXACT : HSQPF_QP_INFEASIBLE;
    if (given.y)
        hsqpf_copy(p->m, given.y, p->solution->y);
    p->qp = given;
}

static void minimise(hsqpf_subproblem *p)
{
    bool may_damp = !p->thorough && !p->qp.elastic && !enclosed(p);
    if (p->m == 0 && !may_damp && p->convexity == HSQPF_INDEFINITE) {
        hsqpf_projection_step(p);
        return;
    }
    if (hsqpf_newton_step(p, may_damp) || p->kkt->fault)
        return;
    /* The barrier may make a bend needless, but without it may lead uphill from the start. */
    if (p->qp.purpose != HSQPF_QP_TANGENTIAL)
        p->bend = 0;
    if (p->convexity == HSQPF_DEFINITE)
        p->qp.radius = hsqpf_clip(p->qp.reach, p->qp.radius, widest_box * p->qp.radius);
    if (!hsqpf_interior_step(p) && !p->kkt->fault)
        judge_feasibility(p);
}

/* A correction is small or of no use, so it keeps the damping and nearly the working set. */
static void correct(const engine *e, hsqpf_subproblem *p)
{
    p->boxed = e->boxed;
    p->shift = e->shift;
    p->bend = e->bend;
    recall_set(e, p);
    hsqpf_set_outcome outcome = hsqpf_set_iterate(p, CORRECTION_SETS, hsqpf_few_changes(p));
    if (outcome == HSQPF_SET_INDEFINITE)
        hsqpf_subproblem_recentre(p);
    bool exact = outcome == HSQPF_SET_OPTIMAL && hsqpf_norm_max(p->n, p->value) <= p->qp.radius;
    hsqpf_subproblem_answer(p, exact ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT);
}

static hsqpf_status solve(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution)
{
    engine *e = state;
    if (!hsqpf_kkt_analyse(&e->kkt, model))
        return e->kkt.fault;
    hsqpf_subproblem p = view(e, model, qp, solution);
    hsqpf_subproblem_prepare(&p);
    if (qp->purpose == HSQPF_QP_CORRECTION) {
        correct(e, &p);
        return e->kkt.fault;
    }
    if (e->kkt.care == HSQPF_PIVOTING) /* too slow to keep */
        hsqpf_kkt_set_care(&e->kkt, HSQPF_STATIC_COARSE);
    hsqpf_fill(p.n, 0, p.anchor);
    if (qp->purpose == HSQPF_QP_CURVATURE) {
        hsqpf_curvature_step(&p);
        return e->kkt.fault;
    }
    recall_set(e, &p);
    p.thorough = deserves_thoroughness(e, &p);
    recall_damping(e, &p);
    minimise(&p);
    if (!e->kkt.fault)
        remember(e, &p);
    return e->kkt.fault;
}

static int redundant(void *state, hsqpf_model *model, int *rows, int capacity)
{
    engine *e = state;
    const hsqpf_qp bounds = {.lower = model->lower, .upper = model->upper};
    hsqpf_subproblem p = view(e, model, &bounds, NULL);
    if (e->independent || model->m < 2 || !hsqpf_kkt_analyse(&e->kkt, model))
        return 0;
    return hsqpf_dependent_rows(&p, rows, capacity);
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
