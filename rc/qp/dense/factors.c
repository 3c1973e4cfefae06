#include "qp/dense/factors.h"

#include "linalg/vector.h"

/* Between these, a sum of two squares has neither overflowed nor lost digits. */
static const double least_square = 1e-280;
static const double greatest_square = 1e280;

typedef struct {
    double cosine, sine;
} rotation;

void hsqpf_dense_factors_fields(hsqpf_fields *fields, hsqpf_dense_factors *factors,
                                const hsqpf_model *model)
{
    int64_t n = model->n;
    SCRATCH(fields, factors, free, n);
    SCRATCH(fields, factors, rows, n);
    SCRATCH(fields, factors, q, n * n);
    SCRATCH(fields, factors, l, n * (n < model->m ? n : model->m));
    SCRATCH(fields, factors, r, n * n);
    SCRATCH(fields, factors, reduced, n);
    SCRATCH(fields, factors, packed, n);
    SCRATCH(fields, factors, tail, n);
}

static double *y_column(const hsqpf_dense_factors *f, int i)
{
    return f->q + (ptrdiff_t)(f->n - 1 - i) * f->n;
}

static double *l_column(const hsqpf_dense_factors *f, int i)
{
    return f->l + (ptrdiff_t)i * f->n;
}

/* The rotation that moves the whole length of (*keep, *lose) into *keep. *lose is not 0. */
static rotation annihilate(double *keep, double *lose)
{
    double square = *keep * *keep + *lose * *lose;
    bool safe = square > least_square && square < greatest_square;
    double length = safe ? sqrt(square) : hypot(*keep, *lose);
    rotation turn = {*keep / length, *lose / length};
    *keep = length;
    *lose = 0;
    return turn;
}

static inline void rotate_pair(rotation turn, double *keep, double *lose)
{
    double kept = turn.cosine * *keep + turn.sine * *lose;
    *lose = turn.cosine * *lose - turn.sine * *keep;
    *keep = kept;
}

/* In twos, which compilers turn into vector instructions unasked. */
static void rotate(rotation turn, int count, double *restrict keep, double *restrict lose)
{
    int k = 0;
    for (; k + 2 <= count; k += 2)
        for (int lane = 0; lane < 2; lane++)
            rotate_pair(turn, keep + k + lane, lose + k + lane);
    if (k < count)
        rotate_pair(turn, keep + k, lose + k);
}

void hsqpf_dense_start_factors(hsqpf_dense_factors *factors, int n, const signed char *side)
{
    int count = 0;
    for (int j = 0; j < n; j++)
        if (!side[j])
            factors->free[count++] = j;
    factors->n = n;
    factors->free_count = factors->nullity = count;
    factors->row_count = factors->definite = 0;
    for (int c = 0; c < count; c++)
        for (int k = 0; k < count; k++)
            hsqpf_dense_z(factors, c)[k] = k == c;
}

static const double *pack(hsqpf_dense_factors *f, const double *v)
{
    for (int k = 0; k < f->free_count; k++)
        f->packed[k] = v[f->free[k]];
    return f->packed;
}

void hsqpf_dense_reduce(hsqpf_dense_factors *factors, int first, int count, const double *v,
                        double *w)
{
    const double *packed = pack(factors, v);
    for (int c = 0; c < count; c++)
        w[c] = hsqpf_dot(factors->free_count, hsqpf_dense_z(factors, first + c), packed);
}

void hsqpf_dense_expand(hsqpf_dense_factors *factors, int first, int count, const double *w,
                        double *v)
{
    hsqpf_fill(factors->free_count, 0, factors->packed);
    for (int c = 0; c < count; c++)
        if (w[c] != 0)
            hsqpf_axpy(factors->free_count, w[c], hsqpf_dense_z(factors, first + c),
                       factors->packed);
    hsqpf_fill(factors->n, 0, v);
    for (int k = 0; k < factors->free_count; k++)
        v[factors->free[k]] = factors->packed[k];
}

