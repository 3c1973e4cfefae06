#include "verdict.h"

#include <math.h>

#include "residuals.h"

/* As in tables.py. */
static const double feasible = 1e-6, stationary = 1e-5, same_optimum = 1e-6, false_claim = 100;

static hsqpf_residuals measure(hsqpf_nl *nl, double sense)
{
    hsqpf_solver asker = {.options.jacobian = HSQPF_SPARSE};
    hsqpf_nl_counts counts = nl->counts;
    hsqpf_nl_answer(nl, &asker, HSQPF_VALUES);
    hsqpf_nl_answer(nl, &asker, HSQPF_GRADIENT);
    nl->counts = counts;
    if (asker.reply != HSQPF_OK)
        return (hsqpf_residuals){INFINITY, INFINITY};
    return hsqpf_measure(&(hsqpf_judged_point){.n = nl->n,
                                               .m = nl->m,
                                               .lower = nl->lower,
                                               .upper = nl->upper,
                                               .x = nl->x,
                                               .c = nl->c,
                                               .g = nl->g,
                                               .f = nl->f,
                                               .sense = sense,
                                               .y = nl->y + nl->n,
                                               .nonzeros = nl->jac_nonzeros,
                                               .rows = nl->jac_rows,
                                               .columns = nl->jac_columns,
                                               .jacobian = nl->v});
}

static bool passes(hsqpf_residuals r, double gap, double slack)
{
    return r.violation <= feasible * slack &&
           (r.error <= stationary * slack || gap <= same_optimum * slack);
}

hsqpf_verdict hsqpf_judge(hsqpf_nl *nl, const hsqpf_solver *s, double known_objective)
{
    if (hsqpf_solve_code(s, s->status) >= HSQPF_CODE_INFEASIBLE)
        return HSQPF_UNSOLVED;
    hsqpf_residuals r = measure(nl, s->options.maximize == HSQPF_YES ? -1 : 1);
    double gap = fabs(nl->f - known_objective) / fmax(1, fabs(nl->f));
    if (passes(r, gap, 1))
        return HSQPF_SOLVED;
    return passes(r, gap, false_claim) ? HSQPF_UNSOLVED : HSQPF_FALSE_CLAIM;
}

const char *hsqpf_verdict_name(hsqpf_verdict verdict)
{
    static const char *const names[] = {"unsolved", "solved", "FALSE"};
    return names[verdict];
}
