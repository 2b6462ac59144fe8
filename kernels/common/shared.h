/* Rules for the structs that the host and the kernels both compile: four-byte scalars only, since
 * the two disagree on float3 and long, and a size check after each. */
#pragma once

#include "common/enums.h"

/* The words from one row of a picture to the next. Rows a power of two apart would all compete for
 * the same few cache lines. */
#define ROW_STRIDE(words) ((words) + ((words) < 256 ? 0 : 16))

/* OpenCL C 1.2 has no _Static_assert; a negative array size stops either compiler. */
#define CHECK_SIZE(type, bytes) typedef char type##SizeCheck[sizeof(type) == (bytes) ? 1 : -1]
