/* A deflate encoder for PNG's filtered rows, which compress mostly by Huffman codes and run
 * lengths, so it searches for no other matches. Its pieces can be made in parallel and joined. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The room that a piece of `size` bytes needs. */
size_t deflate_piece_bound(size_t size);

/* Writes blocks that are not final and end on a byte, and returns their end. Runs are looked for at
 * a distance of `period` bytes, from 1 to 4. */
uint8_t *deflate_piece(const uint8_t *in, size_t size, size_t period, uint8_t *out);

/* The Adler-32 of two pieces end to end, from that of each. */
uint32_t adler32_join(uint32_t first, uint32_t second, size_t second_size);
