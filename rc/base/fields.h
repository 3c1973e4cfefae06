/* Each struct of the solver lists its fields once, in a function named ..._fields(). A walk over
 * these lists allocates every array that is still NULL; with a `transfer` it also saves or loads
 * them, by name and type and so whatever the struct's layout.
 *
 * A list holds everything that outlives a request. What it leaves out (a factorisation, a
 * colouring) must be rebuilt on demand from what it holds, to the same bits. A list may branch on,
 * or take a length from, only fields that were listed before; it reads no array's contents. */
#ifndef HSQPF_BASE_FIELDS_H
#define HSQPF_BASE_FIELDS_H

#include "base/pool.h"

typedef enum { HSQPF_BOOL = 1, HSQPF_BYTE, HSQPF_INT, HSQPF_INT64, HSQPF_REAL } hsqpf_type;

typedef struct hsqpf_fields hsqpf_fields;
struct hsqpf_fields {
    hsqpf_pool *pool;
    void (*transfer)(hsqpf_fields *fields, const char *name, hsqpf_type type, void *data,
                     int64_t count);
};

// clang-format off
#define HSQPF_TYPE_OF(value)                                                                       \
    _Generic((value), bool: HSQPF_BOOL, signed char: HSQPF_BYTE, unsigned char: HSQPF_BYTE,        \
             int: HSQPF_INT, unsigned: HSQPF_INT, int64_t: HSQPF_INT64, uint64_t: HSQPF_INT64,     \
             double: HSQPF_REAL)
// clang-format on

/* A scalar, an array inside the struct, an allocated array, and an allocated array whose contents
 * never outlive a request. */
#define FIELD(fields, owner, name)                                                                 \
    hsqpf_transfer(fields, #name, HSQPF_TYPE_OF((owner)->name), &(owner)->name, 1)
#define INLINE_ARRAY(fields, owner, name)                                                          \
    hsqpf_transfer(fields, #name, HSQPF_TYPE_OF(*(owner)->name), (owner)->name,                    \
                   (int64_t)(sizeof((owner)->name) / sizeof(*(owner)->name)))
#define ARRAY(fields, owner, name, count)                                                          \
    hsqpf_transfer(fields, #name, HSQPF_TYPE_OF(*(owner)->name),                                   \
                   SCRATCH(fields, owner, name, count), count)
#define SCRATCH(fields, owner, name, count)                                                        \
    ((owner)->name = hsqpf_provide(fields, (owner)->name, count, sizeof(*(owner)->name)))

/* An hsqpf_frame. */
#define FRAME(fields, owner, name) (FIELD(fields, owner, name.resume), FIELD(fields, owner, name.k))

static inline void hsqpf_transfer(hsqpf_fields *fields, const char *name, hsqpf_type type,
                                  void *data, int64_t count)
{
    if (fields->transfer && data)
        fields->transfer(fields, name, type, data, count);
}

static inline void *hsqpf_provide(hsqpf_fields *fields, void *array, int64_t count, size_t size)
{
    return array ? array : hsqpf_allocate(fields->pool, count, size);
}

#endif
