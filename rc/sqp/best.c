/* The best point seen, and the result that the caller gets. */
#include "model/units.h"
#include "sqp/sqp.h"

void hsqpf_leave_iterate(hsqpf_sqp *sqp)
{
    const hsqpf_model *model = &sqp->model;
    if (!sqp->best_is_iterate)
        return;
    hsqpf_copy_point(model, &model->iterate, &sqp->best);
    hsqpf_copy(model->n + model->m, sqp->multipliers, sqp->best_multipliers);
    sqp->best_error = sqp->measure.reported;
    sqp->best_is_iterate = false;
    sqp->has_best = true;
}

static bool no_worse(const hsqpf_sqp *sqp, const hsqpf_point *a, const hsqpf_point *b)
{
    const bool feasible = hsqpf_is_feasible(sqp, a);
    if (feasible != hsqpf_is_feasible(sqp, b))
        return feasible;
    return feasible ? a->f <= b->f : a->total <= b->total;
}

void hsqpf_rank_iterate(hsqpf_sqp *sqp)
{
    sqp->best_is_iterate = !sqp->has_best || no_worse(sqp, &sqp->model.iterate, &sqp->best);
    sqp->measure.error = sqp->measure.reported = INFINITY;
    sqp->measure.optimal = false;
}

/* Lists the rows that are violated, worst first, and after them those that hold the point back. */
static void list_conflicts(hsqpf_model *model, const hsqpf_point *point, const double *multipliers)
{
    hsqpf_info *info = &model->info;
    double rank[HSQPF_LIST_SIZE];
    int listed = 0;
    for (int i = 0, k = model->n; i < model->m; i++, k++) {
        const double excess =
            model->unit[k] * hsqpf_excess(point->c[i], model->lower[k], model->upper[k]);
        const double weight = fabs(multipliers[k]) * model->unit[k]; /* at most 1 */
        const bool violated = excess > model->options.feas_tol;
        if (!violated && weight <= sqrt(model->options.tol))
            continue;
        const double key = violated ? excess : -1 / weight;
        int place = listed < HSQPF_LIST_SIZE ? listed++ : HSQPF_LIST_SIZE;
        for (; place > 0 && rank[place - 1] < key; place--)
            if (place < HSQPF_LIST_SIZE) {
                rank[place] = rank[place - 1];
                info->conflicts[place] = info->conflicts[place - 1];
            }
        if (place < HSQPF_LIST_SIZE) {
            rank[place] = key;
            info->conflicts[place] = i + model->index_base;
        }
        info->conflict_count++;
    }
}

void hsqpf_deliver(hsqpf_sqp *sqp, hsqpf_status outcome)
{
    hsqpf_model *model = &sqp->model;
    hsqpf_info *info = &model->info;
    info->engine = sqp->engine.kind;
    info->objective_scale = sqp->omega;
    if (!sqp->best_is_iterate && !sqp->has_best) {
        info->objective = info->violation = info->error = NAN;
        if (info->values > 0 && !model->gate.muted)
            hsqpf_write_point(model, sqp->previous);
        return;
    }
    /* These outcomes are statements about the iterate. */
    const bool at_iterate = sqp->best_is_iterate || outcome == HSQPF_OPTIMAL ||
                            outcome == HSQPF_PRECISION_LIMITED || outcome == HSQPF_DEGENERATE ||
                            outcome == HSQPF_UNBOUNDED;
    const hsqpf_point *point = at_iterate ? &model->iterate : &sqp->best;
    const double *multipliers = at_iterate ? sqp->multipliers : sqp->best_multipliers;
    hsqpf_write_result(model, point, multipliers);
    info->objective = model->f_unit * point->f;
    info->violation = point->worst;
    info->error = at_iterate ? sqp->measure.reported : sqp->best_error;
    if (outcome == HSQPF_INFEASIBLE)
        list_conflicts(model, point, multipliers);
    if (outcome >= HSQPF_DEGENERATE)
        hsqpf_engine_list_redundant(&sqp->engine, model);
}
