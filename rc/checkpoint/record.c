#include "checkpoint/record.h"

#include <limits.h>
#include <string.h>

_Static_assert(sizeof(bool) == 1 && sizeof(int) == 4 && sizeof(double) == 8,
               "each type is as wide in memory as in a checkpoint");

enum { LENGTH_WIDTH = 8 };

/* The bytes in an entry, or 0 for an unknown type. */
static int width_of(int type)
{
    static const int widths[] = {
        [HSQPF_BOOL] = 1, [HSQPF_BYTE] = 1, [HSQPF_INT] = 4, [HSQPF_INT64] = 8, [HSQPF_REAL] = 8};
    return type <= HSQPF_REAL ? widths[type] : 0;
}

/* Copies entries between the host's byte order and little-endian, in either direction. */
static void convert(unsigned char *to, const unsigned char *from, int64_t count, int width)
{
    const uint16_t one = 1;
    if (*(const unsigned char *)&one == 1) {
        memcpy(to, from, (size_t)(count * width));
        return;
    }
    for (int64_t k = 0; k < count; k++)
        for (int byte = 0; byte < width; byte++)
            to[k * width + byte] = from[k * width + width - 1 - byte];
}

static void write_entries(hsqpf_writer *writer, const void *data, int64_t count, int width)
{
    if (writer->bytes)
        convert(writer->bytes + writer->size, data, count, width);
    writer->size += count * width;
}

void hsqpf_write_bytes(hsqpf_writer *writer, const void *bytes, int64_t count)
{
    write_entries(writer, bytes, count, 1);
}

void hsqpf_write_number(hsqpf_writer *writer, uint64_t number, int width)
{
    for (int byte = 0; byte < width; byte++, number >>= CHAR_BIT)
        hsqpf_write_bytes(writer, &(unsigned char){(unsigned char)number}, 1);
}

static void write_record(hsqpf_fields *fields, const char *name, hsqpf_type type, void *data,
                         int64_t count)
{
    hsqpf_writer *writer = (hsqpf_writer *)fields;
    size_t length = strlen(name);
    hsqpf_write_number(writer, length, 1);
    hsqpf_write_bytes(writer, name, (int64_t)length);
    hsqpf_write_number(writer, type, 1);
    hsqpf_write_number(writer, (uint64_t)count, LENGTH_WIDTH);
    write_entries(writer, data, count, width_of(type));
}

hsqpf_writer hsqpf_writer_at(void *bytes, hsqpf_pool *pool)
{
    return (hsqpf_writer){.fields = {.pool = pool, .transfer = write_record}, .bytes = bytes};
}

int64_t hsqpf_open_section(hsqpf_writer *writer)
{
    hsqpf_write_number(writer, 0, LENGTH_WIDTH);
    return writer->size;
}

void hsqpf_close_section(hsqpf_writer *writer, int64_t start)
{
    hsqpf_writer length = {.bytes = writer->bytes, .size = start - LENGTH_WIDTH};
    hsqpf_write_number(&length, (uint64_t)(writer->size - start), LENGTH_WIDTH);
}

uint64_t hsqpf_number_at(const unsigned char *bytes, int width)
{
    uint64_t number = 0;
    for (int byte = width - 1; byte >= 0; byte--)
        number = number << CHAR_BIT | bytes[byte];
    return number;
}

/* Takes `count` entries off the front of `span`. */
static bool take(hsqpf_span *span, uint64_t count, int width, hsqpf_span *taken)
{
    if (width == 0 || count > (uint64_t)(span->size / width))
        return false;
    *taken = (hsqpf_span){span->bytes, (int64_t)count * width};
    span->bytes += taken->size;
    span->size -= taken->size;
    return true;
}

static bool take_number(hsqpf_span *span, int width, uint64_t *number)
{
    hsqpf_span taken;
    if (!take(span, 1, width, &taken))
        return false;
    *number = hsqpf_number_at(taken.bytes, width);
    return true;
}

