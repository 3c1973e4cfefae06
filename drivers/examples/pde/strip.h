/* The rows of a square grid that one rank holds. Rows and columns are numbered from 1 to `size`;
 * 0 and size + 1 are the boundary. */
#ifndef PDE_STRIP_H
#define PDE_STRIP_H

typedef struct {
    int size;
    int first, last; /* last < first on a rank that holds nothing */
} strip;

/* An even share of the rows. Where there are more ranks than rows, the last ranks get none. */
strip strip_of_this_rank(int size);

static inline int strip_rows(strip part)
{
    return part.last - part.first + 1;
}

/* The halo exchange: hands the strip's first and last rows to the neighbouring ranks, and takes
 * from them the rows before and after it. A row on the boundary is left as it is. */
void strip_exchange(strip part, const double *first, const double *last, double *before,
                    double *after);

#endif
