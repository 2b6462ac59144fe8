/* A fast 128-bit content hash for cache keys and checksums. It is not cryptographic.
 * Stored files hold these values, so the function must never change. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t low, high;
} Hash; /* start from {0} */

enum { HASH_TEXT_SIZE = 33 };

/* The length is hashed too, so the result depends on how the data is split among calls. */
void hash_bytes(Hash *hash, const void *data, size_t size);
void hash_text(Hash *hash, const char *text);
/* For values without padding or pointers. */
#define HASH_VALUE(hash, value) hash_bytes(hash, &(value), sizeof(value))

static inline bool hash_equal(Hash a, Hash b) { return a.low == b.low && a.high == b.high; }
void hash_format(Hash hash, char text[HASH_TEXT_SIZE]);
