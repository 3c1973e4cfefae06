/* The core of a solve: the iterate, multipliers, filter, radius, Hessian approximation and counts,
 * with the units and patterns that they are in. These mean the same in any release, so their names
 * are spelt out here, whatever the structs call them.
 *
 * To resume from them is a warm start that also keeps the filter and the radius. */
#include "checkpoint/format.h"
#include "model/setup.h"

static void reals(hsqpf_fields *fields, const char *name, double *values, int64_t count)
{
    hsqpf_transfer(fields, name, HSQPF_REAL, values, count);
}

static bool flag(hsqpf_fields *fields, const char *name, bool value)
{
    hsqpf_transfer(fields, name, HSQPF_BOOL, &value, 1);
    return value;
}

/* Whether the filter, the radius and the units belong to this solve. */
static bool is_under_way(const hsqpf_sqp *state)
{
    return state->started && (state->resumed || state->frames.start.resume == 0);
}

static void point_fields(hsqpf_fields *fields, hsqpf_sqp *state)
{
    hsqpf_model *model = &state->model;
    reals(fields, "x", model->iterate.x, model->n);
    reals(fields, "y", state->multipliers, model->n + model->m);
    state->restoring = flag(fields, "restoring", state->restoring);
}

typedef struct {
    const char *nonzeros, *start, *column, *slot;
} pattern_names;

static const pattern_names jacobian_names = {"jacobian.nonzeros", "jacobian.start",
                                             "jacobian.column", "jacobian.slot"},
                           hessian_names = {"hessian.nonzeros", "hessian.start", "hessian.column",
                                            "hessian.slot"};

static void pattern_fields(hsqpf_fields *fields, hsqpf_model *model, bool of_hessian)
{
    const pattern_names *names = of_hessian ? &hessian_names : &jacobian_names;
    hsqpf_matrix *a = of_hessian ? &model->hessian : &model->jacobian;
    const int rows = of_hessian ? model->n : model->m;
    const int64_t triplets = of_hessian ? model->hess_nonzeros : model->jac_nonzeros;
    int nonzeros = a->nonzeros;
    hsqpf_transfer(fields, names->nonzeros, HSQPF_INT, &nonzeros, 1);
    if (!a->start)
        hsqpf_matrix_create(a, fields->pool, rows, model->n,
                            (int)hsqpf_clip(nonzeros, 0, (double)triplets));
    hsqpf_transfer(fields, names->start, HSQPF_INT, a->start, (int64_t)rows + 1);
    hsqpf_transfer(fields, names->column, HSQPF_INT, a->column, a->nonzeros);
    hsqpf_transfer(fields, names->slot, HSQPF_INT,
                   of_hessian ? model->gate.hessian_slot : model->gate.jacobian_slot, triplets);
}

static void description_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    reals(fields, "f_unit", &model->f_unit, 1);
    reals(fields, "total_n", &model->total_n, 1);
    reals(fields, "total_m", &model->total_m, 1);
    model->has_copies = flag(fields, "has_copies", model->has_copies);
    hsqpf_transfer(fields, "structure", HSQPF_BYTE, model->kind, model->n + model->m);
    if (hsqpf_wants(&model->options, HSQPF_JAC_PATTERN))
        pattern_fields(fields, model, false);
    if (hsqpf_wants(&model->options, HSQPF_HESS_PATTERN))
        pattern_fields(fields, model, true);
}

static void iteration_fields(hsqpf_fields *fields, hsqpf_sqp *state)
{
    hsqpf_filter *filter = &state->filter;
    reals(fields, "objective_scale", &state->omega, 1);
    reals(fields, "radius", &state->radius, 1);
    reals(fields, "filter.ceiling", &filter->ceiling, 1);
    hsqpf_transfer(fields, "filter.count", HSQPF_INT, &filter->count, 1);
    filter->count = (int)hsqpf_clip(filter->count, 0, HSQPF_FILTER_SIZE);
    reals(fields, "filter.violation", filter->violation, filter->count);
    reals(fields, "filter.f", filter->f, filter->count);
}

