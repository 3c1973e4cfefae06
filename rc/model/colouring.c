/* Columns that share no row can share a colour: the product with the sum of their unit vectors
 * shows each of their entries alone (Curtis, Powell and Reid).
 *
 * Entry (i, j) of a symmetric matrix is read from whichever of columns i and j has the lower
 * colour. So neighbours differ in colour, and in row i only the colours below its own must be
 * distinct (Powell and Toint): a star colouring, in which a dense row costs one colour.
 *
 * Each column takes the first colour that its rows allow. A row keeps the colours that it forbids
 * as the bits of a word, so that one pass over the entries deals out 64 colours, however long the
 * rows are. */
#include "model/colouring.h"

#include "linalg/vector.h"

enum { WORD_BITS = 64, UNCOLOURED = HSQPF_NO_COLOUR - 1 };

/* Counts an entry of column j, or stores it once there is room. */
static void add_entry(hsqpf_colouring *c, int i, int j, int slot)
{
    if (!c->row) {
        c->start[j + 2]++;
        return;
    }
    int64_t k = c->start[j + 1]++;
    c->row[k] = i;
    c->slot[k] = slot;
}

static void add_entries(hsqpf_colouring *c, const hsqpf_matrix *a, const bool *chosen_row,
                        const bool *chosen_column)
{
    for (int i = 0; i < a->rows; i++)
        for (int k = a->start[i]; chosen_row[i] && k < a->start[i + 1]; k++) {
            int j = a->column[k];
            if (!chosen_column[j])
                continue;
            if (c->sweep != HSQPF_BY_ROWS)
                add_entry(c, i, j, k);
            if (c->sweep == HSQPF_BY_ROWS || (c->sweep == HSQPF_BY_SYMMETRY && i != j))
                add_entry(c, j, i, k);
        }
}

static bool index_columns(hsqpf_colouring *c, hsqpf_pool *pool, const hsqpf_matrix *a,
                          const bool *chosen_row, const bool *chosen_column)
{
    c->start = hsqpf_allocate(pool, (int64_t)c->columns + 2, sizeof *c->start);
    if (!c->start)
        return false;
    add_entries(c, a, chosen_row, chosen_column);
    for (int j = 0; j < c->columns; j++)
        c->start[j + 2] += c->start[j + 1];
    c->row = hsqpf_allocate(pool, c->start[c->columns + 1], sizeof *c->row);
    c->slot = hsqpf_allocate(pool, c->start[c->columns + 1], sizeof *c->slot);
    if (!c->row || !c->slot)
        return false;
    add_entries(c, a, chosen_row, chosen_column);
    return true;
}

/* Lists the j whose key is below `range`, by rising key. first[k] is where key k begins. */
static void sort_by_key(int count, const int *key, int range, int *first, int *sorted)
{
    for (int k = 0; k < range + 2; k++)
        first[k] = 0;
    for (int j = 0; j < count; j++)
        if (key[j] < range)
            first[key[j] + 2]++;
    for (int k = 0; k < range; k++)
        first[k + 2] += first[k + 1];
    for (int j = 0; j < count; j++)
        if (key[j] < range)
            sorted[first[key[j] + 1]++] = j;
}

/* Whether the columns that have colours already reveal all of column j of a symmetric matrix. */
static bool is_revealed(const hsqpf_colouring *c, const int *colour, int j)
{
    for (int64_t k = c->start[j]; k < c->start[j + 1]; k++)
        if (colour[c->row[k]] >= UNCOLOURED)
            return false;
    return true;
}

/* The first colour from base to base + 63 that column j can take, which it then forbids. */
static int take_colour(const hsqpf_colouring *c, const int *colour, int j, int base,
                       uint64_t *forbidden)
{
    const bool symmetric = c->sweep == HSQPF_BY_SYMMETRY;
    if (symmetric && is_revealed(c, colour, j))
        return HSQPF_NO_COLOUR;

    uint64_t taken = 0;
    for (int64_t k = c->start[j]; k < c->start[j + 1] && taken != UINT64_MAX; k++)
        taken |= forbidden[c->row[k]];
    if (taken == UINT64_MAX)
        return UNCOLOURED;

    int chosen = base;
    uint64_t bit = 1;
    for (; taken & bit; bit <<= 1U)
        chosen++;
    for (int64_t k = c->start[j]; k < c->start[j + 1]; k++)
        if (!symmetric || colour[c->row[k]] > chosen)
            forbidden[c->row[k]] |= bit;
    if (symmetric)
        forbidden[j] = (forbidden[j] & (bit - 1)) | bit;
    return chosen;
}

/* Colours the `waiting` columns in `order`, which is overwritten. Returns the number of colours,
 * or some number above the limit. */
