/* A checkpoint is checked as a whole, matched to the caller's problem, and read into a new state.
 * Only then does the solver change. */
#include <inttypes.h>
#include <string.h>

#include "arguments.h"
#include "base/traps.h"
#include "checkpoint/format.h"
#include "messages.h"

static bool is_intact(hsqpf_span file, char *message)
{
    const int64_t start = file.size < HSQPF_MAGIC_WIDTH ? file.size : HSQPF_MAGIC_WIDTH;
    if (file.size == 0)
        return REFUSE(message, "it is empty");
    if (memcmp(file.bytes, HSQPF_MAGIC, (size_t)start) != 0)
        return REFUSE(message, "it is not a checkpoint of hsqpf, or was copied as text");
    if (file.size < HSQPF_HEADER_WIDTH + HSQPF_CHECKSUM_WIDTH)
        return REFUSE(message, "it is cut short, at %" PRId64 " bytes", file.size);

    const unsigned char *header = file.bytes + HSQPF_MAGIC_WIDTH;
    const uint64_t format = hsqpf_number_at(header, HSQPF_FORMAT_WIDTH);
    const uint64_t size = hsqpf_number_at(header + HSQPF_FORMAT_WIDTH, HSQPF_SIZE_WIDTH);
    if (format > HSQPF_FORMAT)
        return REFUSE(message, "it has the newer format %" PRIu64 ", and hsqpf %s reads format %d",
                      format, HSQPF_VERSION, HSQPF_FORMAT);
    if (size > (uint64_t)file.size)
        return REFUSE(message, "it is cut short, at %" PRId64 " of %" PRIu64 " bytes", file.size,
                      size);
    if (format == 0 || size < HSQPF_HEADER_WIDTH + HSQPF_CHECKSUM_WIDTH)
        return REFUSE(message, "it is corrupt: the header is malformed");

    const int64_t covered = (int64_t)size - HSQPF_CHECKSUM_WIDTH;
    return hsqpf_checksum(file.bytes, covered) ==
               hsqpf_number_at(file.bytes + covered, HSQPF_CHECKSUM_WIDTH) ||
           REFUSE(message, "it is corrupt: the checksum is wrong");
}

/* The buffer may be longer than the checkpoint in it. */
static bool split(hsqpf_span file, hsqpf_span *sections, char *message)
{
    const uint64_t size =
        hsqpf_number_at(file.bytes + HSQPF_HEADER_WIDTH - HSQPF_SIZE_WIDTH, HSQPF_SIZE_WIDTH);
    hsqpf_span body = {file.bytes + HSQPF_HEADER_WIDTH,
                       (int64_t)size - HSQPF_HEADER_WIDTH - HSQPF_CHECKSUM_WIDTH};
    for (int k = 0; k < HSQPF_SECTIONS; k++)
        if (!hsqpf_take_section(&body, &sections[k]))
            return REFUSE(message, "it is corrupt: section %d is malformed", k + 1);
    return true;
}

/* Returns HSQPF_BAD_CHECKPOINT if the section was written by other insides than these. */
static hsqpf_status read_exact(hsqpf_span section, hsqpf_sqp *state)
{
    hsqpf_pool *pool = &state->model.pool;
    hsqpf_reader reader = hsqpf_reader_of(section, true, pool);
    char revision[sizeof HSQPF_REVISION] = "";
    hsqpf_transfer(&reader.fields, "revision", HSQPF_BYTE, revision, sizeof revision - 1);
    if (strcmp(revision, HSQPF_REVISION) != 0)
        return HSQPF_BAD_CHECKPOINT;
    hsqpf_state_fields(&reader.fields, state);
    if (pool->exhausted)
        return HSQPF_OUT_OF_MEMORY;
    return reader.missing || reader.section.size > 0 ? HSQPF_BAD_CHECKPOINT : HSQPF_DONE;
}

static void install(hsqpf_solver *s, hsqpf_sqp *state)
{
    hsqpf_model *model = &state->model;
    hsqpf_gate_reopen(model);
    hsqpf_release(s);
    s->state = state;
    s->stage = HSQPF_LOADED;
    s->reply = HSQPF_OK;
    s->info = model->info;
}

/* Gives the solver the `exact` state, or else one made from the core. */
static hsqpf_status resume(const hsqpf_call *call, const hsqpf_options *options,
                           const hsqpf_span *sections, bool exact, char *message)
{
    hsqpf_sqp *state = hsqpf_state_create(call->s, options);
    if (!state)
        return HSQPF_OUT_OF_MEMORY;
    const hsqpf_status status = exact ? read_exact(sections[HSQPF_EXACT_SECTION], state)
                                      : hsqpf_read_core(sections, call, state);
    if (status) {
        (void)snprintf(message, HSQPF_MESSAGE_SIZE, "%s", exact ? "" : state->model.note);
        hsqpf_state_destroy(state);
        return status;
    }
    install(call->s, state);
    (void)snprintf(message, HSQPF_MESSAGE_SIZE, "%s",
                   exact ? ""
                         : "the checkpoint is from another release: the solve goes on from its "
                           "iterate, but not bit for bit");
    return HSQPF_DONE;
}

static hsqpf_status load(const hsqpf_call *call, hsqpf_span file, char *message)
{
    hsqpf_options options;
    hsqpf_span sections[HSQPF_SECTIONS];
    if (file.size < 0 || (file.size > 0 && !file.bytes)) {
        (void)snprintf(message, HSQPF_MESSAGE_SIZE, "%s",
                       file.size < 0 ? "size is negative" : "buffer is NULL");
        return HSQPF_BAD_INPUT;
    }
    if (!hsqpf_check_problem(call->s, call->lower, call->upper, &options, message))
        return HSQPF_BAD_INPUT;
    if (!is_intact(file, message) || !split(file, sections, message) ||
        !hsqpf_problem_matches(sections[HSQPF_PROBLEM_SECTION], call, message) ||
        !hsqpf_options_match(sections[HSQPF_OPTIONS_SECTION], &options, message))
        return HSQPF_BAD_CHECKPOINT;
    const hsqpf_status status = resume(call, &options, sections, true, message);
    return status == HSQPF_BAD_CHECKPOINT ? resume(call, &options, sections, false, message)
                                          : status;
}

int hsqpf_load(hsqpf_solver *s, const double *lower, const double *upper, const void *buffer,
               int64_t size)
{
    if (!s)
        return HSQPF_BAD_INPUT;
    char cause[HSQPF_MESSAGE_SIZE] = "";
    hsqpf_traps host;
    hsqpf_hold_traps(&host);
    const hsqpf_status status = load(&(hsqpf_call){.s = s, .lower = lower, .upper = upper},
                                     (hsqpf_span){buffer, size}, cause);
    hsqpf_restore_traps(&host);
    (void)snprintf(s->message, sizeof s->message, "%s%s%.450s",
                   status ? hsqpf_status_name(status) : "", status && *cause ? ": " : "", cause);
    return status;
}
