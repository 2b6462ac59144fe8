/* Radiance pictures: three 8-bit mantissas and a shared exponent, in run-length coded rows. */
#include "base/memory.h"
#include "base/vector.h"
#include "formats/image/codecs.h"

#include <stdio.h>
#include <string.h>

enum { EXPONENT_BIAS = 128 + 8, RUN_FLAG = 128, LONGEST_RUN = 127 };

typedef struct {
    const uint8_t *at, *end;
} Cursor;

static bool can_code_runs(size_t width) { return width >= 8 && width <= 0x7fff; }
static size_t bytes_left(const Cursor *cursor) { return (size_t)(cursor->end - cursor->at); }

static bool read_header(const Bytes *file, Cursor *pixels, int64_t size[2], Error *err)
{
    const char *text = (const char *)file->data;
    const char *blank = strstr(text, "\n\n"), *format = strstr(text, "FORMAT=32-bit_rle_xyze");
    if (!blank)
        return error_set(err, "the Radiance header has no end");
    if (format && format < blank)
        return error_set(err, "the picture is in XYZ; convert it to RGB");
    char *at = NULL;
    if (strncmp(blank + 2, "-Y ", 3) == 0)
        size[1] = strtoll(blank + 5, &at, 10);
    if (!at || strncmp(at, " +X ", 4) != 0)
        return error_set(err, "expected the size as \"-Y height +X width\"");
    size[0] = strtoll(at + 4, &at, 10);
    at += strspn(at, " \r");
    *pixels = (Cursor){(const uint8_t *)at + 1, file->data + file->size};
    return *at == '\n' || error_set(err, "the line that gives the size has no end");
}

/* Fills every fourth byte of `out`. */
static bool read_coded_channel(Cursor *cursor, uint8_t *out, size_t width)
{
    for (size_t x = 0; x < width;) {
        if (bytes_left(cursor) < 2)
            return false;
        const bool is_run = *cursor->at > RUN_FLAG;
        const size_t count = *cursor->at++ - (is_run ? RUN_FLAG : 0), size = is_run ? 1 : count;
        if (count == 0 || count > width - x || size > bytes_left(cursor))
            return false;
        for (size_t i = 0; i < count; i++)
            out[4 * x++] = cursor->at[is_run ? 0 : i];
        cursor->at += size;
    }
    return true;
}

static bool read_row(Cursor *cursor, uint8_t *rgbe, size_t width)
{
    const uint8_t *at = cursor->at;
    if (can_code_runs(width) && bytes_left(cursor) >= 4 && at[0] == 2 && at[1] == 2 &&
        at[2] < 128) {
        bool ok = (size_t)(at[2] << 8 | at[3]) == width;
        cursor->at += 4;
        for (int channel = 0; ok && channel < 4; channel++)
            ok = read_coded_channel(cursor, rgbe + channel, width);
        return ok;
    }
    if (bytes_left(cursor) < 4 * width)
        return false;
    memcpy(rgbe, at, 4 * width);
    cursor->at += 4 * width;
    return true;
}

bool hdr_decode(const Bytes *file, ChannelImage *out, Error *err)
{
    Cursor cursor;
    int64_t size[2] = {0};
    uint8_t *rgbe = NULL;
    if (!read_header(file, &cursor, size, err) || !image_check_size(size[0], size[1], err))
        return false;
    if ((size_t)(size[0] * size[1]) / LONGEST_RUN * 8 > bytes_left(&cursor))
        return error_set(err, "the file is cut short");
    bool ok = channel_image_create(size[0], size[1], 3, out, err) &&
              ALLOCATE(rgbe, 4 * (size_t)out->width, err);
    float *values = out->values;
    for (size_t y = 0; ok && y < out->height; y++) {
        ok = read_row(&cursor, rgbe, out->width) ||
             error_set(err, "row %zu is cut short or damaged", y);
        for (const uint8_t *pixel = rgbe; pixel < rgbe + 4 * out->width; pixel += 4) {
            const float unit = pixel[3] ? ldexpf(1.0f, pixel[3] - EXPONENT_BIAS) : 0.0f;
            for (int i = 0; i < 3; i++)
                *values++ = (float)pixel[i] * unit;
        }
    }
    free(rgbe);
    return ok;
}

/* Rounds to nearest, since readers in common use add no half step. */
static void encode_pixel(const float *rgb, uint8_t *rgbe)
{
    const Vec3 color = vec3_min(vec3_max(vec3_load(rgb), (Vec3){0}), vec3_splat(1e38f));
    memset(rgbe, 0, 4);
    if (vec3_largest(color) < 1e-32f)
        return;
    int exponent;
    const float mantissa = frexpf(vec3_largest(color), &exponent);
    exponent += mantissa * 256.0f >= 255.5f;
    const float scale = ldexpf(256.0f, -exponent);
    for (int i = 0; i < 3; i++)
        rgbe[i] = (uint8_t)(vec3_axis(color, i) * scale + 0.5f);
    rgbe[3] = (uint8_t)(exponent + 128);
}

/* Of every fourth byte from `in`, up to `most`. */
static size_t run_length(const uint8_t *in, size_t most)
{
    size_t count = 1;
    while (count < most && in[4 * count] == in[0])
        count++;
    return count;
}

static uint8_t *write_coded_channel(const uint8_t *in, size_t width, uint8_t *out)
{
    uint8_t *literal_count = NULL;
    for (size_t x = 0; x < width;) {
        const size_t run = run_length(in + 4 * x, min_size(width - x, LONGEST_RUN));
        if (run >= 4) {
            *out++ = (uint8_t)(RUN_FLAG + run);
            literal_count = NULL;
        } else if (literal_count && *literal_count < LONGEST_RUN) {
            ++*literal_count;
        } else {
            literal_count = out++;
            *literal_count = 1;
        }
        *out++ = in[4 * x];
        x += run >= 4 ? run : 1;
    }
    return out;
}

static uint8_t *write_row(const uint8_t *rgbe, size_t width, uint8_t *out)
{
    if (!can_code_runs(width))
        return mempcpy(out, rgbe, 4 * width);
    out = mempcpy(out, (uint8_t[]){2, 2, (uint8_t)(width >> 8), (uint8_t)width}, 4);
    for (int channel = 0; channel < 4; channel++)
        out = write_coded_channel(rgbe + channel, width, out);
    return out;
}

bool hdr_encode(const ChannelImage *image, EncodedImage *out, Error *err)
{
    enum { HEADER_ROOM = 96 };
    const size_t width = image->width, row_bound = 4 * (width + width / LONGEST_RUN + 2);
    uint8_t *rgbe = NULL;
    const bool ok = ALLOCATE(rgbe, 4 * width, err) &&
                    encoded_image_create(1, HEADER_ROOM + row_bound * image->height, out, err);
    if (ok) {
        uint8_t *file = out->storage;
        uint8_t *end = file + snprintf((char *)file, HEADER_ROOM,
                                       "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %u +X %u\n",
                                       image->height, image->width);
        for (size_t y = 0; y < image->height; y++) {
            for (size_t x = 0; x < width; x++)
                encode_pixel(image->values + 3 * (y * width + x), rgbe + 4 * x);
            end = write_row(rgbe, width, end);
        }
        out->parts[0] = (Span){file, (size_t)(end - file)};
    }
    free(rgbe);
    return ok;
}
