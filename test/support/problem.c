#include "support/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/suite.h"

void *test_allocate(size_t count, size_t size)
{
    /* The compiler would merge a plain malloc() and memset() into calloc(). */
    void *volatile memory = malloc(count ? count * size : 1);
    REQUIRE(memory, "no memory for a test");
    return memset(memory, 0, count * size);
}

/* Returns how many numbers the text holds, and stores them unless `numbers` is NULL. */
static int read_numbers(const char *text, double *numbers)
{
    for (int count = 0;; count++) {
        char *end = NULL;
        double number = strtod(text, &end);
        if (end == text)
            return count;
        if (numbers)
            numbers[count] = number;
        text = end;
    }
}

static int count_entries(const char *list)
{
    int count = 0;
    for (const char *at = list; at && at[strspn(at, " ;")]; at = strchr(at + 1, ';'))
        count++;
    return count;
}

enum { EVERY_VARIABLE = -1 };

static int read_subject(test_tape *tape, const char **text)
{
    return text_accept(text, "x ") ? EVERY_VARIABLE : tape_parse(tape, text);
}

static double read_constant(test_tape *tape, const char **text)
{
    int root = tape_parse(tape, text);
    REQUIRE(tape->nodes[root].constant, "a side varies before \"%.40s\"", *text);
    return tape->nodes[root].value;
}

/* Reads one entry of a list, and returns the root of what it bounds. */
static int read_relation(test_tape *tape, const char **text, double *lower, double *upper)
{
    *lower = -INFINITY;
    *upper = INFINITY;
    int root = read_subject(tape, text);
    if (root != EVERY_VARIABLE && tape->nodes[root].constant && text_accept(text, "<=")) {
        *lower = tape->nodes[root].value;
        root = read_subject(tape, text);
    }
    if (text_accept(text, "<="))
        *upper = read_constant(tape, text);
    else if (text_accept(text, ">="))
        *lower = read_constant(tape, text);
    else if (text_accept(text, "="))
        *lower = *upper = read_constant(tape, text);
    REQUIRE(text_accept(text, ";") || !**text, "cannot read \"%.40s\"", *text);
    return root;
}

static void read_bounds(test_problem *p, const char *text)
{
    for (int j = 0; j < p->n; j++) {
        p->lower[j] = -INFINITY;
        p->upper[j] = INFINITY;
    }
    test_tape tape = {.n = p->n};
    for (int left = count_entries(text); left > 0; left--) {
        double lower = 0;
        double upper = 0;
        int root = read_relation(&tape, &text, &lower, &upper);
        REQUIRE(root == EVERY_VARIABLE || tape.nodes[root].op == 'x', "a bound needs a variable");
        for (int j = 0; j < p->n; j++)
            if (root == EVERY_VARIABLE || tape.nodes[root].variable == j) {
                p->lower[j] = lower;
                p->upper[j] = upper;
            }
    }
    free(tape.nodes);
}

static void add_triplet(test_pattern *pattern, int row, int column, double share)
{
    pattern->row[pattern->count] = row;
    pattern->column[pattern->count] = column;
    pattern->share[pattern->count++] = share;
}

/* Lists the marked entries of a matrix by rows, backwards, and splits the first in two. */
static void make_pattern(test_pattern *pattern, const bool *marked, int rows, int columns,
                         bool symmetric)
{
    size_t room = (size_t)rows * columns + 1;
    pattern->count = 0;
    pattern->row = test_allocate(room, sizeof(int));
    pattern->column = test_allocate(room, sizeof(int));
    pattern->share = test_allocate(room, sizeof(double));
    for (int i = rows - 1; i >= 0; i--)
        for (int j = symmetric ? i : columns - 1; j >= 0; j--) {
            bool flipped = symmetric && (i + j) % 2;
            if (marked[(size_t)i * columns + j])
                add_triplet(pattern, flipped ? j : i, flipped ? i : j, 1);
        }
    if (pattern->count) {
        pattern->share[0] = 0.5;
        add_triplet(pattern, pattern->row[0], pattern->column[0], 0.5);
    }
}

