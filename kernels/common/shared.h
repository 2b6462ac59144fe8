/* Rules for the structs that the host and the kernels both compile: four-byte scalars only, since
 * the two disagree on float3 and long, and a size check after each. */
#pragma once

#include "common/enums.h"

/* The row pitch of a picture, in words. Long rows are padded by a cache line: rows a power of two
 * apart would all map to the same few cache sets. */
#define ROW_STRIDE(words) ((words) + ((words) < 256 ? 0 : 16))

/* OpenCL C 1.2 has no _Static_assert; a negative array size stops either compiler. */
#define CHECK_SIZE(type, bytes) typedef char type##SizeCheck[sizeof(type) == (bytes) ? 1 : -1]
