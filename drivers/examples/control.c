/* A PDE-constrained problem of any size (pde/model.h), with every form of derivative:
 *
 *     control N [state] [name=value ...]
 *     mpirun -n 2 control_mpi N [state] [name=value ...]
 *
 * `state` adds the bound on the state; the pairs are hsqpf's options. `control` gives sparse
 * matrices unless told otherwise, and `control_mpi` gives products. Products come with patterns,
 * or, for engine=krylov and on large grids, with a multigrid preconditioner. */
#include <hsqpf.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pde/preconditioner.h"
#include "pde/ranks.h"
#include "usage.h"

enum {
    EXIT_USAGE = 2,
    LINE_SIZE = 256,
    LARGEST_FACTORISED = 300 /* N; beyond it, multigrid is much the cheaper way to use products */
};

typedef struct {
    control_model model;
    control_preconditioner preconditioner;
    double *lower, *upper, *x, *y, f, *c, *g, *u, *v;
    int *index; /* in the memory of v, since no request needs both */
} problem;

static void default_to(int *option, int value)
{
    if (*option == HSQPF_DEFAULT)
        *option = value;
}

/* Whether to offer the preconditioner, which leads engine=auto to Krylov, instead of patterns. */
static bool is_matrix_free(const hsqpf_options *o, int size)
{
    if (o->distributed == HSQPF_YES || o->engine == HSQPF_KRYLOV)
        return true;
    return o->jacobian == HSQPF_PRODUCTS && o->engine != HSQPF_SPARSE &&
           (size > LARGEST_FACTORISED || o->jacobian_pattern == HSQPF_NO);
}

static bool read_options(hsqpf_solver *s, int size, int count, char **words)
{
    for (int k = 0; k < count; k++)
        if (hsqpf_read_options(s, words[k], (int64_t)strlen(words[k])) != 0)
            return false;
    hsqpf_options *o = &s->options;
    if (ranks_use_mpi) {
        o->distributed = HSQPF_YES;
    } else {
        default_to(&o->jacobian, HSQPF_SPARSE);
        if (o->jacobian != HSQPF_DIFFERENCES)
            default_to(&o->hessian, HSQPF_SPARSE);
    }
    if (is_matrix_free(o, size)) {
        default_to(&o->preconditioner, HSQPF_YES);
    } else {
        default_to(&o->jacobian_pattern, HSQPF_YES);
        default_to(&o->hessian_pattern, HSQPF_YES);
    }
    default_to(&o->iterates, HSQPF_YES);
    return true;
}

