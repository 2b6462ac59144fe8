#include "formats/textures.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/image/convert.h"
#include "formats/image_read.h"
#include "formats/limits.h"

#include <string.h>

void texture_map_transform(TextureMap *map, const float scale[2], float radians,
                           const float offset[2])
{
    const float c = cosf(radians), s = sinf(radians);
    const float matrix[2][3] = {{c * scale[0], s * scale[1], offset[0]},
                                {-s * scale[0], c * scale[1], offset[1]}};
    memcpy(map->uv_matrix, matrix, sizeof matrix);
}

/* Renumbers the maps, and lists the sources of the images that remain. */
static bool keep_used_images(SceneBuilder *builder, ImageSource **kept, Error *err)
{
    Scene *scene = builder->scene;
    bool *used = scene_used_materials(scene, err);
    size_t *new_count = NULL; /* per image: its new index plus one, or 0 */
    const bool ok = used && ALLOCATE(new_count, scene->image_count, err);
    scene->image_count = 0;
    for (size_t i = 0; ok && i < scene->material_count; i++)
        for (int kind = 0; kind < MAP_COUNT; kind++) {
            int *image = &scene->materials[i].maps[kind].image;
            if (*image < 0 || !used[i]) {
                *image = -1;
                continue;
            }
            if (new_count[*image] == 0) {
                kept[scene->image_count] = &builder->sources[*image];
                new_count[*image] = ++scene->image_count;
            }
            *image = (int)new_count[*image] - 1;
        }
    free(used);
    free(new_count);
    return ok;
}

/* Every size is known to be within the limits before any pixel is decoded. */
static bool read_sources(ImageSource *const *sources, size_t count, Error *err)
{
    size_t pixels = 0;
    for (size_t i = 0; i < count; i++) {
        Bytes *encoded = &sources[i]->encoded;
        const char *name = sources[i]->name;
        Image size;
        if ((!encoded->data && !file_read(name, MAX_IMAGE_FILE_BYTES, encoded, err)) ||
            !image_measure(name, (Span){encoded->data, encoded->size}, &size, err))
            return false;
        pixels += (size_t)size.width * size.height;
        if (pixels > MAX_TEXTURE_PIXELS)
            return error_set(err, "%s: with it the textures have %zu pixels; the limit is %zu",
                             name, pixels, MAX_TEXTURE_PIXELS);
    }
    return true;
}

typedef struct {
    ImageSource **sources;
    Image *images;
} Decoding;

static bool convert(const ImageSource *source, Image *image, Error *err)
{
    if (source->role == IMAGE_NORMAL_OR_HEIGHT)
        return image_height_to_normals(image, err);
    if (source->role == IMAGE_ALPHA_ONLY)
        image_keep_mask_only(image);
    /* An image that is named as its own mask has the alpha already. */
    if (!source->alpha_path || strcmp(source->alpha_path, source->name) == 0)
        return true;
    Image mask;
    if (!image_read(source->alpha_path, &mask, err))
        return false;
    image_apply_mask(image, &mask);
    free(mask.rgba);
    return true;
}

static bool decode_one(void *context, size_t index, Error *err)
{
    const Decoding *decoding = context;
    ImageSource *source = decoding->sources[index];
    const Span encoded = {source->encoded.data, source->encoded.size};
    const bool ok = image_decode(source->name, encoded, &decoding->images[index], err) &&
                    convert(source, &decoding->images[index], err);
    free(source->encoded.data);
    source->encoded = (Bytes){0};
    return ok;
}

bool textures_decode(SceneBuilder *builder, Error *err)
{
    Scene *scene = builder->scene;
    if (scene->image_count == 0)
        return true;
    Decoding decoding = {memory_array(scene->image_count, sizeof(ImageSource *), err),
                         scene->images};
    const bool ok = decoding.sources && keep_used_images(builder, decoding.sources, err) &&
                    read_sources(decoding.sources, scene->image_count, err) &&
                    parallel_for(scene->image_count, decode_one, &decoding, err);
    free(decoding.sources);
    return ok;
}
