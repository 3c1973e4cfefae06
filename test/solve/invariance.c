/* Generated problems with a known solution, which no way of writing them may change.
 *
 * With d = x - x*, the objective is g'd + sum_j (h_j d_j^2 + d_j^4/4), and row i is
 * a_i'd + q_i |d|^2, with q_i = 0 in equalities and >= 0 in rows that are bounded above. The
 * problem is strictly convex, and g = -A'y - z for multipliers of the right signs. So x* is its one
 * minimiser, where f = 0. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "solve/cases.h"

enum { MOST = 8 };

typedef struct {
    int n, m;
    double solution[MOST], start[MOST], g[MOST], h[MOST], below[MOST];
    double a[MOST][MOST], q[MOST], above[MOST];
    bool equality[MOST];
} planted;

/* Variable j is written as unit[j] times x[place[j]], and the rows are those in `row`, each times
 * its factor. */
typedef struct {
    int place[MOST], rows, row[2 * MOST];
    double unit[MOST], factor[2 * MOST], f_factor;
} disguise;

static void plant_row(planted *p, int i, uint64_t *seed)
{
    bool active = i < p->n / 2;
    p->equality[i] = active && random_below(seed, 2);
    p->q[i] = p->equality[i] ? 0 : random_between(seed, 0, 0.5);
    p->above[i] = active ? 0 : random_between(seed, 0.1, 2);
    double y = active ? random_between(seed, 0.1, 2) : 0;
    for (int j = 0; j < p->n; j++) {
        p->a[i][j] = random_between(seed, -1, 1);
        p->g[j] -= y * p->a[i][j];
    }
}

static planted plant(uint64_t *seed)
{
    planted p = {.n = 2 + random_below(seed, MOST - 1)};
    p.m = 1 + random_below(seed, MOST);
    for (int j = 0; j < p.n; j++) {
        bool on_bound = j % 4 == 3;
        p.solution[j] = random_between(seed, -2, 2);
        p.start[j] = p.solution[j] + random_between(seed, -3, 3);
        p.h[j] = random_between(seed, 0.5, 2);
        p.below[j] = on_bound ? 0 : random_between(seed, 0.5, 5);
        p.g[j] = on_bound ? random_between(seed, 0.1, 2) : 0;
    }
    for (int i = 0; i < p.m; i++)
        plant_row(&p, i, seed);
    return p;
}

static void shuffle(int count, int *items, uint64_t *seed)
{
    for (int k = count - 1; k > 0; k--) {
        int other = random_below(seed, k + 1);
        int item = items[k];
        items[k] = items[other];
        items[other] = item;
    }
}

enum { PERMUTED = 1, RESCALED = 2, REPEATED = 4, SPLIT = 8, DISGUISES = 16 };

static double magnitude(unsigned ways, double decades, uint64_t *seed)
{
    return ways & RESCALED ? pow(10, random_between(seed, -decades, decades)) : 1;
}

static disguise choose_disguise(const planted *p, unsigned ways, uint64_t *seed)
{
    disguise d = {.rows = ways & REPEATED ? 2 * p->m : p->m, .f_factor = magnitude(ways, 3, seed)};
    for (int j = 0; j < p->n; j++) {
        d.place[j] = j;
        d.unit[j] = magnitude(ways, 1, seed);
    }
    for (int i = 0; i < d.rows; i++) {
        d.row[i] = i % p->m;
        d.factor[i] = magnitude(ways, 2, seed) * (ways & RESCALED && i % 2 ? -1 : 1);
    }
    if (ways & PERMUTED) {
        shuffle(p->n, d.place, seed);
        shuffle(d.rows, d.row, seed);
    }
    return d;
}

typedef struct {
    char d[MOST][100];
    char objective[4096], constraints[32768], bounds[512], start[512];
} writing;

