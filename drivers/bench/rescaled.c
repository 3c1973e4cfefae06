/* rescaled [seed=N] [option=value ...] MODEL.nl ...
 *
 * What the option `scaling` is worth on models in awkward units. The objective and each constraint
 * are multiplied by a random power of ten, from 1 to 1e6. That problem is solved with scaling=yes
 * and with scaling=no, from sparse matrices, and judged in the model's own units. The means are
 * geometric, over the models where both reach one minimum. */
#include <math.h>

#include "trials.h"
#include "verdict.h"

enum { MOST_DECADES = 6 };
enum { WITH, WITHOUT, WAYS };

static const double same_minimum = 1e-4;

typedef struct {
    int outcome;
    hsqpf_verdict verdict;
    double objective, values;
} ending;

typedef struct {
    int solved, false_claims;
    double log_values;
} tally;

/* The model keeps its own units, but for its bounds and the multipliers between requests. */
typedef struct {
    hsqpf_solver s;
    hsqpf_nl nl;
    double f_factor, *row_factors, *y;
} disguise;

static double random_factor(uint64_t *dice)
{
    return pow(10, floor((MOST_DECADES + 1) * uniform(dice)));
}

static void scale_bounds(disguise *d, int exponent)
{
    for (int i = 0, k = d->nl.n; i < d->nl.m; i++, k++) {
        d->nl.lower[k] *= pow(d->row_factors[i], exponent);
        d->nl.upper[k] *= pow(d->row_factors[i], exponent);
    }
}

/* Turns the solver's multipliers into the model's, and keeps the former in d->y. */
static void reveal_multipliers(disguise *d)
{
    double *y = d->nl.y + d->nl.n;
    for (int i = 0; i < d->nl.m; i++) {
        d->y[i] = y[i];
        y[i] *= d->row_factors[i] / d->f_factor;
    }
}

static void answer(disguise *d, int request)
{
    hsqpf_nl *nl = &d->nl;
    reveal_multipliers(d);
    hsqpf_nl_answer(nl, &d->s, request);
    memcpy(nl->y + nl->n, d->y, (size_t)nl->m * sizeof *d->y);
    if (request == HSQPF_VALUES) {
        nl->f *= d->f_factor;
        for (int i = 0; i < nl->m; i++)
            nl->c[i] *= d->row_factors[i];
    } else if (request == HSQPF_GRADIENT) {
        for (int j = 0; j < nl->n; j++)
            nl->g[j] *= d->f_factor;
        for (int k = 0; k < nl->jac_nonzeros; k++)
            nl->v[k] *= d->row_factors[nl->jac_rows[k]];
    } else if (request == HSQPF_HESSIAN) {
        for (int k = 0; k < nl->hess_nonzeros; k++)
            nl->v[k] *= d->f_factor;
    }
}

static ending solve(const char *path, hsqpf_options options, uint64_t dice)
{
    disguise d = {.s.options = options, .f_factor = random_factor(&dice)};
    open_model(&d.nl, path, &d.s);
    d.row_factors = allocate_reals(2 * (size_t)d.nl.m + 1);
    d.y = d.row_factors + d.nl.m;
    for (int i = 0; i < d.nl.m; i++)
        d.row_factors[i] = random_factor(&dice);

    scale_bounds(&d, 1);
    for (int request; (request = hsqpf_nl_rc(&d.nl, &d.s)) > 0;)
        answer(&d, request);
    scale_bounds(&d, -1);
    reveal_multipliers(&d);

    ending end = {.verdict = hsqpf_judge(&d.nl, &d.s, NAN), .values = (double)d.nl.counts.values};
    end.objective = d.nl.f;
    end.outcome = d.s.status;
    free(d.row_factors);
    hsqpf_release(&d.s);
    hsqpf_nl_close(&d.nl);
    return end;
}

static bool agree(const ending *a, const ending *b)
{
    return a->verdict == HSQPF_SOLVED && b->verdict == HSQPF_SOLVED &&
           fabs(a->objective - b->objective) <= same_minimum * fmax(1, fabs(a->objective));
}

static bool is_supported(const hsqpf_options *o)
{
    return o->jacobian == HSQPF_SPARSE && o->hessian != HSQPF_PRODUCTS && o->hessian != HSQPF_DENSE;
}

int main(int argc, char **argv)
{
    hsqpf_solver settings = {.options = {.jacobian = HSQPF_SPARSE, .use_y = HSQPF_NO}};
    uint64_t seed = 1;
    const int first = read_arguments(argc, argv, 1, &settings, &seed);
    if (!first || !is_supported(&settings.options))
        return usage("rescaled [hessian=quasi-newton]");

    tally totals[WAYS] = {{0}};
    int common = 0;
    for (int k = first; k < argc; k++) {
        ending ends[WAYS];
        printf("%s", file_name(argv[k]));
        for (int way = 0; way < WAYS; way++) {
            settings.options.scaling = way == WITH ? HSQPF_YES : HSQPF_NO;
            ends[way] = solve(argv[k], settings.options, dice_for(seed, argv[k]));
            totals[way].solved += ends[way].verdict == HSQPF_SOLVED;
            totals[way].false_claims += ends[way].verdict == HSQPF_FALSE_CLAIM;
            printf("\t%s\t%.0f\t%s", hsqpf_verdict_name(ends[way].verdict), ends[way].values,
                   hsqpf_status_name(ends[way].outcome));
        }
        putchar('\n');
        if (!agree(&ends[WITH], &ends[WITHOUT]))
            continue;
        common++;
        for (int way = 0; way < WAYS; way++)
            totals[way].log_values += log(ends[way].values);
    }
    for (int way = 0; way < WAYS; way++)
        printf("scaling=%s models=%d solved=%d false=%d common=%d mean_values=%.3g\n",
               way == WITH ? "yes" : "no", argc - first, totals[way].solved,
               totals[way].false_claims, common, exp(totals[way].log_values / common));
    return EXIT_SUCCESS;
}
