#include "support/caller.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/promises.h"
#include "support/suite.h"

/* Far more than any test needs: a solve that gets here would never end. */
static const int64_t most_requests = 20000000;

static double *new_reals(size_t count)
{
    return test_allocate(count, sizeof(double));
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

test_caller *caller_new(const test_fixture *fixture, hsqpf_options options)
{
    test_caller *caller = test_allocate(1, sizeof *caller);
    test_problem *p = &caller->problem;
    problem_create(p, fixture);
    caller->fixture = fixture;
    caller->entry = hsqpf_rc;
    caller->s = (hsqpf_solver){.n = p->n,
                               .m = p->m,
                               .jac_nonzeros = p->jacobian.count,
                               .hess_nonzeros = p->hessian.count,
                               .options = options};
    if (fixture->maximize)
        caller->s.options.maximize = HSQPF_YES;
    caller->x = memcpy(new_reals(p->n), p->start, (size_t)p->n * sizeof(double));
    caller->y = new_reals((size_t)p->n + p->m);
    caller->f = new_reals(1);
    caller->preconditioner = new_reals(p->m);
    caller->history = (test_history){.shown = new_reals(p->n),
                                     .y = new_reals(p->m),
                                     .latest = new_reals(p->n),
                                     .state = new_reals(p->n),
                                     .saved = new_reals(p->n)};
    return caller;
}

static void free_answers(test_caller *caller)
{
    free(caller->c);
    free(caller->g);
    free(caller->u);
    free(caller->v);
    free(caller->index);
}

void caller_free(test_caller *caller)
{
    test_history *history = &caller->history;
    hsqpf_release(&caller->s);
    problem_destroy(&caller->problem);
    free_answers(caller);
    void *arrays[] = {caller->x,      caller->y,     caller->f,       caller->preconditioner,
                      history->shown, history->y,    history->latest, history->state,
                      history->saved, (void *)caller};
    for (size_t k = 0; k < COUNT(arrays); k++)
        free(arrays[k]);
}

/* The shortest arrays that the options allow. */
typedef struct {
    size_t c, g, u, v, index;
} lengths;

static lengths array_lengths(const test_caller *caller)
{
    const hsqpf_options *options = &caller->s.options;
    const test_problem *p = &caller->problem;
    int jacobian = caller_jacobian(caller);
    int hessian = caller_hessian(caller);
    size_t total = (size_t)p->n + p->m;
    lengths length = {.c = p->m, .g = jacobian == HSQPF_DIFFERENCES ? 0 : p->n};
    if ((p->m && (jacobian == HSQPF_PRODUCTS || jacobian == HSQPF_ADJOINT)) ||
        hessian == HSQPF_PRODUCTS || options->preconditioner == HSQPF_YES ||
        options->distributed == HSQPF_YES)
        length.u = total;
    length.v = larger(caller_answer_length(caller, HSQPF_GRADIENT),
                      caller_answer_length(caller, HSQPF_HESSIAN));
    if (length.u || length.v || options->sizes == HSQPF_YES)
        length.v = larger(length.v, total);
    if (options->structure == HSQPF_YES)
        length.index = total;
    if (jacobian == HSQPF_SPARSE || options->jacobian_pattern == HSQPF_YES)
        length.index = larger(length.index, 2 * (size_t)p->jacobian.count);
    if (hessian == HSQPF_SPARSE || options->hessian_pattern == HSQPF_YES)
        length.index = larger(length.index, 2 * (size_t)p->hessian.count);
    return length;
}

/* All ones is NaN as a double and -1 as an index. */
enum { POISON = 0xff };

static void *poisoned(size_t count, size_t size)
{
    return count ? memset(test_allocate(count, size), POISON, count * size) : NULL;
}

static void forget_history(test_caller *caller)
{
    test_history *history = &caller->history;
    history->has_feasible = history->preconditioned = false;
    for (int j = 0; j < caller->problem.n; j++)
        history->shown[j] = history->latest[j] = history->state[j] = history->saved[j] = NAN;
}

void solver_forget(hsqpf_solver *s)
{
    hsqpf_release(s);
    *s = (hsqpf_solver){.n = s->n,
                        .m = s->m,
                        .index_base = s->index_base,
                        .jac_nonzeros = s->jac_nonzeros,
                        .hess_nonzeros = s->hess_nonzeros,
                        .options = s->options};
}

void caller_forget(test_caller *caller)
{
    solver_forget(&caller->s);
    forget_history(caller);
    memcpy(caller->x, caller->problem.start, (size_t)caller->s.n * sizeof *caller->x);
    memset(caller->y, 0, ((size_t)caller->s.n + caller->s.m) * sizeof *caller->y);
    caller->forgot = caller->reloads = true;
}

static void begin_solve(test_caller *caller)
{
    lengths length = array_lengths(caller);
    free_answers(caller);
    caller->c = poisoned(length.c, sizeof(double));
    caller->g = poisoned(length.g, sizeof(double));
    caller->u = poisoned(length.u, sizeof(double));
    caller->v = poisoned(length.v, sizeof(double));
    caller->index = poisoned(length.index, sizeof(int));

    caller->requests = caller->faults = 0;
    memset(caller->count, 0, sizeof caller->count);
    caller->digest = 0;
    caller->forgot = false;
    forget_history(caller);
}

/* A copy at another address. A pointer that was kept to the old array finds poison. */
static void *moved(void *array, size_t count, size_t size)
{
    if (!array)
        return NULL;
    void *copy = memcpy(test_allocate(count, size), array, count * size);
    void *volatile old = array;
    memset(old, POISON, count * size);
    free(old);
    return copy;
}

static void move_arrays(test_caller *caller)
{
    test_problem *p = &caller->problem;
    lengths length = array_lengths(caller);
    size_t total = (size_t)p->n + p->m;
    p->lower = moved(p->lower, total, sizeof(double));
    p->upper = moved(p->upper, total, sizeof(double));
    caller->x = moved(caller->x, p->n, sizeof(double));
    caller->y = moved(caller->y, total, sizeof(double));
    caller->f = moved(caller->f, 1, sizeof(double));
    caller->c = moved(caller->c, length.c, sizeof(double));
    caller->g = moved(caller->g, length.g, sizeof(double));
    caller->u = moved(caller->u, length.u, sizeof(double));
    caller->v = moved(caller->v, length.v, sizeof(double));
    caller->index = moved(caller->index, length.index, sizeof(int));
}

static void digest_reals(test_caller *caller, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[k], sizeof bits);
        caller->digest = (caller->digest ^ bits) * 0x9e3779b97f4a7c15U;
        caller->digest ^= caller->digest >> 32U;
    }
}

