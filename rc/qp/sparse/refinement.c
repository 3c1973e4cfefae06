/* Solves with K from the factors of K + R, by generalised conjugate residuals. Plain refinement
 * would stall on each eigenvalue of K that is smaller than R; this takes about one step for each.
 *
 * If K is singular and the system inconsistent, the residual ends in K's null space, orthogonal to
 * all that a step can change. The iteration stops there, before the solution can grow. */
#include "linalg/vector.h"
#include "qp/sparse/kkt.h"

enum { MOST_STEPS = 2 * HSQPF_REFINEMENTS };

/* The least cosine between the residual and what a step does to it. */
static const double least_progress = 0.05;

/* A unit vector whose product with K is shorter than this lies in the null space. */
static const double null_image = 1e-15;

/* The backward error of the factors above which they are to blame for a poor solve. */
static const double unstable_error = 1e-7;

static void precondition(hsqpf_kkt *kkt, hsqpf_model *model, const double *b, double *x)
{
    hsqpf_copy(kkt->size, b, x);
    hsqpf_factor_solve(&kkt->factor, &model->pool, x);
    hsqpf_woodbury_correct(kkt, x);
}

static void multiply(const hsqpf_kkt *kkt, const hsqpf_model *model, const double *x, double *v)
{
    hsqpf_multiply_symmetric(&kkt->matrix, x, v);
    for (int k = 0; k < kkt->size; k++)
        v[k] -= kkt->regularization[k] * x[k];
    hsqpf_woodbury_add(kkt, model, x, v);
}

static double norm(int size, const double *x)
{
    return sqrt(hsqpf_dot(size, x, x));
}

/* Makes K d orthogonal to the products K e of the other remembered directions, which are
 * orthonormal. They need not be stored, since (K e)'(K d) = e'(K K d). */
static void conjugate(hsqpf_kkt *kkt, const hsqpf_model *model, int step, double *product)
{
    int slot = step % HSQPF_REFINEMENTS;
    multiply(kkt, model, kkt->directions[slot], product);
    multiply(kkt, model, product, kkt->square);
    for (int k = 0; k < step && k < HSQPF_REFINEMENTS; k++)
        if (k != slot)
            hsqpf_axpy(kkt->size, -hsqpf_dot(kkt->size, kkt->directions[k], kkt->square),
                       kkt->directions[k], kkt->directions[slot]);
}

/* Takes step number `step` and returns true, if it helps. */
static bool refine(hsqpf_kkt *kkt, hsqpf_model *model, int step, double residual, double *product)
{
    int size = kkt->size;
    int slot = step % HSQPF_REFINEMENTS;
    if (!kkt->directions[slot])
        kkt->directions[slot] = hsqpf_allocate(&model->pool, size, sizeof(double));
    double *direction = kkt->directions[slot];
    if (!direction)
        return false;
    precondition(kkt, model, kkt->residual, direction);
    if (step > 0)
        conjugate(kkt, model, step, product);
    multiply(kkt, model, direction, product);
    double length = norm(size, product);
    double along = hsqpf_dot(size, product, kkt->residual) / length;
    if (!(fabs(along) > least_progress * residual && length > null_image * norm(size, direction)))
        return false;
    hsqpf_scale(size, 1 / length, direction);
    hsqpf_axpy(size, along, direction, kkt->solution);
    hsqpf_axpy(size, -along / length, product, kkt->residual);
    return true;
}

/* The first solve, for the right-hand side in kkt->residual, whose norm is 1. */
static void solve_regularized(hsqpf_kkt *kkt, hsqpf_model *model, double *work)
{
    precondition(kkt, model, kkt->residual, kkt->solution);
    double length = norm(kkt->size, kkt->solution);
    if (!isfinite(length))
        hsqpf_fill(kkt->size, 0, kkt->solution);
    multiply(kkt, model, kkt->solution, work);
    for (int k = 0; k < kkt->size; k++) {
        kkt->residual[k] -= work[k];
        work[k] = kkt->residual[k] - kkt->regularization[k] * kkt->solution[k];
    }
    kkt->unstable = !isfinite(length) || norm(kkt->size, work) > unstable_error * (1 + length);
}

double hsqpf_kkt_solve(hsqpf_kkt *kkt, hsqpf_model *model, double *x, double accuracy)
{
    int size = kkt->size;
    for (int k = 0; k < size; k++)
        kkt->residual[kkt->position[k]] = kkt->scale[k] > 0 ? kkt->scale[k] * x[k] : 0;
    double length = norm(size, kkt->residual);
    kkt->slow = kkt->unstable = false;
    if (!(length > 0 && isfinite(length))) {
        hsqpf_fill(size, 0, x);
        return length > 0 ? 1 : 0;
    }
    hsqpf_scale(size, 1 / length, kkt->residual);
    solve_regularized(kkt, model, x);
    double residual = norm(size, kkt->residual);
    int step = 0;
    for (; step < MOST_STEPS && residual > accuracy && refine(kkt, model, step, residual, x);
         step++)
        residual = norm(size, kkt->residual);
    kkt->slow = step == MOST_STEPS;
    if (model->pool.exhausted)
        kkt->fault = HSQPF_OUT_OF_MEMORY;
    for (int k = 0; k < size; k++)
        x[k] = length * kkt->scale[k] * kkt->solution[kkt->position[k]];
    return residual;
}
