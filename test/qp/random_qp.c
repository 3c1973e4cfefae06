#include "qp/random_qp.h"

#include <stdlib.h>

#include "linalg/vector.h"
#include "support/suite.h"

static double *new_vector(test_qp *t, int64_t length)
{
    double *vector = hsqpf_allocate(&t->model.pool, length, sizeof *vector);
    REQUIRE(vector, "out of memory");
    return vector;
}

double random_qp_number(test_qp *t)
{
    t->seed = t->seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(t->seed >> 11U), -52) - 1;
}

static bool chance(test_qp *t, double probability)
{
    return (random_qp_number(t) + 1) / 2 < probability;
}

static double coefficient(test_qp *t, const test_recipe *recipe)
{
    double number = random_qp_number(t);
    return recipe->degenerate ? round(2 * number) : number;
}

static double entry(test_qp *t, const test_recipe *recipe)
{
    return chance(t, recipe->sparsity) ? 0 : coefficient(t, recipe);
}

/* Stores the nonzeros of a full matrix that is given by rows. */
static void compress(test_qp *t, hsqpf_matrix *a, int rows, const double *full, bool symmetric)
{
    int n = t->model.n;
    REQUIRE(hsqpf_matrix_create(a, &t->model.pool, rows, n, rows * n), "out of memory");
    a->nonzeros = 0;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < (symmetric ? i + 1 : n); j++)
            if (full[i * n + j] != 0) {
                a->column[a->nonzeros] = j;
                a->value[a->nonzeros++] = full[i * n + j];
            }
        a->start[i + 1] = a->nonzeros;
    }
}

static void make_jacobian(test_qp *t, const test_recipe *recipe)
{
    int n = recipe->n;
    double *a = new_vector(t, (int64_t)recipe->m * n);
    for (int i = 0; i < recipe->m; i++) {
        double *row = a + (ptrdiff_t)i * n;
        if (recipe->dependent && i % 3 == 2) {
            hsqpf_axpy(n, round(2 * random_qp_number(t)), row - n, row);
            hsqpf_axpy(n, 1, row - n - n, row);
            continue;
        }
        for (int j = 0; j < n; j++)
            row[j] = entry(t, recipe);
    }
    for (int i = 0; i < recipe->m; i++) {
        double scale = pow(10, recipe->row_spread * random_qp_number(t));
        for (int j = 0; j < n; j++)
            a[i * n + j] *= scale / t->typical[j];
    }
    compress(t, &t->model.jacobian, recipe->m, a, false);
}

static void make_low_rank(test_qp *t, const test_recipe *recipe)
{
    int n = recipe->n;
    hsqpf_low_rank *low_rank = &t->model.low_rank;
    low_rank->rank = low_rank->capacity = recipe->low_rank;
    low_rank->vectors = new_vector(t, (int64_t)n * recipe->low_rank);
    low_rank->sign = new_vector(t, recipe->low_rank);
    for (int k = 0; k < recipe->low_rank; k++) {
        low_rank->sign[k] = recipe->curvature == QP_INDEFINITE && k % 2 ? -1 : 1;
        for (int j = 0; j < n; j++)
            low_rank->vectors[k * n + j] =
                coefficient(t, recipe) * sqrt(recipe->weight) / t->typical[j];
    }
}

static void make_hessian(test_qp *t, const test_recipe *recipe)
{
    int n = recipe->n;
    double *h = new_vector(t, (int64_t)n * n);
    double *u = new_vector(t, n);
    int squares =
        recipe->curvature == QP_CONVEX || recipe->curvature == QP_SEMIDEFINITE ? n / 2 : 0;
    for (int k = 0; k < squares; k++) {
        for (int j = 0; j < n; j++)
            u[j] = entry(t, recipe);
        for (int i = 0; i < n; i++)
            hsqpf_axpy(n, u[i], u, h + (ptrdiff_t)i * n);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            if (recipe->curvature == QP_INDEFINITE)
                h[i * n + j] = entry(t, recipe);
            h[i * n + j] += recipe->curvature == QP_CONVEX && i == j;
            h[i * n + j] *= recipe->weight / (t->typical[i] * t->typical[j]);
        }
    compress(t, &t->model.hessian, n, h, true);
    make_low_rank(t, recipe);
}

/* How far a bound is from the point that it surrounds. */
static double margin(test_qp *t, const test_recipe *recipe, double size)
{
    if (chance(t, 0.35))
        return INFINITY;
    if (chance(t, recipe->degenerate ? 0.6 : 0.05))
        return 0;
    return size * fabs(coefficient(t, recipe));
}

