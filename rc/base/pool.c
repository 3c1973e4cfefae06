#include "base/pool.h"

#include <stdalign.h>
#include <stdlib.h>

/* Stands before each allocation. */
typedef struct hsqpf_block {
    alignas(max_align_t) struct hsqpf_block *next;
    struct hsqpf_block *previous;
    int64_t bytes;
} hsqpf_block;

void *hsqpf_allocate(hsqpf_pool *pool, int64_t count, size_t size)
{
    hsqpf_block *block = NULL;
    if (count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - sizeof *block) / size)
        block = calloc(1, sizeof *block + (size_t)count * size);
    if (!block) {
        pool->exhausted = true;
        return NULL;
    }
    block->bytes = count * (int64_t)size;
    block->next = pool->blocks;
    if (block->next)
        block->next->previous = block;
    pool->blocks = block;
    pool->bytes += block->bytes;
    if (pool->bytes > pool->peak)
        pool->peak = pool->bytes;
    return block + 1;
}

void hsqpf_free(hsqpf_pool *pool, void *memory)
{
    if (!memory)
        return;
    hsqpf_block *block = (hsqpf_block *)memory - 1;
    if (block->previous)
        block->previous->next = block->next;
    else
        pool->blocks = block->next;
    if (block->next)
        block->next->previous = block->previous;
    pool->bytes -= block->bytes;
    free(block);
}

void hsqpf_pool_release(hsqpf_pool *pool)
{
    for (hsqpf_block *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *pool = (hsqpf_pool){0};
}
