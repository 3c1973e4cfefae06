/* On a few variables the active-set methods spend more time on preparation and safeguards than on
 * arithmetic. This shortcut guesses a working set, eliminates one variable for each working row,
 * and minimises over the others. A feasible result whose multipliers have the right signs is a
 * strict local minimiser. Otherwise the guess is changed by one constraint, a few times.
 *
 * It declines at any sign of degeneracy, ill-conditioning, negative curvature or an active trust
 * region, and it checks its own result. */
#include "qp/dense/tiny.h"

#include <string.h>

#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "qp/dense/active_set.h"

/* Beyond these, a fresh elimination for each guess costs more than updated factors. */
enum { VARIABLES = 10, ROWS = 20, GUESSES = 6 };

/* The least pivots, relative to their row of A and to B. */
static const double SAFE_PIVOT = 1e-5, SAFE_CURVATURE = 1e-9;

/* The share of the subproblem's tolerances that rounding may use up. */
static const double ACCURACY = 1e-3;

typedef struct {
    const hsqpf_qp *qp;
    int n, m;
    double g[VARIABLES], a[ROWS][VARIABLES], b[VARIABLES][VARIABLES];
    double a_size[ROWS], b_size; /* the largest entries */

    int side[VARIABLES + ROWS];
    double value[VARIABLES + ROWS], y[VARIABLES + ROWS]; /* (s, A s), and their multipliers */

    int newest; /* the constraint that was held last, or -1 */

    /* The free variables: first the basic ones, one for each working row. */
    int free_count, free[VARIABLES], row_count, rows[VARIABLES];

    /* inv(A_basic) (A I), over the working rows. */
    double tableau[VARIABLES][2 * VARIABLES];

    /* A column of Z for each other free variable, and Z'BZ = R'R. */
    int nullity;
    double z[VARIABLES][VARIABLES], r[VARIABLES][VARIABLES];
} tiny_qp;

/* The partial sums of hsqpf_dot() only cost time here. */
static double dot(int n, const double *u, const double *v)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += u[j] * v[j];
    return sum;
}

/* (B u)_j */
static double curve(const tiny_qp *t, int j, const double *u)
{
    return t->qp->curved ? dot(t->n, t->b[j], u) : t->qp->shift * u[j];
}

static double bound(const tiny_qp *t, int k)
{
    return t->side[k] < 0 ? t->qp->lower[k] : t->qp->upper[k];
}

static bool is_equality(const tiny_qp *t, int k)
{
    return t->qp->lower[k] == t->qp->upper[k];
}

static void load_hessian(tiny_qp *t, const hsqpf_model *model)
{
    const hsqpf_matrix *h = &model->hessian;
    const hsqpf_low_rank *low_rank = &model->low_rank;
    double size = 0;
    for (int i = 0; i < t->n; i++) {
        memset(t->b[i], 0, sizeof t->b[i]);
        for (int e = h->start[i]; e < h->start[i + 1]; e++) {
            t->b[i][h->column[e]] = t->b[h->column[e]][i] = h->value[e];
            size = hsqpf_max(size, fabs(h->value[e]));
        }
        t->b[i][i] += t->qp->shift;
    }
    t->b_size += size;
    for (int k = 0; k < low_rank->rank; k++) {
        const double *u = low_rank->vectors + (ptrdiff_t)k * t->n;
        for (int i = 0; i < t->n; i++)
            hsqpf_axpy(t->n, low_rank->sign[k] * u[i], u, t->b[i]);
        t->b_size += dot(t->n, u, u);
    }
}

static void load(tiny_qp *t, const hsqpf_model *model)
{
    const hsqpf_matrix *a = &model->jacobian;
    for (int i = 0; i < t->m; i++) {
        double size = 0;
        memset(t->a[i], 0, sizeof t->a[i]);
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            t->a[i][a->column[e]] = a->value[e];
            size = hsqpf_max(size, fabs(a->value[e]));
        }
        t->a_size[i] = size;
    }
    for (int j = 0; j < t->n; j++)
        t->g[j] = t->qp->g ? t->qp->g[j] : 0;
    t->b_size = t->qp->shift;
    if (t->qp->curved)
        load_hessian(t, model);
}

/* Holds an equality, a row that has a multiplier, or a bound at s = 0 that the Lagrangian presses
 * on. A search for curvature holds only what is active and clearly pressed. */
static void guess_side(tiny_qp *t, int k)
{
    const double force = fabs(t->y[k]), clear = t->qp->dual_tolerance;
    t->side[k] = t->y[k] < 0 ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
    const double slack = fabs(bound(t, k));
    bool held = force > 0 && (k < t->n ? slack == 0 : isfinite(slack));
    if (t->qp->purpose == HSQPF_QP_CURVATURE)
        held = force > clear && slack <= clear;
    if (!held && !is_equality(t, k))
        t->side[k] = HSQPF_INSIDE;
}

