/* OpenEXRCore parses and decompresses. Unpacking is done here, because version 3.1's own routines
 * reverse the order of interleaved channels. */
#include "base/byte_order.h"
#include "base/color.h"
#include "base/vector.h"
#include "formats/image/codecs.h"
#include "formats/limits.h"

#include <openexr.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const Bytes *file;
    ChannelImage *image;
    int sources[4];   /* the file's channel behind each of ours */
    size_t left, top; /* of the chunk being unpacked */
} ExrReader;

/* The library's error callback does not always get the reader, so its message is kept here. */
static _Thread_local char library_message[256];

static void keep_message(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code;
    snprintf(library_message, sizeof library_message, "%s", message);
}

static bool succeeded(exr_result_t result, Error *err)
{
    return result == EXR_ERR_SUCCESS ||
           error_set(err, "cannot read the EXR image: %s",
                     library_message[0] ? library_message : exr_get_default_error_message(result));
}

static int64_t file_size(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((const ExrReader *)user)->file->size;
}

static int64_t read_bytes(exr_const_context_t context, void *user, void *out, uint64_t size,
                          uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    const Bytes *file = ((const ExrReader *)user)->file;
    const size_t count = offset < file->size ? min_size(size, file->size - offset) : 0;
    if (count > 0)
        memcpy(out, file->data + offset, count);
    return (int64_t)count;
}

/* Prefers the name without a layer, then the first layer that has it. Returns -1 for none. */
static int find_channel(const exr_attr_chlist_t *list, const char *name)
{
    int found = -1;
    for (int i = list->num_channels - 1; i >= 0; i--) {
        const char *full = list->entries[i].name.str, *dot = strrchr(full, '.');
        if (strcmp(full, name) == 0)
            return i;
        found = dot && strcmp(dot + 1, name) == 0 ? i : found;
    }
    return found;
}

static bool choose_channels(const exr_attr_chlist_t *list, int sources[4], uint32_t *count,
                            Error *err)
{
    static const char *const NAMES[] = {"R", "G", "B", "A"};
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return error_set(err, "subsampled channels are not supported; save the image as RGB");
    for (*count = 0; *count < 4 && find_channel(list, NAMES[*count]) >= 0; ++*count)
        sources[*count] = find_channel(list, NAMES[*count]);
    if (*count > 0)
        return true;
    *count = 1;
    sources[0] = list->num_channels == 1 ? 0 : find_channel(list, "Y");
    return sources[0] >= 0 || error_set(err, "the image has no channel named R or Y");
}

static float load_value(const uint8_t *bytes, uint16_t type)
{
    if (type == EXR_PIXEL_HALF)
        return half_to_float(little_endian_16(bytes));
    const uint32_t bits = little_endian_32(bytes);
    float value = (float)bits;
    if (type == EXR_PIXEL_FLOAT)
        memcpy(&value, &bits, sizeof value);
    return value;
}

/* A chunk holds its rows in turn, and a row its channels in turn. */
static exr_result_t unpack_chunk(exr_decode_pipeline_t *pipeline)
{
    const ExrReader *reader = pipeline->decoding_user_data;
    const ChannelImage *image = reader->image;
    const size_t width = (size_t)pipeline->chunk.width, height = (size_t)pipeline->chunk.height;
    const uint8_t *bytes = pipeline->unpacked_buffer;
    size_t size = 0;
    for (int i = 0; i < pipeline->channel_count; i++)
        size += width * height * (size_t)pipeline->channels[i].bytes_per_element;
    if (!bytes || size > pipeline->chunk.unpacked_size || width > image->width - reader->left ||
        height > image->height - reader->top)
        return EXR_ERR_CORRUPT_CHUNK;
    for (size_t y = reader->top; y < reader->top + height; y++)
        for (int i = 0; i < pipeline->channel_count; i++) {
            const exr_coding_channel_info_t *channel = &pipeline->channels[i];
            const size_t step = (size_t)channel->bytes_per_element;
            float *row = image->values + (y * image->width + reader->left) * image->channels;
            for (size_t ours = 0; ours < image->channels; ours++)
                for (size_t x = 0; reader->sources[ours] == i && x < width; x++)
                    row[x * image->channels + ours] =
                        load_value(bytes + x * step, channel->data_type);
            bytes += width * step;
        }
    return EXR_ERR_SUCCESS;
}