void hsqpf_dense_fit_rows(hsqpf_dense_factors *factors, const double *v, double *y)
{
    const double *packed = pack(factors, v);
    int count = factors->row_count;
    for (int i = count - 1; i >= 0; i--) {
        const double *l = l_column(factors, i);
        double known = hsqpf_dot(count - 1 - i, l + i + 1, y + i + 1);
        y[i] = -(hsqpf_dot(factors->free_count, y_column(factors, i), packed) + known) / l[i];
    }
}

void hsqpf_dense_close_gaps(hsqpf_dense_factors *factors, double *gap, const double *noise,
                            double *s)
{
    int count = factors->row_count;
    hsqpf_fill(factors->free_count, 0, factors->packed);
    for (int i = 0; i < count; i++)
        if (fabs(gap[i]) > noise[i]) {
            const double *l = l_column(factors, i);
            double amount = gap[i] / l[i];
            hsqpf_axpy(count - 1 - i, -amount, l + i + 1, gap + i + 1);
            hsqpf_axpy(factors->free_count, amount, y_column(factors, i), factors->packed);
        }
    for (int k = 0; k < factors->free_count; k++)
        s[factors->free[k]] += factors->packed[k];
}

static int position(const int *list, int entry)
{
    int k = 0;
    while (list[k] != entry)
        k++;
    return k;
}

/* The normal of a row stays in `tail`, for add_row(). */
double hsqpf_dense_reduce_normal(hsqpf_dense_factors *factors, const hsqpf_dense_problem *problem,
                                 int k)
{
    if (k < factors->n) {
        int at = position(factors->free, k);
        for (int c = 0; c < factors->nullity; c++)
            factors->reduced[c] = hsqpf_dense_z(factors, c)[at];
    } else {
        hsqpf_fill(factors->n, 0, factors->tail);
        hsqpf_dense_add_normal(problem, k, 1, factors->tail, NULL);
        hsqpf_dense_reduce(factors, 0, factors->nullity, factors->tail, factors->reduced);
    }
    return sqrt(hsqpf_dot(factors->nullity, factors->reduced, factors->reduced));
}

/* Follows a rotation of columns c and c + 1 of Z1 with R, and makes R triangular again. R still has
 * the column that Z1 is about to lose. */
static void rotate_cholesky(hsqpf_dense_factors *f, rotation turn, int c)
{
    double *left = hsqpf_dense_r(f, c);
    left[c + 1] = 0;
    rotate(turn, c + 2, hsqpf_dense_r(f, c + 1), left);
    if (left[c + 1] == 0)
        return;
    turn = annihilate(left + c, left + c + 1);
    for (int j = c + 1; j <= f->definite; j++)
        rotate_pair(turn, hsqpf_dense_r(f, j) + c, hsqpf_dense_r(f, j) + c + 1);
}

void hsqpf_dense_swap(hsqpf_dense_factors *factors, int column, int other)
{
    double *first = hsqpf_dense_z(factors, column);
    double *second = hsqpf_dense_z(factors, other);
    for (int k = 0; k < factors->free_count; k++) {
        double entry = first[k];
        first[k] = second[k];
        second[k] = entry;
    }
}

/* Rotates Z until the reduced normal lies along its last column, and takes that column out. Z1 must
 * be rotated between neighbours for the sake of R; in Z2 the columns without a share stay put. */
static double *split_off_normal(hsqpf_dense_factors *f)
{
    double *w = f->reduced;
    int definite = f->definite;
    int carrier = 0;
    while (w[carrier] == 0)
        carrier++;
    f->definite -= carrier < definite;
    for (int c = carrier + 1; c < f->nullity; c++) {
        if (c >= definite && w[c] == 0)
            continue;
        rotation turn = annihilate(w + c, w + carrier);
        rotate(turn, f->free_count, hsqpf_dense_z(f, c), hsqpf_dense_z(f, carrier));
        if (c < definite)
            rotate_cholesky(f, turn, carrier);
        carrier = c;
    }
    if (carrier < --f->nullity) {
        hsqpf_dense_swap(f, carrier, f->nullity);
        w[f->nullity] = w[carrier];
    }
    return hsqpf_dense_z(f, f->nullity);
}