static void first_guess(tiny_qp *t)
{
    const bool warm = t->qp->curved && t->qp->y;
    for (int j = 0; j < t->n; j++)
        t->y[j] = warm ? -t->g[j] : 0;
    for (int i = 0, k = t->n; i < t->m; i++, k++) {
        t->y[k] = warm ? t->qp->y[i] : 0;
        if (t->y[k] != 0)
            hsqpf_axpy(t->n, -t->y[k], t->a[i], t->y);
        guess_side(t, k);
    }
    for (int j = 0; j < t->n; j++)
        guess_side(t, j);
}

/* For a guess with dependent constraints: frees the bound that is pressed least. */
static bool loosen(tiny_qp *t)
{
    int weakest = -1;
    for (int j = 0; j < t->n; j++)
        if (t->side[j] && j != t->newest && !is_equality(t, j) &&
            (weakest < 0 || fabs(t->y[j]) < fabs(t->y[weakest])))
            weakest = j;
    if (weakest >= 0)
        t->side[weakest] = HSQPF_INSIDE;
    return weakest >= 0;
}

/* One step of Gauss-Jordan elimination, on the largest entry of row i among the non-basic ones. */
static bool pivot(tiny_qp *t, int i)
{
    const int width = t->n + t->row_count;
    double *row = t->tableau[i];
    int best = i;
    for (int k = i + 1; k < t->free_count; k++)
        if (fabs(row[t->free[k]]) > fabs(row[t->free[best]]))
            best = k;
    const int j = t->free[best];
    t->free[best] = t->free[i];
    t->free[i] = j;
    if (!(fabs(row[j]) > SAFE_PIVOT * t->a_size[t->rows[i]]))
        return false;
    hsqpf_scale(width, 1 / row[j], row);
    for (int other = 0; other < t->row_count; other++)
        if (other != i)
            hsqpf_axpy(width, -t->tableau[other][j], row, t->tableau[other]);
    return true;
}

static bool eliminate(tiny_qp *t)
{
    t->free_count = t->row_count = 0;
    for (int j = 0; j < t->n; j++)
        if (!t->side[j])
            t->free[t->free_count++] = j;
    for (int i = 0; i < t->m; i++) {
        if (!t->side[t->n + i])
            continue;
        if (t->row_count == t->free_count)
            return false;
        double *row = t->tableau[t->row_count];
        memcpy(row, t->a[i], sizeof t->a[i]);
        memset(row + t->n, 0, VARIABLES * sizeof *row);
        row[t->n + t->row_count] = 1;
        t->rows[t->row_count++] = i;
    }
    for (int i = 0; i < t->row_count; i++)
        if (!pivot(t, i))
            return false;
    return true;
}

static bool factor_hessian(tiny_qp *t)
{
    t->nullity = t->free_count - t->row_count;
    for (int c = 0; c < t->nullity; c++) {
        const int j = t->free[t->row_count + c];
        double *z = memset(t->z[c], 0, sizeof t->z[c]);
        double bz[VARIABLES];
        z[j] = 1;
        for (int i = 0; i < t->row_count; i++)
            z[t->free[i]] = -t->tableau[i][j];
        for (int k = 0; k < t->n; k++)
            bz[k] = curve(t, k, z);
        for (int d = 0; d <= c; d++)
            t->r[c][d] = dot(t->n, t->z[d], bz);
    }
    if (!hsqpf_cholesky(t->nullity, (double *)t->r, VARIABLES))
        return false;
    for (int c = 0; c < t->nullity; c++)
        if (t->r[c][c] * t->r[c][c] <= SAFE_CURVATURE * t->b_size * dot(t->n, t->z[c], t->z[c]))
            return false;
    return true;
}

/* -(g + B s), in the variables' part of y. */
static void find_force(tiny_qp *t)
{
    for (int j = 0; j < t->n; j++)
        t->y[j] = -t->g[j] - curve(t, j, t->value);
}

static void minimise(tiny_qp *t)
{
    double *s = t->value;
    double w[VARIABLES];
    for (int j = 0; j < t->n; j++)
        s[j] = t->side[j] ? bound(t, j) : 0;
    for (int i = 0; i < t->row_count; i++)
        w[i] = bound(t, t->n + t->rows[i]) - dot(t->n, t->a[t->rows[i]], s);
    for (int i = 0; i < t->row_count; i++)
        s[t->free[i]] = dot(t->row_count, t->tableau[i] + t->n, w);
    if (t->nullity > 0) {
        find_force(t);
        for (int c = 0; c < t->nullity; c++)
            w[c] = dot(t->n, t->z[c], t->y);
        hsqpf_solve_upper_transposed(t->nullity, (double *)t->r, VARIABLES, w);
        hsqpf_solve_upper(t->nullity, (double *)t->r, VARIABLES, w);
        for (int c = 0; c < t->nullity; c++)
            hsqpf_axpy(t->n, w[c], t->z[c], s);
    }
    for (int i = 0; i < t->m; i++)
        t->value[t->n + i] = dot(t->n, t->a[i], s);
}

