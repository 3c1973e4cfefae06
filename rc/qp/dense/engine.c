/* The dense engine: where the active-set methods start, for each purpose.
 *
 * The working set is guessed from the iteration's multipliers, so there is no stale one to
 * remember. The minimiser on it is tried first, since that is the step that Newton's method needs.
 * Failing that, the start is projected onto the feasible set, and the descent begins there. */
#include "linalg/vector.h"
#include "qp/dense/active_set.h"
#include "qp/dense/tiny.h"

/* The share of the subproblem's tolerances that counts as nothing at all. */
static const double negligible_share = 1e-3;

/* Far more pivots than a solve takes unless rounding makes it cycle. */
enum { PIVOTS_PER_CONSTRAINT = 30, SPARE_PIVOTS = 200 };

/* Descents, each from the projection of a minimiser that drifted out of the feasible set. */
enum { ROUNDS = 3 };

typedef struct {
    hsqpf_active_set set;
    signed char *latest;    /* n+m: the sides at the solution that a correction would start from */
    double *origin;         /* n: scratch */
    int64_t independent_at; /* the stamp of a Jacobian whose equalities are independent */
} dense_engine;

static void list_fields(hsqpf_fields *fields, void *state, const hsqpf_model *model)
{
    dense_engine *engine = state;
    hsqpf_dense_fields(fields, &engine->set, model);
    FIELD(fields, engine, independent_at);
    ARRAY(fields, engine, latest, model->n + model->m);
    SCRATCH(fields, engine, origin, model->n);
}

static void move_to_start(hsqpf_active_set *set, const hsqpf_qp *qp)
{
    const hsqpf_dense_problem *problem = &set->problem;
    for (int j = 0; j < problem->n; j++)
        set->value[j] = qp->start ? hsqpf_clip(qp->start[j] / problem->unit[j], problem->lower[j],
                                               problem->upper[j])
                                  : 0;
    hsqpf_dense_evaluate(problem, set->value);
}

/* The sum of the rows' violations, in the iteration's units. */
static double violation(const hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    double sum = 0;
    for (int k = problem->n; k < problem->n + problem->m; k++)
        sum += problem->unit[k] * hsqpf_excess(set->value[k], problem->lower[k], problem->upper[k]);
    return sum;
}

static double objective(hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    hsqpf_dense_curve(problem, set->value, set->work, NULL);
    return hsqpf_dot(problem->n, problem->g, set->value) +
           hsqpf_dot(problem->n, set->work, set->value) / 2 +
           (problem->elastic ? violation(set) : 0);
}

static void admit_point(hsqpf_active_set *set)
{
    for (int i = 0; i < set->problem.m; i++)
        hsqpf_dense_admit(set, set->problem.n + i);
}

static bool inside_box(const hsqpf_active_set *set)
{
    for (int j = 0; j < set->problem.n; j++)
        if (hsqpf_excess(set->value[j], set->problem.lower[j], set->problem.upper[j]) > 0)
            return false;
    return true;
}

static bool inside_radius(const hsqpf_active_set *set, double radius)
{
    for (int j = 0; j < set->problem.n; j++)
        if (fabs(set->value[j]) * set->problem.unit[j] > 2 * radius)
            return false;
    return true;
}

/* Moves to the minimiser on the working set, if there is one and it is feasible. Where B is a
 * multiple of I it need not be, since its projection is the solution. */
static void try_newton(dense_engine *engine)
{
    hsqpf_active_set *set = &engine->set;
    const hsqpf_dense_problem *problem = &set->problem;
    hsqpf_dense_line line;
    if (!hsqpf_dense_factor_hessian(set))
        return;
    if (problem->curved && hsqpf_dense_most_violated(set) < 0)
        return; /* the descent begins with the same step */
    if (hsqpf_dense_price(set) || !hsqpf_dense_newton_direction(set, &line))
        return;
    hsqpf_copy(problem->n, set->value, engine->origin);
    hsqpf_axpy(problem->n + problem->m, 1, set->rate, set->value);
    if (problem->curved && hsqpf_dense_most_violated(set) >= 0) {
        hsqpf_copy(problem->n, engine->origin, set->value);
        hsqpf_dense_evaluate(problem, set->value);
    }
}

