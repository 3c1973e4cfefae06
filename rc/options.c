#include "options.h"

#include <math.h>

#include "messages.h"
#include "model/secant.h"

static const hsqpf_choice jacobians[] = {
    {"products", HSQPF_PRODUCTS}, {"adjoint", HSQPF_ADJOINT},         {"dense", HSQPF_DENSE},
    {"sparse", HSQPF_SPARSE},     {"differences", HSQPF_DIFFERENCES}, {NULL, 0}};
static const hsqpf_choice hessians[] = {{"products", HSQPF_PRODUCTS},
                                        {"dense", HSQPF_DENSE},
                                        {"sparse", HSQPF_SPARSE},
                                        {"quasi-newton", HSQPF_QUASI_NEWTON},
                                        {NULL, 0}};
static const hsqpf_choice engines[] = {{"auto", HSQPF_AUTO},
                                       {"dense", HSQPF_DENSE},
                                       {"sparse", HSQPF_SPARSE},
                                       {"krylov", HSQPF_KRYLOV},
                                       {NULL, 0}};
static const hsqpf_choice steps[] = {
    {"hybrid", HSQPF_HYBRID}, {"composite", HSQPF_COMPOSITE}, {NULL, 0}};
static const hsqpf_choice presets[] = {
    {"default", HSQPF_DEFAULT}, {"paper", HSQPF_PAPER}, {NULL, 0}};

#define NAMED(field) #field, offsetof(hsqpf_options, field)
#define CHOICE(field, usual, choices) NAMED(field), HSQPF_OPTION_CHOICE, usual, usual, 0, 0, choices
#define SWITCH(field, usual, paper) NAMED(field), HSQPF_OPTION_SWITCH, usual, paper, 0, 1, NULL
#define NUMBER(type, field, usual, paper, least, most)                                             \
    NAMED(field), HSQPF_OPTION_##type, usual, paper, least, most, NULL

/* The ends of the ranges that the theory leaves open. */
#define TINY 1e-30
#define BELOW_ONE 0.999999
#define MANY 1e15

