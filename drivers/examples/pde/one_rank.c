/* A single process has nobody to talk to. */
#include "ranks.h"

const bool ranks_use_mpi = false;

void ranks_start(void)
{
}

void ranks_finish(void)
{
}

int ranks_count(void)
{
    return 1;
}

int ranks_self(void)
{
    return 0;
}

void ranks_add(double *values, int count)
{
    (void)values, (void)count;
}

void ranks_maximise(double *values, int count)
{
    (void)values, (void)count;
}

void ranks_swap(int distance, const double *mine, double *theirs, int count)
{
    (void)distance, (void)mine, (void)theirs, (void)count;
}
