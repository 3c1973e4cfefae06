#include "base/pool.h"

#include <stdalign.h>
#include <stdlib.h>

/* The first small arrays share one slab, since a tiny solve would else spend a fifth of its time in
 * the C library's allocator. The address sanitizer needs them apart, to see their ends. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif
#if defined(SANITIZED) || defined(__SANITIZE_ADDRESS__)
static const bool uses_slab = false;
#else
static const bool uses_slab = true;
#endif
enum { SLAB_BYTES = 6144, SMALL_BYTES = 512, ALIGNMENT = alignof(max_align_t) };

/* Keeps the rare paths from making the common one save registers. */
#if defined(__GNUC__)
#define OUT_OF_LINE __attribute__((noinline))
#else
#define OUT_OF_LINE
#endif

/* Stands before each allocation. */
typedef struct hsqpf_block {
    alignas(max_align_t) struct hsqpf_block *next;
    struct hsqpf_block *previous;
    int64_t bytes;
} hsqpf_block;

OUT_OF_LINE static void *new_block(hsqpf_pool *pool, int64_t count, size_t size)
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

static void *cut_from_slab(hsqpf_pool *pool, size_t bytes)
{
    char *memory = pool->slab + pool->slab_used;
    pool->slab_used += (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return memory;
}

OUT_OF_LINE static void *cut_from_new_slab(hsqpf_pool *pool, size_t bytes)
{
    pool->slab = new_block(pool, SLAB_BYTES, 1);
    return pool->slab ? cut_from_slab(pool, bytes) : NULL;
}

void *hsqpf_allocate(hsqpf_pool *pool, int64_t count, size_t size)
{
    const size_t bytes = (size_t)count * size;
    if (!uses_slab || (uint64_t)count > SMALL_BYTES || size > SMALL_BYTES || bytes > SMALL_BYTES ||
        pool->slab_used + bytes >= SLAB_BYTES)
        return new_block(pool, count, size);
    return pool->slab ? cut_from_slab(pool, bytes) : cut_from_new_slab(pool, bytes);
}

void hsqpf_free(hsqpf_pool *pool, void *memory)
{
    if (!memory || (pool->slab && (uintptr_t)memory - (uintptr_t)pool->slab < SLAB_BYTES))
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
