/* A parameter sweep with warm starts. A chain of LINKS unit links hangs between two level hooks,
 * which move apart. With x the links' angles to the horizontal, each solve finds the shape of least
 * potential energy:
 *
 *     minimise sum (LINKS - j - 1/2) sin x_j   subject to   sum cos x_j = span,   sum sin x_j = 0.
 *
 * The first constraint's multiplier is minus the horizontal tension. With quasi-Newton Hessians the
 * sweep is made twice, to compare a kept solver with a fresh one that starts from the same point.
 */
#include <hsqpf.h>
#include <math.h>
#include <stdio.h>

enum { LINKS = 20, N = LINKS, M = 2, SPANS = 8 };

/* How many links a rise of link j lifts, counting half of its own. */
static double load(int j)
{
    return LINKS - j - 0.5;
}

static void values(const double *x, double *f, double *c)
{
    *f = c[0] = c[1] = 0;
    for (int j = 0; j < N; j++) {
        *f += load(j) * sin(x[j]);
        c[0] += cos(x[j]);
        c[1] += sin(x[j]);
    }
}

static void gradient(const double *x, double *g)
{
    for (int j = 0; j < N; j++)
        g[j] = load(j) * cos(x[j]);
}

static void jacobian_product(const double *x, const double *u, double *v)
{
    v[0] = v[1] = 0;
    for (int j = 0; j < N; j++) {
        v[0] -= sin(x[j]) * u[j];
        v[1] += cos(x[j]) * u[j];
    }
}

static void transposed_product(const double *x, const double *u, double *v)
{
    for (int j = 0; j < N; j++)
        v[j] = cos(x[j]) * u[1] - sin(x[j]) * u[0];
}

static void hessian_product(const double *x, double sigma, const double *y, const double *u,
                            double *v)
{
    for (int j = 0; j < N; j++)
        v[j] = -((sigma * load(j) + y[1]) * sin(x[j]) + y[0] * cos(x[j])) * u[j];
}

/* Returns the number of evaluations. */
static int solve(hsqpf_solver *s, const double *lower, const double *upper, double *x, double *y)
{
    double f, c[M], g[N], u[N + M], v[N + M];
    int evaluations = 0;
    while (hsqpf_rc(s, lower, upper, x, y, &f, c, g, u, v, NULL) > 0)
        switch (s->status) {
        case HSQPF_VALUES:
            values(x, &f, c);
            evaluations++;
            break;
        case HSQPF_GRADIENT:
            gradient(x, g);
            break;
        case HSQPF_JAC_PRODUCT:
            jacobian_product(x, u, v);
            break;
        case HSQPF_JAC_T_PRODUCT:
            transposed_product(x, u, v);
            break;
        case HSQPF_HESS_PRODUCT:
            hessian_product(x, s->sigma, y + N, u, v);
            break;
        }
    return evaluations;
}

static int sweep(int hessian, int keep)
{
    double lower[N + M] = {0}, upper[N + M] = {0}, x[N], y[N + M];
    for (int j = 0; j < N; j++) {
        lower[j] = -HSQPF_INFINITY;
        upper[j] = HSQPF_INFINITY;
        x[j] = j < N / 2 ? -1 : 1;
    }

    hsqpf_solver s = {.n = N, .m = M, .options = {.hessian = hessian, .keep = keep}};
    for (int k = 0; k < SPANS && s.status == HSQPF_OPTIMAL; k++) {
        lower[N] = upper[N] = 14 + 0.25 * k;
        int evaluations = solve(&s, lower, upper, x, y);
        printf("%-12s %-5s %6.2f %10.6f %11d\n",
               hessian == HSQPF_PRODUCTS ? "exact" : "quasi-newton",
               keep == HSQPF_YES ? "kept" : "fresh", lower[N], -y[N], evaluations);
    }
    hsqpf_release(&s);

    if (s.status != HSQPF_OPTIMAL)
        puts(s.message);
    return s.status;
}

int main(void)
{
    puts("hessian      solver  span    tension evaluations");
    return sweep(HSQPF_PRODUCTS, HSQPF_YES) || sweep(HSQPF_QUASI_NEWTON, HSQPF_NO) ||
           sweep(HSQPF_QUASI_NEWTON, HSQPF_YES);
}
