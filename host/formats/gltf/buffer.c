/* URIs, buffers and buffer views. */
#include "formats/gltf/document.h"

#include "formats/named_file.h"

#include <string.h>
#include <strings.h>

#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

static bool decode_base64(const Json *uri, const char *text, Bytes *out, Error *err)
{
    static const char ALPHABET[] = LETTERS_AND_DIGITS "+/";
    uint8_t values[256] = {['-'] = 63, ['_'] = 64}; /* each digit's value plus one */
    for (size_t i = 0; i < 64; i++)
        values[(uint8_t)ALPHABET[i]] = (uint8_t)(i + 1);
    if (!ALLOCATE(out->data, strlen(text) / 4 * 3 + 3, err))
        return json_context(uri, err);
    uint32_t bits = 0, bit_count = 0;
    for (; *text && *text != '='; text++) {
        const uint32_t value = values[(uint8_t)*text];
        if (value == 0 && strchr(" \r\n", *text))
            continue;
        if (value == 0)
            return json_error(uri, err, "the embedded data is not valid base64");
        bits = (bits & 0xff) << 6 | (value - 1);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            out->data[out->size++] = (uint8_t)(bits >> bit_count);
        }
    }
    return true;
}

/* Percent-decoding. A % without two hex digits stays as it is, and so does %00. */
static void decode_percent(char *text)
{
    char *out = text;
    for (; *text; out++) {
        const bool is_escape = *text == '%' && strspn(text + 1, "0123456789abcdefABCDEF") >= 2;
        const long byte = is_escape ? strtol((char[]){text[1], text[2], '\0'}, NULL, 16) : 0;
        *out = (char)(byte ? byte : *text);
        text += byte ? 3 : 1;
    }
    *out = '\0';
}

/* Falls back to the undecoded name, since some exporters do not encode theirs. */
static char *resolve_uri(const Gltf *gltf, const char *uri, Error *err)
{
    char *path = named_file_resolve(gltf->path, uri, err);
    if (!path || !strchr(uri, '%'))
        return path;
    char *name = memory_format(err, "%s", uri), *decoded = NULL;
    if (name) {
        decode_percent(name);
        decoded = named_file_resolve(gltf->path, name, err);
    }
    const bool keep_plain = decoded && !file_exists(decoded) && file_exists(path);
    free(name);
    free(keep_plain ? decoded : path);
    return keep_plain ? path : decoded;
}

bool gltf_uri(const Gltf *gltf, const Json *uri, Bytes *embedded, char **path, Error *err)
{
    if (!json_expect(uri, JSON_STRING, err))
        return false;
    const char *text = uri->text;
    if (strncasecmp(text, "data:", 5) == 0) {
        const char *start = strcasestr(text, ";base64,");
        return start ? decode_base64(uri, start + 8, embedded, err)
                     : json_error(uri, err, "embedded data must be base64");
    }
    if (text[strspn(text, LETTERS_AND_DIGITS "+.-")] == ':' || strncmp(text, "//", 2) == 0)
        return json_error(uri, err,
                          "\"%.200s\" is not a relative path, and URIs are never fetched; put the "
                          "file beside the model and name it there",
                          text);
    *path = resolve_uri(gltf, text, err);
    const bool ok = *path &&
                    (gltf->builder->options.allow_outside_files ||
                     named_file_check_inside(gltf->path, *path, err)) &&
                    (file_exists(*path) || error_set(err, "the file %s does not exist", *path));
    return ok || json_context(uri, err);
}

static bool read_size(const Json *object, const char *key, size_t *out, Error *err)
{
    uint32_t size = 0;
    const bool ok = json_uint(json_get(object, key), 0, UINT32_MAX, &size, err);
    *out = size;
    return ok;
}

static bool read_buffer(Gltf *gltf, GltfItem buffer, Span *out, Error *err)
{
    const Json *uri = json_get(buffer.json, "uri");
    Bytes *bytes = &gltf->buffers[buffer.index];
    char *path = NULL;
    size_t length = 0;
    bool ok = json_require(buffer.json, "byteLength", err) &&
              read_size(buffer.json, "byteLength", &length, err);
    if (ok && !uri && (buffer.index != 0 || !gltf->binary_chunk.data))
        return json_error(buffer.json, err, "the buffer has no \"uri\", and no GLB chunk holds it");
    if (ok && uri && !bytes->data)
        ok = gltf_uri(gltf, uri, bytes, &path, err) &&
             (!path || file_read(path, MAX_MODEL_FILE_BYTES, bytes, err) || json_context(uri, err));
    *out = uri ? (Span){bytes->data, bytes->size} : gltf->binary_chunk;
    if (ok && out->size < length)
        ok = json_error(buffer.json, err, "%s is cut short: it has %zu of %zu bytes",
                        path ? path : "the buffer", out->size, length);
    free(path);
    return ok;
}

bool gltf_view(Gltf *gltf, const Json *reference, Span *bytes, size_t *stride, Error *err)
{
    GltfItem view, buffer;
    Span whole;
    size_t offset, length;
    if (!gltf_item(gltf, "bufferViews", reference, &view, err) ||
        !json_require(view.json, "buffer", err) || !json_require(view.json, "byteLength", err) ||
        !read_size(view.json, "byteOffset", &offset, err) ||
        !read_size(view.json, "byteLength", &length, err) ||
        !read_size(view.json, "byteStride", stride, err) ||
        !gltf_item(gltf, "buffers", json_get(view.json, "buffer"), &buffer, err) ||
        !read_buffer(gltf, buffer, &whole, err))
        return false;
    if (offset > whole.size || length > whole.size - offset)
        return json_error(view.json, err, "the view ends at byte %zu, but its buffer has %zu",
                          offset + length, whole.size);
    *bytes = (Span){(const uint8_t *)whole.data + offset, length};
    return true;
}
