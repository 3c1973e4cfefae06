/* Format 1 of a checkpoint, which docs/checkpoints.md describes. Only the exact state may change
 * from release to release. The other sections may gain records, but lose none. */
#ifndef HSQPF_CHECKPOINT_FORMAT_H
#define HSQPF_CHECKPOINT_FORMAT_H

#include "checkpoint/record.h"
#include "state.h"

/* As in PNG, the first byte and the line end show a file that was copied as text. */
#define HSQPF_MAGIC "\x89HSQPF\r\n"

/* An exact state is read only by the insides that wrote it. Between releases, raise the number
 * when a field or a resume point changes its meaning but not its name. */
#define HSQPF_REVISION HSQPF_VERSION "/1"

enum { HSQPF_FORMAT = 1 };

/* The header holds the magic, the format and the size of the whole. The checksum comes last. */
enum {
    HSQPF_MAGIC_WIDTH = 8,
    HSQPF_FORMAT_WIDTH = 4,
    HSQPF_SIZE_WIDTH = 8,
    HSQPF_HEADER_WIDTH = HSQPF_MAGIC_WIDTH + HSQPF_FORMAT_WIDTH + HSQPF_SIZE_WIDTH,
    HSQPF_CHECKSUM_WIDTH = 4
};

typedef enum {
    HSQPF_PROBLEM_SECTION,
    HSQPF_OPTIONS_SECTION,
    HSQPF_CORE_SECTION,
    HSQPF_HESSIAN_SECTION,
    HSQPF_EXACT_SECTION,
    HSQPF_SECTIONS
} hsqpf_section;

/* identity.c: the problem and the options, by which a checkpoint is matched to a solver. A match
 * that fails leaves a message of up to HSQPF_MESSAGE_SIZE bytes. */
void hsqpf_write_problem(hsqpf_writer *writer, const hsqpf_model *model, int64_t tag);
void hsqpf_write_options(hsqpf_writer *writer, const hsqpf_options *options);
bool hsqpf_problem_matches(hsqpf_span section, const hsqpf_call *call, char *message);
bool hsqpf_options_match(hsqpf_span section, const hsqpf_options *options, char *message);

/* core.c: what any release can resume from. */
void hsqpf_write_core(hsqpf_writer *writer, hsqpf_sqp *state);
void hsqpf_write_hessian(hsqpf_writer *writer, hsqpf_sqp *state);

/* Makes a new state ready to go on from the core. Returns done, or an outcome with model.note. */
hsqpf_status hsqpf_read_core(const hsqpf_span *sections, const hsqpf_call *call, hsqpf_sqp *state);

#endif
