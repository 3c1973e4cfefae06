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

/* Takes step number `step` if it helps, and then updates the residual's norm and returns true. The
 * loops are merged, since a large system waits for memory. */
static bool refine(hsqpf_kkt *kkt, hsqpf_model *model, int step, double *residual, double *product)
{
    int slot = step % HSQPF_REFINEMENTS;
    if (!kkt->directions[slot])
        kkt->directions[slot] = hsqpf_allocate(&model->pool, kkt->size, sizeof(double));
    double *direction = kkt->directions[slot];
    if (!direction)
        return false;
    precondition(kkt, model, kkt->residual, direction);
    if (step > 0)
        conjugate(kkt, model, step, product);
    multiply(kkt, model, direction, product);

    double image = 0, along = 0, original = 0;
    for (int k = 0; k < kkt->size; k++) {
        image += product[k] * product[k];
        along += product[k] * kkt->residual[k];
        original += direction[k] * direction[k];
    }
    double length = sqrt(image);
    if (!(fabs(along) > least_progress * *residual * length &&
          length > null_image * sqrt(original)))
        return false;

    double multiple = along / image, inverse = 1 / length, rest = 0;
    for (int k = 0; k < kkt->size; k++) {
        kkt->solution[k] += multiple * direction[k];
        kkt->residual[k] -= multiple * product[k];
        rest += kkt->residual[k] * kkt->residual[k];
        direction[k] *= inverse;
    }
    *residual = sqrt(rest);
    return true;
}

/* The first solve, for a right-hand side of norm 1 in kkt->residual. Returns the norm of what is
 * left. */
static double solve_regularized(hsqpf_kkt *kkt, hsqpf_model *model, double *work)
{
    precondition(kkt, model, kkt->residual, kkt->solution);
    hsqpf_multiply_symmetric(&kkt->matrix, kkt->solution, work);
    hsqpf_woodbury_add(kkt, model, kkt->solution, work);
    double length = norm(kkt->size, kkt->solution);
    if (!isfinite(length)) {
        hsqpf_fill(kkt->size, 0, kkt->solution);
        kkt->unstable = true;
        return 1;
    }
    double backward = 0, rest = 0;
    for (int k = 0; k < kkt->size; k++) {
        double error = kkt->residual[k] - work[k];
        kkt->residual[k] = error + kkt->regularization[k] * kkt->solution[k];
        backward += error * error;
        rest += kkt->residual[k] * kkt->residual[k];
    }
    kkt->unstable = sqrt(backward) > unstable_error * (1 + length);
    return sqrt(rest);
}

double hsqpf_kkt_solve(hsqpf_kkt *kkt, hsqpf_model *model, double *x, double accuracy)
{
    int size = kkt->size;
    double square = 0;
    for (int k = 0; k < size; k++) {
        x[k] = kkt->scale[k] > 0 ? kkt->scale[k] * x[k] : 0;
        square += x[k] * x[k];
    }
    double length = sqrt(square);
    kkt->slow = kkt->unstable = false;
    if (!(length > 0 && isfinite(length))) {
        hsqpf_fill(size, 0, x);
        return length > 0 ? 1 : 0;
    }
    for (int k = 0; k < size; k++)
        kkt->residual[kkt->position[k]] = x[k] / length;
    double residual = solve_regularized(kkt, model, x);
    int step = 0;
    while (step < MOST_STEPS && residual > accuracy && refine(kkt, model, step, &residual, x))
        step++;
    kkt->slow = step == MOST_STEPS;
    if (model->pool.exhausted)
        kkt->fault = HSQPF_OUT_OF_MEMORY;
    for (int k = 0; k < size; k++)
        x[k] = length * kkt->scale[k] * kkt->solution[kkt->position[k]];
    return residual;
}
