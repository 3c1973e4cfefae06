#include "config.h"

#include "qp/engine.h"

#include "model/setup.h"

#ifdef HSQPF_HAVE_SUITESPARSE
static const bool can_factorise = true;
#else
static const bool can_factorise = false;
#endif

/* Sizes for the dense engine, whose work grows as n^2 (n + m): where it is the best choice, where
 * it is still bearable, and where it is refused. */
typedef struct {
    double variables, entries;
} extent;
static const extent small = {200, 1e5}, moderate = {1000, 2e6}, greatest = {5000, 1e8};

static const double tiny_variables = 100, tiny_work = 2e6;

static bool within(const hsqpf_model *model, extent limit)
{
    return model->n <= limit.variables && (double)model->n * model->m <= limit.entries;
}

static const hsqpf_engine_methods *methods(const hsqpf_engine *engine)
{
    if (engine->kind == HSQPF_DENSE)
        return &hsqpf_dense_engine;
    return engine->kind == HSQPF_SPARSE ? &hsqpf_sparse_engine : &hsqpf_krylov_engine;
}

/* The products that it takes to assemble the matrices that have no pattern. */
static double assembly_cost(const hsqpf_model *model)
{
    const hsqpf_options *o = &model->options;
    double cost = 0;
    if (o->jacobian == HSQPF_PRODUCTS && !o->jacobian_pattern)
        cost += hsqpf_min(model->n, model->m);
    if (o->hessian == HSQPF_PRODUCTS && !o->hessian_pattern)
        cost += model->n;
    return cost;
}

/* Small as it is, the problem has patterns that the sparse engine gains more from. */
static bool is_better_sparse(const hsqpf_model *model)
{
    const double n = model->n;
    return model->jacobian.start && model->hessian.start &&
           (n > tiny_variables || n * n * model->m > tiny_work);
}

static int automatic_choice(const hsqpf_model *model)
{
    const hsqpf_options *o = &model->options;
    if (o->distributed || o->preconditioner)
        return HSQPF_KRYLOV;
    if (within(model, small) && !(can_factorise && is_better_sparse(model)))
        return HSQPF_DENSE;
    if (assembly_cost(model) > small.variables ||
        (o->jacobian == HSQPF_PRODUCTS && !o->jacobian_pattern &&
         (double)model->n * model->m > moderate.entries))
        return HSQPF_KRYLOV;
    if (can_factorise)
        return HSQPF_SPARSE;
    return within(model, moderate) ? HSQPF_DENSE : HSQPF_KRYLOV;
}

static hsqpf_status install(hsqpf_engine *engine, hsqpf_model *model, int kind)
{
    const hsqpf_status status = hsqpf_prepare(model, kind != HSQPF_KRYLOV);
    if (status)
        return status;
    hsqpf_engine_release(engine);
    *engine = (hsqpf_engine){.kind = kind};
    hsqpf_engine_fields(&(hsqpf_fields){.pool = &model->pool}, engine, model);
    return model->pool.exhausted ? HSQPF_OUT_OF_MEMORY : HSQPF_DONE;
}

hsqpf_status hsqpf_engine_choose(hsqpf_engine *engine, hsqpf_model *model)
{
    const int wanted = model->options.engine;
    if (wanted == HSQPF_DENSE && !within(model, greatest))
        return hsqpf_explain(model, HSQPF_BAD_INPUT,
                             "n = %d and m = %d are too large for engine=dense, which takes n up "
                             "to %g and n*m up to %g",
                             model->n, model->m, greatest.variables, greatest.entries);
    if (wanted == HSQPF_SPARSE && !can_factorise)
        return hsqpf_explain(model, HSQPF_BAD_INPUT,
                             "engine=sparse needs SuiteSparse, and the library was built "
                             "without it");
    return install(engine, model, wanted == HSQPF_AUTO ? automatic_choice(model) : wanted);
}

hsqpf_status hsqpf_engine_review(hsqpf_engine *engine, hsqpf_model *model)
{
    const hsqpf_options *o = &model->options;
    const double spent = (double)(model->info.products - engine->products);
    engine->products = model->info.products;
    if (o->engine != HSQPF_AUTO || engine->kind != HSQPF_KRYLOV || o->distributed ||
        model->assembles || !within(model, moderate) || spent <= assembly_cost(model))
        return HSQPF_DONE;
    return install(engine, model, HSQPF_DENSE);
}

bool hsqpf_engine_is_iterative(const hsqpf_engine *engine)
{
    return engine->kind == HSQPF_KRYLOV;
}

hsqpf_status hsqpf_engine_solve(hsqpf_engine *engine, hsqpf_model *model, const hsqpf_qp *qp,
                                hsqpf_qp_solution *solution)
{
    solution->strict = false;
    if (engine->kind == HSQPF_DENSE)
        return hsqpf_solve_damped(&engine->damping, methods(engine), engine->state, model, qp,
                                  solution);
    return methods(engine)->solve(engine->state, model, qp, solution);
}

void hsqpf_engine_list_redundant(hsqpf_engine *engine, hsqpf_model *model)
{
    hsqpf_info *info = &model->info;
    if (!engine->state || !methods(engine)->redundant)
        return;
    info->redundant_count =
        methods(engine)->redundant(engine->state, model, info->redundant, HSQPF_LIST_SIZE);
    for (int k = 0; k < info->redundant_count && k < HSQPF_LIST_SIZE; k++)
        info->redundant[k] += model->index_base;
}

void hsqpf_engine_fields(hsqpf_fields *fields, hsqpf_engine *engine, const hsqpf_model *model)
{
    FIELD(fields, engine, kind);
    FIELD(fields, engine, products);
    if (!engine->kind)
        return;
    if (engine->kind == HSQPF_DENSE) {
        FIELD(fields, engine, damping.shift);
        SCRATCH(fields, engine, damping.vector, model->n + model->m);
    }
    engine->state = hsqpf_provide(fields, engine->state, 1, methods(engine)->size);
    if (engine->state)
        methods(engine)->fields(fields, engine->state, model);
}

void hsqpf_engine_release(hsqpf_engine *engine)
{
    if (engine->state && methods(engine)->release)
        methods(engine)->release(engine->state);
}
