/* The augmented Lagrangian at a point. A diagonal row with a = (J s)_i and rho_i = rho P_ii has
 * the multiplier
 *
 *     clip(y_i + rho_i (a - upper), 0, cap) + clip(y_i + rho_i (a - lower), -cap, 0),
 *
 * which is the derivative in a of its term in phi. */
#include "qp/krylov/krylov.h"

enum { FREE, CHOPPED, BOUNDS, PRIMAL, ENERGY, OBJECTIVE, SEPARATION, MAGNITUDE, SUMS };
enum { DUAL, SLOPE, LENGTH, TRUNCATED, MULTIPLIER, MAXIMA };

/* A proof of infeasibility must stand clear of the rounding errors in its terms. */
static const double proof_margin = 1e-9;

/* If the objective's gradient is this share of the Lagrangian's, y is all error. A Hessian that was
 * weighted by it would be all error too. */
static const double level_share = 1e-3;

hsqpf_status hsqpf_krylov_products(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp)
{
    hsqpf_frame *frame = &k->frames.products;
    BEGIN(frame);
    if (k->scaling.linear)
        hsqpf_fill(model->n, 0, k->bp);
    else
        AWAIT(frame, 1, hsqpf_hessian_times(model, k->p, k->bp));
    if (qp->shift != 0)
        hsqpf_axpy(model->n, qp->shift, k->p, k->bp);
    if (model->total_m > 0)
        AWAIT(frame, 2, hsqpf_jacobian_times(model, k->p, k->jp));
    if (k->coupling.used)
        AWAIT(frame, 3, hsqpf_krylov_precondition(k, model, k->jp, k->pjp));
    END(frame);
}

/* Adds one of the two clipped terms, whose argument goes from z to z + rho * move. */
static void add_bend(hsqpf_krylov_bend *bend, double z, double rho, double move, double least,
                     double most)
{
    double to = z + rho * move, after = hsqpf_clip(to, least, most);
    double force = after - hsqpf_clip(z, least, most);
    if (after == to) {
        bend->curvature = rho;
        if (z >= least && z <= most)
            force = rho * move;
    }
    if (force != 0) {
        bend->force += force;
        bend->cost += force * (force / 2 + (to - after)) / rho;
    }
}

hsqpf_krylov_bend hsqpf_krylov_row_bend(const hsqpf_krylov *k, int n, int i, double move)
{
    hsqpf_krylov_bend bend = {0};
    double rho = k->penalty * k->weight[i], lower = k->lower[n + i], upper = k->upper[n + i];
    double above = k->centre[i] + rho * (k->rows[i] - upper);
    if (lower == upper) {
        add_bend(&bend, above, rho, move, -k->cap, k->cap);
    } else {
        add_bend(&bend, above, rho, move, 0, k->cap);
        add_bend(&bend, k->centre[i] + rho * (k->rows[i] - lower), rho, move, -k->cap, 0);
    }
    return bend;
}

/* Sets a diagonal row's multiplier, face and gap, and returns r_i. */
static double measure_diagonal(hsqpf_krylov *k, int n, int i, double *y)
{
    double rho = k->penalty * k->weight[i], lower = k->lower[n + i], upper = k->upper[n + i];
    double above = k->centre[i] + rho * (k->rows[i] - upper);
    double below = k->centre[i] + rho * (k->rows[i] - lower);
    *y = hsqpf_clip(above, 0, k->cap) + hsqpf_clip(below, -k->cap, 0);
    bool curved = fabs(*y) < k->cap && (*y != 0 || lower == upper);
    k->face[i] = curved ? rho : 0;
    k->gap[i] = curved ? k->rows[i] - (*y > 0 ? upper : lower) : 0;
    return curved ? k->gap[i] : (*y - k->centre[i]) / rho;
}

