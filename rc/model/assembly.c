/* One product reveals a colour's worth of entries. The long rows of J come from J'u and the others
 * from J u, so that neither a dense row nor a dense column costs more than a product; a full
 * pattern costs min(n, m). Entries in a linear row or column are constant, and are read once. */
#include "model/assembly.h"

#include <stdlib.h>

#include "linalg/vector.h"
#include "model/model.h"

typedef struct {
    int length, row;
} ranked_row;

/* The choice of rows for J'u. */
typedef struct {
    const hsqpf_matrix *jacobian;
    bool *wanted;       /* n+m: the columns, then the rows, whose entries are to be read */
    bool *chosen;       /* m */
    ranked_row *ranked; /* the wanted rows that have wanted entries, longest first */
    int count;          /* of those */
    int *load;          /* n: the entries of each column in the rows for J'u */
} row_split;

static int longer_first(const void *left, const void *right)
{
    const ranked_row *a = left;
    const ranked_row *b = right;
    return a->length != b->length ? b->length - a->length : a->row - b->row;
}

static void rank_rows(row_split *split)
{
    const hsqpf_matrix *a = split->jacobian;
    for (int i = 0; i < a->rows; i++) {
        int length = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            length += split->wanted[a->column[k]];
        if (split->wanted[a->columns + i] && length > 0)
            split->ranked[split->count++] = (ranked_row){length, i};
    }
    qsort(split->ranked, (size_t)split->count, sizeof *split->ranked, longer_first);
}

/* With the first k rows left to J'u, no colouring takes fewer products than their fullest column
 * and the longest other row have entries. Returns the k that makes this least, and writes the
 * bound for k = count. */
static int most_promising(row_split *split, int *all_by_rows)
{
    const hsqpf_matrix *a = split->jacobian;
    int best = 0;
    int least = INT_MAX;
    int fullest = 0;
    for (int k = 0; k < split->count; k++) {
        if (fullest + split->ranked[k].length < least) {
            least = fullest + split->ranked[k].length;
            best = k;
        }
        const int i = split->ranked[k].row;
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            if (split->wanted[a->column[e]] && ++split->load[a->column[e]] > fullest)
                fullest++;
    }
    *all_by_rows = fullest;
    return fullest < least ? split->count : best;
}

/* Colours the ranked rows from `begin` to `end` - 1. */
static bool colour_part(hsqpf_pool *pool, const row_split *split, int begin, int end,
                        hsqpf_sweep sweep, int limit, hsqpf_colouring *colouring)
{
    if (begin == end)
        return true;
    for (int k = 0; k < split->count; k++)
        split->chosen[split->ranked[k].row] = begin <= k && k < end;
    return hsqpf_colour(colouring, pool, split->jacobian, sweep, split->chosen, split->wanted,
                        limit);
}

static int jacobian_cost(const hsqpf_assembly *assembly)
{
    return assembly->covers_jacobian ? assembly->columns.count + assembly->rows.count : INT_MAX;
}

static void uncover_jacobian(hsqpf_model *model)
{
    hsqpf_colouring_free(&model->assembly.columns, &model->pool);
    hsqpf_colouring_free(&model->assembly.rows, &model->pool);
    model->assembly.covers_jacobian = false;
}

/* Leaves the longest `by_rows` rows to J'u, if that is cheaper than the cover so far. */
static void try_split(hsqpf_model *model, const row_split *split, int by_rows)
{
    hsqpf_assembly *assembly = &model->assembly;
    hsqpf_pool *pool = &model->pool;
    const int limit = jacobian_cost(assembly) - 1;
    hsqpf_colouring rows = {0};
    hsqpf_colouring columns = {0};
    if (colour_part(pool, split, 0, by_rows, HSQPF_BY_ROWS, limit, &rows) &&
        colour_part(pool, split, by_rows, split->count, HSQPF_BY_COLUMNS, limit - rows.count,
                    &columns)) {
        uncover_jacobian(model);
        assembly->rows = rows;
        assembly->columns = columns;
        assembly->covers_jacobian = true;
    } else {
        hsqpf_colouring_free(&rows, pool);
    }
}

static void choose_split(hsqpf_model *model, row_split *split)
{
    rank_rows(split);
    if (model->options.jacobian == HSQPF_ADJOINT || split->count == 0) {
        try_split(model, split, split->count);
        return;
    }
    int all_by_rows = 0;
    const int promising = most_promising(split, &all_by_rows);
    try_split(model, split, promising);
    if (promising > 0 && split->ranked[0].length < jacobian_cost(&model->assembly))
        try_split(model, split, 0);
    if (promising < split->count && all_by_rows < jacobian_cost(&model->assembly))
        try_split(model, split, split->count);
}

