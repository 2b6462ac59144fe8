#include "base/hash.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static uint64_t scramble(uint64_t x)
{
    x *= 0x9e3779b97f4a7c15u; /* 2^64 over the golden ratio */
    x ^= x >> 32;
    x *= 0xb504f333f9de6485u; /* 2^64 over the square root of 2, made odd */
    return x ^ (x >> 29);
}

/* Invertible for a fixed block, so that a change to one block always reaches the result. */
static void absorb(Hash *hash, const uint64_t block[2])
{
    const uint64_t low = scramble(hash->low ^ block[0]);
    const uint64_t high = scramble(hash->high ^ block[1]);
    hash->low = low + high + 1;
    hash->high = hash->low ^ (high << 23 | high >> 41);
}

void hash_bytes(Hash *hash, const void *data, size_t size)
{
    const unsigned char *bytes = data;
    Hash state = *hash;
    uint64_t block[2];
    size_t done = 0;
    for (; size - done >= sizeof block; done += sizeof block) {
        memcpy(block, bytes + done, sizeof block);
        absorb(&state, block);
    }
    block[0] = block[1] = 0;
    if (done < size)
        memcpy(block, bytes + done, size - done);
    absorb(&state, block);
    absorb(&state, (uint64_t[2]){size, 0});
    *hash = state;
}

void hash_text(Hash *hash, const char *text) { hash_bytes(hash, text, strlen(text)); }

void hash_format(Hash hash, char text[HASH_TEXT_SIZE])
{
    snprintf(text, HASH_TEXT_SIZE, "%016" PRIx64 "%016" PRIx64, hash.high, hash.low);
}
