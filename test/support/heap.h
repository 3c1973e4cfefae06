/* Makes the library's allocations fail, and counts those that it holds.
 *
 * A test program lists heap.c among its sources and links with $(WRAP_HEAP), so that the pool's
 * calloc() and free() come here. The counts are a thread's own. */
#ifndef HSQPF_TEST_HEAP_H
#define HSQPF_TEST_HEAP_H

#include <stdbool.h>

/* Counted from now, allocation number `first` fails, and if `lasting` so do all later ones. A
 * `first` of 0 lets all succeed. */
void heap_fail(int first, bool lasting);

/* Whether one has failed since. */
bool heap_failed(void);

/* The allocations since the first heap_fail() that are not yet freed. */
int heap_held(void);

#endif
