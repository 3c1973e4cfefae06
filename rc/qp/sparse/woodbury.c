/* The low-rank term U S U' of a limited-memory Hessian, where S = diag(+-1), is never formed. With
 * Z = K^-1 U and C = S + U'Z,
 *
 *     (K + U S U')^-1 = K^-1 - Z C^-1 U' K^-1,
 *
 * and the sum has as many more negative eigenvalues than K as C has more positive ones than S. */
#include "linalg/lapack.h"
#include "linalg/vector.h"
#include "qp/sparse/kkt.h"

static bool provide(hsqpf_kkt *kkt, hsqpf_model *model)
{
    hsqpf_fields fields = {.pool = &model->pool};
    hsqpf_woodbury *term = &kkt->woodbury;
    int64_t capacity = model->low_rank.capacity;
    SCRATCH(&fields, term, vectors, capacity * kkt->size);
    SCRATCH(&fields, term, images, capacity * kkt->size);
    SCRATCH(&fields, term, basis, capacity * capacity);
    SCRATCH(&fields, term, spectrum, capacity);
    SCRATCH(&fields, term, work, 3 * capacity);
    return !model->pool.exhausted;
}

/* Column k of U and Z, and of C's upper triangle. Returns false if that is not finite. */
static bool add_column(hsqpf_kkt *kkt, hsqpf_model *model, int k)
{
    hsqpf_woodbury *term = &kkt->woodbury;
    int64_t size = kkt->size;
    const double *given = model->low_rank.vectors + (int64_t)k * model->n;
    double *vector = term->vectors + k * size;
    double *image = term->images + k * size;
    double *column = term->basis + (int64_t)k * model->low_rank.rank;
    for (int j = 0; j < model->n; j++)
        vector[kkt->position[j]] = kkt->scale[j] * given[j];
    hsqpf_copy(size, vector, image);
    hsqpf_factor_solve(&kkt->factor, &model->pool, image);
    for (int l = 0; l <= k; l++)
        column[l] = hsqpf_dot(size, term->vectors + l * size, image);
    column[k] += model->low_rank.sign[k];
    return isfinite(column[k]);
}

int hsqpf_woodbury_prepare(hsqpf_kkt *kkt, hsqpf_model *model)
{
    hsqpf_woodbury *term = &kkt->woodbury;
    int rank = kkt->curved ? model->low_rank.rank : 0;
    term->rank = 0;
    if (rank == 0 || !provide(kkt, model))
        return 0;
    for (int k = 0; k < rank; k++)
        if (!add_column(kkt, model, k))
            return 1;
    if (!hsqpf_eigenvectors(rank, term->basis, term->spectrum, term->work))
        return 1;
    int excess = 0;
    for (int k = 0; k < rank; k++) {
        if (term->spectrum[k] == 0)
            return 1;
        excess += (term->spectrum[k] > 0) - (model->low_rank.sign[k] > 0);
    }
    term->rank = rank;
    return excess;
}

void hsqpf_woodbury_correct(const hsqpf_kkt *kkt, double *x)
{
    const hsqpf_woodbury *term = &kkt->woodbury;
    int64_t size = kkt->size;
    int64_t rank = term->rank;
    if (rank == 0)
        return;
    double *projection = term->work;
    double *weights = term->work + rank;
    for (int k = 0; k < rank; k++)
        projection[k] = hsqpf_dot(size, term->vectors + k * size, x);
    hsqpf_fill(rank, 0, weights);
    for (int k = 0; k < rank; k++) {
        const double *eigenvector = term->basis + k * rank;
        hsqpf_axpy(rank, hsqpf_dot(rank, eigenvector, projection) / term->spectrum[k], eigenvector,
                   weights);
    }
    for (int k = 0; k < rank; k++)
        hsqpf_axpy(size, -weights[k], term->images + k * size, x);
}

void hsqpf_woodbury_add(const hsqpf_kkt *kkt, const hsqpf_model *model, const double *x, double *v)
{
    int64_t size = kkt->size;
    for (int k = 0; k < kkt->woodbury.rank; k++) {
        const double *vector = kkt->woodbury.vectors + k * size;
        hsqpf_axpy(size, model->low_rank.sign[k] * hsqpf_dot(size, vector, x), vector, v);
    }
}
