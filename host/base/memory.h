/* Allocation that checks for overflow and reports failure. Release everything with free(). */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed. A count of 0 still gives a pointer, so NULL always means failure. */
void *memory_array(size_t count, size_t size, Error *err);
void *memory_copy(const void *source, size_t count, size_t size, Error *err);
char *memory_format(Error *err, const char *format, ...) PRINTF_LIKE(2);

enum { HUGE_PAGE_BYTES = 2 << 20 };

/* Asks for huge pages under an untouched block. They fault in faster, and random access to
 * textures or a BVH misses the TLB far less. */
void memory_advise_huge(void *block, size_t bytes);

/* Grows the array whose pointer is at `array_address`; new items are zeroed. */
bool memory_reserve(void *array_address, size_t *capacity, size_t needed, size_t size, Error *err);

/* Both yield false on failure, so they chain with &&. */
#define ALLOCATE(pointer, count, err)                                                              \
    (((pointer) = memory_array(count, sizeof *(pointer), err)) != NULL)
#define RESERVE(pointer, capacity, needed, err)                                                    \
    memory_reserve(&(pointer), &(capacity), needed, sizeof *(pointer), err)