static hsqpf_qp_result minimise_elastic(hsqpf_active_set *set)
{
    const hsqpf_dense_problem *problem = &set->problem;
    for (int k = problem->n; k < problem->n + problem->m; k++) {
        if (!set->side[k] && set->value[k] < problem->lower[k])
            set->side[k] = HSQPF_BELOW;
        if (!set->side[k] && set->value[k] > problem->upper[k])
            set->side[k] = HSQPF_ABOVE;
    }
    hsqpf_dense_factor_hessian(set);
    bool minimal = hsqpf_dense_descend(set);
    hsqpf_dense_settle(set);
    return minimal ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT;
}

/* From a point on the factored working set. HSQPF_QP_INFEASIBLE is not yet a proof. */
static hsqpf_qp_result minimise(dense_engine *engine)
{
    hsqpf_active_set *set = &engine->set;
    if (set->problem.elastic)
        return minimise_elastic(set);
    try_newton(engine);
    for (int round = 0; round < ROUNDS; round++) {
        if (!hsqpf_dense_project(set))
            return HSQPF_QP_INFEASIBLE;
        if (!hsqpf_dense_descend(set))
            break;
        hsqpf_dense_settle(set);
        if (hsqpf_dense_most_violated(set) < 0)
            return HSQPF_QP_SOLVED;
    }
    return HSQPF_QP_INEXACT;
}

static void enter_working_set(hsqpf_active_set *set)
{
    hsqpf_dense_factor(set);
    hsqpf_dense_settle(set);
}

static hsqpf_qp_result minimise_cold(dense_engine *engine)
{
    hsqpf_dense_propose_equalities(&engine->set);
    enter_working_set(&engine->set);
    return minimise(engine);
}

/* A guess is given up if it is out of reach, or if it ends above a feasible start. */
static hsqpf_qp_result minimise_warm(dense_engine *engine, const hsqpf_qp *qp)
{
    hsqpf_active_set *set = &engine->set;
    bool comparable = qp->curved && (qp->elastic || violation(set) <= qp->primal_tolerance);
    double bound = !comparable ? INFINITY : qp->start || qp->elastic ? objective(set) : 0;
    enter_working_set(set);
    if (qp->elastic ? inside_box(set) : inside_radius(set, qp->radius)) {
        hsqpf_qp_result result = minimise(engine);
        if (result == HSQPF_QP_INFEASIBLE || !comparable || objective(set) <= bound)
            return result;
    }
    move_to_start(set, qp);
    return minimise_cold(engine);
}

/* The projection found no feasible point. The least violation decides whether there is none. */
static hsqpf_qp_result minimise_inconsistent(dense_engine *engine, const hsqpf_qp *qp)
{
    hsqpf_active_set *set = &engine->set;
    const hsqpf_model *model = set->problem.model;
    set->pivot_limit += set->pivots;
    hsqpf_dense_drop_objective(&set->problem);
    move_to_start(set, qp);
    hsqpf_qp_result result = minimise_cold(engine);
    double noise =
        hsqpf_dense_primal_noise(set) * hsqpf_norm_max(model->m, set->problem.unit + model->n);
    if (violation(set) > qp->primal_tolerance + noise * model->m)
        return result == HSQPF_QP_SOLVED ? HSQPF_QP_INFEASIBLE : result;
    hsqpf_dense_load(&set->problem, model, qp);
    admit_point(set);
    for (int k = 0; k < model->n + model->m; k++)
        if (!hsqpf_dense_working(set, k))
            set->side[k] = HSQPF_INSIDE;
    hsqpf_dense_factor_hessian(set);
    return hsqpf_dense_descend(set) ? HSQPF_QP_SOLVED : HSQPF_QP_INEXACT;
}

/* The search is NP-hard where constraints without multipliers block both ways along a direction.
 * One of them is then held, and a second attempt holds the other. */
static hsqpf_qp_result find_negative_curvature(dense_engine *engine, const hsqpf_qp *qp)
{
    hsqpf_active_set *set = &engine->set;
    hsqpf_dense_narrow_to_critical_cone(set, qp);
    hsqpf_qp_result result = minimise_cold(engine);
    if (set->stalls == 0 || hsqpf_norm_max(set->problem.n, set->value) > 0)
        return result;
    set->contrary = true;
    return minimise_cold(engine);
}