static void make_bounds(test_qp *t, const test_recipe *recipe)
{
    int n = recipe->n;
    const hsqpf_matrix *a = &t->model.jacobian;
    bool at_origin = chance(t, 0.3);
    for (int j = 0; j < n; j++) {
        t->feasible[j] = at_origin ? 0 : t->typical[j] * coefficient(t, recipe) / 2;
        t->lower[j] = hsqpf_min(0, t->feasible[j] - margin(t, recipe, t->typical[j]));
        t->upper[j] = hsqpf_max(0, t->feasible[j] + margin(t, recipe, t->typical[j]));
    }
    hsqpf_multiply(a, t->feasible, t->lower + n);
    for (int i = 0; i < recipe->m; i++) {
        double size = 0;
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            size = hsqpf_max(size, fabs(a->value[e]) * t->typical[a->column[e]]);
        double value = t->lower[n + i] + (recipe->elastic ? size * coefficient(t, recipe) : 0);
        bool equality = chance(t, 0.4 * n / hsqpf_max(n, recipe->m));
        t->lower[n + i] = equality ? value : value - margin(t, recipe, size);
        t->upper[n + i] = equality ? value : value + margin(t, recipe, size);
    }
}

static void make_model(test_qp *t, int n, int m)
{
    hsqpf_model *model = &t->model;
    *model = (hsqpf_model){.n = n, .m = m, .total_n = n, .total_m = m, .sigma = 1};
    model->options.max_time = INFINITY;
    model->has_jacobian = model->has_hessian = true;
    model->jacobian_stamp = model->hessian_stamp = 1;
    model->kind = hsqpf_allocate(&model->pool, n + m, 1);
    model->lower = t->lower = new_vector(t, n + m);
    model->upper = t->upper = new_vector(t, n + m);
    model->g = t->g = new_vector(t, n);
    model->y = t->y = new_vector(t, m);
    model->iterate.x = new_vector(t, n);
    model->iterate.c = new_vector(t, m);
    model->unit = new_vector(t, n + m);
    hsqpf_fill(n + m, 1, model->unit);
}

test_qp *random_qp_new(const hsqpf_engine_methods *engine, test_recipe recipe, uint64_t seed)
{
    int n = recipe.n;
    test_qp *t = calloc(1, sizeof *t);
    REQUIRE(t, "out of memory");
    t->seed = seed * 0x9e3779b97f4a7c15U;
    recipe.weight = recipe.weight > 0 ? recipe.weight : 1;
    recipe.length = recipe.length > 0 ? recipe.length : 1;
    make_model(t, n, recipe.m);
    t->feasible = new_vector(t, n);
    t->typical = new_vector(t, n);
    t->solution.s = new_vector(t, n);
    t->solution.y = new_vector(t, recipe.m);
    for (int j = 0; j < n; j++) {
        t->typical[j] = recipe.length * pow(10, recipe.column_spread * random_qp_number(t));
        t->g[j] = recipe.weight * entry(t, &recipe) / t->typical[j];
    }
    make_jacobian(t, &recipe);
    make_hessian(t, &recipe);
    make_bounds(t, &recipe);
    t->qp = (hsqpf_qp){
        .purpose = recipe.elastic ? HSQPF_QP_RESTORATION : HSQPF_QP_ALTERNATIVE,
        .g = recipe.elastic ? NULL : t->g,
        .curved = true,
        .elastic = recipe.elastic,
        .lower = t->lower,
        .upper = t->upper,
        .radius = recipe.radius > 0 ? recipe.radius : 3 * hsqpf_norm_max(n, t->typical),
        .y = t->y,
        .dual_tolerance = 1e-9 * recipe.weight / hsqpf_norm_max(n, t->typical),
        .primal_tolerance = 1e-9,
    };
    t->engine = engine;
    t->state = hsqpf_allocate(&t->model.pool, 1, engine->size);
    engine->fields(&(hsqpf_fields){.pool = &t->model.pool}, t->state, &t->model);
    return t;
}

void random_qp_free(test_qp *t)
{
    if (t->engine->release)
        t->engine->release(t->state);
    hsqpf_pool_release(&t->model.pool);
    free(t);
}

hsqpf_qp_result random_qp_solve(test_qp *t)
{
    hsqpf_status status = t->engine->solve(t->state, &t->model, &t->qp, &t->solution);
    REQUIRE(status == HSQPF_DONE, "the engine returned %d", status);
    return t->solution.result;
}
