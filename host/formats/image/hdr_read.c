/* Radiance pictures: three 8-bit mantissas and a shared exponent, in run-length coded rows.
 * stb_image's reader is not used, since it accepts a file that is cut short. */
#include "base/memory.h"
#include "formats/image/codecs.h"

#include <math.h>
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