static void find_patterns(test_problem *p)
{
    bool *used = test_allocate((size_t)p->m * p->n, sizeof *used);
    for (int i = 0; i < p->m; i++)
        tape_mark_variables(&p->tape, p->roots[1 + i], used + (size_t)i * p->n);
    make_pattern(&p->jacobian, used, p->m, p->n, false);
    free(used);

    bool *joined = test_allocate((size_t)p->n * p->n, sizeof *joined);
    tape_mark_pairs(&p->tape, joined);
    make_pattern(&p->hessian, joined, p->n, p->n, true);
    free(joined);
}

void problem_create(test_problem *p, const test_fixture *fixture)
{
    int n = read_numbers(fixture->start, NULL);
    int m = count_entries(fixture->constraints);
    *p = (test_problem){.n = n, .m = m, .tape.n = n};
    p->start = test_allocate(n, sizeof(double));
    p->unit = test_allocate(n, sizeof(double));
    p->lower = test_allocate((size_t)n + m, sizeof(double));
    p->upper = test_allocate((size_t)n + m, sizeof(double));
    p->weights = test_allocate(1 + (size_t)m, sizeof(double));
    p->roots = test_allocate(1 + (size_t)m, sizeof(int));
    read_numbers(fixture->start, p->start);
    read_bounds(p, fixture->bounds);

    const char *text = fixture->objective;
    p->roots[0] = tape_parse(&p->tape, &text);
    REQUIRE(!*text, "cannot read \"%.40s\"", text);
    text = fixture->constraints;
    for (int i = 0; i < m; i++)
        p->roots[1 + i] = read_relation(&p->tape, &text, &p->lower[n + i], &p->upper[n + i]);
    find_patterns(p);
}

void problem_destroy(test_problem *p)
{
    void *arrays[] = {p->start,        p->unit,           p->lower,          p->upper,
                      p->weights,      p->roots,          p->tape.nodes,     p->jacobian.row,
                      p->hessian.row,  p->hessian.column, p->jacobian.share, p->jacobian.column,
                      p->hessian.share};
    for (size_t k = 0; k < COUNT(arrays); k++)
        free(arrays[k]);
}

void problem_values(test_problem *p, const double *x, double *f, double *c)
{
    tape_evaluate(&p->tape, x);
    *f = p->tape.nodes[p->roots[0]].value;
    for (int i = 0; i < p->m; i++)
        c[i] = p->tape.nodes[p->roots[1 + i]].value;
}

static void sweep_back(test_problem *p, double sigma, const double *y, double *gradient,
                       double *product)
{
    p->weights[0] = sigma;
    for (int i = 0; i < p->m; i++)
        p->weights[1 + i] = y ? y[i] : 0;
    tape_reverse(&p->tape, 1 + p->m, p->roots, p->weights, gradient, product);
}

void problem_gradient(test_problem *p, double sigma, const double *y, double *g)
{
    sweep_back(p, sigma, y, g, NULL);
}

void problem_hessian_times(test_problem *p, double sigma, const double *y, const double *u,
                           double *v)
{
    tape_forward(&p->tape, u);
    sweep_back(p, sigma, y, NULL, v);
}

void problem_jacobian_times(test_problem *p, const double *u, double *v)
{
    tape_forward(&p->tape, u);
    for (int i = 0; i < p->m; i++)
        v[i] = p->tape.nodes[p->roots[1 + i]].tangent;
}

void problem_jacobian(test_problem *p, double *jacobian)
{
    for (int j = 0; j < p->n && p->m > 0; j++) {
        p->unit[j] = 1;
        problem_jacobian_times(p, p->unit, jacobian + (size_t)j * p->m);
        p->unit[j] = 0;
    }
}

void problem_hessian(test_problem *p, double sigma, const double *y, double *hessian)
{
    for (int j = 0; j < p->n; j++) {
        p->unit[j] = 1;
        problem_hessian_times(p, sigma, y, p->unit, hessian + (size_t)j * p->n);
        p->unit[j] = 0;
    }
}

bool problem_is_linear(const test_problem *p, int k)
{
    if (k >= p->n)
        return tape_is_linear(&p->tape, p->roots[1 + k - p->n]);
    for (int entry = 0; entry < p->hessian.count; entry++)
        if (p->hessian.row[entry] == k || p->hessian.column[entry] == k)
            return false;
    return true;
}

double problem_violation(const test_problem *p, const double *c)
{
    double worst = 0;
    for (int i = 0; i < p->m; i++)
        worst = fmax(worst, fmax(p->lower[p->n + i] - c[i], c[i] - p->upper[p->n + i]));
    return worst;
}
