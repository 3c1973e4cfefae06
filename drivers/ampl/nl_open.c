/* Reads a .nl file, and refuses one that is broken or is not a smooth continuous problem. */
#include <limits.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files.h"
#include "nl_reader.h"

/* Zeroed memory that lives as long as the model. Pages that are never touched cost nothing. */
static void *allocate(ASL *asl, int64_t count, size_t size)
{
    void **record = M1record(NULL);
    *record = calloc((size_t)count + 1, size);
    if (!*record)
        hsqpf_nl_give_up("out of memory");
    return *record;
}

static double *reals(ASL *asl, int64_t count)
{
    return allocate(asl, count, sizeof(double));
}

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* ASL would say of any other kind of file only that it has no variables. */
static void check_kind(const char *stub)
{
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(stub, ".nl", path);
    if (access(path, F_OK) != 0 && access(stub, F_OK) == 0)
        hsqpf_nl_give_up("a model's name must end in .nl; a packed one must be unpacked");
    FILE *file = fopen(path, "rb");
    if (!file)
        hsqpf_nl_give_up(strerror(errno));
    int first = fgetc(file), error = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (first == EOF)
        hsqpf_nl_give_up(error ? strerror(error) : "the file is empty");
    if (first == 0xEF || first == 0xFE || first == 0xFF)
        hsqpf_nl_give_up("it begins with a byte-order mark; save it as plain ASCII");
    if (first == 0 || !strchr("gGbBhHzZ", first))
        hsqpf_nl_give_up("it is not a .nl file, which AMPL, Pyomo or JuMP would write");
}

/* ASL allocates for whatever the header counts. Each thing counted takes at least a byte. */
static void check_counts(const ASL *asl, FILE *file)
{
    struct stat about;
    if (fstat(fileno(file), &about) != 0)
        hsqpf_nl_give_up(strerror(errno));
    if (nZc > INT_MAX / 2 || (int64_t)n_var + n_con > INT_MAX)
        hsqpf_nl_give_up("the header's sizes exceed 32-bit indices");
    const int counts[] = {n_var, n_con, n_obj, nlc,  nlo,  nlvc,  nlvo, nzc,
                          nzo,   nfunc, comb,  comc, como, comc1, como1};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
        if (counts[k] < 0 || counts[k] > about.st_size)
            hsqpf_nl_give_up("the header's counts do not fit the file: is it cut short?");
    if (nlc > n_con || nlo > n_obj || nlvc > n_var || nlvo > n_var)
        hsqpf_nl_give_up("the header's counts contradict one another");
}

/* Returns the file, at the start of its body. */
static FILE *read_header(hsqpf_nl *nl, const char *stub)
{
    static SufDecl suffixes[] = {
        {HSQPF_LOWER_IN, NULL, ASL_Sufkind_var | ASL_Sufkind_real, 0},
        {HSQPF_UPPER_IN, NULL, ASL_Sufkind_var | ASL_Sufkind_real, 0},
        {HSQPF_LOWER_OUT, NULL, ASL_Sufkind_var | ASL_Sufkind_real | ASL_Sufkind_outonly, 0},
        {HSQPF_UPPER_OUT, NULL, ASL_Sufkind_var | ASL_Sufkind_real | ASL_Sufkind_outonly, 0}};
    ASL *asl = nl->reader->asl;
    suf_declare(suffixes, sizeof suffixes / sizeof *suffixes);
    FILE *file = jac0dim(stub, (ftnlen)strlen(stub));
    if (nbv || niv || nlvbi || nlvci || nlvoi)
        hsqpf_nl_give_up("the model has integer variables, and hsqpf solves continuous problems");
    if (n_cc || n_lcon)
        hsqpf_nl_give_up("the model has complementarity or logical constraints, and hsqpf solves "
                         "smooth problems");
    check_counts(asl, file);
    nl->n = n_var;
    nl->m = n_con;
    nl->jac_nonzeros = nzc;
    return file;
}