static void digest(test_caller *caller, int status)
{
    const hsqpf_solver *s = &caller->s;
    digest_reals(caller, 1, &(double){status});
    digest_reals(caller, s->n, caller->x);
    if (status <= 0)
        digest_reals(caller, s->n + s->m, caller->y);
    if (status == HSQPF_HESS_PRODUCT || status == HSQPF_HESSIAN) {
        digest_reals(caller, 1, &s->sigma);
        digest_reals(caller, s->m, caller->y + s->n);
    }
    if (status == HSQPF_JAC_PRODUCT || status == HSQPF_HESS_PRODUCT)
        digest_reals(caller, s->n, caller->u);
    if (status == HSQPF_JAC_T_PRODUCT || status == HSQPF_PRECOND)
        digest_reals(caller, s->m, caller->u);
}

static bool values_failed(const test_caller *caller)
{
    bool failed = caller->s.reply != HSQPF_OK || !isfinite(*caller->f);
    for (int i = 0; i < caller->problem.m; i++)
        failed |= !isfinite(caller->c[i]);
    return failed;
}

int caller_next(test_caller *caller)
{
    if (!caller->running)
        begin_solve(caller);
    else if (caller->s.status == HSQPF_VALUES)
        caller->history.latest_failed = values_failed(caller);
    move_arrays(caller);
    int status = caller->entry(&caller->s, caller->problem.lower, caller->problem.upper, caller->x,
                               caller->y, caller->f, caller->c, caller->g, caller->u, caller->v,
                               caller->index);
    caller->running = status > 0;
    if (status > 0) {
        EXPECT(caller, status <= HSQPF_REDUCE && caller->requests < most_requests,
               "request %d is unknown, or one too many", status);
        caller->requests++;
        caller->count[status]++;
        check_request(caller, status);
    } else {
        check_outcome(caller, status);
    }
    if (status != HSQPF_BAD_INPUT)
        digest(caller, status);
    return status;
}

int caller_solve(test_caller *caller)
{
    while (caller_next(caller) > 0)
        caller_answer(caller);
    return caller->s.status;
}

void caller_expect(test_caller *caller, int outcome)
{
    EXPECT(caller, caller_solve(caller) == outcome, "wanted \"%s\", got \"%s\"",
           hsqpf_status_name(outcome), caller->s.message);
}

void caller_expect_optimum(test_caller *caller)
{
    /* Ten times the default tolerances, which bound the duality gap. */
    static const double agreement = 1e-5;
    double optimum = caller->fixture->optimum;
    caller_expect(caller, HSQPF_OPTIMAL);
    EXPECT(caller, fabs(*caller->f - optimum) <= agreement * fmax(1, fabs(optimum)),
           "f = %.10g, not %.10g", *caller->f, optimum);
}

static const char *choice_name(int choice)
{
    static const char *const names[] = {"default", "products",    "dense",        "sparse",
                                        "adjoint", "differences", "quasi-newton", "auto",
                                        "krylov",  "hybrid",      "composite",    "paper"};
    return choice >= 0 && choice < (int)COUNT(names) ? names[choice] : "?";
}

test_label caller_label(const test_caller *caller)
{
    const hsqpf_options *o = &caller->s.options;
    test_label label;
    (void)snprintf(label.text, sizeof label.text,
                   "%s, jacobian=%s hessian=%s engine=%s steps=%s preset=%s, fault %d from %lld, "
                   "status %d after %lld requests",
                   caller->fixture->name, choice_name(o->jacobian), choice_name(o->hessian),
                   choice_name(o->engine), choice_name(o->steps), choice_name(o->preset),
                   (int)caller->fault.kind, (long long)caller->fault.first, caller->s.status,
                   (long long)caller->requests);
    return label;
}