static void add_row(hsqpf_dense_factors *f, int k)
{
    int i = f->row_count++;
    hsqpf_copy(f->free_count, split_off_normal(f), y_column(f, i));
    const double *normal = pack(f, f->tail);
    for (int c = 0; c < i; c++)
        l_column(f, c)[i] = hsqpf_dot(f->free_count, y_column(f, c), normal);
    l_column(f, i)[i] = f->reduced[f->nullity];
    f->rows[i] = k;
}

/* Rotates Y against the column v that left Z until v is the variable's own axis. tail is A v. */
static void fix_variable(hsqpf_dense_factors *f, int j)
{
    int at = position(f->free, j);
    int last = f->free_count - 1;
    double *v = split_off_normal(f);
    hsqpf_fill(f->row_count, 0, f->tail);
    for (int i = f->row_count - 1; i >= 0; i--) {
        double *y = y_column(f, i);
        double keep = v[at];
        double lose = y[at];
        if (lose != 0) {
            rotation turn = annihilate(&keep, &lose);
            rotate(turn, f->free_count, v, y);
            rotate(turn, f->row_count - i, f->tail + i, l_column(f, i) + i);
        }
        y[at] = y[last];
    }
    for (int c = 0; c < f->nullity; c++)
        hsqpf_dense_z(f, c)[at] = hsqpf_dense_z(f, c)[last];
    f->free[at] = f->free[last];
    f->free_count--;
}

void hsqpf_dense_add(hsqpf_dense_factors *factors, int k)
{
    if (k < factors->n)
        fix_variable(factors, k);
    else
        add_row(factors, k);
}

/* `packed` is orthogonal to Z and Y, and A times it is `tail`, which is zero above row `first`.
 * Rotates it against Y into the null space, where it joins Z. */
static void join_null_space(hsqpf_dense_factors *f, int first)
{
    for (int i = first; i < f->row_count; i++)
        if (f->tail[i] != 0) {
            double *l = l_column(f, i);
            rotation turn = annihilate(l + i, f->tail + i);
            rotate(turn, f->row_count - 1 - i, l + i + 1, f->tail + i + 1);
            rotate(turn, f->free_count, y_column(f, i), f->packed);
        }
    hsqpf_copy(f->free_count, f->packed, hsqpf_dense_z(f, f->nullity++));
}

static void free_variable(hsqpf_dense_factors *f, const hsqpf_dense_problem *problem, int j)
{
    int at = f->free_count++;
    f->free[at] = j;
    for (int c = 0; c < f->nullity; c++)
        hsqpf_dense_z(f, c)[at] = 0;
    for (int i = 0; i < f->row_count; i++) {
        y_column(f, i)[at] = 0;
        f->tail[i] = hsqpf_dense_entry(problem, f->rows[i], j);
    }
    hsqpf_fill(at, 0, f->packed);
    f->packed[at] = 1;
    join_null_space(f, 0);
}

static void remove_row(hsqpf_dense_factors *f, int k)
{
    int gone = position(f->rows, k);
    int count = --f->row_count;
    hsqpf_copy(f->free_count, y_column(f, gone), f->packed);
    hsqpf_copy(count - gone, l_column(f, gone) + gone + 1, f->tail + gone);
    for (int c = 0; c < gone; c++)
        hsqpf_copy(count - gone, l_column(f, c) + gone + 1, l_column(f, c) + gone);
    for (int i = gone; i < count; i++) {
        f->rows[i] = f->rows[i + 1];
        hsqpf_copy(f->free_count, y_column(f, i + 1), y_column(f, i));
        hsqpf_copy(count - i, l_column(f, i + 1) + i + 1, l_column(f, i) + i);
    }
    join_null_space(f, gone);
}

void hsqpf_dense_remove(hsqpf_dense_factors *factors, const hsqpf_dense_problem *problem, int k)
{
    if (k < factors->n)
        free_variable(factors, problem, k);
    else
        remove_row(factors, k);
}

void hsqpf_dense_turn(hsqpf_dense_factors *factors, double *w)
{
    double *first = hsqpf_dense_z(factors, factors->definite);
    for (int c = 1; c < factors->nullity - factors->definite; c++)
        if (w[c] != 0)
            rotate(annihilate(w, w + c), factors->free_count, first,
                   hsqpf_dense_z(factors, factors->definite + c));
}