static void write_variables(writing *text, const planted *p, const disguise *d, bool split)
{
    FILE *bounds = fmemopen(text->bounds, sizeof text->bounds, "w");
    FILE *start = fmemopen(text->start, sizeof text->start, "w");
    for (int k = 0; k < p->n; k++)
        for (int j = 0; j < p->n; j++)
            if (d->place[j] == k)
                (void)fprintf(start, "%.17g ", p->start[j] / d->unit[j]);
    for (int j = 0; j < p->n; j++) {
        int k = d->place[j] + 1;
        if (split && j == 0) { /* the sum of two variables, of which one is new */
            (void)snprintf(text->d[j], sizeof text->d[j], "(%.17g*(x%d + x%d) - %.17g)", d->unit[j],
                           k, p->n + 1, p->solution[j]);
            (void)fprintf(start, "0");
            continue;
        }
        (void)snprintf(text->d[j], sizeof text->d[j], "(%.17g*x%d - %.17g)", d->unit[j], k,
                       p->solution[j]);
        (void)fprintf(bounds, "x%d >= %.17g;", k, (p->solution[j] - p->below[j]) / d->unit[j]);
    }
    (void)fclose(bounds);
    (void)fclose(start);
}

static void write_functions(writing *text, const planted *p, const disguise *d)
{
    FILE *out = fmemopen(text->objective, sizeof text->objective, "w");
    (void)fprintf(out, "%.17g*(0", d->f_factor);
    for (int j = 0; j < p->n; j++)
        (void)fprintf(out, " + %.17g*%s + %.17g*%s^2 + %s^4/4", p->g[j], text->d[j], p->h[j],
                      text->d[j], text->d[j]);
    (void)fprintf(out, ")");
    (void)fclose(out);

    out = fmemopen(text->constraints, sizeof text->constraints, "w");
    for (int k = 0; k < d->rows; k++) {
        int i = d->row[k];
        const char *inequality = d->factor[k] > 0 ? "<=" : ">=";
        (void)fprintf(out, "%.17g*(0", d->factor[k]);
        for (int j = 0; j < p->n; j++)
            (void)fprintf(out, " + %.17g*%s", p->a[i][j], text->d[j]);
        for (int j = 0; j < p->n && !p->equality[i]; j++)
            (void)fprintf(out, " + %.17g*%s^2", p->q[i], text->d[j]);
        (void)fprintf(out, ") %s %.17g;", p->equality[i] ? "=" : inequality,
                      d->factor[k] * p->above[i]);
    }
    (void)fclose(out);
}

static void solve_planted(uint64_t seed, unsigned ways, hsqpf_options options)
{
    char name[50];
    (void)snprintf(name, sizeof name, "seed %d in disguise %u", (int)seed, ways);
    planted p = plant(&seed);
    disguise d = choose_disguise(&p, ways, &seed);
    writing *text = test_allocate(1, sizeof *text);
    write_variables(text, &p, &d, ways & SPLIT);
    write_functions(text, &p, &d);
    test_fixture fixture = {name, text->objective, text->constraints, text->bounds, text->start, 0,
                            false};

    test_caller *caller = caller_new(&fixture, options);
    caller_expect(caller, HSQPF_OPTIMAL);
    for (int j = 0; j < p.n; j++) {
        double x = caller->x[d.place[j]] + (ways & SPLIT && j == 0 ? caller->x[p.n] : 0);
        EXPECT(caller, fabs(d.unit[j] * x - p.solution[j]) <= 1e-3, "variable %d is off by %g", j,
               d.unit[j] * x - p.solution[j]);
    }
    caller_free(caller);
    free(text);
}

START_TEST(permuting_rescaling_and_repeating_keep_the_optimum)
{
    for (int round = 0; round < test_effort(); round++)
        for (unsigned ways = 0; ways < DISGUISES; ways++)
            solve_planted((uint64_t)round * test_setup_count + _i, ways, test_setups[_i]);
}
END_TEST

TCase *invariance_tests(void)
{
    TCase *tests = tcase_create("invariance");
    tcase_add_loop_test(tests, permuting_rescaling_and_repeating_keep_the_optimum, 0,
                        test_setup_count);
    return tests;
}
