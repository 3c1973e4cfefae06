/* A V-cycle: red-black Gauss-Seidel, bilinear interpolation, its transpose as the restriction, and
 * the sweeps in reverse order on the way up. Each grid's equations are multiplied by its own h^2.
 *
 * Node (i, j) of a coarse grid is node (2i, 2j) of the finer one. Unless N + 1 is a power of two,
 * the last row and column then lie closer to the boundary than one spacing, which strengthens
 * their coupling to it. A rank keeps the coarse rows under its own fine ones, until a grid is so
 * small that every rank takes all of it. */
#include "multigrid.h"

#include <stdlib.h>
#include <string.h>

#include "ranks.h"

enum {
    SMALLEST_SHARED = 48, /* on a smaller grid, messages cost more than repeating the work */
    FEWEST_ROWS = 2       /* on average; fewer could leave a rank without any */
};

/* A node is red if i + j is even. */
typedef enum { RED, BLACK } colour;

/* The arrays have a border of one node: the boundary's zeros, or the halo. */
struct multigrid {
    strip part;
    bool shared; /* among the ranks, rather than whole on each */
    double gap;  /* from the last node to the boundary, in spacings */
    double *x, *b, *residual, *inverse_diagonal;
    multigrid *coarser; /* NULL under a single node */
};

static size_t padded_length(strip part)
{
    return (size_t)(strip_rows(part) + 2) * (part.size + 2);
}

static double *row(const multigrid *grid, double *array, int i)
{
    return array + (size_t)(i - grid->part.first + 1) * (grid->part.size + 2);
}

static int first_column(int i, colour wanted)
{
    return 1 + (i + (int)wanted + 1) % 2;
}

static void exchange(const multigrid *grid, double *array)
{
    strip part = grid->part;
    strip_exchange(part, row(grid, array, part.first) + 1, row(grid, array, part.last) + 1,
                   row(grid, array, part.first - 1) + 1, row(grid, array, part.last + 1) + 1);
}

/* The coarse rows that lie on rows of `fine`. */
static strip under(strip fine)
{
    return (strip){fine.size / 2, (fine.first + 1) / 2, fine.last / 2};
}

static multigrid *create_level(strip part, bool shared, double gap)
{
    multigrid *grid = malloc(sizeof *grid);
    size_t length = padded_length(part);
    double *arrays = calloc(4 * length, sizeof *arrays);
    if (!grid || !arrays) {
        free(grid);
        free(arrays);
        return NULL;
    }
    *grid = (multigrid){
        part, shared, gap, arrays, arrays + length, arrays + 2 * length, arrays + 3 * length, NULL};
    return grid;
}

multigrid *multigrid_create(strip part)
{
    multigrid *finest = create_level(part, true, 1);
    for (multigrid *grid = finest; grid; grid = grid->coarser) {
        int size = grid->part.size / 2;
        if (size == 0)
            return finest;
        bool shared = size >= SMALLEST_SHARED && size >= FEWEST_ROWS * ranks_count();
        grid->coarser = create_level(shared ? under(grid->part) : (strip){size, 1, size}, shared,
                                     (grid->part.size % 2 + grid->gap) / 2);
    }
    multigrid_destroy(finest);
    return NULL;
}

void multigrid_destroy(multigrid *grid)
{
    while (grid) {
        multigrid *coarser = grid->coarser;
        free(grid->x);
        free(grid);
        grid = coarser;
    }
}

/* The coarser grid's b, from an array on this one. */
static void restrict_to_coarser(const multigrid *grid, double *array)
{
    const multigrid *coarse = grid->coarser;
    strip own = under(grid->part);
    bool gather = grid->shared && !coarse->shared;
    if (gather)
        memset(coarse->b, 0, padded_length(coarse->part) * sizeof *coarse->b);
    exchange(grid, array);
    for (int i = own.first; i <= own.last; i++) {
        const double *before = row(grid, array, 2 * i - 1);
        const double *here = row(grid, array, 2 * i);
        const double *after = row(grid, array, 2 * i + 1);
        double *b = row(coarse, coarse->b, i);
        double left = here[1] + (before[1] + after[1]) / 2;
        for (int j = 2; j <= grid->part.size; j += 2) {
            double right = here[j + 1] + (before[j + 1] + after[j + 1]) / 2;
            b[j / 2] = here[j] + (before[j] + after[j] + left + right) / 2;
            left = right;
        }
    }
    if (gather)
        ranks_add(coarse->b, (int)padded_length(coarse->part));
}

/* Each stage of a cycle works on one row, and reads the previous stage's x on the rows beside it.
 */
typedef void stage(const multigrid *grid, int i);

/* A sweep over the red nodes from x = 0. */
static void start(const multigrid *grid, int i)
{
    double *x = row(grid, grid->x, i);
    const double *b = row(grid, grid->b, i);
    const double *inverse = row(grid, grid->inverse_diagonal, i);
    for (int j = first_column(i, RED); j <= grid->part.size; j += 2)
        x[j] = inverse[j] * b[j];
}

