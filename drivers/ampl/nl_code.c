/* AMPL's solve code for each outcome. docs/command.md lists them. */
#include "nl.h"

/* Clients take a code in the 100s for success, so it needs a point that is nearly optimal. */
static bool nearly_optimal(const hsqpf_solver *s)
{
    const double default_feas_tol = 1e-6, largest_error = 1e-3;
    double feas_tol = s->options.feas_tol > 0 ? s->options.feas_tol : default_feas_tol;
    return s->info.violation <= feas_tol && s->info.error <= largest_error;
}

int hsqpf_solve_code(const hsqpf_solver *s, int outcome)
{
    const int failure = HSQPF_CODE_FAILURE - outcome;
    switch (outcome) {
    case HSQPF_OPTIMAL:
        return HSQPF_CODE_SOLVED;
    case HSQPF_PRECISION_LIMITED:
        return nearly_optimal(s) ? HSQPF_CODE_NEARLY_SOLVED : failure;
    case HSQPF_DEGENERATE:
        return nearly_optimal(s) ? HSQPF_CODE_NEARLY_SOLVED + 1 : failure;
    case HSQPF_INFEASIBLE:
        return HSQPF_CODE_INFEASIBLE;
    case HSQPF_UNBOUNDED:
        return HSQPF_CODE_UNBOUNDED;
    case HSQPF_ITERATION_LIMIT:
        return HSQPF_CODE_LIMIT;
    case HSQPF_EVALUATION_LIMIT:
        return HSQPF_CODE_LIMIT + 1;
    case HSQPF_TIME_LIMIT:
        return HSQPF_CODE_LIMIT + 2;
    case HSQPF_STOPPED:
        return HSQPF_CODE_LIMIT + 3;
    default:
        return failure;
    }
}
