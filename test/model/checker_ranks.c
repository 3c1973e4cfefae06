/* The checker on three ranks that take turns, of which the middle one holds no variables.
 *
 *     f = sum of x_j^4 / 4,     c_j = x_j^3,     and perhaps a copy on each rank of sum of x_j^2 */
#include <math.h>
#include <string.h>

#include "model/derivatives.h"

enum { RANKS = 3, N = 7, ROOM = 2 * N + 1 };
static const int offsets[RANKS + 1] = {0, 3, 3, N};

typedef struct {
    hsqpf_solver s;
    double lower[ROOM], upper[ROOM], x[N], y[ROOM], f, c[ROOM], g[N], u[ROOM], v[ROOM];
    int index[ROOM];
} rank;

/* The answer to `request` is doubled in its entry for variable 5 alone, on the last rank. */
enum { WRONG_VARIABLE = 5 };

static void reduce(rank *ranks)
{
    hsqpf_solver *first = &ranks[0].s;
    for (int r = 1; r < RANKS; r++) {
        for (int k = 0; k < first->sum_count; k++)
            first->sums[k] += ranks[r].s.sums[k];
        for (int k = 0; k < first->max_count; k++)
            first->maxima[k] = fmax(first->maxima[k], ranks[r].s.maxima[k]);
    }
    for (int r = 1; r < RANKS; r++) {
        memcpy(ranks[r].s.sums, first->sums, sizeof first->sums);
        memcpy(ranks[r].s.maxima, first->maxima, sizeof first->maxima);
    }
}

/* The arrays have room for the shared row, whether or not the solver knows of it. */
static void answer_locally(rank *k, int request, int wrong, double *f, double *shared)
{
    const int n = k->s.n;
    const bool has_shared = k->s.m > n;
    for (int j = 0; j < n; j++) {
        const double x = k->x[j];
        const double own = request == wrong && k->s.offset + j == WRONG_VARIABLE ? 2 : 1;
        if (request == HSQPF_VALUES) {
            k->c[j] = x * x * x;
            *f += x * x * x * x / 4;
            *shared += x * x;
        } else if (request == HSQPF_GRADIENT) {
            k->g[j] = own * x * x * x;
        } else if (request == HSQPF_JAC_PRODUCT) {
            k->v[j] = own * 3 * x * x * k->u[j];
            *shared += 2 * x * k->u[j];
        } else if (request == HSQPF_JAC_T_PRODUCT) {
            k->v[j] = own * 3 * x * x * k->u[j] + (has_shared ? 2 * x * k->u[n] : 0);
        } else if (request == HSQPF_HESS_PRODUCT) {
            const double *y = k->y + n;
            k->v[j] = own * (3 * k->s.sigma * x * x + 6 * x * y[j] + 2 * y[n]) * k->u[j];
        }
    }
}

static void answer(rank *ranks, int request, int wrong)
{
    double f = 0;
    double shared = 0;
    for (int r = 0; r < RANKS; r++)
        answer_locally(&ranks[r], request, wrong, &f, &shared);
    for (rank *k = ranks; k < ranks + RANKS; k++) {
        if (request == HSQPF_VALUES) {
            k->f = f;
            k->c[k->s.n] = shared;
        } else if (request == HSQPF_JAC_PRODUCT) {
            k->v[k->s.n] = shared;
        } else if (request == HSQPF_STRUCTURE && k > ranks && k->s.m > k->s.n) {
            k->index[k->s.n + k->s.m - 1] = HSQPF_COPY;
        }
    }
    if (request == HSQPF_REDUCE)
        reduce(ranks);
}

static int check(rank *ranks, bool shared_row, int wrong)
{
    for (int r = 0; r < RANKS; r++) {
        const int n = offsets[r + 1] - offsets[r];
        ranks[r] = (rank){.s = {.n = n, .m = n + shared_row, .offset = offsets[r]}};
        ranks[r].s.options = (hsqpf_options){.distributed = HSQPF_YES,
                                             .structure = HSQPF_YES,
                                             .check_derivatives = HSQPF_YES,
                                             .max_iter = HSQPF_ZERO};
        for (int k = 0; k < ROOM; k++)
            ranks[r].upper[k] = HSQPF_INFINITY;
        for (int j = 0; j < n; j++)
            ranks[r].x[j] = 1 + offsets[r] + j;
    }
    for (;;) {
        for (rank *k = ranks; k < ranks + RANKS; k++) {
            hsqpf_rc(&k->s, k->lower, k->upper, k->x, k->y, &k->f, k->c, k->g, k->u, k->v,
                     k->index);
            REQUIRE(k->s.status == ranks->s.status, "%d on one rank only", k->s.status);
        }
        if (ranks->s.status <= 0)
            return ranks->s.status;
        answer(ranks, ranks->s.status, wrong);
    }
}

START_TEST(right_derivatives_pass_on_ranks)
{
    rank ranks[RANKS];
    ck_assert_int_eq(check(ranks, _i, 0), HSQPF_ITERATION_LIMIT);
}
END_TEST

START_TEST(every_rank_names_the_wrong_variable)
{
    for (int wrong = HSQPF_GRADIENT; wrong <= HSQPF_HESS_PRODUCT; wrong++) {
        rank ranks[RANKS];
        ck_assert_int_eq(check(ranks, _i, wrong), HSQPF_WRONG_DERIVATIVES);
        const bool in_jacobian = wrong == HSQPF_JAC_PRODUCT || wrong == HSQPF_JAC_T_PRODUCT;
        const int jacobian_row = _i ? -1 : WRONG_VARIABLE - offsets[2];
        const int other_row = wrong == HSQPF_GRADIENT ? -1 : WRONG_VARIABLE;
        for (int r = 0; r < RANKS; r++) {
            const hsqpf_info *info = &ranks[r].s.info;
            ck_assert_str_eq(ranks[r].s.message, ranks[0].s.message);
            ck_assert_int_eq(info->bad_request, wrong);
            ck_assert_int_eq(info->bad_column, WRONG_VARIABLE);
            ck_assert_int_eq(info->bad_row, in_jacobian ? jacobian_row : other_row);
            if (!in_jacobian || !_i)
                ck_assert_double_eq_tol(info->bad_value / info->bad_estimate, 2, 1e-4);
        }
    }
}
END_TEST

TCase *checker_rank_tests(void)
{
    TCase *tests = tcase_create("checker on ranks");
    tcase_add_loop_test(tests, right_derivatives_pass_on_ranks, 0, 2);
    tcase_add_loop_test(tests, every_rank_names_the_wrong_variable, 0, 2);
    return tests;
}