static void set_sizes(hsqpf_solver *s, const control_model *model)
{
    s->n = 2 * model->nodes;
    s->m = model->nodes;
    s->offset = 2 * (int64_t)(model->part.first - 1) * model->part.size;
    if (!ranks_use_mpi) {
        s->jac_nonzeros = control_jacobian_nonzeros(model);
        s->hess_nonzeros = s->n;
    }
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Each array has a spare entry, since a rank may hold no nodes and calloc(0) may be NULL. A
 * pattern's two ints take no more room than its nonzero. */
static bool allocate_arrays(problem *p, const hsqpf_solver *s)
{
    size_t n = s->n;
    size_t m = s->m;
    size_t answer = larger(n + m, s->jac_nonzeros);
    if (s->options.jacobian == HSQPF_DENSE)
        answer = larger(answer, m * n);
    if (s->options.hessian == HSQPF_DENSE)
        answer = larger(answer, n * n);
    p->lower = calloc(n + m + 1, sizeof(double));
    p->upper = calloc(n + m + 1, sizeof(double));
    p->x = calloc(n + 1, sizeof(double));
    p->y = calloc(n + m + 1, sizeof(double));
    p->c = calloc(m + 1, sizeof(double));
    p->g = calloc(n + 1, sizeof(double));
    p->u = calloc(n + m + 1, sizeof(double));
    p->v = calloc(answer + 1, sizeof(double));
    p->index = (int *)p->v;
    return p->lower && p->upper && p->x && p->y && p->c && p->g && p->u && p->v;
}

static bool create(problem *p, hsqpf_solver *s, int size, bool state_bounded)
{
    if (!control_create(&p->model, size, state_bounded))
        return false;
    set_sizes(s, &p->model);
    if (!allocate_arrays(p, s) || !preconditioner_create(&p->preconditioner, &p->model))
        return false;
    control_bounds(&p->model, p->lower, p->upper);
    return true;
}

static void destroy(problem *p)
{
    void *arrays[] = {p->lower, p->upper, p->x, p->y, p->c, p->g, p->u, p->v};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    preconditioner_destroy(&p->preconditioner);
    control_destroy(&p->model);
}

static void log_iterate(const hsqpf_solver *s)
{
    char line[LINE_SIZE];
    if (ranks_self() > 0)
        return;
    if (s->info.iterations == 0) {
        hsqpf_log_header(line, sizeof line);
        puts(line);
    }
    hsqpf_log_line(s, line, sizeof line);
    puts(line);
    (void)fflush(stdout);
}

/* Every rank gets the same requests, so the answers may communicate. */
static void answer(problem *p, hsqpf_solver *s, int request)
{
    const control_model *model = &p->model;
    switch (request) {
    case HSQPF_VALUES:
        p->f = control_objective(model, p->x);
        control_constraints(model, p->x, p->c);
        break;
    case HSQPF_GRADIENT:
        control_gradient(model, p->x, p->g);
        if (s->options.jacobian == HSQPF_SPARSE)
            control_sparse_jacobian(model, p->x, p->v);
        if (s->options.jacobian == HSQPF_DENSE)
            control_dense_jacobian(model, p->x, p->v);
        break;
    case HSQPF_JAC_PRODUCT:
        control_jacobian_times(model, p->x, p->u, p->v);
        break;
    case HSQPF_JAC_T_PRODUCT:
        control_transpose_times(model, p->x, p->u, p->v);
        break;
    case HSQPF_HESS_PRODUCT:
        control_hessian_times(model, p->x, s->sigma, p->y + s->n, p->u, p->v);
        break;
    case HSQPF_HESSIAN:
        if (s->options.hessian == HSQPF_SPARSE)
            control_sparse_hessian(model, p->x, s->sigma, p->y + s->n, p->v);
        else
            control_dense_hessian(model, p->x, s->sigma, p->y + s->n, p->v);
        break;
    case HSQPF_JAC_PATTERN:
        control_jacobian_pattern(model, p->index, p->index + s->jac_nonzeros);
        break;
    case HSQPF_HESS_PATTERN:
        control_hessian_pattern(model, p->index, p->index + s->hess_nonzeros);
        break;
    case HSQPF_PRECOND_SETUP:
        preconditioner_prepare(&p->preconditioner, p->x, p->u);
        break;
    case HSQPF_PRECOND:
        preconditioner_apply(&p->preconditioner, p->u, p->v);
        break;
    case HSQPF_REDUCE:
        ranks_add(s->sums, s->sum_count);
        ranks_maximise(s->maxima, s->max_count);
        break;
    case HSQPF_ITERATE:
        log_iterate(s);
        break;
    default: /* the structure and the sizes: nothing is linear, copied or known */
        break;
    }
}

/* The memory is the total over all ranks. */
static void report(const problem *p, const hsqpf_solver *s, double seconds)
{
    const hsqpf_info *info = &s->info;
    double memory[] = {usage_peak_mb(), (double)info->peak_bytes};
    ranks_add(memory, 2);
    if (ranks_self() > 0)
        return;
    double vector_bytes = 3.0 * p->model.part.size * p->model.part.size * sizeof(double);
    puts(s->message);
    printf("iterations=%" PRId64 " factorizations=%" PRId64 " inner_iterations=%" PRId64
           " preconditionings=%" PRId64 " reductions=%" PRId64 " library_vectors=%.1f\n",
           info->iterations, info->factorizations, info->inner_iterations, info->preconditionings,
           info->reductions, memory[1] / vector_bytes);
    printf("objective=%#.12g values=%" PRId64 " products=%" PRId64 " seconds=%.3f peak_mb=%.1f\n",
           p->f, info->values, info->products, seconds, memory[0]);
}

static int solve(problem *p, hsqpf_solver *s)
{
    double started = usage_seconds();
    int status = 0;
    while ((status = hsqpf_rc(s, p->lower, p->upper, p->x, p->y, &p->f, p->c, p->g, p->u, p->v,
                              p->index)) > 0)
        answer(p, s, status);
    report(p, s, usage_seconds() - started);
    hsqpf_release(s);
    return status == HSQPF_OPTIMAL ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(int argc, char **argv)
{
    int size = 0;
    bool state_bounded = false;
    int used = control_read_arguments(argc, argv, &size, &state_bounded);
    if (used == 0)
        return EXIT_USAGE;

    hsqpf_solver s = {0};
    if (!read_options(&s, size, argc - used, argv + used)) {
        if (ranks_self() == 0)
            (void)fprintf(stderr, "%s: %s\n", argv[0], s.message);
        return EXIT_USAGE;
    }

    problem p = {0};
    int result = EXIT_FAILURE;
    if (ranks_agree(create(&p, &s, size, state_bounded)))
        result = solve(&p, &s);
    else if (ranks_self() == 0)
        (void)fprintf(stderr, "%s: not enough memory for N = %d\n", argv[0], size);
    destroy(&p);
    return result;
}

int main(int argc, char **argv)
{
    ranks_start();
    int result = run(argc, argv);
    ranks_finish();
    return result;
}
