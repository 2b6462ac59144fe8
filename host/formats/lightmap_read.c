#include "formats/lightmap_read.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "formats/image_read.h"

#include <float.h>

typedef struct {
    char *const *paths;
    ChannelImage images[LAYER_COUNT];
} Layers;

static bool read_layer(void *context, size_t layer, Error *err)
{
    Layers *layers = context;
    ChannelImage *image = &layers->images[layer];
    if (!layers->paths[layer])
        return true;
    if (!image_read_channels(layers->paths[layer], layer == LAYER_COLOR, image, err))
        return false;
    for (size_t i = 0; i < (size_t)image->width * image->height * image->channels; i++)
        image->values[i] = clamp_float(image->values[i], 0.0f,
                                       isfinite(image->values[i]) ? FLT_MAX : LARGEST_HALF);
    return true;
}

typedef struct {
    size_t first, second;
    float blend;
} Taps;

static Taps taps_at(size_t texel, uint32_t size, uint32_t source_size)
{
    const float position =
        max_float((float)(((double)texel + 0.5) * source_size / size - 0.5), 0.0f);
    const size_t first = (size_t)position;
    return (Taps){first, min_size(first + 1, source_size - 1), position - (float)first};
}

static Vec4 mix(Vec4 a, Vec4 b, float t)
{
    return (Vec4){lerp_float(a.x, b.x, t), lerp_float(a.y, b.y, t), lerp_float(a.z, b.z, t),
                  lerp_float(a.w, b.w, t)};
}

static Vec4 sample_row(const ChannelImage *image, size_t row, Taps x)
{
    return mix(channel_image_pixel(image, row * image->width + x.first),
               channel_image_pixel(image, row * image->width + x.second), x.blend);
}

/* Bilinear, as the layer would be sampled if it kept its own size. */
static Vec4 sample(const ChannelImage *image, const Lightmap *atlas, size_t texel)
{
    if (image->width == atlas->width && image->height == atlas->height)
        return channel_image_pixel(image, texel);
    const Taps x = taps_at(texel % atlas->width, atlas->width, image->width);
    const Taps y = taps_at(texel / atlas->width, atlas->height, image->height);
    return mix(sample_row(image, y.first, x), sample_row(image, y.second, x), y.blend);
}

static int exponent_for(const ChannelImage *image)
{
    float largest = 0.0f;
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        const Vec4 texel = channel_image_pixel(image, i);
        largest = max_float(largest, vec3_largest((Vec3){texel.x, texel.y, texel.z}));
    }
    const bool fits = largest == 0.0f || (largest >= DIM_LIGHT && largest <= LARGEST_HALF);
    return fits ? 0 : (int)clamp_float(ceilf(log2f(largest / SCALED_LIGHTMAP_PEAK)), -60, 60);
}

static bool store_color(const ChannelImage *image, Lightmap *atlas, Error *err)
{
    if (!ALLOCATE(atlas->color, 4 * lightmap_texel_count(atlas), err))
        return false;
    atlas->exponent = atlas->encoding == LIGHTMAP_HDR ? exponent_for(image) : 0;
    const float scale = ldexpf(1.0f, -atlas->exponent);
    for (size_t i = 0; image->values && i < lightmap_texel_count(atlas); i++) {
        const Vec4 texel = sample(image, atlas, i);
        const float values[] = {texel.x, texel.y, texel.z, texel.w};
        for (size_t k = 0; k < 4; k++)
            atlas->color[4 * i + k] = half_from_float(k < 3 ? values[k] * scale : values[k]);
    }
    return true;
}

/* *bytes stays NULL for a layer that was left out. */
static bool store_bytes(const ChannelImage *image, const Lightmap *atlas, uint8_t **bytes,
                        Error *err)
{
    if (!image->values)
        return true;
    if (!ALLOCATE(*bytes, 4 * lightmap_texel_count(atlas), err))
        return false;
    for (size_t i = 0; i < lightmap_texel_count(atlas); i++) {
        const Vec4 texel = sample(image, atlas, i);
        const float values[] = {texel.x, texel.y, texel.z, texel.w};
        for (size_t k = 0; k < 4; k++)
            (*bytes)[4 * i + k] = unorm8_from_float(values[k]);
    }
    return true;
}

bool lightmap_read(char *const paths[LAYER_COUNT], LightmapEncoding encoding, Lightmap *out,
                   Error *err)
{
    Layers layers = {.paths = paths};
    *out = (Lightmap){.encoding = encoding};
    bool ok = parallel_for(LAYER_COUNT, read_layer, &layers, err);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        out->width = (uint32_t)max_size(out->width, layers.images[layer].width);
        out->height = (uint32_t)max_size(out->height, layers.images[layer].height);
    }
    ok = ok && store_color(&layers.images[LAYER_COLOR], out, err) &&
         store_bytes(&layers.images[LAYER_DIRECTION], out, &out->direction, err);
    for (int i = 0; ok && i < MOST_MASKS; i++)
        ok = store_bytes(&layers.images[LAYER_SHADOWMASK + i], out, &out->masks[i], err);
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        free(layers.images[layer].values);
    return ok;
}
