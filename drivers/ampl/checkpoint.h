/* Keeps a solve in a file, so that another process can go on with it. */
#ifndef HSQPF_AMPL_CHECKPOINT_H
#define HSQPF_AMPL_CHECKPOINT_H

#include "nl.h"

typedef struct {
    const char *path;
    double interval;   /* least seconds between two writes */
    double written_at; /* on a monotonic clock */
    char *snapshot;    /* the latest state taken, which the file may not have yet */
    int64_t size, capacity;
    bool unwritten, resumed, warned;
} hsqpf_checkpoint;

/* Tags `s` with a hash of the model's file, and loads the checkpoint if there is one. Returns 0, or
 * an outcome with s->message. */
int hsqpf_checkpoint_open(hsqpf_checkpoint *checkpoint, const char *path, double interval,
                          hsqpf_solver *s, const hsqpf_nl *nl, const char *stub);

/* To be called at each request, before it is answered. Writes the file if that is due or `urgent`.
 * A write that fails costs the solve nothing but a warning. */
void hsqpf_checkpoint_update(hsqpf_checkpoint *checkpoint, hsqpf_solver *s, bool urgent);

/* Writes the last snapshot, from which a solve that met a limit can go on. Harmless if zeroed. */
void hsqpf_checkpoint_close(hsqpf_checkpoint *checkpoint);

#endif
