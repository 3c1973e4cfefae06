/* The strict caller's answers, and the faults that it injects into them. */
#include <math.h>
#include <stdlib.h>

#include "support/promises.h"

size_t caller_answer_length(const test_caller *caller, int request)
{
    const test_problem *p = &caller->problem;
    switch (request) {
    case HSQPF_GRADIENT:
        if (caller_jacobian(caller) == HSQPF_DENSE)
            return (size_t)p->m * p->n;
        return caller_jacobian(caller) == HSQPF_SPARSE ? p->jacobian.count : 0;
    case HSQPF_HESSIAN:
        if (caller_hessian(caller) == HSQPF_DENSE)
            return (size_t)p->n * p->n;
        return caller_hessian(caller) == HSQPF_SPARSE ? p->hessian.count : 0;
    case HSQPF_JAC_PRODUCT:
    case HSQPF_PRECOND:
        return p->m;
    case HSQPF_JAC_T_PRODUCT:
    case HSQPF_HESS_PRODUCT:
        return p->n;
    case HSQPF_SIZES:
        return (size_t)p->n + p->m;
    default:
        return 0;
    }
}

static void gather(const test_pattern *pattern, const double *matrix, int rows, double *v)
{
    for (int k = 0; k < pattern->count; k++)
        v[k] = pattern->share[k] * matrix[(size_t)pattern->column[k] * rows + pattern->row[k]];
}

static void answer_gradient(test_caller *caller)
{
    test_problem *p = &caller->problem;
    problem_gradient(p, 1, NULL, caller->g);
    if (caller_jacobian(caller) == HSQPF_DENSE)
        problem_jacobian(p, caller->v);
    if (caller_jacobian(caller) == HSQPF_SPARSE) {
        double *jacobian = test_allocate((size_t)p->m * p->n, sizeof *jacobian);
        problem_jacobian(p, jacobian);
        gather(&p->jacobian, jacobian, p->m, caller->v);
        free(jacobian);
    }
}

static void answer_hessian(test_caller *caller)
{
    test_problem *p = &caller->problem;
    double *hessian = test_allocate((size_t)p->n * p->n, sizeof *hessian);
    problem_hessian(p, caller->s.sigma, caller->y + p->n, hessian);
    if (caller_hessian(caller) == HSQPF_SPARSE)
        gather(&p->hessian, hessian, p->n, caller->v);
    else /* The upper triangle must not be read. */
        for (int k = 0; k < p->n * p->n; k++)
            caller->v[k] = k % p->n >= k / p->n ? hessian[k] : NAN;
    free(hessian);
}

static void answer_pattern(test_caller *caller, const test_pattern *pattern)
{
    for (int k = 0; k < pattern->count; k++) {
        caller->index[k] = pattern->row[k] + caller->s.index_base;
        caller->index[pattern->count + k] = pattern->column[k] + caller->s.index_base;
    }
}

/* The diagonal of J W J' + D. */
static void prepare_preconditioner(test_caller *caller)
{
    test_problem *p = &caller->problem;
    double *jacobian = test_allocate((size_t)p->m * p->n, sizeof *jacobian);
    problem_jacobian(p, jacobian);
    for (int i = 0; i < p->m; i++) {
        double sum = caller->u[p->n + i];
        for (int j = 0; j < p->n; j++)
            sum += caller->u[j] * pow(jacobian[j * p->m + i], 2);
        caller->preconditioner[i] = sum > 0 ? sum : 1;
    }
    free(jacobian);
}

static void answer_at_point(test_caller *caller, int request)
{
    test_problem *p = &caller->problem;
    tape_evaluate(&p->tape, caller->x);
    if (request == HSQPF_GRADIENT)
        answer_gradient(caller);
    else if (request == HSQPF_JAC_PRODUCT)
        problem_jacobian_times(p, caller->u, caller->v);
    else if (request == HSQPF_JAC_T_PRODUCT)
        problem_gradient(p, 0, caller->u, caller->v);
    else if (request == HSQPF_HESS_PRODUCT)
        problem_hessian_times(p, caller->s.sigma, caller->y + p->n, caller->u, caller->v);
    else if (request == HSQPF_HESSIAN)
        answer_hessian(caller);
    else
        prepare_preconditioner(caller);
}

static void answer(test_caller *caller, int request)
{
    test_problem *p = &caller->problem;
    switch (request) {
    case HSQPF_VALUES:
        problem_values(p, caller->x, caller->f, caller->c);
        break;
    case HSQPF_JAC_PATTERN:
        answer_pattern(caller, &p->jacobian);
        break;
    case HSQPF_HESS_PATTERN:
        answer_pattern(caller, &p->hessian);
        break;
    case HSQPF_STRUCTURE:
        for (int k = 0; k < p->n + p->m; k++)
            caller->index[k] = problem_is_linear(p, k) ? HSQPF_LINEAR : 0;
        break;
    case HSQPF_SIZES:
        for (int j = 0; j < p->n; j++)
            caller->v[j] = fabs(p->start[j]);
        break;
    case HSQPF_PRECOND:
        for (int i = 0; i < p->m; i++)
            caller->v[i] = caller->u[i] / caller->preconditioner[i];
        break;
    case HSQPF_ITERATE:
    case HSQPF_REDUCE: /* over one rank */
        break;
    default:
        answer_at_point(caller, request);
    }
}

/* The last entry of the answer, or NULL if it has no numbers. */
static double *last_entry(test_caller *caller, int request)
{
    size_t length = caller_answer_length(caller, request);
    if (length)
        return &caller->v[length - 1];
    if (request == HSQPF_VALUES)
        return caller->s.m ? &caller->c[caller->s.m - 1] : caller->f;
    return request == HSQPF_GRADIENT ? &caller->g[caller->s.n - 1] : NULL;
}

static void spoil(test_caller *caller, int request)
{
    /* An answer that comes with FAILED or STOP must be ignored, however good it looks. */
    static const double tempting = -1e9;
    test_fault_kind kind = caller->fault.kind;
    double *entry = last_entry(caller, request);
    caller->faults++;
    if (entry && (kind == FAULT_NAN || kind == FAULT_INFINITY)) {
        *entry = kind == FAULT_NAN ? NAN : -INFINITY;
        return;
    }
    caller->s.reply = kind == FAULT_STOP ? HSQPF_STOP : HSQPF_FAILED;
    if (entry)
        *(request == HSQPF_VALUES ? caller->f : entry) = tempting;
}

static bool fault_is_due(const test_caller *caller, int request)
{
    const test_fault *fault = &caller->fault;
    int64_t number = fault->request ? caller->count[request] : caller->requests;
    return fault->kind != FAULT_NONE && (!fault->request || fault->request == request) &&
           fault->first <= number && number <= fault->last;
}

void caller_answer(test_caller *caller)
{
    int request = caller->s.status;
    answer(caller, request);
    if (fault_is_due(caller, request))
        spoil(caller, request);
}