/* Has ASL read the bounds and the start straight into the arguments of hsqpf_rc(). It closes
 * the file. */
static void read_body(hsqpf_nl *nl, FILE *file)
{
    ASL *asl = nl->reader->asl;
    int n = nl->n, m = nl->m;
    LUv = nl->lower = reals(asl, n + m);
    Uvx = nl->upper = reals(asl, n + m);
    LUrhs = nl->lower + n;
    Urhsx = nl->upper + n;
    nl->x = reals(asl, n);
    nl->y = reals(asl, n + m);
    X0 = nl->x;
    pi0 = nl->y + n;

    /* ASL takes the end of the file after any segment for the end of the model. */
    nl->lower[0] = nl->lower[n + m - 1] = NAN;
    if (asl->i.ASLtype == ASL_read_pfgh)
        pfgh_read(file, ASL_findgroups);
    else
        fg_read(file, 0);
    if (isnan(nl->lower[0]) || isnan(nl->lower[n + m - 1]))
        hsqpf_nl_give_up("bounds are missing or NaN: is the file cut short?");
}

static void check_objectives(ASL *asl)
{
    int count = 0;
    for (int k = 0; k < n_obj; k++)
        for (const ograd *entry = Ograd[k]; entry; entry = entry->next, count++)
            if (entry->varno < 0 || entry->varno >= n_var)
                hsqpf_nl_give_up("an objective names a variable that does not exist");
    if (count < nzo)
        hsqpf_nl_give_up("terms of the objective are missing: is the file cut short?");
}

/* Numbers the nonzeros by rows, the order in which ASL computes them. */
static void find_jacobian_pattern(hsqpf_nl *nl)
{
    ASL *asl = nl->reader->asl;
    nl->jac_rows = allocate(asl, nzc, sizeof(int));
    nl->jac_columns = allocate(asl, nzc, sizeof(int));
    int count = 0;
    for (int i = 0; i < nl->m; i++)
        for (cgrad *entry = Cgrad[i]; entry; entry = entry->next, count++) {
            if (count == nzc || entry->varno < 0 || entry->varno >= nl->n)
                hsqpf_nl_give_up("the constraints' terms do not fit the header");
            entry->goff = count;
            nl->jac_rows[count] = i;
            nl->jac_columns[count] = entry->varno;
        }
    if (count < nzc)
        hsqpf_nl_give_up("terms of the constraints are missing: is the file cut short?");
}

/* ASL lists the upper triangle by columns, which is the lower one by rows. */
static void find_hessian_pattern(hsqpf_nl *nl)
{
    ASL *asl = nl->reader->asl;
    nl->hess_nonzeros = (int)sphsetup(-1, n_obj > 0, n_con > 0, 1);
    nl->hess_rows = allocate(asl, nl->hess_nonzeros, sizeof(int));
    nl->hess_columns = allocate(asl, nl->hess_nonzeros, sizeof(int));
    for (int j = 0; j < nl->n; j++)
        for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++) {
            nl->hess_rows[k] = j;
            nl->hess_columns[k] = (int)sputinfo->hrownos[k];
        }
}

static void allocate_answers(hsqpf_nl *nl, const hsqpf_options *options)
{
    hsqpf_nl_reader *reader = nl->reader;
    ASL *asl = reader->asl;
    int64_t n = nl->n, m = nl->m, nonzeros = larger(nl->jac_nonzeros, nl->hess_nonzeros);
    int64_t dense_rows =
        larger(options->jacobian == HSQPF_DENSE ? m : 0, options->hessian == HSQPF_DENSE ? n : 0);
    nl->c = reals(asl, m);
    nl->g = reals(asl, n);
    nl->u = reals(asl, n + m);
    nl->v = reals(asl, larger(larger(n + m, nonzeros), dense_rows * n));
    nl->index = allocate(asl, larger(n + m, 2 * nonzeros), sizeof(int));
    reader->weights = reals(asl, n_obj);
    reader->point.key = reals(asl, n);
    reader->multipliers.key = reals(asl, m);
    reader->jacobian_point.key = reals(asl, n);
    reader->jacobian = reals(asl, nl->jac_nonzeros);
    reader->hessian = reals(asl, nl->hess_nonzeros);
}

