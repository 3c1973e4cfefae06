/* With X and C the diagonal matrices of the units of x and c, the solver's derivatives are
 *
 *     X g / f_unit,     C^-1 J X,     X H X / (the Lagrangian's unit). */
#include "model/units.h"

#include "linalg/vector.h"

/* Beyond this an answer counts as infinite, since its square would overflow. */
static const double largest_answer = 1e150;

static bool usable(double value)
{
    return fabs(value) <= largest_answer;
}

bool hsqpf_blame(hsqpf_model *model, int request, int row, int column, double value)
{
    hsqpf_info *info = &model->info;
    info->bad_request = request;
    info->bad_row = row < 0 ? -1 : row + model->index_base;
    info->bad_column = column < 0 ? -1 : column + model->index_base;
    info->bad_value = value;
    return false;
}

/* Chosen so that the caller's sigma is 1, -1 or 0. */
static double lagrangian_unit(const hsqpf_model *model)
{
    return model->sigma == 0 ? 1 : fabs(model->f_unit);
}

void hsqpf_write_point(const hsqpf_model *model, const double *x)
{
    for (int j = 0; j < model->n; j++)
        model->gate.call.x[j] = model->unit[j] * x[j];
}

void hsqpf_write_weights(const hsqpf_model *model)
{
    const hsqpf_call *call = &model->gate.call;
    const double unit = lagrangian_unit(model);
    call->s->sigma = model->sigma == 0 ? 0 : copysign(model->sigma, model->f_unit);
    for (int i = 0; i < model->m; i++)
        call->y[model->n + i] = model->y[i] * unit / model->unit[model->n + i];
}

void hsqpf_write_operand(const hsqpf_model *model, int request, const double *u)
{
    double *to = model->gate.call.u;
    const double *unit = model->unit, *row_unit = unit + model->n;
    switch (request) {
    case HSQPF_JAC_T_PRODUCT:
        for (int i = 0; i < model->m; i++)
            to[i] = u[i] / row_unit[i];
        break;
    case HSQPF_PRECOND: /* the solver's P is C P C */
        for (int i = 0; i < model->m; i++)
            to[i] = u[i] * row_unit[i];
        break;
    case HSQPF_PRECOND_SETUP:
        for (int k = 0; k < model->n + model->m; k++)
            to[k] = u[k] * unit[k] * unit[k];
        break;
    default:
        if (!model->options.sizes)
            hsqpf_copy(model->n, u, to);
        else
            for (int j = 0; j < model->n; j++)
                to[j] = u[j] * unit[j];
    }
}

void hsqpf_write_result(const hsqpf_model *model, const hsqpf_point *point,
                        const double *multipliers)
{
    const hsqpf_call *call = &model->gate.call;
    if (call->x)
        hsqpf_write_point(model, point->x);
    if (call->f)
        *call->f = model->f_unit * point->f;
    for (int i = 0; i < model->m && call->c; i++)
        call->c[i] = model->unit[model->n + i] * point->c[i];
    if (call->y)
        hsqpf_copy(model->n + model->m, multipliers, call->y);
}

bool hsqpf_check_values(hsqpf_model *model)
{
    const hsqpf_call *call = &model->gate.call;
    if (!usable(*call->f))
        return hsqpf_blame(model, HSQPF_VALUES, -1, -1, *call->f);
    for (int i = 0; i < model->m; i++)
        if (!usable(call->c[i]))
            return hsqpf_blame(model, HSQPF_VALUES, i, -1, call->c[i]);
    return true;
}

bool hsqpf_read_values(hsqpf_model *model, double *f, double *c)
{
    const hsqpf_call *call = &model->gate.call;
    if (!hsqpf_check_values(model))
        return false;
    *f = *call->f / model->f_unit;
    for (int i = 0; i < model->m; i++)
        c[i] = call->c[i] / model->unit[model->n + i];
    return true;
}

/* Sums the caller's `count` triplets into `a`, each at its slot. */
static void add_triplets(const double *v, const int *slot, int64_t count, hsqpf_matrix *a)
{
    hsqpf_fill(a->nonzeros, 0, a->value);
    for (int64_t k = 0; k < count; k++)
        a->value[slot[k]] += v[k];
}

/* Reads v into `a`: through `slot` if it holds `count` triplets, else by columns. */
static inline bool read_matrix(hsqpf_model *model, int request, hsqpf_matrix *a, const int *slot,
                               int64_t count)
{
    const double *v = model->gate.call.v, *unit = model->unit;
    const double *row_unit = unit + model->n, per_lagrangian = 1 / lagrangian_unit(model);
    const int rows = a->rows, *start = a->start, *column = a->column;
    double *to = a->value;
    if (slot)
        add_triplets(v, slot, count, a);
    for (int i = 0, k = 0; i < rows; i++) {
        const double factor = request == HSQPF_HESSIAN ? unit[i] * per_lagrangian : 1 / row_unit[i];
        for (; k < start[i + 1]; k++) {
            const int j = column[k];
            const double value = slot ? to[k] : v[i + (int64_t)j * rows];
            if (!usable(value))
                return hsqpf_blame(model, request, i, j, value);
            to[k] = value * factor * unit[j];
        }
    }
    return true;
}

bool hsqpf_read_gradient(hsqpf_model *model)
{
    const double *g = model->gate.call.g;
    for (int j = 0; j < model->n; j++) {
        if (!usable(g[j]))
            return hsqpf_blame(model, HSQPF_GRADIENT, -1, j, g[j]);
        model->g[j] = g[j] * model->unit[j] / model->f_unit;
    }
    const int form = model->options.jacobian;
    return (form != HSQPF_DENSE && form != HSQPF_SPARSE) ||
           read_matrix(model, HSQPF_GRADIENT, &model->jacobian, model->gate.jacobian_slot,
                       model->jac_nonzeros);
}

bool hsqpf_read_hessian(hsqpf_model *model)
{
    return read_matrix(model, HSQPF_HESSIAN, &model->hessian, model->gate.hessian_slot,
                       model->hess_nonzeros);
}

/* Products are most of a large solve's memory traffic, so these loops have no exits, which lets
 * them be vectorised, and read no units that are all 1. */
bool hsqpf_read_product(hsqpf_model *model, int request, double *v)
{
    const bool like_c = request == HSQPF_JAC_PRODUCT || request == HSQPF_PRECOND;
    const int length = like_c ? model->m : model->n;
    const double *from = model->gate.call.v, *unit = like_c ? model->unit + model->n : model->unit;
    const double factor = request == HSQPF_HESS_PRODUCT ? 1 / lagrangian_unit(model) : 1;
    double flaw = 0;
    if (request == HSQPF_JAC_PRODUCT)
        for (int k = 0; k < length; k++) {
            flaw = usable(from[k]) ? flaw : 1;
            v[k] = from[k] / unit[k];
        }
    else if (like_c || model->options.sizes)
        for (int k = 0; k < length; k++) {
            flaw = usable(from[k]) ? flaw : 1;
            v[k] = from[k] * unit[k] * factor;
        }
    else
        for (int k = 0; k < length; k++) {
            flaw = usable(from[k]) ? flaw : 1;
            v[k] = from[k] * factor;
        }
    for (int k = 0; k < length && flaw != 0; k++)
        if (!usable(from[k]))
            return hsqpf_blame(model, request, like_c ? k : -1, like_c ? -1 : k, from[k]);
    return true;
}
