/* A PNG encoder made for speed: the Up filter on every row, and bands of rows that are compressed
 * in parallel, each into a chunk of its own. The bytes do not depend on the number of cores. It
 * stays while `make bench ROWS=png` shows it at least twice as fast as stb_image_write. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector.h"
#include "formats/image/codecs.h"
#include "formats/image/deflate.h"

#include <libdeflate.h>
#include <string.h>

enum { FILTER_UP = 2, COLOR_TYPE_RGB = 2, COLOR_TYPE_RGBA = 6, CHUNK_OVERHEAD = 12 };
enum { BAND_BYTES = 256 << 10, HEAD_ROOM = 64, TAIL_ROOM = 64 };

typedef struct {
    const Image *image;
    size_t channels, row_size, band_rows, band_room;
    uint32_t *checksums; /* of each band's filtered rows */
    EncodedImage *out;
} Encoder;

static void store_big_endian(uint8_t *out, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        out[i] = (uint8_t)(value >> (24 - 8 * i));
}

/* Adds length, type and CRC around the `size` bytes at chunk + 8. Returns the chunk's end. */
static uint8_t *finish_chunk(uint8_t *chunk, const char type[4], size_t size)
{
    store_big_endian(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    store_big_endian(chunk + 8 + size, libdeflate_crc32(0, chunk + 4, size + 4));
    return chunk + size + CHUNK_OVERHEAD;
}

/* `above` is NULL for the top row. Pixels are stored four bytes at a time, so without alpha each
 * overwrites the spare byte of the one before, and one byte past the row is overwritten. */
static void filter_row(const uint8_t *row, const uint8_t *above, size_t width, size_t channels,
                       uint8_t *out)
{
    typedef uint8_t FourPixels __attribute__((vector_size(16)));
    *out++ = FILTER_UP;
    size_t x = 0;
    for (; above && x + 4 <= width; x += 4, out += 4 * channels) {
        FourPixels here, before;
        uint32_t pixels[4];
        memcpy(&here, row + 4 * x, sizeof here);
        memcpy(&before, above + 4 * x, sizeof before);
        here -= before;
        memcpy(pixels, &here, sizeof pixels);
        memcpy(out, &pixels[0], 4);
        memcpy(out + channels, &pixels[1], 4);
        memcpy(out + 2 * channels, &pixels[2], 4);
        memcpy(out + 3 * channels, &pixels[3], 4);
    }
    for (; x < width; x++)
        for (size_t i = 4 * x; i < 4 * x + channels; i++)
            *out++ = (uint8_t)(row[i] - (above ? above[i] : 0));
}

static size_t rows_of_band(const Encoder *encoder, size_t band)
{
    return min_size(encoder->band_rows, encoder->image->height - band * encoder->band_rows);
}

static bool encode_band(void *context, size_t band, Error *err)
{
    const Encoder *encoder = context;
    const size_t width = encoder->image->width, top = band * encoder->band_rows;
    const size_t rows = rows_of_band(encoder, band), size = rows * encoder->row_size;
    uint8_t *filtered = malloc(size + 1);
    if (!filtered)
        return error_set(err, "out of memory");
    for (size_t y = 0; y < rows; y++) {
        const uint8_t *row = encoder->image->rgba + (top + y) * width * 4;
        filter_row(row, top + y > 0 ? row - width * 4 : NULL, width, encoder->channels,
                   filtered + y * encoder->row_size);
    }
    encoder->checksums[band] = libdeflate_adler32(1, filtered, size);
    uint8_t *chunk = encoder->out->storage + HEAD_ROOM + TAIL_ROOM + band * encoder->band_room;
    uint8_t *end = band == 0 ? mempcpy(chunk + 8, (uint8_t[]){0x78, 0x01}, 2) : chunk + 8;
    end = deflate_piece(filtered, size, encoder->channels, end);
    end = finish_chunk(chunk, "IDAT", (size_t)(end - chunk - 8));
    encoder->out->parts[1 + band] = (Span){chunk, (size_t)(end - chunk)};
    free(filtered);
    return true;
}

static Span write_head(const Encoder *encoder, uint8_t *out)
{
    static const uint8_t SIGNATURE[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    uint8_t *chunk = mempcpy(out, SIGNATURE, sizeof SIGNATURE);
    store_big_endian(chunk + 8, encoder->image->width);
    store_big_endian(chunk + 12, encoder->image->height);
    memcpy(chunk + 16, (uint8_t[5]){8, encoder->channels == 4 ? COLOR_TYPE_RGBA : COLOR_TYPE_RGB},
           5);
    return (Span){out, (size_t)(finish_chunk(chunk, "IHDR", 13) - out)};
}

static Span write_tail(const Encoder *encoder, size_t band_count, uint8_t *out)
{
    static const uint8_t FINAL_BLOCK[] = {1, 0, 0, 0xff, 0xff};
    uint32_t checksum = 1;
    for (size_t band = 0; band < band_count; band++)
        checksum = adler32_join(checksum, encoder->checksums[band],
                                rows_of_band(encoder, band) * encoder->row_size);
    store_big_endian(mempcpy(out + 8, FINAL_BLOCK, sizeof FINAL_BLOCK), checksum);
    uint8_t *end = finish_chunk(finish_chunk(out, "IDAT", sizeof FINAL_BLOCK + 4), "IEND", 0);
    return (Span){out, (size_t)(end - out)};
}

bool image_encode_png(const Image *image, bool keep_alpha, EncodedImage *out, Error *err)
{
    Encoder encoder = {.image = image, .channels = keep_alpha ? 4 : 3, .out = out};
    encoder.row_size = image->width * encoder.channels + 1;
    encoder.band_rows = min_size(divide_up(BAND_BYTES, encoder.row_size), image->height);
    encoder.band_room =
        CHUNK_OVERHEAD + 2 + deflate_piece_bound(encoder.band_rows * encoder.row_size);
    if (image->width == 0 || image->height == 0 || encoder.band_room > INT32_MAX)
        return error_set(err, "a PNG cannot hold %u x %u pixels", image->width, image->height);
    const size_t bands = divide_up(image->height, encoder.band_rows);
    const bool ok =
        encoded_image_create(bands + 2, HEAD_ROOM + TAIL_ROOM + bands * encoder.band_room, out,
                             err) &&
        ALLOCATE(encoder.checksums, bands, err) && parallel_for(bands, encode_band, &encoder, err);
    if (ok) {
        out->parts[0] = write_head(&encoder, out->storage);
        out->parts[bands + 1] = write_tail(&encoder, bands, out->storage + HEAD_ROOM);
    }
    free(encoder.checksums);
    return ok;
}
