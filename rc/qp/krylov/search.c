/* A projected search. The trial step is p = clip(s + alpha d) - s. If no bound bends it, phi is
 * minimised along it, up to the first bound. Otherwise it is taken whole, which can add many
 * bounds at once, or alpha is reduced. phi(s + t p) is piecewise quadratic in t, and is known for
 * every t from one set of products. */
#include <float.h>

#include "qp/krylov/krylov.h"

enum { FORCE, COST, BEND, SLOPE, CURVATURE, SUMS };
enum { FIRST, LAST, PUSHED, MAXIMA };

/* Armijo's share of the linear decrease. */
static const double sufficient = 1e-2;

/* A bent step that fails is shortened by a factor in this range, this many times at most. */
static const double least_shrink = 0.1, most_shrink = 0.5;
static const int bent_trials = 8;

/* A line minimisation ends when the slope has fallen by this factor, or after so many steps. */
static const double flat_slope = 1e-6;
static const int line_steps = 60;

/* The multiple of d at which variable j meets a bound; 0 if it cannot move. */
static double breakpoint(const hsqpf_krylov *k, const double *s, int j)
{
    double d = k->direction[j];
    return d == 0 ? 0 : ((d > 0 ? k->upper[j] : k->lower[j]) - s[j]) / d;
}

/* Also notes whether d pushes a variable against the bound that it is on. */
static void find_breakpoints(hsqpf_krylov *k, int n, const double *s)
{
    double first = INFINITY, last = 0;
    bool pushed = false;
    for (int j = 0; j < n; j++) {
        double alpha = breakpoint(k, s, j);
        if (alpha > 0) {
            first = hsqpf_min(first, alpha);
            last = hsqpf_max(last, alpha);
        } else {
            pushed |= k->direction[j] != 0;
        }
    }
    k->maxima[FIRST] = -first;
    k->maxima[LAST] = last;
    k->maxima[PUSHED] = pushed;
}

static void form_step(hsqpf_krylov *k, int n, const double *s)
{
    for (int j = 0; j < n; j++)
        k->p[j] =
            hsqpf_clip(k->search.alpha * k->direction[j], k->lower[j] - s[j], k->upper[j] - s[j]);
}

/* The diagonal rows' part of phi at t. */
static void sum_bends(hsqpf_krylov *k, const hsqpf_model *model)
{
    int n = model->n;
    double force = 0, cost = 0, curvature = 0;
    for (int i = 0; i < model->m; i++) {
        if (hsqpf_krylov_is_coupled(k, n, i) || hsqpf_share(model, n + i) == 0)
            continue;
        hsqpf_krylov_bend bend = hsqpf_krylov_row_bend(k, n, i, k->search.t * k->jp[i]);
        force += bend.force * k->jp[i];
        cost += bend.cost;
        curvature += bend.curvature * k->jp[i] * k->jp[i];
    }
    k->sums[FORCE] = force;
    k->sums[COST] = cost;
    k->sums[BEND] = curvature;
}

/* The rest of phi, which is quadratic in t. */
static void sum_quadratic(hsqpf_krylov *k, const hsqpf_model *model)
{
    double coupled = 0;
    for (int i = 0; k->coupling.used && i < model->m; i++)
        if (hsqpf_krylov_is_coupled(k, model->n, i))
            coupled += hsqpf_share(model, model->n + i) * k->jp[i] * k->pjp[i];
    k->sums[SLOPE] = hsqpf_dot_variables(model, k->gradient, k->p);
    k->sums[CURVATURE] =
        hsqpf_dot_variables(model, k->p, k->bp) + k->penalty * k->coupling.scale * coupled;
}

static double change_at(const hsqpf_krylov *k)
{
    const hsqpf_krylov_search *search = &k->search;
    return search->t * (search->slope + search->t * search->curvature / 2) + k->sums[COST];
}

