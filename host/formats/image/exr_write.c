/* Scan-line OpenEXR with ZIP compression. The blocks are packed in parallel with libdeflate. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector.h"
#include "formats/image/codecs.h"

#include <libdeflate.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "values are written as they are in memory");

enum { BLOCK_ROWS = 16, BLOCK_HEADER_SIZE = 8, COMPRESSION_ZIP = 3, HEADER_ROOM = 512 };

typedef struct {
    const uint8_t *pixels;
    size_t width, height, channels, value_size;
    uint8_t *blocks; /* each has `block_room` bytes */
    size_t block_room;
    Span *parts; /* one for each block */
} ExrImage;

/* The file lists channels by name: A, B, G, R, which is our order backwards. */
static void gather_rows(const ExrImage *image, size_t top, size_t rows, uint8_t *out)
{
    const size_t size = image->value_size, stride = image->channels * size;
    for (size_t y = top; y < top + rows; y++)
        for (size_t channel = image->channels; channel-- > 0;) {
            const uint8_t *in = image->pixels + y * image->width * stride + channel * size;
            for (size_t x = 0; x < image->width; x++, in += stride, out += size)
                if (size == 4)
                    memcpy(out, in, 4);
                else
                    memcpy(out, in, 2);
        }
}

/* ZIP's filter: the even bytes, then the odd ones, each as its difference from the one before. */
static void predict(const uint8_t *in, size_t size, uint8_t *out)
{
    typedef uint8_t Bytes16 __attribute__((vector_size(16)));
    typedef uint16_t Pairs __attribute__((vector_size(16)));
    typedef uint8_t Bytes8 __attribute__((vector_size(8)));
    uint8_t *even = out, *odd = out + size / 2;
    *even++ = in[0];
    *odd++ = (uint8_t)(in[1] - in[size - 2] + 128);
    size_t i = 2;
    for (; i + 16 <= size; i += 16, even += 8, odd += 8) {
        Bytes16 here, before;
        memcpy(&here, in + i, sizeof here);
        memcpy(&before, in + i - 2, sizeof before);
        const Pairs steps = (Pairs)(here - before + 128);
        const Bytes8 low = __builtin_convertvector(steps, Bytes8);
        const Bytes8 high = __builtin_convertvector(steps >> 8, Bytes8);
        memcpy(even, &low, sizeof low);
        memcpy(odd, &high, sizeof high);
    }
    for (; i < size; i += 2) {
        *even++ = (uint8_t)(in[i] - in[i - 2] + 128);
        *odd++ = (uint8_t)(in[i + 1] - in[i - 1] + 128);
    }
}

static bool pack_block(void *context, size_t index, Error *err)
{
    const ExrImage *image = context;
    const size_t top = index * BLOCK_ROWS, rows = min_size(BLOCK_ROWS, image->height - top);
    const size_t size = rows * image->width * image->channels * image->value_size;
    uint8_t *block = image->blocks + index * image->block_room;
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    uint8_t *scratch = NULL;
    const bool ok =
        (compressor || error_set(err, "out of memory")) && ALLOCATE(scratch, 2 * size, err);
    if (ok) {
        uint8_t *data = block + BLOCK_HEADER_SIZE;
        gather_rows(image, top, rows, scratch);
        predict(scratch, size, scratch + size);
        const size_t packed =
            libdeflate_zlib_compress(compressor, scratch + size, size, data, size - 1);
        if (packed == 0) /* a block that does not shrink is stored as it is */
            memcpy(data, scratch, size);
        const uint32_t header[] = {(uint32_t)top, (uint32_t)(packed ? packed : size)};
        memcpy(block, header, sizeof header);
        image->parts[index] = (Span){block, BLOCK_HEADER_SIZE + header[1]};
    }
    libdeflate_free_compressor(compressor);
    free(scratch);
    return ok;
}

static uint8_t *put_attribute(uint8_t *out, const char *name, const char *type, const void *value,
                              size_t size)
{
    out = mempcpy(out, name, strlen(name) + 1);
    out = mempcpy(out, type, strlen(type) + 1);
    out = mempcpy(out, &(uint32_t){(uint32_t)size}, 4);
    return mempcpy(out, value, size);
}

static size_t write_header(const ExrImage *image, uint8_t *header)
{
    uint8_t list[4 * 18 + 1] = {0}, *entry = list;
    for (size_t channel = image->channels; channel-- > 0;) {
        const uint32_t type_and_sampling[] = {image->value_size == 2 ? 1 : 2, 0, 1, 1};
        entry[0] = (uint8_t)(image->channels == 1 ? 'Y' : "RGBA"[channel]);
        entry = mempcpy(entry + 2, type_and_sampling, sizeof type_and_sampling);
    }
    const uint32_t window[] = {0, 0, (uint32_t)image->width - 1, (uint32_t)image->height - 1};
    uint8_t *out = mempcpy(header, (uint32_t[]){20000630, 2}, 8);
    out = put_attribute(out, "channels", "chlist", list, (size_t)(entry + 1 - list));
    out = put_attribute(out, "compression", "compression", &(uint8_t){COMPRESSION_ZIP}, 1);
    out = put_attribute(out, "dataWindow", "box2i", window, sizeof window);
    out = put_attribute(out, "displayWindow", "box2i", window, sizeof window);
    out = put_attribute(out, "lineOrder", "lineOrder", &(uint8_t){0}, 1);
    out = put_attribute(out, "pixelAspectRatio", "float", &(float){1}, 4);
    out = put_attribute(out, "screenWindowCenter", "v2f", (float[]){0, 0}, 8);
    out = put_attribute(out, "screenWindowWidth", "float", &(float){1}, 4);
    *out++ = 0;
    return (size_t)(out - header);
}

static bool encode(ExrImage image, EncodedImage *out, Error *err)
{
    if (image.width == 0 || image.height == 0)
        return error_set(err, "an EXR image cannot be empty");
    const size_t count = divide_up(image.height, BLOCK_ROWS);
    const size_t head_room = HEADER_ROOM + count * sizeof(uint64_t);
    image.block_room =
        BLOCK_HEADER_SIZE + BLOCK_ROWS * image.width * image.channels * image.value_size;
    if (!encoded_image_create(count + 1, head_room + count * image.block_room, out, err))
        return false;
    image.blocks = out->storage + head_room;
    image.parts = out->parts + 1;
    if (!parallel_for(count, pack_block, &image, err))
        return false;
    uint8_t *table = out->storage + write_header(&image, out->storage);
    uint64_t offset = (size_t)(table - out->storage) + count * sizeof offset;
    out->parts[0] = (Span){out->storage, offset};
    for (size_t i = 0; i < count; offset += image.parts[i++].size)
        table = mempcpy(table, &offset, sizeof offset);
    return true;
}

bool exr_encode(const ChannelImage *image, EncodedImage *out, Error *err)
{
    return encode((ExrImage){.pixels = (const uint8_t *)image->values,
                             .width = image->width,
                             .height = image->height,
                             .channels = image->channels,
                             .value_size = sizeof(float)},
                  out, err);
}

bool exr_encode_halves(uint32_t width, uint32_t height, const uint16_t *rgba, EncodedImage *out,
                       Error *err)
{
    return encode((ExrImage){.pixels = (const uint8_t *)rgba,
                             .width = width,
                             .height = height,
                             .channels = 4,
                             .value_size = sizeof *rgba},
                  out, err);
}
