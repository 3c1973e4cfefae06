#include "support/heap.h"

#include <stddef.h>

#include "support/suite.h"

enum { MOST_BLOCKS = 1024 };

static _Thread_local struct {
    bool watching, lasting, failed;
    int countdown, held;
    void *blocks[MOST_BLOCKS];
} heap;

void heap_fail(int first, bool lasting)
{
    heap.watching = true;
    heap.countdown = first;
    heap.lasting = lasting;
    heap.failed = false;
}

bool heap_failed(void)
{
    return heap.failed;
}

int heap_held(void)
{
    return heap.held;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void __real_free(void *block);
void __wrap_free(void *block);

void *__wrap_calloc(size_t count, size_t size)
{
    if (!heap.watching)
        return __real_calloc(count, size);
    if ((heap.countdown > 0 && --heap.countdown == 0) || (heap.failed && heap.lasting)) {
        heap.failed = true;
        return NULL;
    }
    REQUIRE(heap.held < MOST_BLOCKS, "the library holds too many blocks");
    return heap.blocks[heap.held++] = __real_calloc(count, size);
}

void __wrap_free(void *block)
{
    for (int k = heap.held - 1; k >= 0; k--)
        if (heap.blocks[k] == block) {
            heap.blocks[k] = heap.blocks[--heap.held];
            break;
        }
    __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
