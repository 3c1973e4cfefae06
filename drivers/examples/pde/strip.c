#include "strip.h"

#include "ranks.h"

strip strip_of_this_rank(int size)
{
    int self = ranks_self();
    int rows = size / ranks_count();
    int longer = size % ranks_count(); /* so many ranks take one more */
    int before = self * rows + (self < longer ? self : longer);
    return (strip){size, before + 1, before + rows + (self < longer)};
}

void strip_exchange(strip part, const double *first, const double *last, double *before,
                    double *after)
{
    if (strip_rows(part) == 0)
        return;
    /* Even ranks look forward while odd ones look back, so that all pairs talk at once. */
    for (int turn = 0; turn < 2; turn++) {
        bool forward = ranks_self() % 2 == turn;
        if (forward && part.last < part.size)
            ranks_swap(1, last, after, part.size);
        if (!forward && part.first > 1)
            ranks_swap(-1, first, before, part.size);
    }
}