/* Whether to take the trial step. If not, shortens it by quadratic interpolation. */
static bool judge(hsqpf_krylov *k)
{
    hsqpf_krylov_search *search = &k->search;
    search->slope = k->sums[SLOPE];
    search->curvature = k->sums[CURVATURE];
    search->change = change_at(k);
    if (search->alpha <= search->first || search->change < sufficient * hsqpf_min(search->slope, 0))
        return true;
    double shrink = search->slope < 0 ? search->slope / (2 * (search->slope - search->change)) : 0;
    search->alpha *= hsqpf_clip(shrink, least_shrink, most_shrink);
    if (++search->trials == bent_trials || search->alpha < search->first)
        search->alpha = search->first;
    return false;
}

/* One step of Newton's method for the minimiser in t, kept in its bracket. Until a rise has been
 * seen, `high` is the first bound. Returns whether t has moved. */
static bool refine(hsqpf_krylov *k)
{
    hsqpf_krylov_search *search = &k->search;
    double slope = search->slope + search->t * search->curvature + k->sums[FORCE];
    double curvature = search->curvature + k->sums[BEND];
    search->change = change_at(k);
    bool lower = search->change < 0;
    if (!(search->slope < 0) || ++search->steps == line_steps ||
        (lower && fabs(slope) <= flat_slope * -search->slope))
        return false;
    if (lower && slope < 0) {
        search->low = search->t;
    } else {
        search->high = search->t;
        search->bracketed = true;
    }
    if (search->low >= search->high)
        return false;
    double t = curvature > 0 ? search->t - slope / curvature : INFINITY;
    if (t >= search->high && !search->bracketed)
        t = search->high;
    else if (!(t > search->low && t < search->high))
        t = search->low > 0 ? sqrt(search->low * search->high) : least_shrink * search->high;
    search->t = t;
    return true;
}

/* A variable that reaches a bound is put exactly on it. */
static void move(hsqpf_krylov *k, const hsqpf_model *model, double *s)
{
    double t = k->search.t, reach = t * k->search.alpha * (1 + 4 * DBL_EPSILON);
    k->search.blocked |= reach >= k->search.first;
    for (int j = 0; j < model->n; j++) {
        double d = k->direction[j], to = s[j] + t * k->p[j];
        double bound = d > 0 ? k->upper[j] : k->lower[j];
        bool reached = d != 0 && reach * fabs(d) >= fabs(bound - s[j]);
        s[j] = reached ? bound : hsqpf_clip(to, k->lower[j], k->upper[j]);
        k->slope[j] += t * k->bp[j];
    }
    hsqpf_axpy(model->m, t, k->jp, k->rows);
    if (k->coupling.used)
        hsqpf_axpy(model->m, t, k->pjp, k->pull);
}

hsqpf_status hsqpf_krylov_advance(hsqpf_krylov *k, hsqpf_model *model, const hsqpf_qp *qp,
                                  double *s)
{
    hsqpf_krylov_search *search = &k->search;
    BEGIN(search);
    find_breakpoints(k, model->n, s);
    AWAIT(search, 1, hsqpf_reduce(model, NULL, 0, k->maxima, MAXIMA));
    *search = (hsqpf_krylov_search){.alpha = hsqpf_min(1, k->maxima[LAST]),
                                    .first = -k->maxima[FIRST],
                                    .t = 1,
                                    .blocked = k->maxima[PUSHED] > 0};
    if (search->alpha == 0)
        RETURN(search, HSQPF_DONE);
    do {
        form_step(k, model->n, s);
        AWAIT(search, 2, hsqpf_krylov_products(k, model, qp));
        sum_bends(k, model);
        sum_quadratic(k, model);
        AWAIT(search, 3, hsqpf_reduce(model, k->sums, SUMS, NULL, 0));
        k->budget--;
    } while (!judge(k));

    search->high = search->first / search->alpha;
    while (search->alpha <= search->first && refine(k)) {
        sum_bends(k, model);
        AWAIT(search, 4, hsqpf_reduce(model, k->sums, BEND + 1, NULL, 0));
    }
    if (search->change < 0)
        move(k, model, s);
    END(search);
}
