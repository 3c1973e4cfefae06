/* Equalities that depend on others. A combination y of them with J'y = 0 is a null vector of K,
 * which the regularised factors magnify far above all else: a few solves from a random start find
 * one. Gaussian elimination on such vectors then names one row for each. */
#include "qp/sparse/methods.h"

/* The count stops here, since each row found costs solves and a vector. */
enum { MOST_FOUND = 64, ITERATIONS = 3 };

/* Of |J'y| against its terms, and of what elimination leaves of y. */
static const double null_tolerance = 1e-9;
static const double novel_tolerance = 1e-5;

/* Leaves a vector in p->work + n, whose largest entry in K's scale is 1. Returns if J'y = 0. */
static bool probe(hsqpf_subproblem *p, int round)
{
    const double *scale = p->kkt->scale;
    double *y = p->work + p->n;
    for (int i = 0; i < p->m; i++)
        y[i] = hsqpf_random_sign(i, round) * (1.5 + sin((i + 1.0) * (round + 1.0)));
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        hsqpf_fill(p->n, 0, p->work);
        for (int i = 0; i < p->m; i++)
            y[i] = scale[p->n + i] > 0 ? y[i] / scale[p->n + i] : 0;
        hsqpf_kkt_solve(p->kkt, p->model, p->work, INFINITY);
        for (int i = 0; i < p->m; i++)
            y[i] = scale[p->n + i] > 0 ? y[i] / scale[p->n + i] : 0;
        double length = hsqpf_norm_max(p->m, y);
        if (length == 0)
            return false;
        hsqpf_scale(p->m, 1 / length, y);
    }
    for (int i = 0; i < p->m; i++)
        p->y[i] = y[i] * scale[p->n + i];
    hsqpf_multiply_transposed(&p->model->jacobian, p->y, p->pull);
    for (int j = 0; j < p->n; j++)
        if (fabs(p->pull[j]) * scale[j] > null_tolerance)
            return false;
    return true;
}

/* The last of the rows that carry much of y, or -1 if y is all but zero. */
static int pivot_row(int m, const double *y)
{
    double length = hsqpf_norm_max(m, y);
    int row = length > novel_tolerance ? m - 1 : -1;
    while (row >= 0 && fabs(y[row]) < 0.1 * length)
        row--;
    return row;
}

static int eliminate(hsqpf_subproblem *p, int *rows)
{
    double *found[MOST_FOUND];
    double *y = p->work + p->n;
    int count = 0;
    while (count < MOST_FOUND && probe(p, count)) {
        for (int k = 0; k < count; k++)
            hsqpf_axpy(p->m, -y[rows[k]] / found[k][rows[k]], found[k], y);
        rows[count] = pivot_row(p->m, y);
        if (rows[count] < 0 || !(found[count] = hsqpf_allocate(&p->model->pool, p->m, sizeof *y)))
            break;
        hsqpf_copy(p->m, y, found[count++]);
    }
    for (int k = 0; k < count; k++)
        hsqpf_free(&p->model->pool, found[k]);
    return count;
}

/* The latest matrix usually holds every equality, and more: if even it is regular, all is well. */
bool hsqpf_plainly_independent(hsqpf_subproblem *p)
{
    int equalities = 0;
    for (int k = p->n; k < p->n + p->m; k++)
        if (hsqpf_is_equality(p, k)) {
            if (p->kkt->diagonal[k] != 0)
                return false;
            equalities++;
        }
    return equalities < 2 || (!p->kkt->changed && p->kkt->convex && !probe(p, 0));
}

int hsqpf_dependent_rows(hsqpf_subproblem *p, int *rows, int capacity)
{
    for (int k = 0; k < p->n + p->m; k++) {
        bool kept = hsqpf_is_equality(p, k) == (k >= p->n);
        hsqpf_kkt_set(p->kkt, k, kept ? k < p->n : INFINITY);
    }
    hsqpf_kkt_select(p->kkt, p->model, false, 1);
    int found[MOST_FOUND];
    int count = hsqpf_kkt_factorize(p->kkt, p->model) ? eliminate(p, found) : 0;
    for (int k = 0; k < count && k < capacity; k++)
        rows[k] = found[count - 1 - k];
    return count;
}
