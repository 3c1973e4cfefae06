#include "state.h"

#include <stdlib.h>

#include "model/setup.h"

hsqpf_sqp *hsqpf_state_create(const hsqpf_solver *s, const hsqpf_options *options)
{
    hsqpf_sqp *state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    hsqpf_model *model = &state->model;
    model->n = s->n;
    model->m = s->m;
    model->offset = s->offset;
    model->index_base = s->index_base;
    model->jac_nonzeros = s->jac_nonzeros;
    model->hess_nonzeros = s->hess_nonzeros;
    model->options = *options;
    return state;
}

void hsqpf_count_fields(hsqpf_fields *fields, hsqpf_info *info)
{
    FIELD(fields, info, iterations);
    FIELD(fields, info, alternative_steps);
    FIELD(fields, info, composite_steps);
    FIELD(fields, info, restoration_steps);
    FIELD(fields, info, curvature_steps);
    FIELD(fields, info, f_steps);
    FIELD(fields, info, theta_steps);
    FIELD(fields, info, rejected_steps);
    FIELD(fields, info, corrections);
    FIELD(fields, info, values);
    FIELD(fields, info, gradients);
    FIELD(fields, info, hessians);
    FIELD(fields, info, products);
    FIELD(fields, info, preconditionings);
    FIELD(fields, info, reductions);
    FIELD(fields, info, failures);
    FIELD(fields, info, factorizations);
    FIELD(fields, info, inner_iterations);
}

static void report_fields(hsqpf_fields *fields, hsqpf_info *info)
{
    FIELD(fields, info, objective);
    FIELD(fields, info, violation);
    FIELD(fields, info, error);
    FIELD(fields, info, objective_scale);
    FIELD(fields, info, radius);
    FIELD(fields, info, step_length);
    FIELD(fields, info, seconds);
    FIELD(fields, info, engine);
    FIELD(fields, info, step);
    FIELD(fields, info, second_order);
    FIELD(fields, info, bad_request);
    FIELD(fields, info, bad_row);
    FIELD(fields, info, bad_column);
    FIELD(fields, info, bad_value);
    FIELD(fields, info, bad_estimate);
}

void hsqpf_state_fields(hsqpf_fields *fields, hsqpf_sqp *state)
{
    hsqpf_count_fields(fields, &state->model.info);
    report_fields(fields, &state->model.info);
    hsqpf_transfer(fields, "note", HSQPF_BYTE, state->model.note, sizeof state->model.note - 1);
    hsqpf_sqp_fields(fields, state);
}

void hsqpf_state_destroy(hsqpf_sqp *state)
{
    if (!state)
        return;
    hsqpf_engine_release(&state->engine);
    hsqpf_pool_release(&state->model.pool);
    free(state);
}

/* Whether a kept state has the shape that s and the options call for. */
static bool fits(const hsqpf_model *model, const hsqpf_solver *s, const hsqpf_options *b)
{
    const hsqpf_options *a = &model->options;
    return model->n == s->n && model->m == s->m && model->offset == s->offset &&
           model->index_base == s->index_base && model->jac_nonzeros == s->jac_nonzeros &&
           model->hess_nonzeros == s->hess_nonzeros && a->jacobian == b->jacobian &&
           a->hessian == b->hessian && a->engine == b->engine && a->maximize == b->maximize &&
           a->jacobian_pattern == b->jacobian_pattern && a->hessian_pattern == b->hessian_pattern &&
           a->structure == b->structure && a->sizes == b->sizes && a->scaling == b->scaling &&
           a->preconditioner == b->preconditioner && a->distributed == b->distributed &&
           a->memory == b->memory;
}

bool hsqpf_state_begin(const hsqpf_call *call, const hsqpf_options *options)
{
    hsqpf_solver *s = call->s;
    hsqpf_sqp *state = s->state;
    const bool warm = state && fits(&state->model, s, options);
    if (!warm) {
        hsqpf_state_destroy(state);
        s->state = state = hsqpf_state_create(s, options);
        if (!state)
            return false;
    }
    hsqpf_model *model = &state->model;
    model->options = *options;
    model->gate.call = *call;
    hsqpf_state_fields(&(hsqpf_fields){.pool = &model->pool}, state);
    if (model->pool.exhausted)
        return false;
    if (!warm)
        hsqpf_reset_units(model);
    state->warm = warm;
    hsqpf_sqp_reset(state);
    return true;
}
