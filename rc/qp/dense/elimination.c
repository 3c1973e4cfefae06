#include "qp/dense/elimination.h"

#include <string.h>

#include "linalg/vector.h"

/* The least pivots, relative to their row of A and to B. */
static const double safe_pivot = 1e-5, safe_curvature = 1e-9;

static const hsqpf_tiny_vector zero = {0};

/* Copied whole, since reading a vector waits long for an entry that was just written alone. */
static const hsqpf_tiny_vector identity[HSQPF_TINY_VARIABLES] = {
    {[0] = 1}, {[1] = 1}, {[2] = 1}, {[3] = 1}, {[4] = 1}, {[5] = 1}, {[6] = 1}, {[7] = 1}};

static double *clear(hsqpf_tiny_vector v)
{
    return memset(v, 0, sizeof(hsqpf_tiny_vector));
}

/* v = start + B u */
static inline void curve(const hsqpf_tiny_qp *t, const double *start, const double *u, double *v)
{
    int j = 0;
    do {
        double sum[4];
        memcpy(sum, start + j, sizeof sum);
        for (int k = 0; k < t->n; k++)
            hsqpf_tiny_add(4, u[k], t->b[k] + j, sum);
        memcpy(v + j, sum, sizeof sum);
    } while ((j += 4) < t->n);
}

static void load_hessian(hsqpf_tiny_qp *t, const hsqpf_model *model)
{
    const hsqpf_matrix *h = &model->hessian;
    const hsqpf_low_rank *low_rank = &model->low_rank;
    double size = 0;
    for (int i = 0; i < t->n; i++)
        for (int e = h->start[i]; e < h->start[i + 1]; e++) {
            t->b[i][h->column[e]] = t->b[h->column[e]][i] = h->value[e];
            size = hsqpf_max(size, fabs(h->value[e]));
        }
    for (int k = 0; k < low_rank->rank; k++) {
        const double *u = low_rank->vectors + (ptrdiff_t)k * t->n;
        for (int i = 0; i < t->n; i++)
            hsqpf_axpy(t->n, low_rank->sign[k] * u[i], u, t->b[i]);
        size += hsqpf_dot(t->n, u, u);
    }
    t->b_size += size;
}

void hsqpf_tiny_load(hsqpf_tiny_qp *t, const hsqpf_model *model, const hsqpf_qp *qp)
{
    const hsqpf_matrix *a = &model->jacobian;
    t->qp = qp;
    t->n = model->n;
    t->m = model->m;
    clear(t->g);
    for (int j = 0; j < t->n; j++) {
        t->g[j] = qp->g ? qp->g[j] : 0;
        clear(t->b[j]);
    }
    for (int i = 0; i < t->m; i++) {
        double size = 0;
        clear(t->a[i]);
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            t->a[i][a->column[e]] = a->value[e];
            size = hsqpf_max(size, fabs(a->value[e]));
        }
        t->a_size[i] = size;
    }
    t->b_size = qp->shift;
    if (qp->curved)
        load_hessian(t, model);
    for (int j = 0; j < t->n && qp->shift != 0; j++)
        t->b[j][j] += qp->shift;
}

/* Makes normal's = target equation c, given rate_d = normal'z_d for each d from c on. */
static inline void impose(hsqpf_tiny_qp *t, int c, const double *rate, const double *normal,
                          double target)
{
    const double step = t->step[c] = 1 / rate[c];
    for (int d = c + 1; d < t->free_count; d++)
        hsqpf_tiny_add(t->n, -rate[d] * step, t->z[c], t->z[d]);
    hsqpf_tiny_add(t->n, (target - hsqpf_tiny_dot(t->n, normal, t->s)) * step, t->z[c], t->s);
}

/* The direction that changes row i fastest is the one to meet it. */
static bool impose_row(hsqpf_tiny_qp *t, int i)
{
    const int c = t->row_count;
    double rate[HSQPF_TINY_VARIABLES], fastest = safe_pivot * t->a_size[i];
    int best = -1;
    for (int d = c; d < t->free_count; d++) {
        rate[d] = hsqpf_tiny_dot(t->n, t->a[i], t->z[d]);
        if (fabs(rate[d]) > fastest) {
            fastest = fabs(rate[d]);
            best = d;
        }
    }
    if (best < 0)
        return false;
    double *z = t->z[best], pivot = rate[best];
    t->z[best] = t->z[c], rate[best] = rate[c];
    t->z[c] = z, rate[c] = pivot;
    t->rows[t->row_count++] = i;
    impose(t, c, rate, t->a[i], hsqpf_tiny_bound(t, t->n + i));
    return true;
}

bool hsqpf_tiny_enter(hsqpf_tiny_qp *t)
{
    t->free_count = t->row_count = 0;
    clear(t->s);
    for (int j = 0; j < t->n; j++)
        if (t->side[j]) {
            t->s[j] = hsqpf_tiny_bound(t, j);
        } else {
            t->z[t->free_count++] = memcpy(t->storage[j], identity[j], sizeof identity[j]);
        }
    for (int i = 0; i < t->m; i++)
        if (t->side[t->n + i] && !impose_row(t, i))
            return false;
    return true;
}

bool hsqpf_tiny_minimise(hsqpf_tiny_qp *t)
{
    for (int c = t->row_count; c < t->free_count; c++) {
        const double *z = t->z[c];
        hsqpf_tiny_vector bz;
        double rate[HSQPF_TINY_VARIABLES];
        curve(t, zero, z, bz);
        for (int d = c; d < t->free_count; d++)
            rate[d] = hsqpf_tiny_dot(t->n, bz, t->z[d]);
        if (!(rate[c] > safe_curvature * t->b_size * hsqpf_tiny_dot(t->n, z, z)))
            return false;
        impose(t, c, rate, bz, -hsqpf_tiny_dot(t->n, t->g, z));
    }
    return true;
}

/* From the last row back, each multiplier cancels the residual along its row's direction. */
void hsqpf_tiny_price(hsqpf_tiny_qp *t)
{
    curve(t, t->g, t->s, t->residual);
    for (int c = t->row_count - 1; c >= 0; c--) {
        const int i = t->rows[c];
        t->y[i] = -t->step[c] * hsqpf_tiny_dot(t->n, t->residual, t->z[c]);
        hsqpf_tiny_add(t->n, t->y[i], t->a[i], t->residual);
    }
}

double hsqpf_tiny_objective(const hsqpf_tiny_qp *t)
{
    hsqpf_tiny_vector bs;
    curve(t, zero, t->s, bs);
    return hsqpf_tiny_dot(t->n, t->g, t->s) + hsqpf_tiny_dot(t->n, bs, t->s) / 2;
}
