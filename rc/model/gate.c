/* Each hsqpf_ask_...() is called twice: once to send its request, and once, with the same
 * arguments, to take in the answer. */
#include "model/gate.h"

#include "base/clock.h"
#include "linalg/vector.h"
#include "model/units.h"

/* What settle() returns for a request that should go out again. */
enum { AGAIN = 1 };

/* Orders faults for a maximum over ranks. The one that can be recovered from is the mildest. */
static int gravity(hsqpf_status fault)
{
    return fault == HSQPF_DERIVATIVE_FAILED ? 1 : -fault;
}

hsqpf_status hsqpf_fault(hsqpf_model *model, hsqpf_status outcome)
{
    if (!model->options.distributed)
        return outcome;
    if (gravity(outcome) > gravity(model->gate.fault))
        model->gate.fault = outcome;
    return HSQPF_DONE;
}

bool hsqpf_out_of_time(const hsqpf_model *model)
{
    const double limit = model->options.max_time;
    return isfinite(limit) && hsqpf_clock() - model->gate.started >= limit;
}

static bool answered(const hsqpf_gate *gate)
{
    return gate->pending && !gate->repeat;
}

/* Whether the caller's arrays hold an answer. Any reply but these two counts as a failure. */
static bool readable(hsqpf_model *model)
{
    const int reply = model->gate.call.s->reply;
    if (reply != HSQPF_OK && reply != HSQPF_STOP)
        hsqpf_blame(model, model->gate.pending, -1, -1, 0);
    return reply == HSQPF_OK && !model->gate.muted;
}

/* Closes the pending request. One that is `needed` goes out AGAIN if its answer was not good. */
static hsqpf_status settle(hsqpf_model *model, bool good, bool needed)
{
    hsqpf_gate *gate = &model->gate;
    const int retries = gate->retries;
    gate->pending = gate->retries = 0;
    gate->accepted = false;
    if (gate->call.s->reply == HSQPF_STOP)
        return hsqpf_fault(model, HSQPF_STOPPED);
    model->info.failures += !good;
    if (good || !needed)
        return HSQPF_DONE;
    if (model->options.distributed || retries == HSQPF_MOST_RETRIES)
        return hsqpf_fault(model, HSQPF_DERIVATIVE_FAILED);
    gate->retries = retries + 1;
    return AGAIN;
}

/* Counts a request, or returns the limit that forbids it. */
static hsqpf_status admit(hsqpf_model *model, int request)
{
    hsqpf_info *info = &model->info;
    if (model->gate.repeat) /* it was counted before the checkpoint */
        return model->gate.breakdown;
    if (request == HSQPF_VALUES && info->values >= model->options.max_evals)
        return HSQPF_EVALUATION_LIMIT;
    if (hsqpf_out_of_time(model) && hsqpf_fault(model, HSQPF_TIME_LIMIT))
        return HSQPF_TIME_LIMIT;
    info->values += request == HSQPF_VALUES;
    info->gradients += request == HSQPF_GRADIENT;
    info->hessians += request == HSQPF_HESSIAN;
    info->products += request >= HSQPF_JAC_PRODUCT && request <= HSQPF_HESS_PRODUCT;
    info->preconditionings += request == HSQPF_PRECOND;
    return HSQPF_DONE;
}

static hsqpf_status post(hsqpf_gate *gate, int request, bool new_x, bool new_y)
{
    hsqpf_solver *s = gate->call.s;
    s->new_x = new_x;
    s->new_y = new_y;
    s->accepted = gate->accepted && request != HSQPF_REDUCE;
    gate->repeat = false;
    return gate->pending = request;
}

/* Sends a request at the iterate, with the operand u if there is one. */
static hsqpf_status send(hsqpf_model *model, int request, const double *u)
{
    hsqpf_gate *gate = &model->gate;
    const hsqpf_status limit = admit(model, request);
    if (limit)
        return limit;
    const bool weighted = request == HSQPF_HESSIAN || request == HSQPF_HESS_PRODUCT;
    const bool new_x = !gate->shows_iterate, new_y = weighted && !gate->shows_weights;
    if (new_x && !gate->muted)
        hsqpf_write_point(model, model->iterate.x);
    if (new_y && !gate->muted)
        hsqpf_write_weights(model);
    if (u && !gate->muted)
        hsqpf_write_operand(model, request, u);
    gate->shows_iterate = true;
    gate->shows_trial = false;
    gate->shows_weights |= new_y;
    return post(gate, request, new_x, new_y);
}

hsqpf_status hsqpf_ask_values(hsqpf_model *model, const double *x, double *f, double *c)
{
    hsqpf_gate *gate = &model->gate;
    if (answered(gate)) {
        gate->failed = !(readable(model) && hsqpf_read_values(model, f, c));
        return settle(model, !gate->failed, false);
    }
    const hsqpf_status limit = admit(model, HSQPF_VALUES);
    if (limit)
        return limit;
    if (!gate->muted)
        hsqpf_write_point(model, x);
    gate->shows_iterate = false;
    gate->shows_trial = model->trial_is_latest = x == model->trial.x;
    return post(gate, HSQPF_VALUES, true, false);
}

