/* Answers the requests of hsqpf_rc() from a model that ASL has read. */
#include "nl_reader.h"

static bool holds(const hsqpf_nl_memo *memo, const double *key, int length)
{
    return memo->valid && memcmp(memo->key, key, (size_t)length * sizeof *key) == 0;
}

static void remember(hsqpf_nl_memo *memo, const double *key, int length)
{
    memcpy(memo->key, key, (size_t)length * sizeof *key);
    memo->valid = true;
}

static void clear(double *v, int64_t length)
{
    memset(v, 0, (size_t)length * sizeof *v);
}

/* Makes ASL drop all that it knows of its point, which a failure leaves half evaluated. */
static void forget_point(hsqpf_nl_reader *reader)
{
    ASL *asl = reader->asl;
    xunknown();
    x0kind = ASL_first_x;
    reader->point.valid = reader->multipliers.valid = false;
}

/* Returns f, and writes c unless it is NULL. */
static double evaluate(hsqpf_nl *nl, double *c)
{
    ASL *asl = nl->reader->asl;
    forget_point(nl->reader);
    double f = n_obj > 0 ? objval(0, nl->x, NULL) : 0;
    if (nl->m > 0)
        conval(nl->x, c, NULL);
    remember(&nl->reader->point, nl->x, nl->n);
    return f;
}

/* Brings ASL back to x, where a rejected step has taken it away. */
static void visit(hsqpf_nl *nl)
{
    if (!holds(&nl->reader->point, nl->x, nl->n))
        evaluate(nl, NULL);
}

static void jacobian_nonzeros(hsqpf_nl *nl, double *nonzeros)
{
    ASL *asl = nl->reader->asl;
    visit(nl);
    if (nl->m > 0)
        jacval(nl->x, nonzeros, NULL);
}

/* The Jacobian's nonzeros at x, computed once for all the products there. */
static const double *kept_jacobian(hsqpf_nl *nl)
{
    hsqpf_nl_reader *reader = nl->reader;
    if (!holds(&reader->jacobian_point, nl->x, nl->n)) {
        reader->jacobian_point.valid = false;
        jacobian_nonzeros(nl, reader->jacobian);
        remember(&reader->jacobian_point, nl->x, nl->n);
    }
    return reader->jacobian;
}

static void gradient(hsqpf_nl *nl, int form)
{
    ASL *asl = nl->reader->asl;
    visit(nl);
    clear(nl->g, nl->n);
    if (n_obj > 0)
        objgrd(0, nl->x, nl->g, NULL);
    if (form == HSQPF_SPARSE) {
        jacobian_nonzeros(nl, nl->v);
        return;
    }
    const double *nonzeros = kept_jacobian(nl);
    if (form == HSQPF_DENSE) {
        clear(nl->v, (int64_t)nl->m * nl->n);
        for (int k = 0; k < nl->jac_nonzeros; k++)
            nl->v[nl->jac_rows[k] + (int64_t)nl->m * nl->jac_columns[k]] = nonzeros[k];
    }
}

/* v = J u or v = J'u, as the indices of the result and of the operand are rows or columns. */
static void jacobian_product(hsqpf_nl *nl, int length, const int *result, const int *operand)
{
    const double *nonzeros = kept_jacobian(nl), *u = nl->u;
    double *v = nl->v;
    clear(v, length);
    for (int k = 0, count = nl->jac_nonzeros; k < count; k++)
        v[result[k]] += nonzeros[k] * u[operand[k]];
}

/* The weights of the objectives and of the constraints, as ASL takes them. */
static double *objective_weights(const hsqpf_nl *nl)
{
    const ASL *asl = nl->reader->asl;
    return n_obj > 0 ? nl->reader->weights : NULL;
}

static double *constraint_weights(const hsqpf_nl *nl)
{
    return nl->m > 0 ? nl->y + nl->n : NULL;
}