static hsqpf_qp_result find_step(dense_engine *engine, const hsqpf_qp *qp)
{
    hsqpf_active_set *set = &engine->set;
    bool warm = false;
    move_to_start(set, qp);
    switch (qp->purpose) {
    case HSQPF_QP_CURVATURE:
        return find_negative_curvature(engine, qp);
    case HSQPF_QP_CORRECTION:
        hsqpf_dense_propose_again(set, engine->latest);
        warm = true;
        break;
    case HSQPF_QP_TANGENTIAL:
        admit_point(set);
        HSQPF_FALLTHROUGH;
    case HSQPF_QP_ALTERNATIVE:
    case HSQPF_QP_RESTORATION:
        warm = hsqpf_dense_propose_active(set, qp->y);
        break;
    default:
        break;
    }
    hsqpf_qp_result result = warm ? minimise_warm(engine, qp) : minimise_cold(engine);
    return result == HSQPF_QP_INFEASIBLE ? minimise_inconsistent(engine, qp) : result;
}

static void write_solution(const hsqpf_active_set *set, const hsqpf_qp *qp,
                           hsqpf_qp_solution *solution)
{
    const hsqpf_dense_problem *problem = &set->problem;
    int n = problem->n;
    solution->truncated = false;
    for (int j = 0; j < n; j++) {
        double s = hsqpf_clip(set->value[j] * problem->unit[j], qp->lower[j], qp->upper[j]);
        s = solution->s[j] = hsqpf_clip(s, -qp->radius, qp->radius);
        solution->truncated |= fabs(s) >= qp->radius && s > qp->lower[j] && s < qp->upper[j];
    }
    for (int i = 0; i < problem->m; i++) {
        double y = set->side[n + i] ? set->y[n + i] / problem->unit[n + i] : 0;
        solution->y[i] = isfinite(y) ? y : 0;
    }
}

static void begin(hsqpf_active_set *set, const hsqpf_model *model, const hsqpf_qp *qp)
{
    hsqpf_dense_load(&set->problem, model, qp);
    set->dual_floor = negligible_share * qp->dual_tolerance;
    set->primal_floor = qp->primal_tolerance / (2 * model->m + 1);
    set->pivots = 0;
    set->pivot_limit = PIVOTS_PER_CONSTRAINT * ((int64_t)model->n + model->m) + SPARE_PIVOTS;
    set->farthest = 0;
    set->contrary = set->out_of_time = false;
}

static hsqpf_status solve(void *state, hsqpf_model *model, const hsqpf_qp *qp,
                          hsqpf_qp_solution *solution)
{
    dense_engine *engine = state;
    hsqpf_active_set *set = &engine->set;
    set->pivots = 0;
    set->out_of_time = false;
    if (hsqpf_dense_solve_tiny(model, qp, set->side, solution)) {
        engine->independent_at = model->jacobian_stamp;
    } else {
        begin(set, model, qp);
        solution->result = find_step(engine, qp);
        write_solution(set, qp, solution);
    }
    if (qp->purpose == HSQPF_QP_ALTERNATIVE || qp->purpose == HSQPF_QP_TANGENTIAL ||
        qp->purpose == HSQPF_QP_RESTORATION)
        for (int k = 0; k < model->n + model->m; k++)
            engine->latest[k] = set->side[k];
    model->info.factorizations++;
    model->info.inner_iterations += set->pivots;
    if (set->out_of_time)
        return hsqpf_explain(model, HSQPF_TIME_LIMIT, "max_time passed inside a subproblem");
    return HSQPF_DONE;
}

/* An equality is redundant if the fixed variables and the equalities before it imply it. */
static int list_redundant(void *state, hsqpf_model *model, int *rows, int capacity)
{
    dense_engine *engine = state;
    hsqpf_active_set *set = &engine->set;
    if (engine->independent_at == model->jacobian_stamp)
        return 0;
    const hsqpf_qp qp = {.lower = model->lower, .upper = model->upper, .radius = INFINITY};
    int count = 0;
    begin(set, model, &qp);
    hsqpf_dense_propose_equalities(set);
    hsqpf_dense_start_factors(&set->factors, model->n, set->side);
    for (int k = model->n; k < model->n + model->m; k++) {
        if (!set->side[k])
            continue;
        if (hsqpf_dense_independent(set, k))
            hsqpf_dense_add(&set->factors, k);
        else if (count++ < capacity)
            rows[count - 1] = k - model->n;
    }
    return count;
}

const hsqpf_engine_methods hsqpf_dense_engine = {.size = sizeof(dense_engine),
                                                 .fields = list_fields,
                                                 .solve = solve,
                                                 .redundant = list_redundant};
