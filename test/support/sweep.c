#include "support/sweep.h"

#include <stdlib.h>

#include "config.h"
#include "support/suite.h"

#if defined(HSQPF_HAVE_SUITESPARSE)
#define SPARSE_ENGINE HSQPF_SPARSE
#else
#define SPARSE_ENGINE HSQPF_AUTO
#endif

const hsqpf_options test_setups[] = {
    {.jacobian = HSQPF_PRODUCTS},
    {.jacobian = HSQPF_DENSE, .hessian = HSQPF_DENSE, .engine = HSQPF_DENSE, .iterates = HSQPF_YES},
    {.jacobian = HSQPF_ADJOINT, .hessian = HSQPF_QUASI_NEWTON, .structure = HSQPF_YES},
    {.jacobian = HSQPF_DIFFERENCES, .jacobian_pattern = HSQPF_YES},
    {.jacobian = HSQPF_DENSE, .steps = HSQPF_COMPOSITE, .check_derivatives = HSQPF_YES},
    {.jacobian = HSQPF_SPARSE,
     .hessian = HSQPF_SPARSE,
     .engine = SPARSE_ENGINE,
     .structure = HSQPF_YES,
     .sizes = HSQPF_YES},
    {.engine = SPARSE_ENGINE, .jacobian_pattern = HSQPF_YES, .hessian_pattern = HSQPF_YES},
    {.jacobian = HSQPF_SPARSE, .hessian = HSQPF_QUASI_NEWTON, .engine = SPARSE_ENGINE},
    {.engine = HSQPF_KRYLOV, .preconditioner = HSQPF_YES},
    {.jacobian = HSQPF_SPARSE, .hessian = HSQPF_SPARSE, .engine = HSQPF_KRYLOV},
    {.hessian = HSQPF_QUASI_NEWTON, .engine = HSQPF_KRYLOV, .distributed = HSQPF_YES},
};

const int test_setup_count = COUNT(test_setups);

bool engine_is_built(int engine)
{
    return engine != HSQPF_SPARSE || engine == SPARSE_ENGINE;
}

int test_effort(void)
{
    const char *text = getenv("HSQPF_TEST_EFFORT");
    int effort = text ? (int)strtol(text, NULL, 10) : 1;
    return effort > 1 ? effort : 1;
}

/* SplitMix64. */
double random_between(uint64_t *seed, double low, double high)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return low + (high - low) * (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

int random_below(uint64_t *seed, int count)
{
    return (int)random_between(seed, 0, count);
}
