#include <stdio.h>

#include "base/clock.h"
#include "checkpoint/format.h"

static void write_section(hsqpf_writer *writer, hsqpf_section section, const hsqpf_solver *s)
{
    hsqpf_sqp *state = s->state;
    char revision[] = HSQPF_REVISION;
    switch (section) {
    case HSQPF_PROBLEM_SECTION:
        hsqpf_write_problem(writer, &state->model, s->tag);
        break;
    case HSQPF_OPTIONS_SECTION:
        hsqpf_write_options(writer, &state->model.options);
        break;
    case HSQPF_CORE_SECTION:
        hsqpf_write_core(writer, state);
        break;
    case HSQPF_HESSIAN_SECTION:
        hsqpf_write_hessian(writer, state);
        break;
    default:
        hsqpf_transfer(&writer->fields, "revision", HSQPF_BYTE, revision, sizeof revision - 1);
        hsqpf_state_fields(&writer->fields, state);
    }
}

/* Writes a checkpoint of `size` bytes; or, with no buffer, finds that size. */
static int64_t write_checkpoint(const hsqpf_solver *s, hsqpf_pool *pool, void *buffer, int64_t size)
{
    hsqpf_writer writer = hsqpf_writer_at(buffer, pool);
    hsqpf_write_bytes(&writer, HSQPF_MAGIC, HSQPF_MAGIC_WIDTH);
    hsqpf_write_number(&writer, HSQPF_FORMAT, HSQPF_FORMAT_WIDTH);
    hsqpf_write_number(&writer, (uint64_t)size, HSQPF_SIZE_WIDTH);
    for (hsqpf_section section = 0; section < HSQPF_SECTIONS; section++) {
        const int64_t start = hsqpf_open_section(&writer);
        write_section(&writer, section, s);
        hsqpf_close_section(&writer, start);
    }
    hsqpf_write_number(&writer, buffer ? hsqpf_checksum(buffer, writer.size) : 0,
                       HSQPF_CHECKSUM_WIDTH);
    return writer.size;
}

static int refuse(hsqpf_solver *s, int outcome, const char *cause)
{
    /* While the ranks greet one another, the message may hold this one's refusal. */
    if (s->stage != HSQPF_GREETING)
        (void)snprintf(s->message, sizeof s->message, "%s: %s", hsqpf_status_name(outcome), cause);
    return outcome;
}

int64_t hsqpf_save(hsqpf_solver *s, void *buffer, int64_t capacity)
{
    if (!s)
        return HSQPF_BAD_INPUT;
    if (!s->state || s->stage == HSQPF_IDLE || (s->stage == HSQPF_GREETING && *s->message))
        return refuse(s, HSQPF_BAD_INPUT, "only a solve that waits at a request can be saved");
    if (capacity < 0 || (capacity > 0 && !buffer))
        return refuse(s, HSQPF_BAD_INPUT, buffer ? "capacity is negative" : "buffer is NULL");

    hsqpf_model *model = &((hsqpf_sqp *)s->state)->model;
    model->info.seconds = hsqpf_clock() - model->gate.started;

    /* A walk provides any array that the solve has not needed yet. */
    hsqpf_pool *pool = &model->pool;
    const bool was_exhausted = pool->exhausted;
    const int64_t size = write_checkpoint(s, pool, NULL, 0);
    if (pool->exhausted) {
        pool->exhausted = was_exhausted;
        return refuse(s, HSQPF_OUT_OF_MEMORY, "the solve cannot be saved");
    }
    return size <= capacity ? write_checkpoint(s, pool, buffer, size) : size;
}