static int first_fit(const hsqpf_colouring *c, int *order, int waiting, int limit, int *colour,
                     uint64_t *forbidden)
{
    for (int j = 0; j < c->columns; j++)
        colour[j] = HSQPF_NO_COLOUR;
    for (int k = 0; k < waiting; k++)
        colour[order[k]] = UNCOLOURED;

    int count = 0;
    for (int base = 0; waiting > 0 && count <= limit; base += WORD_BITS) {
        for (int i = 0; i < c->rows; i++)
            forbidden[i] = 0;
        int left = 0;
        for (int k = 0; k < waiting; k++) {
            int j = order[k];
            colour[j] = take_colour(c, colour, j, base, forbidden);
            if (colour[j] == UNCOLOURED)
                order[left++] = j;
            else if (colour[j] != HSQPF_NO_COLOUR && colour[j] >= count)
                count = colour[j] + 1;
        }
        waiting = left;
    }
    return count;
}

/* The longest columns first suits irregular patterns, and the given order suits bands and meshes:
 * keeps the better. `spare` takes a colouring. */
static void colour_twice(hsqpf_colouring *c, const bool *chosen, int limit, int *spare,
                         uint64_t *forbidden)
{
    int *order = c->member;
    for (int j = 0; j < c->columns; j++)
        spare[j] = chosen[j] ? c->rows - (int)(c->start[j + 1] - c->start[j]) : INT_MAX;
    sort_by_key(c->columns, spare, c->rows + 1, c->first, order);
    const int waiting = c->first[c->rows + 1];
    c->count = first_fit(c, order, waiting, limit, c->colour, forbidden);

    for (int j = 0, k = 0; j < c->columns; j++)
        if (chosen[j])
            order[k++] = j;
    limit = c->count <= limit ? c->count - 1 : limit;
    const int count = first_fit(c, order, waiting, limit, spare, forbidden);
    if (count <= limit) {
        c->count = count;
        for (int j = 0; j < c->columns; j++)
            c->colour[j] = spare[j];
    }
}

bool hsqpf_colour(hsqpf_colouring *colouring, hsqpf_pool *pool, const hsqpf_matrix *a,
                  hsqpf_sweep sweep, const bool *chosen_row, const bool *chosen_column, int limit)
{
    const bool by_rows = sweep == HSQPF_BY_ROWS;
    hsqpf_colouring c = {.sweep = sweep,
                         .columns = by_rows ? a->rows : a->columns,
                         .rows = by_rows ? a->columns : a->rows};
    c.colour = hsqpf_allocate(pool, c.columns, sizeof *c.colour);
    c.member = hsqpf_allocate(pool, c.columns, sizeof *c.member);
    c.first = hsqpf_allocate(pool, (int64_t)c.rows + c.columns + 3, sizeof *c.first);
    int *spare = hsqpf_allocate(pool, c.columns, sizeof *spare);
    uint64_t *forbidden = hsqpf_allocate(pool, c.rows, sizeof *forbidden);

    bool made = c.colour && c.member && c.first && spare && forbidden &&
                index_columns(&c, pool, a, chosen_row, chosen_column);
    if (made) {
        colour_twice(&c, by_rows ? chosen_row : chosen_column, limit, spare, forbidden);
        made = c.count <= limit;
    }
    if (made)
        sort_by_key(c.columns, c.colour, c.count, c.first, c.member);
    else
        hsqpf_colouring_free(&c, pool);
    hsqpf_free(pool, spare);
    hsqpf_free(pool, forbidden);
    *colouring = c;
    return made;
}

void hsqpf_colouring_free(hsqpf_colouring *colouring, hsqpf_pool *pool)
{
    hsqpf_free(pool, colouring->start);
    hsqpf_free(pool, colouring->row);
    hsqpf_free(pool, colouring->slot);
    hsqpf_free(pool, colouring->colour);
    hsqpf_free(pool, colouring->first);
    hsqpf_free(pool, colouring->member);
    *colouring = (hsqpf_colouring){0};
}

void hsqpf_colour_seed(const hsqpf_colouring *colouring, int colour, double *u)
{
    hsqpf_fill(colouring->columns, 0, u);
    for (int k = colouring->first[colour]; k < colouring->first[colour + 1]; k++)
        u[colouring->member[k]] = 1;
}

void hsqpf_colour_read(const hsqpf_colouring *colouring, int colour, const double *v,
                       hsqpf_matrix *a)
{
    const hsqpf_colouring *c = colouring;
    for (int k = c->first[colour]; k < c->first[colour + 1]; k++)
        for (int64_t e = c->start[c->member[k]]; e < c->start[c->member[k] + 1]; e++)
            if (c->sweep != HSQPF_BY_SYMMETRY || c->colour[c->row[e]] >= colour)
                a->value[c->slot[e]] = v[c->row[e]];
}
