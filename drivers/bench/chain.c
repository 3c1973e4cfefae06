/* How time and memory grow with the size of a banded, nonconvex problem:
 *
 *     chain n [name=value ...]
 *
 *     minimise    sum (x_i - 2 sin i)^2 / 2  +  sum cos(x_i - x_i+1) / 2
 *     subject to  x_2k^2 + x_2k+1 + x_2k+1 x_2k+2 / 4 = 1,    k = 0 ... n/2 - 1,
 *                 x <= 1.1,
 *
 * for an even n, from x = 0. The chain is closed: x_n is x_0. The objective's Hessian is indefinite
 * at the start, and about a tenth of the variables end on their bound. */
#include <hsqpf.h>
#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "usage.h"

#define CEILING 1.1

enum { EXIT_USAGE = 2, LARGEST_SIZE = 500000000, LINE_SIZE = 256 };

typedef struct {
    double *lower, *upper, *x, *y, f, *c, *g, *u, *v;
    int *index;
} arrays;

static int next(int n, int i)
{
    return i + 1 < n ? i + 1 : 0;
}

static void values(int n, const double *x, double *f, double *c)
{
    *f = 0;
    for (int i = 0; i < n; i++) {
        double miss = x[i] - 2 * sin(i);
        *f += (miss * miss + cos(x[i] - x[next(n, i)])) / 2;
    }
    for (int i = 0; i < n; i += 2)
        *c++ = x[i] * x[i] + x[i + 1] + x[i + 1] * x[next(n, i + 1)] / 4;
}

static void gradient(int n, const double *x, double *g)
{
    for (int i = 0; i < n; i++)
        g[i] = x[i] - 2 * sin(i);
    for (int i = 0; i < n; i++) {
        double pull = sin(x[i] - x[next(n, i)]) / 2;
        g[i] -= pull;
        g[next(n, i)] += pull;
    }
}

static void jacobian_pattern(int n, int *rows, int *columns)
{
    for (int i = 0; i < n; i += 2)
        for (int j = i; j < i + 3; j++) {
            *rows++ = i / 2;
            *columns++ = j % n;
        }
}

static void jacobian(int n, const double *x, double *entries)
{
    for (int i = 0; i < n; i += 2) {
        *entries++ = 2 * x[i];
        *entries++ = 1 + x[next(n, i + 1)] / 4;
        *entries++ = x[i + 1] / 4;
    }
}

/* The diagonal, and then the links. */
static void hessian_pattern(int n, int *rows, int *columns)
{
    for (int i = 0; i < n; i++) {
        rows[i] = columns[i] = columns[n + i] = i;
        rows[n + i] = next(n, i);
    }
}

static void hessian(int n, const double *x, double sigma, const double *y, double *entries)
{
    for (int i = 0; i < n; i++)
        entries[i] = sigma + (i % 2 ? 0 : 2 * y[i / 2]);
    for (int i = 0; i < n; i++) {
        double bend = sigma * cos(x[i] - x[next(n, i)]) / 2;
        entries[i] -= bend;
        entries[next(n, i)] -= bend;
        entries[n + i] = bend + (i % 2 ? y[i / 2] / 4 : 0);
    }
}

static void answer(const hsqpf_solver *s, arrays *a, int request)
{
    char line[LINE_SIZE];
    switch (request) {
    case HSQPF_VALUES:
        values(s->n, a->x, &a->f, a->c);
        break;
    case HSQPF_GRADIENT:
        gradient(s->n, a->x, a->g);
        jacobian(s->n, a->x, a->v);
        break;
    case HSQPF_HESSIAN:
        hessian(s->n, a->x, s->sigma, a->y + s->n, a->v);
        break;
    case HSQPF_JAC_PATTERN:
        jacobian_pattern(s->n, a->index, a->index + s->jac_nonzeros);
        break;
    case HSQPF_HESS_PATTERN:
        hessian_pattern(s->n, a->index, a->index + s->hess_nonzeros);
        break;
    case HSQPF_ITERATE:
        hsqpf_log_line(s, line, sizeof line);
        puts(line);
        break;
    default:
        break;
    }
}

static bool allocate(arrays *a, size_t n)
{
    double **reals[] = {&a->lower, &a->upper, &a->x, &a->y, &a->c, &a->g, &a->u, &a->v};
    for (size_t k = 0; k < sizeof reals / sizeof *reals; k++)
        if (!(*reals[k] = calloc(2 * n, sizeof(double)))) /* pages that stay unused cost nothing */
            return false;
    a->index = calloc(4 * n, sizeof *a->index);
    return a->index != NULL;
}

static void release(arrays *a)
{
    void *all[] = {a->lower, a->upper, a->x, a->y, a->c, a->g, a->u, a->v, a->index};
    for (size_t k = 0; k < sizeof all / sizeof *all; k++)
        free(all[k]);
}

static int solve(hsqpf_solver *s, arrays *a)
{
    for (int k = 0; k < s->n + s->m; k++) {
        a->lower[k] = k < s->n ? -INFINITY : 1;
        a->upper[k] = k < s->n ? CEILING : 1;
    }
    double started = usage_seconds();
    int status = 0;
    while ((status = hsqpf_rc(s, a->lower, a->upper, a->x, a->y, &a->f, a->c, a->g, a->u, a->v,
                              a->index)) > 0)
        answer(s, a, status);
    double seconds = usage_seconds() - started;

    int active = 0;
    for (int i = 0; i < s->n; i++)
        active += a->x[i] > CEILING - 1e-6;
    puts(s->message);
    printf("objective=%#.12g active=%.3f iterations=%" PRId64 " factorizations=%" PRId64
           " seconds=%.3f seconds_per_iteration=%.4f peak_mb=%.1f\n",
           a->f, (double)active / s->n, s->info.iterations, s->info.factorizations, seconds,
           seconds / fmax(1, s->info.iterations), usage_peak_mb());
    hsqpf_release(s);
    return status == HSQPF_OPTIMAL ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    char *end = NULL;
    double n = argc > 1 ? strtod(argv[1], &end) : 0;
    if (!(n >= 4 && n <= LARGEST_SIZE) || fmod(n, 2) != 0 || *end) {
        (void)fprintf(stderr, "usage: %s n [name=value ...]\nn is an even number from 4 to %d\n",
                      argv[0], LARGEST_SIZE);
        return EXIT_USAGE;
    }
    hsqpf_solver s = {.n = (int)n, .m = (int)n / 2};
    s.jac_nonzeros = 3 * (int64_t)s.m;
    s.hess_nonzeros = 2 * (int64_t)s.n;
    for (int k = 2; k < argc; k++)
        if (hsqpf_read_options(&s, argv[k], (int64_t)strlen(argv[k])) != 0) {
            (void)fprintf(stderr, "%s: %s\n", argv[0], s.message);
            return EXIT_USAGE;
        }
    if (s.options.jacobian || s.options.distributed == HSQPF_YES ||
        (s.options.hessian && s.options.hessian != HSQPF_QUASI_NEWTON)) {
        (void)fprintf(stderr, "%s: the derivatives are sparse matrices, on one rank\n", argv[0]);
        return EXIT_USAGE;
    }
    s.options.jacobian = HSQPF_SPARSE;
    if (!s.options.hessian)
        s.options.hessian = HSQPF_SPARSE;

    arrays a = {0};
    int result = EXIT_FAILURE;
    if (allocate(&a, s.n))
        result = solve(&s, &a);
    else
        (void)fprintf(stderr, "%s: not enough memory for n = %d\n", argv[0], s.n);
    release(&a);
    return result;
}
