/* A libFuzzer target for hsqpf_load(). The input is tried as a checkpoint, and then as a list of
 * edits to a real one, whose checksum is mended so that the edits get past it. The loader must
 * either refuse with a message and leave the solver alone, or make a state that can be saved. */
#include <string.h>

#include "checkpoint/copies.h"
#include "fuzz/target.h"
#include "sqp/sqp.h"
#include "support/sweep.h"

/* The input's first bytes. Each edit after them is two bytes of position and one of value. */
enum { SETUP, MOMENT, AGED, PREFIX };
enum { EDIT = 3, MOST_SETUPS = 32, MOMENTS = 2 };

typedef struct {
    test_caller *caller;
    checkpoint saved;
} specimen;

/* s->info is up to date only at an iterate and at the end. */
static int64_t iterations(const hsqpf_solver *s)
{
    const hsqpf_sqp *state = s->state;
    return state->model.info.iterations;
}

/* One moment is before Step 0 is over, and one after. */
static const specimen *specimen_for(const uint8_t *data)
{
    static specimen specimens[MOST_SETUPS][MOMENTS];
    int setup = data[SETUP] % test_setup_count;
    int moment = data[MOMENT] % MOMENTS;
    specimen *found = &specimens[setup][moment];
    if (found->caller)
        return found;
    found->caller = caller_new(fixture_named("hs100"), test_setups[setup]);
    while (caller_next(found->caller) > 0 && iterations(&found->caller->s) < 3 * (int64_t)moment)
        caller_answer(found->caller);
    found->saved = checkpoint_of(&found->caller->s);
    solver_forget(&found->caller->s);
    return found;
}

static void try_loading(test_caller *caller, const unsigned char *bytes, int64_t size)
{
    hsqpf_solver *s = &caller->s;
    int status = hsqpf_load(s, caller->problem.lower, caller->problem.upper, bytes, size);
    ENSURE(memchr(s->message, 0, sizeof s->message));
    if (status == 0) {
        ENSURE(hsqpf_save(s, NULL, 0) > 0);
    } else {
        ENSURE(status == HSQPF_BAD_CHECKPOINT || status == HSQPF_OUT_OF_MEMORY);
        ENSURE(s->message[0] && !s->state && !s->stage);
    }
    hsqpf_release(s);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < PREFIX)
        return 0;
    const specimen *real = specimen_for(data);
    try_loading(real->caller, data, (int64_t)size);

    checkpoint copy = {test_allocate(real->saved.size, 1), real->saved.size};
    memcpy(copy.bytes, real->saved.bytes, copy.size);
    if (data[AGED] % 2)
        checkpoint_age(copy);
    for (size_t k = PREFIX; k + EDIT <= size; k += EDIT)
        copy.bytes[(int64_t)hsqpf_number_at(data + k, 2) % copy.size] = data[k + 2];
    checkpoint_seal(copy);
    try_loading(real->caller, copy.bytes, copy.size);
    free(copy.bytes);
    return 0;
}
