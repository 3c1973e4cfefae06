/* The one analysis of a solve: an order of elimination for all of K. It serves each matrix that
 * leaves out H, variables or rows, since a submatrix has no more fill in the same order. */
#include <limits.h>

#include "qp/sparse/kkt.h"

/* K's entries below the diagonal: those of H, then those of J. */
typedef struct {
    int count;
    int *row, *column, *source, *slot;
} triplets;

static void list_entries(const hsqpf_model *model, triplets *t)
{
    const hsqpf_matrix *h = &model->hessian;
    const hsqpf_matrix *a = &model->jacobian;
    t->count = 0;
    for (int i = 0; h->start && i < model->n; i++)
        for (int k = h->start[i]; k < h->start[i + 1] && h->column[k] < i; k++) {
            t->row[t->count] = i;
            t->column[t->count] = h->column[k];
            t->source[t->count++] = k;
        }
    for (int i = 0; i < model->m; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            t->row[t->count] = model->n + i;
            t->column[t->count] = a->column[k];
            t->source[t->count++] = -1 - k;
        }
}

static bool build_pattern(hsqpf_kkt *kkt, hsqpf_pool *pool, const triplets *t)
{
    hsqpf_free(pool, kkt->pattern.start);
    hsqpf_free(pool, kkt->pattern.column);
    bool built = hsqpf_matrix_from_triplets(&kkt->pattern, pool, kkt->size, kkt->size, t->count,
                                            t->row, t->column, 0, true, t->slot);
    hsqpf_free(pool, kkt->pattern.value);
    kkt->pattern.value = NULL;
    return built;
}

static void permute(hsqpf_kkt *kkt, triplets *t)
{
    for (int place = 0; place < kkt->size; place++)
        kkt->position[kkt->order[place]] = place;
    for (int k = 0; k < t->count; k++) {
        t->row[k] = kkt->position[t->row[k]];
        t->column[k] = kkt->position[t->column[k]];
    }
}

static hsqpf_status order_entries(hsqpf_kkt *kkt, hsqpf_model *model, triplets *t)
{
    hsqpf_pool *pool = &model->pool;
    list_entries(model, t);
    if (!build_pattern(kkt, pool, t))
        return HSQPF_OUT_OF_MEMORY;
    double fill = hsqpf_order(&kkt->pattern, pool, kkt->order);
    if (fill < 0)
        return HSQPF_OUT_OF_MEMORY;
    if (fill > INT_MAX)
        return hsqpf_explain(model, HSQPF_BAD_INPUT,
                             "the sparse engine's factor would have %.3g nonzeros, and the limit "
                             "is %d; try engine=krylov",
                             fill, INT_MAX);
    permute(kkt, t);
    if (!build_pattern(kkt, pool, t))
        return HSQPF_OUT_OF_MEMORY;
    for (int k = 0; k < t->count; k++)
        kkt->source[t->slot[k]] = t->source[k];
    return HSQPF_DONE;
}

static hsqpf_status analyse(hsqpf_kkt *kkt, hsqpf_model *model)
{
    hsqpf_pool *pool = &model->pool;
    int64_t size = (int64_t)model->n + model->m;
    int64_t entries = (int64_t)model->hessian.nonzeros + model->jacobian.nonzeros;
    /* The ordering indexes both triangles, and a fifth more for its elbow room. */
    if (entries + size > INT_MAX / 3)
        return hsqpf_explain(model, HSQPF_BAD_INPUT,
                             "the sparse engine's matrix would have %.3g nonzeros, and the limit "
                             "is %d; try engine=krylov",
                             (double)(entries + size), INT_MAX / 3);
    hsqpf_fields fields = {.pool = pool};
    kkt->size = (int)size;
    SCRATCH(&fields, kkt, order, size);
    SCRATCH(&fields, kkt, position, size);
    SCRATCH(&fields, kkt, source, entries);
    int *lists = hsqpf_allocate(pool, 4 * entries, sizeof *lists);
    if (pool->exhausted)
        return HSQPF_OUT_OF_MEMORY;
    triplets t = {0, lists, lists + entries, lists + 2 * entries, lists + 3 * entries};
    hsqpf_status status = order_entries(kkt, model, &t);
    hsqpf_free(pool, lists);
    if (status == HSQPF_DONE &&
        !hsqpf_matrix_create(&kkt->matrix, pool, kkt->size, kkt->size, t.count + kkt->size))
        return HSQPF_OUT_OF_MEMORY;
    return status;
}

bool hsqpf_kkt_analyse(hsqpf_kkt *kkt, hsqpf_model *model)
{
    kkt->fault = kkt->matrix.value ? HSQPF_DONE : analyse(kkt, model);
    return !kkt->fault;
}