static void sweep(const multigrid *grid, int i, colour wanted)
{
    int width = grid->part.size + 2;
    double *x = row(grid, grid->x, i);
    const double *b = row(grid, grid->b, i);
    const double *inverse = row(grid, grid->inverse_diagonal, i);
    for (int j = first_column(i, wanted); j <= grid->part.size; j += 2)
        x[j] = inverse[j] * (b[j] + (x[j - 1] + x[j + 1]) + (x[j - width] + x[j + width]));
}

static void red(const multigrid *grid, int i)
{
    sweep(grid, i, RED);
}

static void black(const multigrid *grid, int i)
{
    sweep(grid, i, BLACK);
}

/* After a sweep over the black nodes, only the red ones have a residual. */
static void find_residual(const multigrid *grid, int i)
{
    int width = grid->part.size + 2;
    double *residual = row(grid, grid->residual, i);
    const double *x = row(grid, grid->x, i);
    const double *b = row(grid, grid->b, i);
    const double *inverse = row(grid, grid->inverse_diagonal, i);
    for (int j = first_column(i, RED); j <= grid->part.size; j += 2)
        residual[j] =
            b[j] + (x[j - 1] + x[j + 1]) + (x[j - width] + x[j + width]) - x[j] / inverse[j];
}

/* Adds the coarser grid's x at the red nodes. The next sweep overwrites the black ones. */
static void correct(const multigrid *grid, int i)
{
    const multigrid *coarse = grid->coarser;
    double *x = row(grid, grid->x, i);
    const double *before = row(coarse, coarse->x, i / 2);
    const double *after = row(coarse, coarse->x, (i + 1) / 2);
    if (i % 2 == 0)
        for (int j = 2; j <= grid->part.size; j += 2)
            x[j] += before[j / 2];
    else
        for (int j = 1; j <= grid->part.size; j += 2)
            x[j] += (before[j / 2] + after[j / 2] + before[j / 2 + 1] + after[j / 2 + 1]) / 4;
}

/* Two sweeps each way, since the preconditioner squares the cycle, and its error. */
enum { STAGES = 5 };
static stage *const down[STAGES] = {start, black, red, black, find_residual};
static stage *const up[STAGES] = {correct, black, red, black, red};

/* Each stage follows one row behind the one before, so that the grid passes through the cache once.
 * Stage k leaves out the k rows at either end of the strip until the halo has caught up. */
static void run(const multigrid *grid, stage *const *stages)
{
    int first = grid->part.first;
    int last = grid->part.last;
    for (int front = first; front <= last; front++)
        for (int k = 0; k < STAGES && front - k >= first + k; k++)
            stages[k](grid, front - k);
    for (int k = 1; k < STAGES; k++) {
        exchange(grid, grid->x);
        for (int i = first; i <= last; i++)
            if (i < first + k || i > last - k)
                stages[k](grid, i);
    }
}

static void cycle(const multigrid *grid)
{
    run(grid, down);
    if (!grid->coarser)
        return;
    restrict_to_coarser(grid, grid->residual);
    cycle(grid->coarser);
    exchange(grid->coarser, grid->coarser->x);
    run(grid, up);
}

/* b = h^2 values, on the finest grid. */
static void load(const multigrid *grid, const double *values)
{
    int size = grid->part.size;
    double area = 1 / ((size + 1.0) * (size + 1.0));
    for (int i = grid->part.first; i <= grid->part.last; i++) {
        double *b = row(grid, grid->b, i);
        for (int j = 1; j <= size; j++)
            b[j] = area * *values++;
    }
}

/* From h^2 C in b. */
static void invert_diagonal(const multigrid *grid)
{
    int size = grid->part.size;
    double wall = 1 / grid->gap - 1;
    for (int i = grid->part.first; i <= grid->part.last; i++) {
        double *inverse = row(grid, grid->inverse_diagonal, i);
        const double *reaction = row(grid, grid->b, i);
        for (int j = 1; j <= size; j++)
            inverse[j] = 1 / (4 + reaction[j] + wall * ((i == size) + (j == size)));
    }
}

void multigrid_prepare(multigrid *grid, const double *reaction)
{
    load(grid, reaction);
    for (; grid; grid = grid->coarser) {
        invert_diagonal(grid);
        if (grid->coarser)
            restrict_to_coarser(grid, grid->b);
    }
}

void multigrid_cycle(multigrid *grid, const double *b, double *x)
{
    int size = grid->part.size;
    load(grid, b);
    cycle(grid);
    for (int i = grid->part.first; i <= grid->part.last; i++, x += size)
        memcpy(x, row(grid, grid->x, i) + 1, size * sizeof *x);
}