/* The rows' multipliers cancel the force on the basic variables, and the bounds take the rest. */
static void find_multipliers(tiny_qp *t)
{
    double w[VARIABLES] = {0};
    find_force(t);
    for (int i = 0; i < t->row_count; i++)
        hsqpf_axpy(t->row_count, t->y[t->free[i]], t->tableau[i] + t->n, w);
    for (int i = 0; i < t->row_count; i++) {
        t->y[t->n + t->rows[i]] = w[i];
        hsqpf_axpy(t->n, -w[i], t->a[t->rows[i]], t->y);
    }
}

/* Frees the constraint whose multiplier is most wrong, or else holds the most violated one. */
static bool revise(tiny_qp *t)
{
    int wrong = -1, violated = -1;
    double error = 0, violation = 0;
    for (int k = 0; k < t->n + t->m; k++)
        if (!t->side[k]) {
            const double excess = hsqpf_excess(t->value[k], t->qp->lower[k], t->qp->upper[k]);
            if (excess > violation)
                violation = excess, violated = k;
        } else if (-t->side[k] * t->y[k] > error && !is_equality(t, k)) {
            error = fabs(t->y[k]), wrong = k;
        }
    if (wrong >= 0) {
        t->side[wrong] = HSQPF_INSIDE;
    } else if (violated >= 0) {
        t->side[violated] =
            t->value[violated] < t->qp->lower[violated] ? HSQPF_AT_LOWER : HSQPF_AT_UPPER;
        t->newest = violated;
    }
    return wrong >= 0 || violated >= 0;
}

/* NaN fails each of these tests. */
static bool is_accurate(const tiny_qp *t)
{
    const hsqpf_qp *qp = t->qp;
    double gap = 0;
    for (int i = 0; i < t->row_count; i++)
        gap += fabs(t->value[t->n + t->rows[i]] - bound(t, t->n + t->rows[i]));
    for (int j = 0; j < t->n; j++)
        if (!(fabs(t->value[j]) < qp->radius) ||
            !(t->side[j] || fabs(t->y[j]) <= ACCURACY * qp->dual_tolerance))
            return false;
    return gap <= ACCURACY * qp->primal_tolerance;
}

/* A minimiser above a feasible s = 0 is not one that a descent would reach. */
static bool is_reachable(const tiny_qp *t)
{
    const hsqpf_qp *qp = t->qp;
    double violation = 0, objective = 0;
    for (int k = t->n; k < t->n + t->m; k++)
        violation += hsqpf_excess(0, qp->lower[k], qp->upper[k]);
    if (!qp->curved || violation > qp->primal_tolerance)
        return true;
    for (int j = 0; j < t->n; j++)
        objective += t->value[j] * (t->g[j] + curve(t, j, t->value) / 2);
    return objective <= 0;
}

static bool find_minimiser(tiny_qp *t)
{
    for (int guess = 0; guess < GUESSES; guess++) {
        while (!eliminate(t))
            if (!loosen(t))
                return false;
        if (!factor_hessian(t))
            return false;
        minimise(t);
        find_multipliers(t);
        if (!revise(t))
            return is_accurate(t) && is_reachable(t);
    }
    return false;
}

bool hsqpf_dense_solve_tiny(const hsqpf_model *model, const hsqpf_qp *qp, signed char *side,
                            hsqpf_qp_solution *solution)
{
    if (model->n > VARIABLES || model->m > ROWS || qp->elastic || qp->start)
        return false;
    tiny_qp t; /* too large to zero */
    t.qp = qp;
    t.n = model->n;
    t.m = model->m;
    t.newest = -1;
    load(&t, model);
    first_guess(&t);
    /* Where B is positive definite on the working set, there is no negative curvature to find. */
    const bool stays = qp->purpose == HSQPF_QP_CURVATURE;
    if (!(stays ? eliminate(&t) && factor_hessian(&t) : find_minimiser(&t)))
        return false;
    for (int j = 0; j < t.n; j++)
        solution->s[j] = stays ? 0 : t.value[j];
    for (int i = 0; i < t.m; i++)
        solution->y[i] = t.side[t.n + i] && !stays ? t.y[t.n + i] : 0;
    for (int k = 0; k < t.n + t.m; k++)
        side[k] = (signed char)t.side[k];
    solution->result = HSQPF_QP_SOLVED;
    solution->truncated = false;
    return true;
}
