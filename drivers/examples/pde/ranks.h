/* All that the control example needs from its ranks. `control` links one_rank.c, and `control_mpi`
 * links mpi_ranks.c; they share every other line. */
#ifndef PDE_RANKS_H
#define PDE_RANKS_H

#include <stdbool.h>

extern const bool ranks_use_mpi;

void ranks_start(void);
void ranks_finish(void);

int ranks_count(void);
int ranks_self(void);

/* Over all ranks, in place. */
void ranks_add(double *values, int count);
void ranks_maximise(double *values, int count);

/* Sends `mine` to the rank at `distance` from this one, and takes `theirs` from it. */
void ranks_swap(int distance, const double *mine, double *theirs, int count);

/* Whether `condition` holds on every rank. */
static inline bool ranks_agree(bool condition)
{
    double dissent = !condition;
    ranks_maximise(&dissent, 1);
    return condition && dissent == 0;
}

#endif
