/* judge STUB < POINT: measures a point against the model in STUB.nl, sharing no code with any
 * solver.
 *
 * POINT is the variables and then the constraints' duals, with AMPL's signs, as raw doubles. The
 * multipliers of the bounds are what those leave of the gradient. Prints the objective (negated if
 * it is maximised), the relative violation and the first-order error. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#define NO_STDIO1
#include "asl.h"

typedef struct {
    ASL *asl;
    double sense; /* -1 for a maximum */
    double *x, *y, f, *c, *g, *jacobian;
    double *residual, *terms; /* of g - J'y, and the magnitudes that were summed for it */
    double violation, error;
} point;

static double *zeros(ASL *asl, int count)
{
    return M1zapalloc(((size_t)count + 1) * sizeof(double));
}

/* What it costs to hold a multiplier of this size at this distance from its bound. */
static double complementarity(double multiplier, double scale, double value, double lower,
                              double upper, double f)
{
    double bound = multiplier > 0 ? lower : upper;
    double error = fabs(multiplier) / scale;
    if (!isfinite(bound))
        return error;
    double distance = fmax(0, multiplier > 0 ? value - bound : bound - value);
    error = fmin(error, distance / fmax(1, fabs(bound)));
    return fmin(error, fabs(multiplier) * distance / fmax(1, fabs(f)));
}

/* Relative to the bound, with room for rounding in a row whose terms add up to `terms`. */
static double violation(double value, double lower, double upper, double terms)
{
    if (!isfinite(value))
        return INFINITY;
    if (value >= lower && value <= upper)
        return 0;
    double bound = value < lower ? lower : upper;
    return fabs(value - bound) / fmax(fmax(1, fabs(bound)), 1e-6 * terms);
}

static bool read_and_evaluate(point *p)
{
    ASL *asl = p->asl;
    if (fread(p->x, sizeof *p->x, (size_t)n_var, stdin) < (size_t)n_var)
        return false;
    if (fread(p->y, sizeof *p->y, (size_t)n_con, stdin) < (size_t)n_con)
        memset(p->y, 0, (size_t)n_con * sizeof *p->y);
    fint failed = 0;
    if (n_obj > 0)
        p->f = objval(0, p->x, &failed);
    if (n_con > 0 && !failed)
        conval(p->x, p->c, &failed);
    return !failed && isfinite(p->f);
}

static void differentiate(point *p)
{
    ASL *asl = p->asl;
    fint failed = 0;
    if (n_obj > 0)
        objgrd(0, p->x, p->g, &failed);
    if (n_con > 0 && !failed)
        jacval(p->x, p->jacobian, &failed);
    if (failed) {
        p->error = INFINITY;
        memset(p->jacobian, 0, (size_t)nzc * sizeof *p->jacobian);
    }
}

static void measure_constraints(point *p, double largest_gradient)
{
    ASL *asl = p->asl;
    for (int i = 0; i < n_con; i++) {
        double y = p->sense * p->y[i], terms = 0, row_norm = 1;
        for (const cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            double derivative = p->jacobian[entry->goff];
            terms += fabs(derivative * p->x[entry->varno]);
            row_norm = fmax(row_norm, fabs(derivative));
            p->residual[entry->varno] -= y * derivative;
            p->terms[entry->varno] += fabs(y * derivative);
        }
        p->violation = fmax(p->violation, violation(p->c[i], LUrhs[i], Urhsx[i], terms));
        if (LUrhs[i] < Urhsx[i])
            p->error = fmax(p->error, complementarity(y, largest_gradient / row_norm, p->c[i],
                                                      LUrhs[i], Urhsx[i], p->f));
    }
}

static void measure_variables(point *p, double largest_gradient)
{
    ASL *asl = p->asl;
    for (int j = 0; j < n_var; j++) {
        /* Huge multipliers that cancel buy room for their rounding, and no more. */
        double terms = fmax(fmin(p->terms[j], 100 * largest_gradient), 1e-8 * p->terms[j]);
        double scale = fmax(1, fmax(fabs(p->g[j]), terms));
        double error = complementarity(p->residual[j], scale, p->x[j], LUv[j], Uvx[j], p->f);
        p->violation = fmax(p->violation, violation(p->x[j], LUv[j], Uvx[j], 0));
        p->error = isfinite(p->residual[j]) ? fmax(p->error, error) : INFINITY;
    }
}

static void measure(point *p)
{
    ASL *asl = p->asl;
    differentiate(p);
    double largest_gradient = 1;
    for (int j = 0; j < n_var; j++) {
        p->residual[j] = p->sense * p->g[j];
        largest_gradient = fmax(largest_gradient, fabs(p->g[j]));
    }
    measure_constraints(p, largest_gradient);
    measure_variables(p, largest_gradient);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fputs("usage: judge STUB < POINT\n", stderr);
        return EXIT_FAILURE;
    }
    ASL *asl = ASL_alloc(ASL_read_fg);
    fg_read(jac0dim(argv[1], (ftnlen)strlen(argv[1])), ASL_sep_U_arrays);
    point p = {.asl = asl,
               .sense = n_obj > 0 && objtype[0] ? -1 : 1,
               .x = zeros(asl, n_var),
               .y = zeros(asl, n_con),
               .c = zeros(asl, n_con),
               .g = zeros(asl, n_var),
               .jacobian = zeros(asl, nzc),
               .residual = zeros(asl, n_var),
               .terms = zeros(asl, n_var)};
    if (read_and_evaluate(&p)) {
        measure(&p);
        printf("%.17g %.3g %.3g\n", p.sense * p.f, p.violation, p.error);
    } else {
        puts("nan inf inf");
    }
    ASL_free(&asl);
    return EXIT_SUCCESS;
}
