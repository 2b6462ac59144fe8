#include "base/text.h"

#include "base/memory.h"

#include <string.h>

typedef struct {
    size_t unit_size;
    bool big_endian;
} Encoding;

/* Without a mark, the zero bytes of a first ASCII character give the encoding away. */
static Encoding detect_encoding(const Bytes *text)
{
    const uint8_t *b = text->data;
    if (text->size >= 4 && b[2] == 0 && b[3] == 0 && b[0] != 0 && (b[1] == 0 || b[1] == 0xfe))
        return (Encoding){4, false};
    if (text->size >= 4 && b[0] == 0 && b[1] == 0 && b[3] != 0 && (b[2] == 0 || b[2] == 0xfe))
        return (Encoding){4, true};
    if (text->size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] != 0 && b[1] == 0)))
        return (Encoding){2, false};
    if (text->size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (b[0] == 0 && b[1] != 0)))
        return (Encoding){2, true};
    return (Encoding){1, false};
}

static uint32_t unit_at(const Bytes *text, Encoding encoding, size_t offset)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_size && offset + i < text->size; i++)
        unit |= (uint32_t)text->data[offset + i]
                << 8 * (encoding.big_endian ? encoding.unit_size - 1 - i : i);
    return unit;
}

static bool transcode(const char *file, Bytes *text, Encoding encoding, Error *err)
{
    Bytes utf8 = {0};
    if (!ALLOCATE(utf8.data, text->size / 2 * 3 + 5, err))
        return error_context(err, "%s", file);
    for (size_t offset = 0; offset < text->size; offset += encoding.unit_size) {
        uint32_t code = unit_at(text, encoding, offset);
        const uint32_t pair =
            utf16_join(code, unit_at(text, encoding, offset + encoding.unit_size));
        if (pair) {
            code = pair;
            offset += encoding.unit_size;
        }
        if (!unicode_is_character(code) || offset + encoding.unit_size > text->size) {
            free(utf8.data);
            return error_set(err, "%s: byte %zu is not valid UTF-%zu; save the file as UTF-8", file,
                             offset, encoding.unit_size * 8);
        }
        utf8.size += utf8_encode(code, (char *)utf8.data + utf8.size);
    }
    free(text->data);
    *text = utf8;
    return true;
}

bool text_decode(const char *file, Bytes *text, Error *err)
{
    const Encoding encoding = detect_encoding(text);
    if (encoding.unit_size > 1 && !transcode(file, text, encoding, err))
        return false;
    while (text->size >= 3 && memcmp(text->data, "\xef\xbb\xbf", 3) == 0) {
        text->size -= 3;
        memmove(text->data, text->data + 3, text->size + 1);
    }
    return true;
}

bool text_read(const char *path, size_t size_limit, Bytes *out, Error *err)
{
    if (file_read(path, size_limit, out, err) && text_decode(path, out, err))
        return true;
    free(out->data);
    *out = (Bytes){0};
    return false;
}

bool unicode_is_character(uint32_t code_point)
{
    return code_point < 0xd800 || (code_point > 0xdfff && code_point <= 0x10ffff);
}

uint32_t utf16_join(uint32_t first, uint32_t second)
{
    const uint32_t high = first - 0xd800, low = second - 0xdc00;
    return high < 0x400 && low < 0x400 ? 0x10000 + (high << 10) + low : 0;
}

size_t utf8_encode(uint32_t code_point, char *out)
{
    static const uint8_t LEAD[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = 1 + (code_point >= 0x80) + (code_point >= 0x800) + (code_point > 0xffff);
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3f));
    out[0] = (char)(LEAD[length] | code_point);
    return length;
}

size_t utf8_length(const char *text)
{
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    const size_t length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] >> 6 != 2)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fu);
    }
    return code >= SMALLEST[length] && unicode_is_character(code) ? length : 0;
}