static bool decode_chunk(exr_context_t context, const exr_chunk_info_t *chunk, ExrReader *reader,
                         Error *err)
{
    if (chunk->packed_size == 0 ||
        (chunk->compression == EXR_COMPRESSION_NONE && chunk->packed_size != chunk->unpacked_size))
        return error_set(err, "the chunk at row %zu is damaged", reader->top);
    exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
    bool ok = succeeded(exr_decoding_initialize(context, 0, chunk, &pipeline), err) &&
              succeeded(exr_decoding_choose_default_routines(context, 0, &pipeline), err);
    pipeline.decoding_user_data = reader;
    pipeline.unpack_and_convert_fn = unpack_chunk;
    ok = ok && succeeded(exr_decoding_run(context, 0, &pipeline), err);
    exr_decoding_destroy(context, &pipeline);
    return ok;
}

static bool decode_chunks(exr_context_t context, bool is_tiled, int first_row, ExrReader *reader,
                          Error *err)
{
    const ChannelImage *image = reader->image;
    int32_t width = (int32_t)image->width, height = 0;
    bool ok = succeeded(is_tiled ? exr_get_tile_sizes(context, 0, 0, 0, &width, &height)
                                 : exr_get_scanlines_per_chunk(context, 0, &height),
                        err) &&
              image_check_size(width, height, err);
    for (int y = 0; ok && y < (int)image->height; y += height)
        for (int x = 0; ok && x < (int)image->width; x += width) {
            exr_chunk_info_t chunk;
            reader->left = (size_t)x;
            reader->top = (size_t)y;
            const exr_result_t result =
                is_tiled ? exr_read_tile_chunk_info(context, 0, x / width, y / height, 0, 0, &chunk)
                         : exr_read_scanline_chunk_info(context, 0, first_row + y, &chunk);
            ok = succeeded(result, err) && decode_chunk(context, &chunk, reader, err);
        }
    return ok;
}

static bool decode_first_part(exr_context_t context, ExrReader *reader, Error *err)
{
    const exr_attr_chlist_t *list;
    exr_attr_box2i_t window;
    exr_storage_t storage;
    exr_compression_t compression;
    uint32_t channels;
    if (!succeeded(exr_get_channels(context, 0, &list), err) ||
        !succeeded(exr_get_data_window(context, 0, &window), err) ||
        !succeeded(exr_get_storage(context, 0, &storage), err) ||
        !succeeded(exr_get_compression(context, 0, &compression), err))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return error_set(err, "deep images are not supported");
    return choose_channels(list, reader->sources, &channels, err) &&
           channel_image_create((int64_t)window.max.x - window.min.x + 1,
                                (int64_t)window.max.y - window.min.y + 1, channels, reader->image,
                                err) &&
           (decode_chunks(context, storage == EXR_STORAGE_TILED, window.min.y, reader, err) ||
            (compression >= EXR_COMPRESSION_DWAA &&
             error_context(err, "save it with ZIP or PIZ compression in place of DWA")));
}

bool exr_decode(const Bytes *file, ChannelImage *out, Error *err)
{
    ExrReader reader = {.file = file, .image = out};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.user_data = &reader;
    settings.error_handler_fn = keep_message;
    settings.read_fn = read_bytes;
    settings.size_fn = file_size;
    settings.max_tile_width = settings.max_tile_height = MAX_IMAGE_SIDE;
    exr_context_t context = NULL;
    library_message[0] = '\0';
    const bool ok = succeeded(exr_start_read(&context, "image", &settings), err) &&
                    decode_first_part(context, &reader, err);
    if (context)
        exr_finish(&context);
    return ok;
}
