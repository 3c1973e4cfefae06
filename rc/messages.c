#include "messages.h"

#include <stdarg.h>
#include <string.h>

#include "sqp/sqp.h"

const char *hsqpf_status_name(int status)
{
    static const char *const requests[] = {
        [HSQPF_OPTIMAL] = "optimal",
        [HSQPF_VALUES] = "values",
        [HSQPF_GRADIENT] = "gradient",
        [HSQPF_JAC_PRODUCT] = "Jacobian product",
        [HSQPF_JAC_T_PRODUCT] = "transposed Jacobian product",
        [HSQPF_HESS_PRODUCT] = "Hessian product",
        [HSQPF_HESSIAN] = "Hessian",
        [HSQPF_JAC_PATTERN] = "Jacobian pattern",
        [HSQPF_HESS_PATTERN] = "Hessian pattern",
        [HSQPF_STRUCTURE] = "structure",
        [HSQPF_SIZES] = "sizes",
        [HSQPF_ITERATE] = "iterate",
        [HSQPF_PRECOND_SETUP] = "preconditioner set-up",
        [HSQPF_PRECOND] = "preconditioner",
        [HSQPF_REDUCE] = "reduction",
    };
    static const char *const outcomes[] = {
        [-HSQPF_PRECISION_LIMITED] = "precision-limited",
        [-HSQPF_DEGENERATE] = "degenerate",
        [-HSQPF_INFEASIBLE] = "locally infeasible",
        [-HSQPF_UNBOUNDED] = "unbounded",
        [-HSQPF_STALLED] = "stalled",
        [-HSQPF_ITERATION_LIMIT] = "iteration limit",
        [-HSQPF_EVALUATION_LIMIT] = "evaluation limit",
        [-HSQPF_TIME_LIMIT] = "time limit",
        [-HSQPF_STOPPED] = "stopped by the caller",
        [-HSQPF_EVALUATION_FAILED] = "evaluation failed",
        [-HSQPF_BAD_INPUT] = "bad input",
        [-HSQPF_OUT_OF_MEMORY] = "out of memory",
        [-HSQPF_WRONG_DERIVATIVES] = "wrong derivatives",
        [-HSQPF_BAD_PRECONDITIONER] = "bad preconditioner",
        [-HSQPF_BAD_CHECKPOINT] = "bad checkpoint",
    };
    if (status > HSQPF_REDUCE || status < HSQPF_BAD_CHECKPOINT)
        return "unknown status";
    return status >= 0 ? requests[status] : outcomes[-status];
}

#if defined(__GNUC__)
__attribute__((format(printf, 2, 3)))
#endif
static void
append(hsqpf_solver *s, const char *format, ...)
{
    const size_t used = strlen(s->message);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(s->message + used, sizeof s->message - used, format, arguments);
    va_end(arguments);
}

static void append_list(hsqpf_solver *s, const char *title, const int *list, int count)
{
    for (int k = 0; k < count && k < HSQPF_LIST_SIZE; k++)
        append(s, "%s %d", k == 0 ? title : ",", list[k]);
    if (count > HSQPF_LIST_SIZE)
        append(s, " and %d more", count - HSQPF_LIST_SIZE);
}

static void append_failure(hsqpf_solver *s)
{
    const hsqpf_info *info = &s->info;
    const int request = info->bad_request;
    const bool hessian = request == HSQPF_HESSIAN;
    if (!request) {
        append(s, ": on another rank");
    } else if (info->bad_value == 0) {
        append(s, ": the caller could not give the %s", hsqpf_status_name(request));
    } else {
        append(s, ": %g in the %s", info->bad_value, hsqpf_status_name(request));
        if (info->bad_row >= 0)
            append(s, ", for %s %d", hessian ? "variable" : "constraint", info->bad_row);
        else if (request <= HSQPF_GRADIENT)
            append(s, ", for the objective");
        if (info->bad_column >= 0)
            append(s, ", at variable %d", info->bad_column);
    }
}

void hsqpf_compose_message(hsqpf_solver *s, int outcome, const char *cause)
{
    const hsqpf_info *info = &s->info;
    const char *name = hsqpf_status_name(outcome);
    memcpy(s->message, name, strlen(name) + 1);
    if (*cause)
        append(s, ": %s", cause);
    else if (outcome == HSQPF_EVALUATION_FAILED)
        append_failure(s);
    else if (outcome == HSQPF_PRECISION_LIMITED)
        append(s,
               ": rounding or noise stops progress at a first-order error of %.1e and a "
               "violation of %.1e",
               info->error, info->violation);
    else if (outcome == HSQPF_DEGENERATE)
        append(s, ": the point is feasible, but the multipliers grow without bound");
    else if (outcome == HSQPF_INFEASIBLE)
        append(s, ": no point nearby lowers the violation of %.3g", info->violation);
    else if (outcome == HSQPF_UNBOUNDED)
        append(s, ": the objective reaches %.3g at a feasible point", info->objective);
    /* Wrong derivatives stall a solve much as noise does, but far from a first-order point. */
    if (outcome == HSQPF_PRECISION_LIMITED && info->error > HSQPF_NEARLY_OPTIMAL &&
        info->gradients > 0)
        append(s, "; option check_derivatives=yes tests whether wrong derivatives are the cause");
    append_list(s, "; constraints in conflict:", info->conflicts, info->conflict_count);
    append_list(s, "; redundant equalities:", info->redundant, info->redundant_count);
}
