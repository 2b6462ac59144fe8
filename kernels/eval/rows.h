/* Kernels that turn rows of inputs into rows of outputs, one row in each lane. Both tables are
 * stored column by column, and a kernel reads and writes its columns in order. */
#pragma once

#include "common/maths.h"

typedef struct {
    __global const real *input;
    __global real *output;
    uint column_length;
    __global const void *data; /* what all rows share, or null */
} Rows;

/* Follow it with the function's body, which sees `rows` and `variant`. */
#define ROW_KERNEL(name)                                                                           \
    INLINE void name##_rows(Rows *rows, int variant);                                              \
    __kernel void name(__global const real *input, __global real *output, uint column_length,      \
                       int variant, __global const uint *data)                                     \
    {                                                                                              \
        const uint item = get_global_id(0);                                                        \
        if (item >= column_length)                                                                 \
            return;                                                                                \
        Rows rows = {input + item, output + item, column_length, data};                            \
        name##_rows(&rows, variant);                                                               \
    }                                                                                              \
    INLINE void name##_rows(Rows *rows, __attribute__((unused)) int variant)

INLINE real take(Rows *rows)
{
    const real value = *rows->input;
    rows->input += rows->column_length;
    return value;
}

INLINE real3 take3(Rows *rows)
{
    const real x = take(rows), y = take(rows), z = take(rows);
    return (real3){x, y, z};
}

INLINE real4 take4(Rows *rows)
{
    const real3 first = take3(rows);
    return (real4){first.x, first.y, first.z, take(rows)};
}

INLINE void give(Rows *rows, real value)
{
    *rows->output = value;
    rows->output += rows->column_length;
}

INLINE void give3(Rows *rows, real3 value)
{
    give(rows, value.x);
    give(rows, value.y);
    give(rows, value.z);
}
