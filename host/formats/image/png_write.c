/* A PNG encoder made for speed: the Up filter on every row, then libdeflate's fastest level. */
#include "formats/image_write.h"

#include "base/file.h"
#include "base/memory.h"

#include <libdeflate.h>
#include <string.h>

enum { FILTER_UP = 2, COLOR_TYPE_RGB = 2, COLOR_TYPE_RGBA = 6, CHUNK_OVERHEAD = 12 };

static void store_big_endian(uint8_t *out, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        out[i] = (uint8_t)(value >> (24 - 8 * i));
}

/* Frames the `size` bytes that already stand at chunk + 8. Returns the chunk's end. */
static uint8_t *finish_chunk(uint8_t *chunk, const char type[4], size_t size)
{
    store_big_endian(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    store_big_endian(chunk + 8 + size, libdeflate_crc32(0, chunk + 4, size + 4));
    return chunk + size + CHUNK_OVERHEAD;
}

/* Subtracts a pixel's four bytes at once. Without alpha, the next write covers the fourth. */
static void filter_rows(const Image *image, size_t channels, uint8_t *out)
{
    const size_t stride = (size_t)image->width * 4;
    const uint32_t top_bits = 0x80808080u;
    for (size_t y = 0; y < image->height; y++) {
        const uint8_t *row = image->rgba + y * stride;
        *out++ = FILTER_UP;
        for (size_t x = 0; x < stride; x += 4, out += channels) {
            uint32_t pixel, above = 0;
            memcpy(&pixel, row + x, 4);
            if (y > 0)
                memcpy(&above, row + x - stride, 4);
            pixel = ((pixel | top_bits) - (above & ~top_bits)) ^ ((pixel ^ ~above) & top_bits);
            memcpy(out, &pixel, 4);
        }
    }
}

static uint8_t *write_header(uint8_t *out, const Image *image, bool keep_alpha)
{
    static const uint8_t SIGNATURE[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    memcpy(out, SIGNATURE, sizeof SIGNATURE);
    uint8_t *chunk = out + sizeof SIGNATURE;
    store_big_endian(chunk + 8, image->width);
    store_big_endian(chunk + 12, image->height);
    chunk[16] = 8;
    chunk[17] = keep_alpha ? COLOR_TYPE_RGBA : COLOR_TYPE_RGB;
    return finish_chunk(chunk, "IHDR", 13);
}

bool image_write_png(const char *path, const Image *image, bool keep_alpha, Error *err)
{
    const size_t channels = keep_alpha ? 4 : 3;
    const size_t size = (image->width * channels + 1) * image->height;
    const size_t bound = libdeflate_zlib_compress_bound(NULL, size);
    if (image->width == 0 || image->height == 0 || bound > INT32_MAX)
        return error_set(err, "%s: a PNG cannot hold %u x %u pixels", path, image->width,
                         image->height);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    uint8_t *rows = NULL, *file = NULL;
    bool ok = (compressor || error_set(err, "%s: out of memory", path)) &&
              ALLOCATE(rows, size + 1, err) && ALLOCATE(file, bound + 64, err);
    if (ok) {
        filter_rows(image, channels, rows);
        uint8_t *end = write_header(file, image, keep_alpha);
        end = finish_chunk(end, "IDAT",
                           libdeflate_zlib_compress(compressor, rows, size, end + 8, bound));
        end = finish_chunk(end, "IEND", 0);
        ok = file_write(path, &(Span){file, (size_t)(end - file)}, 1, err);
    }
    libdeflate_free_compressor(compressor);
    free(rows);
    free(file);
    return ok;
}
