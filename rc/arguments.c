#include "arguments.h"
#include "messages.h"

#include <inttypes.h>
#include <limits.h>

#include "model/setup.h"
#include "options.h"

/* Leaves room for the sums of sizes that the engines index with an int. */
static const int64_t most_entries = INT_MAX / 2;

static bool check_count(const char *name, int64_t count, char *message)
{
    if (count < 0)
        return REFUSE(message, "%s = %" PRId64 " is negative", name, count);
    if (count > most_entries)
        return REFUSE(message, "%s = %" PRId64 " exceeds the limit of %" PRId64, name, count,
                      most_entries);
    return true;
}

static bool check_sizes(const hsqpf_solver *s, const hsqpf_options *o, char *message)
{
    if (!check_count("n", s->n, message) || !check_count("m", s->m, message) ||
        !check_count("n + m", (int64_t)s->n + s->m, message) ||
        !check_count("jac_nonzeros", s->jac_nonzeros, message) ||
        !check_count("hess_nonzeros", s->hess_nonzeros, message))
        return false;
    if (s->n == 0 && !o->distributed)
        return REFUSE(message, "n = 0: there must be a variable");
    if (s->index_base != 0 && s->index_base != 1)
        return REFUSE(message, "index_base = %d is neither 0 nor 1", s->index_base);
    if (s->offset < 0 || s->offset > INT64_MAX - s->n)
        return REFUSE(message, "offset = %" PRId64 " is negative or too large", s->offset);
    for (size_t k = 0; k < sizeof s->reserved / sizeof *s->reserved; k++)
        if (s->reserved[k])
            return REFUSE(message, "reserved must be zero: start from a zeroed hsqpf_solver");
    return true;
}

static bool check_bounds(const hsqpf_solver *s, const double *lower, const double *upper,
                         char *message)
{
    if (s->n + s->m > 0 && (!lower || !upper))
        return REFUSE(message, "%s is NULL", lower ? "upper" : "lower");
    for (int k = 0; k < s->n + s->m; k++) {
        const char *kind = k < s->n ? "variable" : "constraint";
        const int place = k + s->index_base, number = k < s->n ? place : place - s->n;
        if (isnan(lower[k]) || isnan(upper[k]))
            return REFUSE(message, "%s[%d], a bound of %s %d, is NaN",
                          isnan(lower[k]) ? "lower" : "upper", place, kind, number);
        if (lower[k] > upper[k] && fabs(lower[k]) < HSQPF_INFINITY &&
            fabs(upper[k]) < HSQPF_INFINITY)
            return REFUSE(message, "lower[%d] = %.15g exceeds upper[%d] = %.15g, for %s %d", place,
                          lower[k], place, upper[k], kind, number);
    }
    return true;
}

bool hsqpf_check_problem(const hsqpf_solver *s, const double *lower, const double *upper,
                         hsqpf_options *options, char *message)
{
    return hsqpf_resolve_options(&s->options, options, message) &&
           check_sizes(s, options, message) && check_bounds(s, lower, upper, message);
}

static bool gives_products(const hsqpf_solver *s, const hsqpf_options *o)
{
    return o->hessian == HSQPF_PRODUCTS || o->distributed || o->preconditioner ||
           (s->m > 0 && (o->jacobian == HSQPF_PRODUCTS || o->jacobian == HSQPF_ADJOINT));
}

static bool gives_matrices(const hsqpf_solver *s, const hsqpf_options *o)
{
    return o->hessian == HSQPF_DENSE || (o->jacobian == HSQPF_DENSE && s->m > 0) ||
           (o->hessian == HSQPF_SPARSE && s->hess_nonzeros > 0) ||
           (o->jacobian == HSQPF_SPARSE && s->jac_nonzeros > 0);
}

static bool gives_patterns(const hsqpf_solver *s, const hsqpf_options *o)
{
    return (s->jac_nonzeros > 0 && hsqpf_wants(o, HSQPF_JAC_PATTERN)) ||
           (s->hess_nonzeros > 0 && hsqpf_wants(o, HSQPF_HESS_PATTERN));
}

/* The name of an array that is in use and NULL, or NULL. */
static const char *missing_array(const hsqpf_call *call, const hsqpf_options *o)
{
    const hsqpf_solver *s = call->s;
    const bool any = s->n + s->m > 0;
    if (!call->x && s->n > 0)
        return "x";
    if (!call->y && any)
        return "y";
    if (!call->f)
        return "f";
    if (!call->c && s->m > 0)
        return "c";
    if (!call->g && s->n > 0 && o->jacobian != HSQPF_DIFFERENCES)
        return "g";
    if (!call->u && any && gives_products(s, o))
        return "u";
    if (!call->v && any && (gives_products(s, o) || gives_matrices(s, o) || o->sizes))
        return "v";
    return !call->index && (gives_patterns(s, o) || (any && o->structure)) ? "index" : NULL;
}

static bool check_arrays(const hsqpf_call *call, const hsqpf_options *o, char *message)
{
    const char *name = missing_array(call, o);
    return !name || REFUSE(message, "%s is NULL, but these sizes and options use it", name);
}

static bool check_finite(const char *name, const double *array, int first, int end, int base,
                         char *message)
{
    for (int k = first; k < end; k++)
        if (!isfinite(array[k]))
            return REFUSE(message, "%s[%d] is %s", name, k + base,
                          isnan(array[k]) ? "NaN" : "infinite");
    return true;
}

bool hsqpf_check_first_call(const hsqpf_call *call, hsqpf_options *options, char *message)
{
    const hsqpf_solver *s = call->s;
    return hsqpf_check_problem(s, call->lower, call->upper, options, message) &&
           check_arrays(call, options, message) &&
           check_finite("x", call->x, 0, s->n, s->index_base, message) &&
           (!options->use_y ||
            check_finite("y", call->y, s->n, s->n + s->m, s->index_base, message));
}

bool hsqpf_same_sizes(const hsqpf_solver *s, const hsqpf_model *model)
{
    return s->n == model->n && s->m == model->m && s->jac_nonzeros == model->jac_nonzeros &&
           s->hess_nonzeros == model->hess_nonzeros;
}

bool hsqpf_check_later_call(const hsqpf_call *call, const hsqpf_model *model, char *message)
{
    const hsqpf_solver *s = call->s;
    if (!hsqpf_same_sizes(s, model))
        return REFUSE(message,
                      "n, m, jac_nonzeros and hess_nonzeros changed during the solve, from %d, %d, "
                      "%" PRId64 " and %" PRId64 " to %d, %d, %" PRId64 " and %" PRId64,
                      model->n, model->m, model->jac_nonzeros, model->hess_nonzeros, s->n, s->m,
                      s->jac_nonzeros, s->hess_nonzeros);
    return check_arrays(call, &model->options, message);
}
