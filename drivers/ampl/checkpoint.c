#include "checkpoint.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "files.h"
#include "refusal.h"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* FNV-1a. A text file's carriage returns are no part of its model. */
static int64_t hash(const char *bytes, int64_t size)
{
    bool text = bytes[0] == 'g';
    uint64_t sum = UINT64_C(14695981039346656037);
    for (int64_t k = 0; k < size; k++)
        if (!text || bytes[k] != '\r')
            sum = (sum ^ (unsigned char)bytes[k]) * UINT64_C(1099511628211);
    return (int64_t)(sum >> 1);
}

static int tag(hsqpf_solver *s, const char *stub)
{
    char path[HSQPF_PATH_SIZE];
    hsqpf_model_file(stub, ".nl", path);
    int64_t size;
    char *bytes = hsqpf_read_file(path, &size);
    if (!bytes)
        return hsqpf_refuse(s, HSQPF_BAD_INPUT, path, strerror(errno));
    s->tag = hash(bytes, size);
    free(bytes);
    return 0;
}

static int resume(hsqpf_checkpoint *checkpoint, hsqpf_solver *s, const hsqpf_nl *nl)
{
    int64_t size;
    char *bytes = hsqpf_read_file(checkpoint->path, &size);
    if (!bytes)
        return errno == ENOENT
                   ? 0
                   : hsqpf_refuse(s, HSQPF_BAD_CHECKPOINT, checkpoint->path, strerror(errno));
    int status = hsqpf_load(s, nl->lower, nl->upper, bytes, size);
    free(bytes);
    checkpoint->resumed = status == 0;
    return status ? hsqpf_refuse(s, status, checkpoint->path, s->message) : 0;
}

int hsqpf_checkpoint_open(hsqpf_checkpoint *checkpoint, const char *path, double interval,
                          hsqpf_solver *s, const hsqpf_nl *nl, const char *stub)
{
    *checkpoint = (hsqpf_checkpoint){.path = path, .interval = interval, .written_at = now()};
    int status = tag(s, stub);
    if (!status)
        status = resume(checkpoint, s, nl);
    if (!status && !hsqpf_can_replace_file(path))
        return hsqpf_refuse(s, HSQPF_BAD_INPUT, path, strerror(errno));
    return status;
}

static void warn(hsqpf_checkpoint *checkpoint, const char *cause)
{
    if (!checkpoint->warned)
        (void)fprintf(stderr, "hsqpf: cannot save to %s: %s\n", checkpoint->path, cause);
    checkpoint->warned = true;
}

static void take_snapshot(hsqpf_checkpoint *checkpoint, hsqpf_solver *s)
{
    int64_t size = hsqpf_save(s, checkpoint->snapshot, checkpoint->capacity);
    if (size > checkpoint->capacity) {
        char *larger = realloc(checkpoint->snapshot, (size_t)size);
        if (!larger) {
            warn(checkpoint, strerror(errno));
            return;
        }
        checkpoint->snapshot = larger;
        checkpoint->capacity = size;
        size = hsqpf_save(s, larger, size);
    }
    checkpoint->size = size;
    checkpoint->unwritten = size > 0;
    if (size < 0)
        warn(checkpoint, s->message);
}

static void write_snapshot(hsqpf_checkpoint *checkpoint)
{
    if (checkpoint->unwritten &&
        !hsqpf_replace_file(checkpoint->path, checkpoint->snapshot, checkpoint->size))
        warn(checkpoint, strerror(errno));
    checkpoint->unwritten = false;
    checkpoint->written_at = now();
}

/* An outcome leaves nothing to save and comes unannounced, so each iterate is kept in memory. */
void hsqpf_checkpoint_update(hsqpf_checkpoint *checkpoint, hsqpf_solver *s, bool urgent)
{
    bool due = urgent || now() - checkpoint->written_at >= checkpoint->interval;
    if (due || s->status == HSQPF_ITERATE)
        take_snapshot(checkpoint, s);
    if (due)
        write_snapshot(checkpoint);
}

void hsqpf_checkpoint_close(hsqpf_checkpoint *checkpoint)
{
    write_snapshot(checkpoint);
    free(checkpoint->snapshot);
    *checkpoint = (hsqpf_checkpoint){0};
}