static void work_fields(hsqpf_fields *fields, hsqpf_info *info)
{
    reals(fields, "seconds", &info->seconds, 1);
    hsqpf_count_fields(fields, info);
}

void hsqpf_write_core(hsqpf_writer *writer, hsqpf_sqp *state)
{
    hsqpf_fields *fields = &writer->fields;
    point_fields(fields, state);
    if (flag(fields, "under_way", is_under_way(state))) {
        description_fields(fields, &state->model);
        iteration_fields(fields, state);
    }
    work_fields(fields, &state->model.info);
}

void hsqpf_write_hessian(hsqpf_writer *writer, hsqpf_sqp *state)
{
    if (state->model.options.hessian == HSQPF_QUASI_NEWTON && is_under_way(state))
        hsqpf_quasi_newton_lasting_fields(&writer->fields, &state->model);
}

/* Begins a solve as a first call with the saved x and y would, in the saved units if they are
 * `settled`. A solve that had not got under way chooses them again. */
static void begin_at_saved_point(hsqpf_sqp *state, hsqpf_call call, bool settled)
{
    hsqpf_model *model = &state->model;
    call.x = state->work;
    call.y = state->best_multipliers;
    for (int j = 0; j < model->n; j++)
        call.x[j] = model->unit[j] * model->iterate.x[j];
    for (int k = 0; k < model->n + model->m; k++)
        call.y[k] = state->restoring ? 0 : state->multipliers[k];
    if (!settled)
        hsqpf_reset_units(model);
    model->gate.call = call;
    hsqpf_sqp_reset(state);
    hsqpf_copy(model->n + model->m, call.y, state->multipliers);
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        state->y[i] = call.y[k] * model->unit[k] / fabs(model->f_unit);
}

/* What Step 0 does only once in a solver's life. */
static hsqpf_status make_warm(hsqpf_sqp *state, hsqpf_span hessian)
{
    hsqpf_model *model = &state->model;
    state->filter.margin = model->options.gamma_theta;
    model->described = state->started = state->warm = state->resumed = true;
    const hsqpf_status status = hsqpf_engine_choose(&state->engine, model);
    if (status || model->options.hessian != HSQPF_QUASI_NEWTON)
        return status;

    hsqpf_reader reader = hsqpf_reader_of(hessian, false, &model->pool);
    hsqpf_quasi_newton_lasting_fields(&reader.fields, model);
    if (reader.missing) /* it is of a kind that this release would not choose */
        hsqpf_quasi_newton_reset(model, 1);
    return HSQPF_DONE;
}

hsqpf_status hsqpf_read_core(const hsqpf_span *sections, const hsqpf_call *call, hsqpf_sqp *state)
{
    hsqpf_model *model = &state->model;
    hsqpf_state_fields(&(hsqpf_fields){.pool = &model->pool}, state);
    if (model->pool.exhausted)
        return HSQPF_OUT_OF_MEMORY;
    hsqpf_reader problem = hsqpf_reader_of(sections[HSQPF_PROBLEM_SECTION], false, &model->pool);
    reals(&problem.fields, "unit", model->unit, model->n + model->m);

    hsqpf_reader core = hsqpf_reader_of(sections[HSQPF_CORE_SECTION], false, &model->pool);
    point_fields(&core.fields, state);
    const bool under_way = flag(&core.fields, "under_way", false);
    if (under_way)
        description_fields(&core.fields, model);
    begin_at_saved_point(state, *call, under_way);
    if (under_way)
        iteration_fields(&core.fields, state);
    if (model->pool.exhausted)
        return HSQPF_OUT_OF_MEMORY;
    if (core.missing)
        return hsqpf_explain(model, HSQPF_BAD_CHECKPOINT,
                             "it is corrupt: the record \"%s\" is missing or malformed",
                             core.missing);
    work_fields(&core.fields, &model->info); /* a count that is newer than the checkpoint stays 0 */
    return under_way ? make_warm(state, sections[HSQPF_HESSIAN_SECTION]) : HSQPF_DONE;
}