const hsqpf_option hsqpf_option_table[] = {
    {CHOICE(jacobian, HSQPF_PRODUCTS, jacobians), "how the caller gives the Jacobian"},
    {CHOICE(hessian, HSQPF_PRODUCTS, hessians),
     "how the caller gives the Hessian; quasi-newton is the default with jacobian=differences"},
    {CHOICE(engine, HSQPF_AUTO, engines), "the method for the subproblems"},
    {CHOICE(steps, HSQPF_HYBRID, steps), "composite never tries the alternative step"},
    {CHOICE(preset, HSQPF_DEFAULT, presets),
     "paper takes the paper's constants and measure of violation, and no refinements"},

    {SWITCH(maximize, 0, 0), "maximise f"},
    {SWITCH(use_y, 0, 0), "start from the multipliers in y"},
    {SWITCH(keep, 0, 0), "keep the solver after the outcome, to warm-start the next solve"},
    {SWITCH(check_derivatives, 0, 0), "test the derivatives at the start"},
    {SWITCH(revisit, 0, 0),
     "after a checkpoint is loaded, ask for the values at the iterate first"},
    {SWITCH(jacobian_pattern, 0, 0), "ask for the Jacobian's pattern, for products or differences"},
    {SWITCH(hessian_pattern, 0, 0), "ask for the Hessian's pattern, for products"},
    {SWITCH(structure, 0, 0), "ask which constraints and variables are linear, or are copies"},
    {SWITCH(sizes, 0, 0), "ask for typical magnitudes of x and c"},
    {SWITCH(iterates, 0, 0), "report each iterate"},
    {SWITCH(preconditioner, 0, 0), "ask for the caller's preconditioner in the krylov engine"},
    {SWITCH(distributed, 0, 0), "x and c are spread over ranks: ask for reductions"},
    {SWITCH(scaling, 1, 0), "scale f and the constraints by their first gradients"},
    {SWITCH(correction, 1, 0), "try a second-order correction of a rejected step"},
    {SWITCH(escape, 1, 0), "look for negative curvature or a plateau before stopping"},
    {SWITCH(least_squares, 1, 0), "estimate multipliers by least squares where the QP gives none"},
    {SWITCH(fast_radius, 1, 0), "let the radius follow the problem's scale in a few steps"},
    {SWITCH(damping, 1, 0), "keep the dense engine's steps out of the trust region's corners"},
    {SWITCH(extrapolation, 1, 0), "lengthen Newton steps that converge only linearly"},
    {SWITCH(newton_restoration, 1, 0), "let restoration first follow the normal step"},

    {NUMBER(INT, restarts, 3, 0, 0, 100), "new attempts at feasibility, and new filters"},
    {NUMBER(INT, memory, 10, 10, 1, HSQPF_MOST_PAIRS),
     "pairs kept by the limited-memory quasi-Newton method"},
    {NUMBER(INT64, max_iter, 10000, 10000, 0, MANY), "limit on the steps tried"},
    {NUMBER(INT64, max_evals, MANY, MANY, 0, MANY), "limit on the requests for values"},
    {NUMBER(REAL, max_time, INFINITY, INFINITY, 0, INFINITY), "limit on the wall-clock seconds"},
    {NUMBER(REAL, tol, 1e-6, 1e-6, TINY, 1), "tolerance of the first-order error"},
    {NUMBER(REAL, feas_tol, 1e-6, 1e-6, TINY, 1e10), "tolerance of each constraint's violation"},
    {NUMBER(REAL, objective_scale, 0, 0, 0, 1e30),
     "a gradient of f that tol is relative to; 0 takes it from the start, and at most 1"},
    {NUMBER(REAL, noise, 0, 0, 0, 0.1), "noise in f and c, relative to the larger of 1 and each"},

    {NUMBER(REAL, radius, 0, 0, 0, 1e30), "the first trust-region radius; 0 takes it from x"},
    {NUMBER(REAL, gamma_0, 0.1, 0.1, TINY, BELOW_ONE), "least factor of a rejected step's length"},
    {NUMBER(REAL, gamma_1, 0.4, 0.5, TINY, BELOW_ONE), "most factor of a rejected step's length"},
    {NUMBER(REAL, gamma_2, 2, 2, 1, 1e10), "growth of the radius after a good step"},
    {NUMBER(REAL, eta_1, 1e-4, 0.01, TINY, BELOW_ONE), "least ratio (2.21) of an accepted f-step"},
    {NUMBER(REAL, eta_2, 0.7, 0.9, TINY, BELOW_ONE), "least ratio for the radius to grow"},
    {NUMBER(REAL, gamma_theta, 1e-4, 1e-4, TINY, BELOW_ONE), "the filter's envelope (2.3)"},
    {NUMBER(REAL, kappa_delta, 0.99, 0.7, TINY, 1), "the normal step's share of the radius (2.13)"},
    {NUMBER(REAL, kappa_mu, 100, 100, TINY, 1e30), "factor in the compatibility test (2.13)"},
    {NUMBER(REAL, kappa_theta, 0.999, 1e-4, TINY, BELOW_ONE), "factor in the f-step test (2.20)"},
    {NUMBER(REAL, kappa_tmd, 0.01, 0.01, TINY, 1), "factor of sufficient decrease (2.16), (2.18)"},
    {NUMBER(REAL, kappa_u, 1e6, 1e6, TINY, 1e30),
     "factor, for each constraint, in the test (2.19) for the alternative step"},
    {NUMBER(REAL, mu, 0.01, 0.01, TINY, BELOW_ONE), "exponent in (2.13) and (2.19)"},
    {NUMBER(REAL, psi, 2, 2, 0.5, 10), "exponent in the f-step test (2.20)"},
};

const int hsqpf_option_count = sizeof hsqpf_option_table / sizeof *hsqpf_option_table;