static void hessian(hsqpf_nl *nl, double sigma, int form)
{
    hsqpf_nl_reader *reader = nl->reader;
    ASL *asl = reader->asl;
    if (reader->multipliers.valid)
        forget_point(reader);
    visit(nl);
    reader->weights[0] = sigma;
    sphes(form == HSQPF_DENSE ? reader->hessian : nl->v, -1, objective_weights(nl),
          constraint_weights(nl));
    if (form == HSQPF_DENSE) {
        clear(nl->v, (int64_t)nl->n * nl->n);
        for (int k = 0; k < nl->hess_nonzeros; k++)
            nl->v[nl->hess_rows[k] + (int64_t)nl->n * nl->hess_columns[k]] = reader->hessian[k];
    }
}

/* hvinit() forms the Hessians of the model's elements, once for all the products with one H. It
 * frees those of an earlier call only when the point is forgotten. */
static void hessian_product(hsqpf_nl *nl, double sigma)
{
    hsqpf_nl_reader *reader = nl->reader;
    ASL *asl = reader->asl;
    const double *y = nl->y + nl->n;
    if (reader->multipliers.valid &&
        (reader->weights[0] != sigma || !holds(&reader->multipliers, y, nlc)))
        forget_point(reader);
    visit(nl);
    if (!reader->multipliers.valid) {
        reader->weights[0] = sigma;
        hvinit(-1, objective_weights(nl), constraint_weights(nl));
        remember(&reader->multipliers, y, nlc);
    }
    clear(nl->v, nl->n);
    hvcomp(nl->v, nl->u, -1, objective_weights(nl), constraint_weights(nl));
}

static void pattern(int *index, int count, const int *rows, const int *columns, int base)
{
    for (int k = 0; k < count; k++) {
        index[k] = rows[k] + base;
        index[(int64_t)count + k] = columns[k] + base;
    }
}

/* A .nl file puts the nonlinear variables and constraints first. */
static void structure(hsqpf_nl *nl)
{
    const ASL *asl = nl->reader->asl;
    for (int j = 0; j < nl->n; j++)
        nl->index[j] = j >= nlvc && j >= nlvo ? HSQPF_LINEAR : 0;
    for (int i = 0; i < nl->m; i++)
        nl->index[nl->n + i] = i >= nlc ? HSQPF_LINEAR : 0;
}

static void answer(hsqpf_nl *nl, hsqpf_solver *s, const void *request)
{
    switch (*(const int *)request) {
    case HSQPF_VALUES:
        nl->counts.values++;
        nl->f = evaluate(nl, nl->c);
        break;
    case HSQPF_GRADIENT:
        nl->counts.gradients++;
        gradient(nl, s->options.jacobian);
        break;
    case HSQPF_JAC_PRODUCT:
        nl->counts.products++;
        jacobian_product(nl, nl->m, nl->jac_rows, nl->jac_columns);
        break;
    case HSQPF_JAC_T_PRODUCT:
        nl->counts.products++;
        jacobian_product(nl, nl->n, nl->jac_columns, nl->jac_rows);
        break;
    case HSQPF_HESS_PRODUCT:
        nl->counts.products++;
        hessian_product(nl, s->sigma);
        break;
    case HSQPF_HESSIAN:
        nl->counts.hessians++;
        hessian(nl, s->sigma, s->options.hessian);
        break;
    case HSQPF_JAC_PATTERN:
        pattern(nl->index, nl->jac_nonzeros, nl->jac_rows, nl->jac_columns, s->index_base);
        break;
    case HSQPF_HESS_PATTERN:
        pattern(nl->index, nl->hess_nonzeros, nl->hess_rows, nl->hess_columns, s->index_base);
        break;
    case HSQPF_STRUCTURE:
        structure(nl);
        break;
    case HSQPF_PRECOND: /* a .nl file has none to offer: P = I */
        memcpy(nl->v, nl->u, (size_t)nl->m * sizeof *nl->v);
        break;
    default: /* sizes are unknown, and one rank has nothing to reduce */
        break;
    }
}

void hsqpf_nl_answer(hsqpf_nl *nl, hsqpf_solver *s, int request)
{
    if (!hsqpf_nl_try(answer, nl, s, &request)) {
        forget_point(nl->reader);
        s->reply = HSQPF_FAILED;
    }
}
