/* The format is that of RFC 1951. */
#include "formats/image/deflate.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

enum {
    END_OF_BLOCK = 256,
    SYMBOL_COUNT = 286,
    LONGEST_CODE = 14, /* four of them and a part of a byte fit in 64 bits */
    WORD = 8,
    LONGEST_RUN = 256,
    SAMPLING = 7, /* the Huffman code is built from one token in this many */
    HEADER_ROOM = 256
};

typedef struct {
    uint16_t bits[SYMBOL_COUNT]; /* in the order of writing */
    uint8_t lengths[SYMBOL_COUNT];
} Code;

typedef struct {
    uint8_t *out;
    uint64_t pending;
    unsigned count;
} BitWriter;

size_t deflate_piece_bound(size_t size) { return 2 * size + HEADER_ROOM; }

/* Takes up to 56 bits. It stores a whole word, so up to 8 bytes past the output are overwritten. */
static inline void put_bits(BitWriter *writer, uint64_t bits, unsigned count)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bits are stored a word at a time");
    writer->pending |= bits << writer->count;
    writer->count += count;
    memcpy(writer->out, &writer->pending, WORD);
    writer->out += writer->count / 8;
    writer->pending >>= writer->count & ~7u;
    writer->count %= 8;
}

static uint16_t reversed(unsigned bits, unsigned count)
{
    unsigned result = 0;
    for (unsigned i = 0; i < count; i++)
        result = result << 1 | (bits >> i & 1);
    return (uint16_t)result;
}

static int compare_keys(const void *first, const void *second)
{
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Huffman's algorithm, with two queues. `sorted` holds count << 16 | symbol, and counts are raised
 * to at least `least`. Returns the longest code length. */
static unsigned find_lengths(const uint64_t *sorted, uint64_t least, uint8_t *lengths)
{
    enum { NODES = 2 * SYMBOL_COUNT - 1 };
    uint64_t weights[NODES] = {0};
    size_t parents[NODES], leaf = 0, branch = SYMBOL_COUNT;
    for (size_t i = 0; i < SYMBOL_COUNT; i++)
        weights[i] = max_size(sorted[i] >> 16, least);
    for (size_t node = SYMBOL_COUNT; node < NODES; node++)
        for (int side = 0; side < 2; side++) {
            const bool takes_leaf =
                leaf < SYMBOL_COUNT && (branch == node || weights[leaf] <= weights[branch]);
            const size_t child = takes_leaf ? leaf++ : branch++;
            parents[child] = node;
            weights[node] += weights[child];
        }
    uint8_t depths[NODES] = {0};
    for (size_t node = NODES - 1; node-- > 0;)
        depths[node] = (uint8_t)(depths[parents[node]] + 1);
    for (size_t i = 0; i < SYMBOL_COUNT; i++)
        lengths[sorted[i] & 0xffff] = depths[i];
    return depths[0];
}

/* Builds a canonical code. Every symbol gets one, since the counts are those of a sample. Rare
 * symbols' counts are raised until no code is too long. */
static void build_code(const uint32_t *counts, Code *code)
{
    uint64_t sorted[SYMBOL_COUNT];
    for (size_t i = 0; i < SYMBOL_COUNT; i++)
        sorted[i] = (uint64_t)counts[i] << 16 | i;
    qsort(sorted, SYMBOL_COUNT, sizeof *sorted, compare_keys);
    for (uint64_t least = 1; find_lengths(sorted, least, code->lengths) > LONGEST_CODE;)
        least *= 2;
    unsigned next = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++, next <<= 1)
        for (size_t i = 0; i < SYMBOL_COUNT; i++)
            if (code->lengths[i] == length)
                code->bits[i] = reversed(next++, length);
}

/* The header of a dynamic block. Code lengths are written as plain four-bit numbers. The only match
 * distance is `period`, with a code of one bit. */