double hsqpf_option_get(const hsqpf_options *options, const hsqpf_option *option)
{
    const void *field = (const char *)options + option->offset;
    if (option->type == HSQPF_OPTION_REAL)
        return *(const double *)field;
    if (option->type == HSQPF_OPTION_INT64)
        return (double)*(const int64_t *)field;
    return *(const int *)field;
}

void hsqpf_option_put(hsqpf_options *options, const hsqpf_option *option, double value)
{
    void *field = (char *)options + option->offset;
    if (option->type == HSQPF_OPTION_REAL)
        *(double *)field = value;
    else if (option->type == HSQPF_OPTION_INT64)
        *(int64_t *)field = (int64_t)value;
    else
        *(int *)field = (int)value;
}

double hsqpf_option_default(const hsqpf_options *options, const hsqpf_option *option)
{
    return options->preset == HSQPF_PAPER ? option->paper : option->usual;
}

/* Turns a field that is not 0 into the value that the solver reads, or explains why it cannot. */
static bool resolve(const hsqpf_option *option, double *value, char *message)
{
    if (option->type == HSQPF_OPTION_CHOICE) {
        for (const hsqpf_choice *choice = option->choices; choice->name; choice++)
            if (*value == choice->value)
                return true;
        return REFUSE(message, "option %s = %g is not one of its choices", option->name, *value);
    }
    if (option->type == HSQPF_OPTION_SWITCH) {
        if (*value == HSQPF_YES || *value == HSQPF_NO) {
            *value = *value == HSQPF_YES;
            return true;
        }
        return REFUSE(message, "option %s = %g is neither HSQPF_YES nor HSQPF_NO", option->name,
                      *value);
    }
    if (*value == HSQPF_ZERO)
        *value = 0;
    if (option->type == HSQPF_OPTION_INT64 && *value > option->most)
        *value = option->most; /* INT64_MAX is a fair way to say "no limit" */
    if (*value >= option->least && *value <= option->most)
        return true;
    return REFUSE(message, "option %s = %g is outside its range, %g to %g", option->name, *value,
                  option->least, option->most);
}

/* What is wrong with options that are each in range, or NULL. */
static const char *conflict(const hsqpf_options *o)
{
    if (o->gamma_0 > o->gamma_1)
        return "option gamma_0 exceeds gamma_1";
    if (o->eta_1 > o->eta_2)
        return "option eta_1 exceeds eta_2";
    if (o->psi * (1 + o->mu) <= 1)
        return "option psi must exceed 1/(1 + mu)";
    if (o->distributed && (o->engine == HSQPF_DENSE || o->engine == HSQPF_SPARSE))
        return "option engine: only krylov can be distributed";
    if (o->distributed && o->jacobian != HSQPF_PRODUCTS)
        return "option jacobian: only products can be distributed";
    if (o->distributed && o->hessian != HSQPF_PRODUCTS && o->hessian != HSQPF_QUASI_NEWTON)
        return "option hessian: only products and quasi-newton can be distributed";
    return NULL;
}

bool hsqpf_resolve_options(const hsqpf_options *given, hsqpf_options *resolved, char *message)
{
    for (size_t k = 0; k < sizeof given->reserved / sizeof *given->reserved; k++)
        if (given->reserved[k])
            return REFUSE(message, "options.reserved must be zero");
    *resolved = *given;
    for (int k = 0; k < hsqpf_option_count; k++) {
        const hsqpf_option *option = &hsqpf_option_table[k];
        double value = hsqpf_option_get(given, option);
        if (value == 0)
            value = hsqpf_option_default(given, option);
        else if (!resolve(option, &value, message))
            return false;
        hsqpf_option_put(resolved, option, value);
    }
    if (given->jacobian == HSQPF_DIFFERENCES && given->hessian == HSQPF_DEFAULT)
        resolved->hessian = HSQPF_QUASI_NEWTON;
    const char *fault = conflict(resolved);
    return !fault || REFUSE(message, "%s", fault);
}
