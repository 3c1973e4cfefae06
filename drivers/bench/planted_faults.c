/* planted_faults [seed=N] [option=value ...] MODEL.nl ...
 *
 * Runs the derivative checker on each model as it is, and then with each kind of fault in each of
 * g, J and H, in the forms that the options choose. A fault counts if it changes an entry at the
 * start by more than 1e-3 of the largest in its row, with sigma and all multipliers 1. A fault in
 * J is in J u, in J'u or in both, at random. Prints the false alarms and misses, then the totals.
 *
 * With check_derivatives=no and a max_iter, a fault is found if the outcome's message recommends
 * the checker. The faulty answers are made from dense matrices, so the models must be small. */
#include <math.h>

#include "trials.h"

typedef enum { GRADIENT, JACOBIAN, HESSIAN, TARGETS } target;
typedef enum { SIGN, DOUBLED, MISSING, TRANSPOSED, KINDS } kind;

static const char *const target_names[TARGETS] = {"g", "J", "H"};
static const char *const kind_names[KINDS] = {"sign", "doubled", "missing", "transposed"};
static const double factors[KINDS] = {-1, 2, 0, 1};
static const double least_change = 1e-3;

typedef struct {
    target target; /* TARGETS for no fault */
    kind kind;
    int row, column;
    int spared; /* a request that gets the right answer, or 0 */
} fault;

/* A second copy of the model, which gives dense matrices. */
typedef struct {
    hsqpf_solver s;
    hsqpf_nl nl;
    int rows;
    double *right, *wrong; /* rows by n, by columns */
} oracle;

typedef struct {
    int models, alarms, planted, found, entries, named;
    int64_t values;
} tally;

static double *entry(double *a, int rows, int i, int j)
{
    return &a[i + (int64_t)j * rows];
}

/* Sets `right` at the oracle's x and y. Returns false if the model fails there. */
static bool differentiate(oracle *o, target t)
{
    const int n = o->nl.n;
    o->s.reply = HSQPF_OK;
    hsqpf_nl_answer(&o->nl, &o->s, t == HESSIAN ? HSQPF_HESSIAN : HSQPF_GRADIENT);
    o->rows = t == GRADIENT ? 1 : t == JACOBIAN ? o->nl.m : n;
    memcpy(o->right, t == GRADIENT ? o->nl.g : o->nl.v, (size_t)o->rows * n * sizeof *o->right);
    for (int i = 0; t == HESSIAN && i < n; i++)
        for (int j = 0; j < i; j++)
            *entry(o->right, n, j, i) = *entry(o->right, n, i, j);
    return o->s.reply == HSQPF_OK;
}

/* A transposed J is stored by rows; a transposed H has only its upper triangle filled. */
static void spoil(oracle *o, const fault *f)
{
    const int n = o->nl.n;
    for (int i = 0; i < o->rows; i++)
        for (int j = 0; j < n; j++) {
            const double value = *entry(o->right, o->rows, i, j);
            const bool hit = (i == f->row && j == f->column) ||
                             (f->target == HESSIAN && j == f->row && i == f->column);
            if (f->kind != TRANSPOSED)
                *entry(o->wrong, o->rows, i, j) = hit ? factors[f->kind] * value : value;
            else if (f->target == JACOBIAN)
                *entry(o->wrong, n, j, i) = value;
            else
                *entry(o->wrong, n, i, j) = i > j ? 0 : value;
        }
}

/* Picks a nonzero for the fault. Returns whether the fault counts. */
static bool plant(oracle *o, fault *f, bool sparse, uint64_t *dice)
{
    const int n = o->nl.n;
    int nonzeros = 0;
    for (int i = 0; i < o->rows; i++)
        for (int j = 0; j < n; j++)
            if (*entry(o->right, o->rows, i, j) != 0 && uniform(dice) * ++nonzeros < 1) {
                f->row = i;
                f->column = j;
            }
    spoil(o, f);
    for (int i = 0; i < o->rows; i++) {
        double norm = 0;
        double change = 0;
        for (int j = 0; j < n; j++) {
            const double right = *entry(o->right, o->rows, i, j);
            norm = fmax(norm, fabs(right));
            if (right != 0 || !sparse)
                change = fmax(change, fabs(*entry(o->wrong, o->rows, i, j) - right));
        }
        if (change > least_change * norm)
            return true;
    }
    return false;
}

static void multiply(const oracle *o, bool transposed, const double *u, double *v)
{
    memset(v, 0, (size_t)(transposed ? o->nl.n : o->rows) * sizeof *v);
    for (int j = 0; j < o->nl.n; j++)
        for (int i = 0; i < o->rows; i++)
            v[transposed ? j : i] += *entry(o->wrong, o->rows, i, j) * u[transposed ? i : j];
}

/* The form in which the answer to a request holds the fault's target, or 0 if it does not. */
static int form_of(const hsqpf_options *options, const fault *f, int request)
{
    const bool matrix = options->jacobian == HSQPF_DENSE || options->jacobian == HSQPF_SPARSE;
    if (request == f->spared)
        return 0;
    if (f->target == GRADIENT && request == HSQPF_GRADIENT)
        return HSQPF_DENSE;
    if (f->target == JACOBIAN && request == HSQPF_GRADIENT && matrix)
        return options->jacobian;
    if (f->target == JACOBIAN && (request == HSQPF_JAC_PRODUCT || request == HSQPF_JAC_T_PRODUCT))
        return HSQPF_PRODUCTS;
    if (f->target == HESSIAN && (request == HSQPF_HESSIAN || request == HSQPF_HESS_PRODUCT))
        return options->hessian;
    return 0;
}