bool hsqpf_take_record(hsqpf_span *span, hsqpf_record *record)
{
    uint64_t length = 0;
    uint64_t type = 0;
    uint64_t count = 0;
    hsqpf_span name;
    hsqpf_span data;
    if (!take_number(span, 1, &length) || !take(span, length, 1, &name) ||
        !take_number(span, 1, &type) || !take_number(span, LENGTH_WIDTH, &count) ||
        !take(span, count, width_of((int)type), &data))
        return false;
    *record = (hsqpf_record){name, (hsqpf_type)type, (int64_t)count, data.bytes};
    return true;
}

bool hsqpf_take_section(hsqpf_span *span, hsqpf_span *section)
{
    uint64_t length = 0;
    if (!take_number(span, LENGTH_WIDTH, &length) || !take(span, length, 1, section))
        return false;
    hsqpf_record record;
    for (hsqpf_span rest = *section; rest.size > 0;)
        if (!hsqpf_take_record(&rest, &record))
            return false;
    return true;
}

bool hsqpf_record_is_named(const hsqpf_record *record, const char *name)
{
    size_t length = strlen(name);
    return (size_t)record->name.size == length && memcmp(record->name.bytes, name, length) == 0;
}

bool hsqpf_find_record(hsqpf_span section, const char *name, hsqpf_record *record)
{
    while (hsqpf_take_record(&section, record))
        if (hsqpf_record_is_named(record, name))
            return true;
    return false;
}

double hsqpf_real_at(const hsqpf_record *record, int64_t k)
{
    double value = 0;
    convert((unsigned char *)&value, record->data + k * (int64_t)sizeof value, 1, sizeof value);
    return value;
}

static void read_record(hsqpf_fields *fields, const char *name, hsqpf_type type, void *data,
                        int64_t count)
{
    hsqpf_reader *reader = (hsqpf_reader *)fields;
    if (reader->missing)
        return;
    hsqpf_record record;
    bool found = reader->in_order ? hsqpf_take_record(&reader->section, &record) &&
                                        hsqpf_record_is_named(&record, name)
                                  : hsqpf_find_record(reader->section, name, &record);
    if (!found || record.type != type || record.count != count)
        reader->missing = name;
    else if (type == HSQPF_BOOL)
        for (int64_t k = 0; k < count; k++)
            ((bool *)data)[k] = record.data[k] != 0;
    else
        convert(data, record.data, count, width_of(type));
}

hsqpf_reader hsqpf_reader_of(hsqpf_span section, bool in_order, hsqpf_pool *pool)
{
    return (hsqpf_reader){.fields = {.pool = pool, .transfer = read_record},
                          .section = section,
                          .in_order = in_order};
}

/* The CRC is linear, so the remainders of eight bytes can be looked up apart and added:
 * table[k][b] is that of byte b followed by k zero bytes. */
enum { STRIDE = 8, BYTE_VALUES = 256 };

static void make_table(uint32_t table[STRIDE][BYTE_VALUES])
{
    const uint32_t polynomial = 0xedb88320U;
    for (uint32_t byte = 0; byte < BYTE_VALUES; byte++) {
        uint32_t crc = byte;
        for (int bit = 0; bit < CHAR_BIT; bit++)
            crc = crc >> 1U ^ (crc & 1U ? polynomial : 0);
        table[0][byte] = crc;
    }
    for (int k = 1; k < STRIDE; k++)
        for (int byte = 0; byte < BYTE_VALUES; byte++)
            table[k][byte] =
                table[k - 1][byte] >> CHAR_BIT ^ table[0][table[k - 1][byte] % BYTE_VALUES];
}

uint32_t hsqpf_checksum(const unsigned char *bytes, int64_t size)
{
    uint32_t table[STRIDE][BYTE_VALUES];
    make_table(table);
    uint32_t crc = UINT32_MAX;
    for (; size >= STRIDE; size -= STRIDE, bytes += STRIDE) {
        uint32_t carried = crc;
        crc = 0;
#pragma GCC unroll 8
        for (int k = 0; k < STRIDE; k++, carried >>= CHAR_BIT)
            crc ^= table[STRIDE - 1 - k][(bytes[k] ^ carried) % BYTE_VALUES];
    }
    for (; size > 0; size--, bytes++)
        crc = crc >> CHAR_BIT ^ table[0][(crc ^ *bytes) % BYTE_VALUES];
    return ~crc;
}
