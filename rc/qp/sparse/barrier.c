/* Eliminating a side's steps from its three linearised equations leaves
 *
 *     dz = (rho - sign dr) / omega,    omega = t/z + e/(1 - z),
 *
 * so that an entry's multiplier changes by weight dr - force. The weights enter K as W, and their
 * reciprocals as D. */
#include "qp/sparse/barrier.h"

/* Relative residuals: the predictor only steers, and later steps mend the corrector's errors. */
static const double predictor_accuracy = 1e-4, corrector_accuracy = 1e-8;

/* A product within this factor of its target is central enough. */
static const double centrality = 10;

/* What rounding leaves in the distance to a bound, relative to it. */
static const double rounding = 1e-14;

static bool hard_equality(const hsqpf_subproblem *p, int k)
{
    return hsqpf_is_equality(p, k) && (k < p->n || !p->qp.elastic);
}

/* Counts the sides of some entries, and lists them unless `sides` is NULL. */
static int list_sides(const hsqpf_subproblem *p, int first, int end, hsqpf_side *sides)
{
    int count = 0;
    for (int k = first; k < end; k++)
        for (int sign = 1; sign >= -1 && !hard_equality(p, k); sign -= 2) {
            if (!isfinite(sign > 0 ? hsqpf_lower_bound(p, k) : hsqpf_upper_bound(p, k)))
                continue;
            if (sides)
                sides[count] = (hsqpf_side){k, sign};
            count++;
        }
    return count;
}

/* The arrays share one block. The C library would keep the memory of several smaller ones when they
 * are freed, and the peak would then count it twice. */
bool hsqpf_barrier_create(hsqpf_barrier *b, hsqpf_subproblem *p)
{
    int64_t size = (int64_t)p->n + p->m;
    int row_sides = list_sides(p, p->n, p->n + p->m, NULL);
    *b = (hsqpf_barrier){.p = p, .side_count = row_sides + list_sides(p, 0, p->n, NULL)};
    b->pair_count = b->side_count + (p->qp.elastic ? row_sides : 0);
    int64_t bytes = b->pair_count * (int64_t)sizeof *b->pairs +
                    (3 * size + b->pair_count) * (int64_t)sizeof(double) +
                    b->side_count * (int64_t)sizeof *b->sides;
    b->pairs = hsqpf_allocate(&p->model->pool, bytes, 1);
    if (!b->pairs)
        return false;
    b->weight = (double *)(b->pairs + b->pair_count);
    b->force = b->weight + size;
    b->step = b->force + size;
    b->kept = b->step + size;
    b->sides = (hsqpf_side *)(b->kept + b->pair_count);
    list_sides(p, p->n, p->n + p->m, b->sides);
    list_sides(p, 0, p->n, b->sides + row_sides);
    return true;
}

void hsqpf_barrier_destroy(hsqpf_barrier *b)
{
    hsqpf_free(&b->p->model->pool, b->pairs);
}

double hsqpf_side_gap(const hsqpf_subproblem *p, hsqpf_side side)
{
    int k = side.entry;
    return side.sign > 0 ? p->value[k] - hsqpf_lower_bound(p, k)
                         : hsqpf_upper_bound(p, k) - p->value[k];
}

static hsqpf_barrier_pair *elastic_pair(const hsqpf_barrier *b, int a)
{
    return a < b->pair_count - b->side_count ? &b->pairs[b->side_count + a] : NULL;
}

/* What is below the rounding error of a distant bound is no residual. */
static double side_residual(const hsqpf_barrier *b, int a)
{
    const hsqpf_barrier_pair *elastic = elastic_pair(b, a);
    double slack = b->pairs[a].slack;
    double residual = hsqpf_side_gap(b->p, b->sides[a]) + (elastic ? elastic->slack : 0) - slack;
    return fabs(residual) > rounding * slack ? residual : 0;
}