static void measure_rows(hsqpf_krylov *k, const hsqpf_model *model, double *y)
{
    int n = model->n;
    double primal = 0, energy = 0, separation = 0, magnitude = 0, largest = 0;
    for (int i = 0; i < model->m; i++) {
        double r, change, share = hsqpf_share(model, n + i);
        if (hsqpf_krylov_is_coupled(k, n, i)) {
            r = k->gap[i] = hsqpf_krylov_coupled_gap(k, n, i);
            change = k->penalty * k->coupling.scale * k->pull[i];
            y[i] = k->centre[i] + change;
            k->face[i] = 0;
        } else {
            r = measure_diagonal(k, n, i, &y[i]);
            change = k->penalty * k->weight[i] * r;
        }
        primal += share * fabs(r);
        energy += share * r * change;
        if (y[i] != 0 && share != 0) {
            double support = y[i] * (y[i] > 0 ? k->upper[n + i] : k->lower[n + i]);
            separation -= support;
            magnitude += fabs(support);
            largest = hsqpf_max(largest, fabs(y[i]));
        }
    }
    k->sums[PRIMAL] = primal;
    k->sums[ENERGY] = energy;
    k->sums[SEPARATION] = separation;
    k->sums[MAGNITUDE] = magnitude;
    k->maxima[MULTIPLIER] = largest;
}

/* Turns J'y into the gradient. By Farkas's lemma the rows have no solution if the least y'Js over
 * the box exceeds the largest y'v over their bounds: SEPARATION is the difference. */
static void measure_variables(hsqpf_krylov *k, const hsqpf_model *model, const hsqpf_qp *qp,
                              const double *s)
{
    double free = 0, chopped = 0, objective = 0, separation = 0, dual = 0, length = 0;
    double steepest = 0;
    int bounds = 0;
    bool truncated = false;
    for (int j = 0; j < model->n; j++) {
        double force = model->total_m > 0 ? k->gradient[j] : 0;
        double gradient = k->gradient[j] = k->slope[j] + force;
        separation += force * (force > 0 ? k->lower[j] : k->upper[j]);
        objective += s[j] * (k->slope[j] + (qp->g ? qp->g[j] : 0));
        length = hsqpf_max(length, fabs(s[j]));
        steepest = hsqpf_max(steepest, fabs(k->slope[j]));
        bool low = s[j] == k->lower[j], high = s[j] == k->upper[j];
        bounds += low || high;
        truncated |= (low && s[j] > qp->lower[j]) || (high && s[j] < qp->upper[j]);
        if ((low && gradient >= 0) || (high && gradient <= 0))
            continue;
        double square = gradient * gradient / hsqpf_krylov_diagonal(k, j);
        if (low || high)
            chopped += square;
        else
            free += square;
        dual = hsqpf_max(dual, fabs(gradient));
    }
    k->sums[FREE] = free;
    k->sums[BOUNDS] = bounds;
    k->sums[CHOPPED] = chopped;
    k->sums[OBJECTIVE] = objective / 2;
    k->sums[SEPARATION] += separation;
    k->maxima[DUAL] = dual;
    k->maxima[SLOPE] = steepest;
    k->maxima[LENGTH] = length;
    k->maxima[TRUNCATED] = truncated;
}

static hsqpf_krylov_measures reduced_measures(const hsqpf_krylov *k)
{
    const double *sums = k->sums, *maxima = k->maxima;
    double margin = proof_margin * sums[MAGNITUDE] + k->primal_tolerance * maxima[MULTIPLIER];
    bool level = isinf(k->cap) && maxima[SLOPE] <= level_share * maxima[DUAL];
    return (hsqpf_krylov_measures){
        .free = sums[FREE],
        .bounds = sums[BOUNDS],
        .chopped = sums[CHOPPED],
        .dual = level ? maxima[SLOPE] : maxima[DUAL],
        .level = level,
        .primal = sums[PRIMAL],
        .energy = sums[ENERGY],
        .objective = sums[OBJECTIVE],
        .length = maxima[LENGTH],
        .separated = isinf(k->cap) && sums[SEPARATION] > margin,
        .truncated = maxima[TRUNCATED] > 0,
    };
}

hsqpf_status hsqpf_krylov_measure(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  hsqpf_qp_solution *solution)
{
    hsqpf_frame *frame = &k->frames.measure;
    BEGIN(frame);
    measure_rows(k, model, solution->y);
    if (model->total_m > 0)
        AWAIT(frame, 1, hsqpf_transpose_times(model, solution->y, k->gradient));
    measure_variables(k, model, qp, solution->s);
    AWAIT(frame, 2, hsqpf_reduce(model, k->sums, SUMS, k->maxima, MAXIMA));
    k->at = reduced_measures(k);
    END(frame);
}
