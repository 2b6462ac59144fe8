/* Portable float maps: a text header, then rows from the bottom. */
#include "base/byte_order.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/image/codecs.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static float load_float(const uint8_t *bytes, bool big_endian)
{
    const uint32_t bits = big_endian ? big_endian_32(bytes) : little_endian_32(bytes);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

bool pfm_decode(const Bytes *file, ChannelImage *out, Error *err)
{
    const char *start = (const char *)file->data, *at = start + 2;
    double header[3]; /* width, height, and a number whose sign gives the byte order */
    for (int i = 0; i < 3; i++) {
        at = text_parse_number(at + strspn(at, " \t\r\n"), &header[i]);
        if (!at || !(fabs(header[i]) < 1e15) || *at == '\0')
            return error_set(err, "the PFM header is damaged");
    }
    const int64_t width = (int64_t)header[0], height = (int64_t)header[1];
    const uint32_t channels = start[1] == 'F' ? 3 : 1;
    if (!image_check_size(width, height, err))
        return false;
    const size_t row = (size_t)width * channels, needed = row * (size_t)height * sizeof(float);
    size_t offset = (size_t)(at + 1 - start);
    offset += at[0] == '\r' && at[1] == '\n' && file->size - offset > needed;
    if (file->size - offset < needed)
        return error_set(err, "the file is cut short: it has %zu of %zu bytes", file->size,
                         offset + needed);
    if (!channel_image_create(width, height, channels, out, err))
        return false;
    for (size_t y = out->height; y-- > 0;)
        for (size_t x = 0; x < row; x++, offset += sizeof(float))
            out->values[y * row + x] = load_float(file->data + offset, header[2] > 0);
    return true;
}

bool pfm_encode(const ChannelImage *image, EncodedImage *out, Error *err)
{
    enum { HEADER_ROOM = 64 };
    if (!encoded_image_create(image->height + 1, HEADER_ROOM, out, err))
        return false;
    const int length = snprintf((char *)out->storage, HEADER_ROOM, "P%c\n%u %u\n%s1.0\n",
                                image->channels == 3 ? 'F' : 'f', image->width, image->height,
                                __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-" : "");
    const size_t row = (size_t)image->width * image->channels;
    out->parts[0] = (Span){out->storage, (size_t)length};
    for (size_t y = 0; y < image->height; y++)
        out->parts[image->height - y] = (Span){image->values + y * row, row * sizeof(float)};
    return true;
}
