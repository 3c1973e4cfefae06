/* The gate after a checkpoint is loaded. A simulation that has lost its state rebuilds it from the
 * values at the iterate, the preconditioner's set-up, and the values at a trial point that is still
 * in use. These requests are not counted, and their answers are not read. */
#include "base/clock.h"
#include "model/units.h"

/* The stages of gate.revisit, which is 0 once there is nothing to rebuild. */
enum { SETTLED, REVISIT_ITERATE, REVISIT_PRECONDITIONER, REVISIT_TRIAL };

void hsqpf_gate_reopen(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    gate->started = hsqpf_clock() - model->info.seconds;
    gate->repeat = gate->pending != 0;
    gate->shows_iterate = gate->shows_weights = false;
    gate->revisit = model->options.revisit ? REVISIT_ITERATE : SETTLED;
}

hsqpf_status hsqpf_revisit(hsqpf_model *model)
{
    hsqpf_gate *gate = &model->gate;
    hsqpf_solver *s = gate->call.s;
    const double *x = NULL;
    if (gate->revisit == REVISIT_ITERATE && model->has_iterate) {
        x = model->iterate.x;
        s->accepted = false;
        gate->accepted = gate->shows_iterate = true;
        gate->revisit = gate->has_weights ? REVISIT_PRECONDITIONER : REVISIT_TRIAL;
    } else if (gate->revisit == REVISIT_PRECONDITIONER) {
        if (!gate->muted)
            hsqpf_write_operand(model, HSQPF_PRECOND_SETUP, gate->weights);
        s->accepted = true;
        s->new_x = gate->accepted = false;
        gate->revisit = REVISIT_TRIAL;
        return HSQPF_PRECOND_SETUP;
    } else if (gate->revisit != SETTLED) {
        /* A trial point that is evaluated, but not yet judged, may still need its gradient. */
        gate->revisit = SETTLED;
        if (!gate->shows_trial || gate->pending == HSQPF_VALUES)
            return HSQPF_DONE;
        x = model->trial.x;
        s->accepted = gate->accepted;
        gate->accepted = gate->shows_iterate = false;
    }
    if (!x)
        return HSQPF_DONE;
    if (!gate->muted)
        hsqpf_write_point(model, x);
    s->new_x = true;
    s->new_y = false;
    return HSQPF_VALUES;
}