static bool cover_jacobian(hsqpf_model *model)
{
    hsqpf_pool *pool = &model->pool;
    row_split split = {.jacobian = &model->jacobian};
    split.wanted = hsqpf_allocate(pool, (int64_t)model->n + model->m, sizeof *split.wanted);
    split.chosen = hsqpf_allocate(pool, model->m, sizeof *split.chosen);
    split.ranked = hsqpf_allocate(pool, model->m, sizeof *split.ranked);
    split.load = hsqpf_allocate(pool, model->n, sizeof *split.load);
    if (split.wanted && split.chosen && split.ranked && split.load) {
        for (int k = 0; k < model->n + model->m; k++)
            split.wanted[k] = !(model->assembly.has_constants && hsqpf_is_linear(model, k));
        choose_split(model, &split);
    }
    hsqpf_free(pool, split.wanted);
    hsqpf_free(pool, split.chosen);
    hsqpf_free(pool, split.ranked);
    hsqpf_free(pool, split.load);
    return !pool->exhausted;
}

static bool cover_hessian(hsqpf_model *model)
{
    bool *curved = hsqpf_allocate(&model->pool, model->n, sizeof *curved);
    if (!curved)
        return false;
    for (int j = 0; j < model->n; j++)
        curved[j] = !hsqpf_is_linear(model, j) && model->lower[j] < model->upper[j];
    const bool made = hsqpf_colour(&model->assembly.stars, &model->pool, &model->hessian,
                                   HSQPF_BY_SYMMETRY, curved, curved, INT_MAX);
    hsqpf_free(&model->pool, curved);
    return made;
}

/* Asks for the product of one colour, and reads it into `a`. */
static hsqpf_status reveal(hsqpf_model *model, int request, const hsqpf_colouring *colouring,
                           hsqpf_matrix *a)
{
    hsqpf_assembly *assembly = &model->assembly;
    hsqpf_colour_seed(colouring, assembly->colour, assembly->seed);
    const hsqpf_status status = hsqpf_ask_product(model, request, assembly->seed, assembly->image);
    if (status == HSQPF_DONE)
        hsqpf_colour_read(colouring, assembly->colour, assembly->image, a);
    return status;
}

static bool has_workspace(hsqpf_model *model)
{
    hsqpf_assembly *assembly = &model->assembly;
    hsqpf_fields fields = {.pool = &model->pool};
    const int length = model->n > model->m ? model->n : model->m;
    return SCRATCH(&fields, assembly, seed, length) && SCRATCH(&fields, assembly, image, length);
}

static bool has_linear_part(const hsqpf_model *model)
{
    for (int k = 0; k < model->n + model->m; k++)
        if (hsqpf_is_linear(model, k))
            return true;
    return false;
}

hsqpf_status hsqpf_assemble_jacobian(hsqpf_model *model)
{
    hsqpf_assembly *a = &model->assembly;
    if (!has_workspace(model) || !(a->covers_jacobian || cover_jacobian(model)))
        RETURN(a, HSQPF_OUT_OF_MEMORY);

    BEGIN(a);
    for (a->colour = 0; a->colour < a->columns.count; a->colour++)
        AWAIT(a, 1, reveal(model, HSQPF_JAC_PRODUCT, &a->columns, &model->jacobian));
    for (a->colour = 0; a->colour < a->rows.count; a->colour++)
        AWAIT(a, 2, reveal(model, HSQPF_JAC_T_PRODUCT, &a->rows, &model->jacobian));
    if (!a->has_constants && has_linear_part(model)) {
        a->has_constants = true;
        uncover_jacobian(model);
    }
    END(a);
}

hsqpf_status hsqpf_assemble_hessian(hsqpf_model *model)
{
    hsqpf_assembly *a = &model->assembly;
    if (!has_workspace(model) || !(a->stars.colour || cover_hessian(model)))
        RETURN(a, HSQPF_OUT_OF_MEMORY);

    BEGIN(a);
    hsqpf_fill(model->hessian.nonzeros, 0, model->hessian.value);
    for (a->colour = 0; a->colour < a->stars.count; a->colour++)
        AWAIT(a, 1, reveal(model, HSQPF_HESS_PRODUCT, &a->stars, &model->hessian));
    END(a);
}

void hsqpf_assembly_reset(hsqpf_model *model)
{
    uncover_jacobian(model);
    hsqpf_colouring_free(&model->assembly.stars, &model->pool);
    model->assembly.has_constants = false;
    model->assembly.resume = 0;
}

void hsqpf_assembly_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_assembly *assembly = &model->assembly;
    FIELD(fields, assembly, resume);
    FIELD(fields, assembly, colour);
    FIELD(fields, assembly, has_constants);
}
