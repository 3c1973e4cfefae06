/* The bytes of a checkpoint: little-endian numbers, and records of them that carry their own name,
 * type and length. docs/checkpoints.md gives the layout. */
#ifndef HSQPF_CHECKPOINT_RECORD_H
#define HSQPF_CHECKPOINT_RECORD_H

#include "base/fields.h"

/* A walk with `fields` appends a record for each field. */
typedef struct {
    hsqpf_fields fields;
    unsigned char *bytes; /* or NULL, to find the size alone */
    int64_t size;
} hsqpf_writer;

hsqpf_writer hsqpf_writer_at(void *bytes, hsqpf_pool *pool);
void hsqpf_write_bytes(hsqpf_writer *writer, const void *bytes, int64_t count);
void hsqpf_write_number(hsqpf_writer *writer, uint64_t number, int width);

/* A section is its length and then its records. The first call returns what the second needs. */
int64_t hsqpf_open_section(hsqpf_writer *writer);
void hsqpf_close_section(hsqpf_writer *writer, int64_t start);

/* Bytes that are yet to be read. */
typedef struct {
    const unsigned char *bytes;
    int64_t size;
} hsqpf_span;

typedef struct {
    hsqpf_span name;
    hsqpf_type type;
    int64_t count;
    const unsigned char *data;
} hsqpf_record;

uint64_t hsqpf_number_at(const unsigned char *bytes, int width);

/* Each takes one item off the front of `span`, or returns false if no whole one is there. A whole
 * section holds whole records and nothing else. */
bool hsqpf_take_record(hsqpf_span *span, hsqpf_record *record);
bool hsqpf_take_section(hsqpf_span *span, hsqpf_span *section);

bool hsqpf_record_is_named(const hsqpf_record *record, const char *name);
bool hsqpf_find_record(hsqpf_span section, const char *name, hsqpf_record *record);

/* Entry k of a record of reals. */
double hsqpf_real_at(const hsqpf_record *record, int64_t k);

/* A walk with `fields` fills each field from its record: the next one if `in_order`, and else the
 * one of that name. From the first field without a record of its type and length, it fills none. */
typedef struct {
    hsqpf_fields fields;
    hsqpf_span section;
    bool in_order;
    const char *missing; /* that field's name, or NULL */
} hsqpf_reader;

hsqpf_reader hsqpf_reader_of(hsqpf_span section, bool in_order, hsqpf_pool *pool);

/* The CRC-32 of zlib and PNG. */
uint32_t hsqpf_checksum(const unsigned char *bytes, int64_t size);

#endif