static void answer_wrongly(oracle *o, const fault *f, hsqpf_nl *nl, const hsqpf_solver *s)
{
    const int form = form_of(&s->options, f, s->status);
    if (!form || s->reply != HSQPF_OK)
        return;
    memcpy(o->nl.x, nl->x, (size_t)nl->n * sizeof *nl->x);
    memcpy(o->nl.y, nl->y, ((size_t)nl->n + nl->m) * sizeof *nl->y);
    o->s.sigma = s->sigma;
    differentiate(o, f->target);
    spoil(o, f);

    const bool second = f->target == HESSIAN;
    const int *rows = second ? nl->hess_rows : nl->jac_rows;
    const int *columns = second ? nl->hess_columns : nl->jac_columns;
    if (form == HSQPF_PRODUCTS)
        multiply(o, s->status == HSQPF_JAC_T_PRODUCT, nl->u, nl->v);
    else if (form == HSQPF_DENSE)
        memcpy(f->target == GRADIENT ? nl->g : nl->v, o->wrong,
               (size_t)o->rows * nl->n * sizeof *nl->v);
    else
        for (int k = 0; k < (second ? nl->hess_nonzeros : nl->jac_nonzeros); k++)
            nl->v[k] = *entry(o->wrong, o->rows, rows[k], columns[k]);
}

/* Runs the checker and no iteration. Leaves in `start` the point at which it checked. */
static hsqpf_solver check(const char *path, hsqpf_options options, oracle *o, const fault *f,
                          double *start)
{
    hsqpf_solver s = {.options = options};
    hsqpf_nl nl;
    open_model(&nl, path, &s);
    while (hsqpf_nl_rc(&nl, &s) > 0) {
        if (s.status == HSQPF_GRADIENT && nl.counts.gradients == 0)
            memcpy(start, nl.x, (size_t)nl.n * sizeof *start);
        hsqpf_nl_answer(&nl, &s, s.status);
        answer_wrongly(o, f, &nl, &s);
    }
    hsqpf_nl_close(&nl);
    return s;
}

static bool names_entry(const hsqpf_info *info, const fault *f)
{
    const int row = f->target == GRADIENT ? -1 : f->row;
    return (info->bad_row == row && info->bad_column == f->column) ||
           (f->target == HESSIAN && info->bad_row == f->column && info->bad_column == row);
}

static void try_fault(const char *path, const hsqpf_options *options, oracle *o, fault f,
                      double *start, uint64_t *dice, tally *total)
{
    const int spared[] = {0, HSQPF_JAC_PRODUCT, HSQPF_JAC_T_PRODUCT};
    const int form = f.target == HESSIAN ? options->hessian : options->jacobian;
    if (form == HSQPF_QUASI_NEWTON || form == HSQPF_DIFFERENCES ||
        (f.target == GRADIENT && f.kind == TRANSPOSED))
        return;
    if (f.target == JACOBIAN && form == HSQPF_PRODUCTS)
        f.spared = spared[(int)(3 * uniform(dice))];

    memcpy(o->nl.x, start, (size_t)o->nl.n * sizeof *start);
    o->s.sigma = 1;
    for (int i = 0; i < o->nl.m; i++)
        o->nl.y[o->nl.n + i] = 1;
    if (!differentiate(o, f.target) || !plant(o, &f, form == HSQPF_SPARSE, dice))
        return;

    const hsqpf_solver s = check(path, *options, o, &f, start);
    const bool found =
        s.status == HSQPF_WRONG_DERIVATIVES || strstr(s.message, "check_derivatives");
    total->planted++;
    total->found += found;
    total->entries += found && f.kind != TRANSPOSED;
    total->named += found && f.kind != TRANSPOSED && names_entry(&s.info, &f);
    if (!found)
        printf("%-14s missed: %s %s at (%d, %d): %s\n", file_name(path), kind_names[f.kind],
               target_names[f.target], f.row, f.column, s.message);
}

static void try_model(const char *path, hsqpf_options options, uint64_t dice, tally *total)
{
    oracle o = {.s.options = {.jacobian = HSQPF_DENSE, .hessian = HSQPF_DENSE}};
    open_model(&o.nl, path, &o.s);
    const size_t size = ((size_t)o.nl.n + o.nl.m) * o.nl.n + 1;
    double *memory = allocate_reals(3 * size);
    double *start = memory;
    o.right = memory + size;
    o.wrong = memory + 2 * size;

    const hsqpf_solver s = check(path, options, &o, &(fault){.target = TARGETS}, start);
    total->models++;
    total->values += s.info.values;
    if (s.status == HSQPF_WRONG_DERIVATIVES) {
        total->alarms++;
        printf("%-14s false alarm: %s\n", file_name(path), s.message);
    } else {
        for (int k = 0; k < TARGETS * KINDS; k++)
            try_fault(path, &s.options, &o, (fault){.target = k / KINDS, .kind = k % KINDS}, start,
                      &dice, total);
    }
    free(memory);
    hsqpf_nl_close(&o.nl);
}

int main(int argc, char **argv)
{
    hsqpf_solver settings = {.options = {.check_derivatives = HSQPF_YES, .max_iter = HSQPF_ZERO}};
    uint64_t seed = 1;
    const int first = read_arguments(argc, argv, 1, &settings, &seed);
    if (!first)
        return usage("planted_faults");
    tally total = {0};
    for (int k = first; k < argc; k++)
        try_model(argv[k], settings.options, dice_for(seed, argv[k]), &total);
    printf("models=%d false_alarms=%d planted=%d found=%d named=%d/%d mean_values=%.1f\n",
           total.models, total.alarms, total.planted, total.found, total.named, total.entries,
           (double)total.values / total.models);
    return EXIT_SUCCESS;
}
