/* The gate after a checkpoint is loaded. A simulation that has lost its state rebuilds it from the
 * values at the iterate, the preconditioner's set-up, and the values at a trial point that is still
 * in use. These requests are not counted, and of their answers only a failure or a stop matters. */
#include "base/clock.h"
#include "model/units.h"

/* gate.revisit: 0 if there is nothing to rebuild, and else the latest of those requests. */
enum { SETTLED, NONE_YET, AT_ITERATE, AT_PRECONDITIONER, AT_TRIAL };

void hsqpf_gate_reopen(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    gate->started = hsqpf_clock() - model->info.seconds;
    gate->repeat = gate->pending != 0;
    gate->shows_iterate = gate->shows_weights = false;
    gate->revisit = model->options.revisit ? NONE_YET : SETTLED;
}

static bool is_rebuilt(hsqpf_model *model)
{
    const hsqpf_gate *gate = &model->gate;
    const int request = gate->revisit == AT_PRECONDITIONER ? HSQPF_PRECOND_SETUP : HSQPF_VALUES;
    if (gate->revisit == AT_TRIAL && gate->failed) /* there was never a state to rebuild */
        return true;
    if (gate->call.s->reply != HSQPF_OK)
        return hsqpf_blame(model, request, -1, -1, 0);
    return request != HSQPF_VALUES || gate->muted || hsqpf_check_values(model);
}

/* Sets gate.breakdown on all ranks. Derivatives from a state that was not rebuilt would be wrong,
 * so a failure ends the solve. The gate's own reduction cannot serve: it may be the pending
 * request. */
static hsqpf_status hear_answer(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_solver *s = gate->call.s;
    if (gate->sharing) {
        gate->sharing = false;
        if (s->maxima[0] > 0)
            gate->breakdown =
                s->maxima[0] == -HSQPF_STOPPED ? HSQPF_STOPPED : HSQPF_EVALUATION_FAILED;
        return hsqpf_fault(model, hsqpf_reply_fault(s->reply));
    }
    if (s->reply == HSQPF_STOP || !is_rebuilt(model))
        gate->breakdown = s->reply == HSQPF_STOP ? HSQPF_STOPPED : HSQPF_EVALUATION_FAILED;
    if (!model->options.distributed)
        return HSQPF_DONE;
    gate->sharing = true;
    s->maxima[0] = -gate->breakdown;
    s->sum_count = 0;
    s->max_count = 1;
    s->new_x = s->new_y = s->accepted = false;
    return HSQPF_REDUCE;
}

/* The values at the iterate are accepted with the next request, and a trial point's are not. */
static hsqpf_status ask_values(hsqpf_model *model, int stage)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_solver *s = gate->call.s;
    const bool at_iterate = stage == AT_ITERATE;
    if (!gate->muted)
        hsqpf_write_point(model, at_iterate ? model->iterate.x : model->trial.x);
    s->new_x = true;
    s->new_y = false;
    s->accepted = gate->accepted && !at_iterate;
    gate->accepted = gate->shows_iterate = at_iterate;
    gate->revisit = stage;
    return HSQPF_VALUES;
}

static hsqpf_status ask_setup(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_solver *s = gate->call.s;
    if (!gate->muted)
        hsqpf_write_operand(model, HSQPF_PRECOND_SETUP, gate->weights);
    s->accepted = true;
    s->new_x = gate->accepted = false;
    gate->revisit = AT_PRECONDITIONER;
    return HSQPF_PRECOND_SETUP;
}

hsqpf_status hsqpf_revisit(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    if (gate->revisit != NONE_YET && hear_answer(model) == HSQPF_REDUCE)
        return HSQPF_REDUCE;
    if (gate->breakdown) /* the pending request returns it, so the step functions come to rest */
        gate->revisit = SETTLED;
    if (gate->revisit == NONE_YET && model->has_iterate)
        return ask_values(model, AT_ITERATE);
    if (gate->revisit == AT_ITERATE && gate->has_weights)
        return ask_setup(model);

    /* A trial point that is evaluated, but not yet judged, may still need its gradient. */
    const bool trial_in_use = gate->shows_trial && gate->pending != HSQPF_VALUES;
    if (gate->revisit != SETTLED && gate->revisit != AT_TRIAL && trial_in_use)
        return ask_values(model, AT_TRIAL);
    gate->revisit = SETTLED;
    return HSQPF_DONE;
}
