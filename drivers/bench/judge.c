/* judge STUB < POINT: measures a point against the model in STUB.nl, sharing no code with any
 * solver or its driver.
 *
 * POINT is the variables and then the constraints' duals, with AMPL's signs, as raw doubles. Prints
 * the objective (negated if it is maximised), the relative violation and the first-order error. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "residuals.h"

#define NO_STDIO1
#include "asl.h"

/* Memory that lives as long as the model. */
static void *zeros(ASL *asl, int count, size_t size)
{
    return M1zapalloc(((size_t)count + 1) * size);
}

static void read_model(ASL *asl, const char *stub, hsqpf_judged_point *p)
{
    FILE *file = jac0dim(stub, (ftnlen)strlen(stub));
    p->n = n_var;
    p->m = n_con;
    p->lower = LUv = zeros(asl, n_var + n_con, sizeof(double));
    p->upper = Uvx = zeros(asl, n_var + n_con, sizeof(double));
    LUrhs = LUv + n_var;
    Urhsx = Uvx + n_var;
    fg_read(file, 0);
    p->sense = n_obj > 0 && objtype[0] ? -1 : 1;

    int *rows = zeros(asl, nzc, sizeof *rows), *columns = zeros(asl, nzc, sizeof *columns);
    for (int i = 0; i < n_con; i++)
        for (const cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            rows[entry->goff] = i;
            columns[entry->goff] = entry->varno;
        }
    p->nonzeros = nzc;
    p->rows = rows;
    p->columns = columns;
}

/* Returns x, or NULL. Duals that are missing count as zero. */
static double *read_point(ASL *asl, hsqpf_judged_point *p)
{
    double *x = zeros(asl, n_var, sizeof *x), *y = zeros(asl, n_con, sizeof *y);
    p->x = x;
    p->y = y;
    if (fread(x, sizeof *x, (size_t)n_var, stdin) < (size_t)n_var)
        return NULL;
    bool has_duals = fread(y, sizeof *y, (size_t)n_con, stdin) == (size_t)n_con;
    for (int i = 0; i < n_con; i++)
        y[i] = has_duals ? -p->sense * y[i] : 0;
    return x;
}

static bool evaluate(ASL *asl, double *x, hsqpf_judged_point *p)
{
    double *c = zeros(asl, n_con, sizeof *c);
    p->c = c;
    fint failed = 0;
    if (n_obj > 0)
        p->f = objval(0, x, &failed);
    if (n_con > 0 && !failed)
        conval(x, c, &failed);
    return !failed && isfinite(p->f);
}

static bool differentiate(ASL *asl, double *x, hsqpf_judged_point *p)
{
    double *g = zeros(asl, n_var, sizeof *g), *jacobian = zeros(asl, nzc, sizeof *jacobian);
    p->g = g;
    p->jacobian = jacobian;
    fint failed = 0;
    if (n_obj > 0)
        objgrd(0, x, g, &failed);
    if (n_con > 0 && !failed)
        jacval(x, jacobian, &failed);
    if (failed)
        p->nonzeros = 0;
    return !failed;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fputs("usage: judge STUB < POINT\n", stderr);
        return EXIT_FAILURE;
    }
    ASL *asl = ASL_alloc(ASL_read_fg);
    hsqpf_judged_point p = {0};
    read_model(asl, argv[1], &p);
    double *x = read_point(asl, &p);
    if (x && evaluate(asl, x, &p)) {
        bool smooth = differentiate(asl, x, &p);
        hsqpf_residuals r = hsqpf_measure(&p);
        printf("%.17g %.3g %.3g\n", p.sense * p.f, r.violation, smooth ? r.error : INFINITY);
    } else {
        puts("nan inf inf");
    }
    ASL_free(&asl);
    return EXIT_SUCCESS;
}
