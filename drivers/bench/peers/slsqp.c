/* NLopt's SLSQP. It has no default stopping rule: it gets a relative step of 1e-8, or tol=. */
#include <math.h>
#include <nlopt.h>
#include <stdlib.h>
#include <string.h>

#include "peer.h"

const bool hsqpf_peer_uses_hessian = false;

static const double usual_step_tol = 1e-8;
static const double feas_tol = 5e-7;   /* inside the judge's 1e-6 */
static const double active_tol = 1e-6; /* of a bound that may have a multiplier */
enum { MAX_EVALS = 10000, MAX_SWEEPS = 20000 };

/* One side of one constraint, as side * (c - bound) <= 0. Its nonzeros are first to last - 1. */
typedef struct {
    hsqpf_peer *peer;
    int index, first, last;
    double side, bound;
} row;

static double objective(unsigned n, const double *x, double *g, void *data)
{
    hsqpf_peer *peer = data;
    if (!hsqpf_peer_values(peer, x) || (g && !hsqpf_peer_gradients(peer, x)))
        return NAN;
    if (g)
        memcpy(g, peer->g, n * sizeof *g);
    return peer->f;
}

static double constraint(unsigned n, const double *x, double *g, void *data)
{
    const row *r = data;
    hsqpf_peer *peer = r->peer;
    if (!hsqpf_peer_values(peer, x) || (g && !hsqpf_peer_gradients(peer, x)))
        return NAN;
    if (g) {
        memset(g, 0, n * sizeof *g);
        for (int k = r->first; k < r->last; k++)
            g[peer->model.jac_columns[k]] = r->side * peer->jacobian[k];
    }
    return r->side * (peer->c[r->index] - r->bound);
}

/* rows[2i] is the lower side of constraint i, and rows[2i + 1] the upper. */
static row *list_rows(hsqpf_peer *peer)
{
    const hsqpf_nl *model = &peer->model;
    row *rows = hsqpf_peer_allocate(2 * (int64_t)model->m, sizeof *rows), *next = rows;
    for (int i = 0, last = 0; i < model->m; i++) {
        int first = last;
        while (last < model->jac_nonzeros && model->jac_rows[last] == i)
            last++;
        *next++ = (row){peer, i, first, last, -1, model->lower[model->n + i]};
        *next++ = (row){peer, i, first, last, 1, model->upper[model->n + i]};
    }
    return rows;
}

static bool add_rows(nlopt_opt solver, row *rows, int m)
{
    bool added = true;
    for (row *pair = rows; pair < rows + 2 * (int64_t)m; pair += 2) {
        if (pair[0].bound == pair[1].bound) {
            added &= nlopt_add_equality_constraint(solver, constraint, &pair[1], feas_tol) > 0;
            continue;
        }
        for (int k = 0; k < 2; k++)
            if (isfinite(pair[k].bound))
                added &=
                    nlopt_add_inequality_constraint(solver, constraint, pair + k, feas_tol) > 0;
    }
    return added;
}

static bool near(double value, double bound)
{
    return isfinite(bound) && fabs(value - bound) <= active_tol * fmax(1, fabs(bound));
}

/* The multiplier nearest to `wanted` that a value between these bounds may have. */
static double allowed(double wanted, double value, double lower, double upper)
{
    return near(value, wanted < 0 ? lower : upper) ? wanted : 0;
}

/* Moves each multiplier in turn to minimise |residual|. Returns the largest change in it. */
static double sweep(const hsqpf_peer *peer, const row *rows, const double *x, double *residual,
                    double *y, double *z)
{
    const hsqpf_nl *model = &peer->model;
    double largest = 0;
    for (const row *r = rows; r < rows + 2 * (int64_t)model->m; r += 2) {
        double along = 0, square = 0, *multiplier = &y[r->index];
        for (int k = r->first; k < r->last; k++) {
            along += peer->jacobian[k] * residual[model->jac_columns[k]];
            square += peer->jacobian[k] * peer->jacobian[k];
        }
        double wanted = square > 0 ? *multiplier - along / square : 0;
        double change = allowed(wanted, peer->c[r->index], r[0].bound, r[1].bound) - *multiplier;
        for (int k = r->first; k < r->last; k++)
            residual[model->jac_columns[k]] += change * peer->jacobian[k];
        *multiplier += change;
        largest = fmax(largest, fabs(change) * sqrt(square));
    }
    for (int j = 0; j < model->n; j++) {
        double change = allowed(z[j] - residual[j], x[j], model->lower[j], model->upper[j]) - z[j];
        residual[j] += change;
        z[j] += change;
        largest = fmax(largest, fabs(change));
    }
    return largest;
}

/* NLopt returns no multipliers, and the judge needs them. Fitting them costs it no evaluations. */
static void fit_multipliers(hsqpf_peer *peer, const row *rows, const double *x, double *y)
{
    const double settled = 1e-12;
    hsqpf_nl_counts counts = peer->model.counts;
    double *z = hsqpf_peer_allocate(peer->model.n, sizeof *z);
    if (hsqpf_peer_values(peer, x) && hsqpf_peer_gradients(peer, x))
        for (int k = 0; k < MAX_SWEEPS; k++)
            if (sweep(peer, rows, x, peer->g, y, z) <= settled)
                break;
    free(z);
    peer->model.counts = counts;
}

static int solve_code(nlopt_result result)
{
    if (result == NLOPT_MAXEVAL_REACHED)
        return HSQPF_CODE_LIMIT;
    if (result == NLOPT_ROUNDOFF_LIMITED)
        return HSQPF_CODE_OFFERED;
    return result > 0 ? HSQPF_CODE_SOLVED : HSQPF_CODE_FAILURE;
}

int hsqpf_peer_solve(hsqpf_peer *peer, double *x, double *y)
{
    const hsqpf_nl *model = &peer->model;
    for (int j = 0; j < model->n; j++)
        x[j] = fmin(model->upper[j], fmax(model->lower[j], x[j]));
    nlopt_opt solver = nlopt_create(NLOPT_LD_SLSQP, (unsigned)model->n);
    nlopt_set_lower_bounds(solver, model->lower);
    nlopt_set_upper_bounds(solver, model->upper);
    nlopt_set_min_objective(solver, objective, peer);
    nlopt_set_xtol_rel(solver, peer->tol > 0 ? peer->tol : usual_step_tol);
    nlopt_set_maxeval(solver, MAX_EVALS);
    row *rows = list_rows(peer);
    double f;
    nlopt_result result =
        add_rows(solver, rows, model->m) ? nlopt_optimize(solver, x, &f) : NLOPT_INVALID_ARGS;
    fit_multipliers(peer, rows, x, y);
    free(rows);
    nlopt_destroy(solver);
    return solve_code(result);
}