/* Leaves the multipliers of all sides in b->force. */
static void gather_multipliers(hsqpf_barrier *b)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_fill(p->n + p->m, 0, b->force);
    for (int a = 0; a < b->side_count; a++)
        b->force[b->sides[a].entry] -= b->sides[a].sign * b->pairs[a].dual;
    for (int k = p->n; k < p->n + p->m; k++)
        if (!hard_equality(p, k))
            p->centre[k] = b->force[k];
}

/* Afterwards p->y starts with minus the gradient of the Lagrangian. */
void hsqpf_barrier_measure(hsqpf_barrier *b)
{
    hsqpf_subproblem *p = b->p;
    gather_multipliers(b);
    hsqpf_subproblem_recentre(p);
    for (int j = 0; j < p->n; j++)
        p->y[j] = hard_equality(p, j) ? 0 : p->y[j] - b->force[j];
    b->dual_error = hsqpf_norm_max(p->n, p->y);
    b->primal_error = 0;
    for (int k = p->n; k < p->n + p->m; k++)
        if (hard_equality(p, k))
            b->primal_error += fabs(p->value[k] - p->qp.lower[k]);
    for (int a = 0; a < b->side_count; a++)
        b->primal_error += fabs(side_residual(b, a));
    b->mu = 0;
    b->gap_error = 0;
    for (int a = 0; a < b->pair_count; a++) {
        b->mu += b->pairs[a].slack * b->pairs[a].dual / b->pair_count;
        b->gap_error = hsqpf_max(b->gap_error, hsqpf_min(b->pairs[a].slack, b->pairs[a].dual));
    }
}

/* 1 / omega */
static double side_weight(const hsqpf_barrier *b, int a)
{
    const hsqpf_barrier_pair *pair = &b->pairs[a];
    if (b->side_count + a >= b->pair_count)
        return pair->dual / pair->slack;
    const hsqpf_barrier_pair *elastic = pair + b->side_count;
    return 1 / (pair->slack / pair->dual + elastic->slack / elastic->dual);
}

bool hsqpf_barrier_factorize(hsqpf_barrier *b, double bend)
{
    hsqpf_subproblem *p = b->p;
    for (int k = 0; k < p->n + p->m; k++)
        b->weight[k] = hard_equality(p, k) ? INFINITY : 0;
    for (int a = 0; a < b->side_count; a++)
        b->weight[b->sides[a].entry] += side_weight(b, a);
    for (int j = 0; j < p->n; j++)
        hsqpf_kkt_set(p->kkt, j,
                      b->weight[j] + p->qp.shift + hsqpf_damping(p, j) + bend * p->deficit[j]);
    for (int k = p->n; k < p->n + p->m; k++)
        hsqpf_kkt_set(p->kkt, k, 1 / b->weight[k]);
    return hsqpf_kkt_factorize(p->kkt, p->model);
}

/* From the slack steps of entries that stand still, sets their dual steps and the forces. */
static void aim(hsqpf_barrier *b)
{
    hsqpf_fill(b->p->n + b->p->m, 0, b->force);
    for (int a = 0; a < b->side_count; a++) {
        const hsqpf_barrier_pair *elastic = elastic_pair(b, a);
        double rho =
            b->pairs[a].slack_step - (elastic ? elastic->slack_step : 0) - side_residual(b, a);
        b->pairs[a].dual_step = rho * side_weight(b, a);
        b->force[b->sides[a].entry] += b->sides[a].sign * b->pairs[a].dual_step;
    }
}

/* A row's dr is taken from its dy, since J ds would magnify the solve's error by its weight. */
static void complete(hsqpf_barrier *b)
{
    for (int a = 0; a < b->side_count; a++) {
        int k = b->sides[a].entry;
        double change = k < b->p->n ? b->step[k] : (b->step[k] + b->force[k]) / b->weight[k];
        b->pairs[a].dual_step -= b->sides[a].sign * change * side_weight(b, a);
        hsqpf_barrier_pair *elastic = elastic_pair(b, a);
        if (elastic)
            elastic->dual_step = -b->pairs[a].dual_step;
    }
    for (int a = 0; a < b->pair_count; a++)
        b->pairs[a].slack_step -= b->pairs[a].slack * b->pairs[a].dual_step / b->pairs[a].dual;
}

