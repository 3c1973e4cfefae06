/* The entry point. */
#include <stdio.h>
#include <string.h>

#include "arguments.h"
#include "base/clock.h"
#include "base/traps.h"
#include "messages.h"
#include "options.h"
#include "state.h"

void hsqpf_release(hsqpf_solver *s)
{
    if (!s)
        return;
    hsqpf_state_destroy(s->state);
    s->state = NULL;
    s->stage = HSQPF_IDLE;
}

/* Ends a solve that never began. A kept solver survives bad input. */
static int refuse(hsqpf_solver *s, int outcome, const char *cause)
{
    if (outcome != HSQPF_BAD_INPUT)
        hsqpf_release(s);
    s->stage = HSQPF_IDLE;
    s->info = (hsqpf_info){.bad_row = -1, .bad_column = -1};
    hsqpf_compose_message(s, outcome, cause);
    return outcome;
}

static void publish(hsqpf_solver *s, hsqpf_model *model)
{
    model->info.seconds = hsqpf_clock() - model->gate.started;
    model->info.peak_bytes = model->pool.peak + (int64_t)sizeof(hsqpf_sqp);
    s->info = model->info;
}

static int finish(hsqpf_solver *s, hsqpf_sqp *state, int outcome)
{
    hsqpf_model *model = &state->model;
    hsqpf_deliver(state, outcome);
    publish(s, model);
    const bool elsewhere = outcome == HSQPF_BAD_INPUT && !*model->note;
    hsqpf_compose_message(s, outcome, elsewhere ? "on another rank" : model->note);
    s->stage = HSQPF_IDLE;

    /* Only a solve that reached its first iterate whole has anything worth keeping. */
    if (!model->options.keep || !state->started || model->pool.exhausted ||
        outcome == HSQPF_BAD_INPUT || outcome == HSQPF_OUT_OF_MEMORY)
        hsqpf_release(s);
    return outcome;
}

static int advance(const hsqpf_call *call)
{
    hsqpf_solver *s = call->s;
    hsqpf_sqp *state = s->state;
    hsqpf_model *model = &state->model;
    hsqpf_gate *gate = &model->gate;
    gate->call = *call;
    if (!gate->muted && !hsqpf_check_later_call(call, model, model->note))
        gate->muted = true;
    if (gate->muted) {
        if (!hsqpf_same_sizes(s, model))
            gate->call = (hsqpf_call){.s = s}; /* no array can be trusted to be long enough */
        if (hsqpf_fault(model, HSQPF_BAD_INPUT))
            return finish(s, state, HSQPF_BAD_INPUT);
    }
    int status = gate->revisit ? hsqpf_revisit(model) : HSQPF_DONE;
    if (status == HSQPF_DONE)
        status = hsqpf_sqp_solve(state);
    if (status <= 0)
        return finish(s, state, status);
    if (status == HSQPF_ITERATE)
        publish(s, model);
    return status;
}

/* Before anything else the ranks learn whether all of them can begin, and on the same terms. This
 * uses nothing but s, since a rank may have no state. */
enum { REFUSAL, TERMS, MINUS_TERMS, GREETING_SIZE };

/* A hash of the options, of warmth and of the moment of a checkpoint, exact in a double. */
static double terms(const hsqpf_sqp *state)
{
    const hsqpf_info *info = &state->model.info;
    const int64_t requests =
        info->values + info->gradients + info->products + info->preconditionings + info->reductions;
    const uint64_t moment = (HSQPF_REDUCE + 1) * (uint64_t)requests + state->model.gate.pending;
    uint64_t hash = 2 * (2 * moment + state->resumed) + state->warm;
    for (int k = 0; k < hsqpf_option_count; k++) {
        const double value = hsqpf_option_get(&state->model.options, &hsqpf_option_table[k]);
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits ^ (hash >> 29U)) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32U;
    }
    return (double)(hash >> 12U);
}

static int greet(hsqpf_solver *s, int refusal, const char *cause)
{
    (void)snprintf(s->message, sizeof s->message, "%s", cause);
    s->maxima[REFUSAL] = -refusal;
    s->maxima[TERMS] = refusal ? 0 : terms(s->state);
    s->maxima[MINUS_TERMS] = -s->maxima[TERMS];
    s->sum_count = 0;
    s->max_count = GREETING_SIZE;
    s->new_x = s->new_y = s->accepted = false;
    s->stage = HSQPF_GREETING;
    return HSQPF_REDUCE;
}

static int hear_greeting(const hsqpf_call *call)
{
    hsqpf_solver *s = call->s;
    hsqpf_sqp *state = s->state;
    const bool refused = s->maxima[REFUSAL] > 0 || !state;
    if (refused || s->maxima[TERMS] != -s->maxima[MINUS_TERMS]) {
        const int outcome =
            s->maxima[REFUSAL] == -HSQPF_OUT_OF_MEMORY ? HSQPF_OUT_OF_MEMORY : HSQPF_BAD_INPUT;
        char cause[HSQPF_MESSAGE_SIZE];
        (void)snprintf(cause, sizeof cause, "%s",
                       *s->message ? s->message
                       : refused   ? "on another rank"
                                 : "the options, kept solvers or checkpoints differ between ranks");
        hsqpf_release(s);
        return refuse(s, outcome, cause);
    }
    hsqpf_fault(&state->model, hsqpf_reply_fault(s->reply));
    s->stage = HSQPF_RUNNING;
    return advance(call);
}

static int begin(const hsqpf_call *call)
{
    hsqpf_solver *s = call->s;
    hsqpf_options options;
    char cause[HSQPF_MESSAGE_SIZE] = "";
    int refusal = 0;
    const bool loaded = s->stage == HSQPF_LOADED && s->state;
    if (!loaded && !hsqpf_check_first_call(call, &options, cause))
        refusal = HSQPF_BAD_INPUT;
    else if (!loaded && !hsqpf_state_begin(call, &options))
        refusal = HSQPF_OUT_OF_MEMORY;
    if (s->options.distributed == HSQPF_YES)
        return greet(s, refusal, cause);
    if (refusal)
        return refuse(s, refusal, cause);
    s->message[0] = '\0';
    s->stage = HSQPF_RUNNING;
    return advance(call);
}

// NOLINTBEGIN(readability-non-const-parameter): the arrays are written through `call`
int hsqpf_rc(hsqpf_solver *s, const double *lower, const double *upper, double *x, double *y,
             double *f, double *c, double *g, double *u, double *v, int *index)
// NOLINTEND(readability-non-const-parameter)
{
    if (!s)
        return HSQPF_BAD_INPUT;
    const hsqpf_call call = {s, lower, upper, x, y, f, c, g, u, v, index};

    hsqpf_traps host;
    hsqpf_hold_traps(&host);
    if (s->stage == HSQPF_RUNNING && s->state)
        s->status = advance(&call);
    else
        s->status = s->stage == HSQPF_GREETING ? hear_greeting(&call) : begin(&call);
    hsqpf_restore_traps(&host);

    s->reply = HSQPF_OK;
    return s->status;
}
