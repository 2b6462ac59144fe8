#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

static bool out_of_memory(size_t count, size_t size, Error *err)
{
    return error_set(err, "out of memory (%zu items of %zu bytes)", count, size);
}

void memory_advise_huge(void *block, size_t bytes)
{
    const size_t skipped = -(uintptr_t)block % HUGE_PAGE_BYTES;
    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise((char *)block + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
}

void *memory_array(size_t count, size_t size, Error *err)
{
    void *array = calloc(count ? count : 1, size);
    if (array)
        memory_advise_huge(array, count * size);
    else
        out_of_memory(count, size, err);
    return array;
}

void *memory_copy(const void *source, size_t count, size_t size, Error *err)
{
    void *copy = memory_array(count, size, err);
    if (copy && count)
        memcpy(copy, source, count * size);
    return copy;
}

char *memory_format(Error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);
    char *text = memory_array(size, 1, err);
    if (text) {
        va_start(args, format);
        vsnprintf(text, size, format, args);
        va_end(args);
    }
    return text;
}

bool memory_reserve(void *array_address, size_t *capacity, size_t needed, size_t size, Error *err)
{
    if (needed <= *capacity)
        return true;
    const size_t doubled = *capacity ? *capacity * 2 : 8;
    const size_t count = needed > doubled ? needed : doubled;
    char *array;
    memcpy(&array, array_address, sizeof array);
    array = count <= SIZE_MAX / size ? realloc(array, count * size) : NULL;
    if (!array)
        return out_of_memory(count, size, err);
    memset(array + *capacity * size, 0, (count - *capacity) * size);
    memcpy(array_address, &array, sizeof array);
    *capacity = count;
    return true;
}