static void put_header(BitWriter *writer, const Code *code, size_t period)
{
    enum { DYNAMIC_BLOCK = 2 << 1, LENGTH_SYMBOLS = 19, REPEAT_SYMBOLS = 3 };
    put_bits(writer, DYNAMIC_BLOCK, 3);
    put_bits(writer, SYMBOL_COUNT - 257, 5);
    put_bits(writer, period - 1, 5);
    put_bits(writer, LENGTH_SYMBOLS - 4, 4);
    for (int i = 0; i < LENGTH_SYMBOLS; i++)
        put_bits(writer, i < REPEAT_SYMBOLS ? 0 : 4, 3);
    for (size_t i = 0; i < SYMBOL_COUNT; i++)
        put_bits(writer, reversed(code->lengths[i], 4), 4);
    for (size_t distance = 1; distance <= period; distance++)
        put_bits(writer, reversed(distance == period, 4), 4);
}

/* How many bytes from `at` repeat those a period before, in whole words. */
static inline size_t run_length(const uint8_t *at, const uint8_t *end, size_t period)
{
    size_t length = 0;
    while (length < LONGEST_RUN && length + WORD <= (size_t)(end - at) &&
           memcmp(at + length, at + length - period, WORD) == 0)
        length += WORD;
    return length;
}

static inline unsigned extra_bit_count(size_t run) { return 29 - __builtin_clz((run - 3) | 4); }

static inline size_t run_symbol(size_t run)
{
    return 257 + 4 * extra_bit_count(run) + ((run - 3) >> extra_bit_count(run));
}

static void count_sample(const uint8_t *at, const uint8_t *end, size_t period, uint32_t *counts)
{
    while (end - at >= WORD) {
        const size_t run = run_length(at, end, period);
        if (run)
            counts[run_symbol(run)]++;
        for (size_t i = 0; !run && i < WORD; i++)
            counts[at[i]]++;
        at += min_size(SAMPLING * (run ? run : WORD), (size_t)(end - at));
    }
}

static inline void put_symbol(BitWriter *writer, const Code *code, size_t symbol)
{
    put_bits(writer, code->bits[symbol], code->lengths[symbol]);
}

static inline void put_four(BitWriter *writer, const Code *code, const uint8_t *at)
{
    const uint8_t *lengths = code->lengths;
    const uint64_t first = code->bits[at[0]] | (uint64_t)code->bits[at[1]] << lengths[at[0]];
    const uint64_t second = code->bits[at[2]] | (uint64_t)code->bits[at[3]] << lengths[at[2]];
    const unsigned first_length = lengths[at[0]] + lengths[at[1]];
    put_bits(writer, first | second << first_length,
             first_length + lengths[at[2]] + lengths[at[3]]);
}

uint8_t *deflate_piece(const uint8_t *in, size_t size, size_t period, uint8_t *out)
{
    const uint8_t *const end = in + size, *const first_run = in + min_size(period, size);
    uint32_t counts[SYMBOL_COUNT] = {0};
    Code code;
    count_sample(first_run, end, period, counts);
    build_code(counts, &code);
    BitWriter header = {.out = out};
    put_header(&header, &code, period);

    BitWriter writer = header; /* a copy whose address does not escape can stay in registers */
    while (in < first_run)
        put_symbol(&writer, &code, *in++);
    while (end - in >= WORD) {
        const size_t run = run_length(in, end, period);
        if (run) {
            const unsigned extra = extra_bit_count(run);
            put_symbol(&writer, &code, run_symbol(run));
            put_bits(&writer, (run - 3) & ((1u << extra) - 1), extra + 1);
        } else {
            put_four(&writer, &code, in);
            put_four(&writer, &code, in + 4);
        }
        in += run ? run : WORD;
    }
    while (in < end)
        put_symbol(&writer, &code, *in++);
    put_symbol(&writer, &code, END_OF_BLOCK);

    /* An empty stored block pads to a byte. */
    put_bits(&writer, 0, 3);
    put_bits(&writer, 0, -writer.count % 8);
    put_bits(&writer, 0xffff0000u, 32);
    return writer.out;
}

uint32_t adler32_join(uint32_t first, uint32_t second, size_t second_size)
{
    const uint64_t modulus = 65521, carried = (first & 0xffff) + modulus - 1;
    const uint64_t sum = ((second & 0xffff) + carried) % modulus;
    const uint64_t sum_of_sums =
        ((first >> 16) + (second >> 16) + second_size % modulus * carried) % modulus;
    return (uint32_t)(sum_of_sums << 16 | sum);
}
