/* The ranks of MPI_COMM_WORLD, whose default error handler ends the job when a call fails. */
#include "ranks.h"

#include <mpi.h>
#include <stddef.h>

const bool ranks_use_mpi = true;

void ranks_start(void)
{
    MPI_Init(NULL, NULL);
}

void ranks_finish(void)
{
    MPI_Finalize();
}

int ranks_count(void)
{
    int count = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    return count;
}

int ranks_self(void)
{
    int self = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &self);
    return self;
}

void ranks_add(double *values, int count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void ranks_maximise(double *values, int count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

void ranks_swap(int distance, const double *mine, double *theirs, int count)
{
    int other = ranks_self() + distance;
    MPI_Sendrecv(mine, count, MPI_DOUBLE, other, 0, theirs, count, MPI_DOUBLE, other, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