static void add_suffix(hsqpf_nl *nl, const char *name)
{
    ASL *asl = nl->reader->asl;
    const SufDesc *suffix = suf_get(name, ASL_Sufkind_var);
    for (int j = 0; j < nl->n && suffix->u.r; j++)
        nl->y[j] += suffix->u.r[j];
}

/* Turns the file's duals into multipliers. Returns whether it has any. */
static bool take_multipliers(hsqpf_nl *nl, const hsqpf_solver *s)
{
    add_suffix(nl, HSQPF_LOWER_IN);
    add_suffix(nl, HSQPF_UPPER_IN);
    bool any = false;
    for (int k = 0; k < nl->n + nl->m; k++)
        if (nl->y[k] != 0) {
            nl->y[k] *= hsqpf_nl_dual_sign(s);
            any = true;
        }
    return any;
}

static void prefer(int *option, int value)
{
    if (*option == HSQPF_DEFAULT)
        *option = value;
}

static void read_model(hsqpf_nl *nl, hsqpf_solver *s, const void *stub)
{
    hsqpf_options *options = &s->options;
    prefer(&options->jacobian, HSQPF_SPARSE);
    prefer(&options->hessian,
           options->jacobian == HSQPF_DIFFERENCES ? HSQPF_QUASI_NEWTON : HSQPF_SPARSE);
    prefer(&options->structure, HSQPF_YES);

    bool exact = options->hessian != HSQPF_QUASI_NEWTON;
    ASL *asl = nl->reader->asl = ASL_alloc(exact ? ASL_read_pfgh : ASL_read_fg);
    check_kind(stub);
    read_body(nl, read_header(nl, stub));
    check_objectives(asl);
    find_jacobian_pattern(nl);
    if (exact && (options->hessian != HSQPF_PRODUCTS || options->hessian_pattern == HSQPF_YES))
        find_hessian_pattern(nl);
    allocate_answers(nl, options);

    prefer(&options->maximize, n_obj > 0 && objtype[0] ? HSQPF_YES : HSQPF_NO);
    prefer(&options->use_y, take_multipliers(nl, s) ? HSQPF_YES : HSQPF_NO);
    s->n = nl->n;
    s->m = nl->m;
    s->jac_nonzeros = nl->jac_nonzeros;
    s->hess_nonzeros = nl->hess_nonzeros;
}

int hsqpf_nl_open(hsqpf_nl *nl, const char *stub, hsqpf_solver *s)
{
    hsqpf_nl_reader *reader = calloc(1, sizeof *reader);
    *nl = (hsqpf_nl){.reader = reader, .failure = "out of memory"};
    if (reader)
        reader->complaints = fmemopen(reader->complaint, sizeof reader->complaint, "w");
    if (reader && reader->complaints && hsqpf_nl_try_reading(read_model, nl, s, stub)) {
        nl->failure[0] = '\0';
        return 0;
    }
    int outcome = strstr(nl->failure, "out of memory") ? HSQPF_OUT_OF_MEMORY : HSQPF_BAD_INPUT;
    (void)snprintf(s->message, sizeof s->message, "cannot read %.200s: %.280s", stub,
                   nl->failure[0] ? nl->failure : "the file is corrupt or cut short");
    hsqpf_nl_close(nl);
    return outcome;
}

void hsqpf_nl_close(hsqpf_nl *nl)
{
    hsqpf_nl_reader *reader = nl->reader;
    if (reader && reader->complaints)
        (void)fclose(reader->complaints);
    if (reader && reader->asl)
        ASL_free(&reader->asl);
    free(reader);
    *nl = (hsqpf_nl){0};
}
