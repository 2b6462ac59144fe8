#pragma once

/* Writes a struct's size, and one field's offset and size. OpenCL C has no offsetof, so `layouts`
 * itself stands in for such a struct. */
#define MEASURE(layouts, index, type, field)                                                       \
    do {                                                                                           \
        __global const type *whole = (__global const type *)(layouts);                             \
        (layouts)[3 * (index)] = sizeof *whole;                                                    \
        (layouts)[3 * (index) + 1] =                                                               \
            (__global const char *)&whole->field - (__global const char *)whole;                   \
        (layouts)[3 * (index) + 2] = sizeof whole->field;                                          \
    } while (0)