/* The one path of every derivative. `v`, of `length` entries, is zeroed if the answer is bad. */
static hsqpf_status ask_derivative(hsqpf_model *model, int request, const double *u, double *v,
                                   int length)
{
    if (answered(&model->gate)) {
        bool good = readable(model);
        if (good && request == HSQPF_GRADIENT)
            good = hsqpf_read_gradient(model);
        else if (good && request == HSQPF_HESSIAN)
            good = hsqpf_read_hessian(model);
        else if (good && request != HSQPF_PRECOND_SETUP)
            good = hsqpf_read_product(model, request, v);
        if (!good)
            hsqpf_fill(length, 0, v);
        const hsqpf_status status = settle(model, good, true);
        if (status != AGAIN)
            return status;
    }
    return send(model, request, u);
}

hsqpf_status hsqpf_ask_gradient(hsqpf_model *model)
{
    return ask_derivative(model, HSQPF_GRADIENT, NULL, model->g, model->n);
}

hsqpf_status hsqpf_ask_hessian(hsqpf_model *model)
{
    return ask_derivative(model, HSQPF_HESSIAN, NULL, NULL, 0);
}

hsqpf_status hsqpf_ask_product(hsqpf_model *model, int request, const double *u, double *v)
{
    const bool like_c = request == HSQPF_JAC_PRODUCT || request == HSQPF_PRECOND;
    return ask_derivative(model, request, u, v, like_c ? model->m : model->n);
}

hsqpf_status hsqpf_ask_preconditioner_setup(hsqpf_model *model, const double *weights)
{
    hsqpf_copy(model->n + model->m, weights, model->gate.weights);
    model->gate.has_weights = true;
    return ask_derivative(model, HSQPF_PRECOND_SETUP, weights, NULL, 0);
}

hsqpf_status hsqpf_ask_description(hsqpf_model *model, int request)
{
    hsqpf_gate *gate = &model->gate;
    if (answered(gate)) {
        gate->failed = !readable(model);
        for (int k = 0; k < model->n + model->m && request == HSQPF_SIZES && !gate->failed; k++)
            if (!isfinite(gate->call.v[k]))
                gate->failed = !hsqpf_blame(model, request, k - model->n, k < model->n ? k : -1,
                                            gate->call.v[k]);
        const hsqpf_status status = settle(model, !gate->failed, true);
        if (status != AGAIN)
            return status;
    }
    for (int k = 0; k < model->n + model->m && !gate->muted; k++) {
        if (request == HSQPF_STRUCTURE)
            gate->call.index[k] = 0;
        if (request == HSQPF_SIZES)
            gate->call.v[k] = 0;
    }
    return post(gate, request, false, false);
}

hsqpf_status hsqpf_report(hsqpf_model *model, const double *multipliers)
{
    hsqpf_gate *gate = &model->gate;
    if (answered(gate))
        return settle(model, true, false);
    const hsqpf_status status = send(model, HSQPF_ITERATE, NULL);
    if (status < 0)
        return status;
    if (!gate->muted)
        hsqpf_write_result(model, &model->iterate, multipliers);
    gate->shows_weights = false;
    gate->call.s->new_y = true;
    return status;
}

hsqpf_status hsqpf_ask_reduction(hsqpf_model *model, double *sums, int sum_count, double *maxima,
                                 int max_count)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_solver *s = gate->call.s;
    if (gate->breakdown)
        return gate->breakdown;
    if (!answered(gate)) {
        model->info.reductions += !gate->repeat;
        if (gate->repeat && gate->shows_trial && !gate->muted) /* its gradient may be next */
            hsqpf_write_point(model, model->trial.x);
        hsqpf_copy(s->sum_count = sum_count, sums, s->sums);
        hsqpf_copy(max_count, maxima, s->maxima);
        s->maxima[max_count] = gravity(gate->fault);
        s->max_count = max_count + 1;
        return post(gate, HSQPF_REDUCE, false, false);
    }
    hsqpf_copy(sum_count, s->sums, sums);
    hsqpf_copy(max_count, s->maxima, maxima);
    const double gravest = s->maxima[max_count];

    /* A reply to this reduction reaches the other ranks with the next. */
    gate->pending = 0;
    gate->fault = hsqpf_reply_fault(s->reply);
    if (gravest == gravity(HSQPF_DERIVATIVE_FAILED))
        return HSQPF_DERIVATIVE_FAILED;
    return gravest > 0 && gravest <= gravity(HSQPF_BAD_CHECKPOINT) ? -(int)gravest : HSQPF_DONE;
}

void hsqpf_gate_fields(hsqpf_fields *fields, hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    FIELD(fields, gate, pending);
    FIELD(fields, gate, retries);
    FIELD(fields, gate, fault);
    FIELD(fields, gate, failed);
    FIELD(fields, gate, shows_trial);
    FIELD(fields, gate, accepted);
    FIELD(fields, gate, has_weights);
    if (model->options.preconditioner)
        ARRAY(fields, gate, weights, model->n + model->m);
    if (model->options.jacobian == HSQPF_SPARSE)
        ARRAY(fields, gate, jacobian_slot, model->jac_nonzeros);
    if (model->options.hessian == HSQPF_SPARSE)
        ARRAY(fields, gate, hessian_slot, model->hess_nonzeros);
}
