/* Checkpoints in memory, and ways to alter them. */
#ifndef HSQPF_TEST_CHECKPOINT_COPIES_H
#define HSQPF_TEST_CHECKPOINT_COPIES_H

#include "checkpoint/format.h"
#include "support/caller.h"

/* The bytes are for free(). */
typedef struct {
    unsigned char *bytes;
    int64_t size;
} checkpoint;

checkpoint checkpoint_of(hsqpf_solver *s);
int checkpoint_load(test_caller *caller, checkpoint saved);

/* Recomputes the checksum. */
void checkpoint_seal(checkpoint saved);

hsqpf_span checkpoint_section(checkpoint saved, hsqpf_section section);

/* The entries of a record that must exist, for a test to alter. Its name ends 9 bytes before. */
unsigned char *checkpoint_entries(checkpoint saved, hsqpf_section section, const char *name);

/* Makes it look as if other insides had written it. */
void checkpoint_age(checkpoint saved);

/* Runs a new caller until it waits at this request, counted from 1, or until its outcome. */
test_caller *caller_waiting(const test_fixture *fixture, hsqpf_options options, int64_t request);

TCase *resumption_tests(void);
TCase *refusal_tests(void);
TCase *format_tests(void);

#endif
