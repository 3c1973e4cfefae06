/* All the memory of one solve, so that one call frees it and one flag says that it ran out. */
#ifndef HSQPF_BASE_POOL_H
#define HSQPF_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct hsqpf_block *blocks;
    char *slab;
    size_t slab_used;
    int64_t bytes, peak;
    bool exhausted; /* some allocation has failed */
} hsqpf_pool;

/* `count` zeroed items, which may be none; or NULL, with `exhausted` set. */
void *hsqpf_allocate(hsqpf_pool *pool, int64_t count, size_t size);

/* Frees one allocation early. NULL is harmless. */
void hsqpf_free(hsqpf_pool *pool, void *memory);

void hsqpf_pool_release(hsqpf_pool *pool);

#endif