static double solve_newton(hsqpf_barrier *b, double accuracy)
{
    hsqpf_subproblem *p = b->p;
    aim(b);
    for (int j = 0; j < p->n; j++)
        b->step[j] = p->y[j] + b->force[j];
    for (int k = p->n; k < p->n + p->m; k++)
        if (hard_equality(p, k))
            b->step[k] = p->qp.lower[k] - p->value[k];
        else
            b->step[k] = b->weight[k] > 0 ? b->force[k] / b->weight[k] : 0;
    double residual = hsqpf_kkt_solve(p->kkt, p->model, b->step, accuracy);
    complete(b);
    return residual;
}

double hsqpf_barrier_direction(hsqpf_barrier *b, double target, double correction)
{
    for (int a = 0; a < b->pair_count; a++) {
        hsqpf_barrier_pair *pair = &b->pairs[a];
        double product = target - correction * pair->slack_step * pair->dual_step;
        pair->slack_step = product / pair->dual - pair->slack;
    }
    return solve_newton(b, target > 0 ? corrector_accuracy : predictor_accuracy);
}

void hsqpf_barrier_recentre_step(hsqpf_barrier *b, double target, double primal, double dual)
{
    hsqpf_copy(b->p->n + b->p->m, b->step, b->p->work);
    for (int a = 0; a < b->pair_count; a++) {
        hsqpf_barrier_pair *pair = &b->pairs[a];
        double product =
            (pair->slack + primal * pair->slack_step) * (pair->dual + dual * pair->dual_step);
        double change = hsqpf_clip(product, target / centrality, target * centrality) - product;
        change = hsqpf_max(change, -target * centrality);
        b->kept[a] = pair->slack_step + pair->slack * pair->dual_step / pair->dual;
        pair->slack_step = b->kept[a] + change / pair->dual;
    }
    solve_newton(b, corrector_accuracy);
}

void hsqpf_barrier_restore_step(hsqpf_barrier *b)
{
    for (int a = 0; a < b->pair_count; a++)
        b->pairs[a].slack_step = b->kept[a];
    aim(b);
    hsqpf_copy(b->p->n + b->p->m, b->p->work, b->step);
    complete(b);
}

void hsqpf_barrier_limits(const hsqpf_barrier *b, double most, double *primal, double *dual)
{
    *primal = most;
    *dual = most;
    for (int a = 0; a < b->pair_count; a++) {
        const hsqpf_barrier_pair *pair = &b->pairs[a];
        if (pair->slack + *primal * pair->slack_step < 0)
            *primal = -pair->slack / pair->slack_step;
        if (pair->dual + *dual * pair->dual_step < 0)
            *dual = -pair->dual / pair->dual_step;
    }
}

void hsqpf_barrier_advance(hsqpf_barrier *b, double primal, double dual)
{
    hsqpf_subproblem *p = b->p;
    hsqpf_axpy(p->n, primal, b->step, p->centre);
    hsqpf_axpy(p->m, dual, b->step + p->n, p->centre + p->n);
    for (int a = 0; a < b->pair_count; a++) {
        b->pairs[a].slack += primal * b->pairs[a].slack_step;
        b->pairs[a].dual += dual * b->pairs[a].dual_step;
    }
}

double hsqpf_barrier_product(const hsqpf_barrier *b, double primal, double dual)
{
    double sum = 0;
    for (int a = 0; a < b->pair_count; a++)
        sum += (b->pairs[a].slack + primal * b->pairs[a].slack_step) *
               (b->pairs[a].dual + dual * b->pairs[a].dual_step);
    return sum / b->pair_count;
}
