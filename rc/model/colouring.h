/* Groups of columns that one product, or one difference, tells apart. */
#ifndef HSQPF_MODEL_COLOURING_H
#define HSQPF_MODEL_COLOURING_H

#include <limits.h>

#include "linalg/matrix.h"

typedef enum { HSQPF_BY_COLUMNS, HSQPF_BY_ROWS, HSQPF_BY_SYMMETRY } hsqpf_sweep;

enum { HSQPF_NO_COLOUR = INT_MAX };

/* Written for columns; a sweep by rows is one by the columns of the transpose. */
typedef struct {
    hsqpf_sweep sweep;
    int columns, rows;
    int64_t *start;  /* column j is entries start[j] to start[j+1] - 1 */
    int *row, *slot; /* of each entry: its row, and its place among the matrix's values */

    int count;           /* of colours */
    int *colour;         /* of each column; NULL until there is a colouring */
    int *first, *member; /* colour k is columns member[first[k]] to member[first[k+1] - 1] */
} hsqpf_colouring;

/* Colours the part of `a` that lies in the chosen rows and columns. Returns false, and leaves no
 * colouring, if that takes more than `limit` colours or memory runs out. */
bool hsqpf_colour(hsqpf_colouring *colouring, hsqpf_pool *pool, const hsqpf_matrix *a,
                  hsqpf_sweep sweep, const bool *chosen_row, const bool *chosen_column, int limit);

void hsqpf_colouring_free(hsqpf_colouring *colouring, hsqpf_pool *pool);

/* u = the sum of the unit vectors of one colour. */
void hsqpf_colour_seed(const hsqpf_colouring *colouring, int colour, double *u);

/* Copies into `a` the entries that v, the product with that seed, reveals. */
void hsqpf_colour_read(const hsqpf_colouring *colouring, int colour, const double *v,
                       hsqpf_matrix *a);

#endif
