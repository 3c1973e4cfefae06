/* The sequential MUMPS defines a fake MPI. It is therefore opened privately and never linked: the
 * host does not see the fakes, and MUMPS does not see a real MPI that the host may have. */
#define _GNU_SOURCE /* NOLINT: the C library's switch for RTLD_DEEPBIND */

#include "linalg/mumps.h"

#include "config.h"
#include "linalg/vector.h"

#ifdef HSQPF_HAVE_MUMPS

#include <dlfcn.h>
#include <dmumps_c.h>
#include <pthread.h>
#include <string.h>

/* MUMPS's manual counts from 1. */
#define ICNTL(k) icntl[(k)-1]
#define CNTL(k) cntl[(k)-1]
#define INFOG(k) infog[(k)-1]

enum { INITIALIZE = -1, TERMINATE = -2, ANALYSE = 1, FACTORIZE = 2, SOLVE = 3 };
enum { COMM_WORLD = -987654, GENERAL_SYMMETRIC = 2 };
enum { INTEGER_SPACE_SHORT = -8, REAL_SPACE_SHORT = -9, SINGULAR = -10 };

/* Room for delayed pivots, in per cent of the estimated workspace. */
enum { FIRST_MARGIN = 50, LARGEST_MARGIN = 1 << 20 };

struct hsqpf_mumps {
    void (*entry)(DMUMPS_STRUC_C *);
    DMUMPS_STRUC_C data;
};

/* MUMPS keeps state in Fortran modules, which all its instances share. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* NOLINT: the one mutable global */

/* Returns MUMPS's error code, which is negative on failure. */
static int run(hsqpf_mumps *mumps, int job)
{
    mumps->data.job = job;
    pthread_mutex_lock(&lock);
    mumps->entry(&mumps->data);
    pthread_mutex_unlock(&lock);
    return mumps->data.INFOG(1);
}

/* Only deep binding keeps a host's MPI from MUMPS. It also bypasses a host's own malloc(), and the
 * sanitizers forbid it, so it is used only beside an MPI. */
static void *open_library(void)
{
    int flags = RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE;
    if (dlsym(RTLD_DEFAULT, "MPI_Init") || dlsym(RTLD_DEFAULT, "mpi_init_")) {
#ifdef RTLD_DEEPBIND
        if (dlsym(RTLD_DEFAULT, "__sanitizer_print_stack_trace"))
            return NULL;
        flags |= RTLD_DEEPBIND;
#elif !defined(__APPLE__) /* whose libraries bind to their own dependencies anyway */
        return NULL;
#endif
    }
    return dlopen(HSQPF_MUMPS_LIBRARY, flags);
}

static void configure(DMUMPS_STRUC_C *data)
{
    for (int stream = 1; stream <= 4; stream++)
        data->ICNTL(stream) = 0;
    data->ICNTL(6) = 0;  /* no matching: the analysis depends on the pattern alone */
    data->ICNTL(7) = 1;  /* the given order */
    data->ICNTL(8) = 0;  /* no scaling */
    data->ICNTL(12) = 1; /* no compression of the graph */
    data->ICNTL(13) = 1; /* count the negative pivots of the root too */
}

hsqpf_mumps *hsqpf_mumps_open(hsqpf_pool *pool)
{
    void *library = open_library();
    if (!library)
        return NULL;
    void *entry = dlsym(library, "dmumps_c");
    dlclose(library); /* RTLD_NODELETE keeps it loaded */
    hsqpf_mumps *mumps = entry ? hsqpf_allocate(pool, 1, sizeof *mumps) : NULL;
    if (!mumps)
        return NULL;
    memcpy((void *)&mumps->entry, (const void *)&entry, sizeof entry);
    mumps->data.sym = GENERAL_SYMMETRIC;
    mumps->data.par = 1;
    mumps->data.comm_fortran = COMM_WORLD;
    if (run(mumps, INITIALIZE) < 0) {
        pool->exhausted = true;
        return NULL;
    }
    configure(&mumps->data);
    return mumps;
}

static bool analyse(hsqpf_mumps *mumps, hsqpf_pool *pool, const hsqpf_matrix *a)
{
    DMUMPS_STRUC_C *data = &mumps->data;
    hsqpf_free(pool, data->irn);
    data->irn = hsqpf_allocate(pool, 2 * (int64_t)a->nonzeros + a->rows, sizeof *data->irn);
    if (!data->irn)
        return false;
    data->jcn = data->irn + a->nonzeros;
    data->perm_in = data->jcn + a->nonzeros;
    data->n = a->rows;
    data->nnz = a->nonzeros;
    for (int i = 0; i < a->rows; i++) {
        data->perm_in[i] = i + 1;
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            data->irn[k] = i + 1;
            data->jcn[k] = a->column[k] + 1;
        }
    }
    data->ICNTL(14) = FIRST_MARGIN;
    return run(mumps, ANALYSE) >= 0;
}

int hsqpf_mumps_factorize(hsqpf_mumps *mumps, hsqpf_pool *pool, const hsqpf_matrix *a,
                          bool new_pattern, double threshold)
{
    DMUMPS_STRUC_C *data = &mumps->data;
    data->a = a->value;
    data->CNTL(1) = threshold;
    if (new_pattern && !analyse(mumps, pool, a)) {
        pool->exhausted = true;
        return -1;
    }
    int error = run(mumps, FACTORIZE);
    while ((error == INTEGER_SPACE_SHORT || error == REAL_SPACE_SHORT) &&
           data->ICNTL(14) < LARGEST_MARGIN) {
        data->ICNTL(14) *= 4;
        error = run(mumps, FACTORIZE);
    }
    /* With valid input, every other error is a workspace that could not be had. */
    pool->exhausted |= error < 0 && error != SINGULAR;
    return error < 0 ? -1 : data->INFOG(12);
}

void hsqpf_mumps_solve(hsqpf_mumps *mumps, hsqpf_pool *pool, double *x)
{
    mumps->data.rhs = x;
    mumps->data.nrhs = 1;
    mumps->data.lrhs = mumps->data.n;
    if (run(mumps, SOLVE) < 0) {
        pool->exhausted = true;
        hsqpf_fill(mumps->data.n, 0, x);
    }
}

void hsqpf_mumps_close(hsqpf_mumps *mumps)
{
    if (mumps)
        run(mumps, TERMINATE);
}

#else /* Nothing opens, so nothing else is reached. */

hsqpf_mumps *hsqpf_mumps_open(hsqpf_pool *pool)
{
    (void)pool;
    return NULL;
}

int hsqpf_mumps_factorize(hsqpf_mumps *mumps, hsqpf_pool *pool, const hsqpf_matrix *a,
                          bool new_pattern, double threshold)
{
    (void)mumps, (void)pool, (void)a, (void)new_pattern, (void)threshold;
    return -1;
}

void hsqpf_mumps_solve(hsqpf_mumps *mumps, hsqpf_pool *pool, double *x)
{
    (void)mumps, (void)pool, (void)x;
}

void hsqpf_mumps_close(hsqpf_mumps *mumps)
{
    (void)mumps;
}

#endif
