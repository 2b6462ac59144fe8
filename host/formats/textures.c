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
    map->scale = (Vec2){scale[0], scale[1]};
    map->offset = (Vec2){offset[0], offset[1]};
    map->rotation = radians * (180.0f / PI);
}

static bool drop_maps_of_unused_materials(Scene *scene, Error *err)
{
    bool *used = scene_used_materials(scene, err);
    for (size_t i = 0; used && i < scene->material_count; i++)
        for (int kind = 0; !used[i] && kind < MAP_COUNT; kind++)
            scene->materials[i].maps[kind].image = NO_IMAGE;
    const bool ok = used != NULL;
    free(used);
    return ok;
}

/* The pool that replaces the scene's: the images in use, in the order of their first use. */
typedef struct {
    SceneBuilder *builder;
    SceneImage *images;
    ImageSource **sources;
    size_t count;
    size_t *new_numbers; /* per image of the old pool: its new index plus one, or 0 */
} Pool;

static void keep_image(void *context, int *image)
{
    Pool *pool = context;
    if (pool->new_numbers[*image] == 0) {
        SceneImage *old = &pool->builder->scene->images[*image];
        pool->images[pool->count] = *old;
        *old = (SceneImage){0};
        pool->sources[pool->count] = &pool->builder->sources[*image];
        pool->new_numbers[*image] = ++pool->count;
    }
    *image = (int)pool->new_numbers[*image] - 1;
}

static bool keep_used_images(Scene *scene, Pool *pool, Error *err)
{
    const size_t count = scene->image_count;
    pool->sources = memory_array(count, sizeof(ImageSource *), err);
    if (!pool->sources || !drop_maps_of_unused_materials(scene, err) ||
        !ALLOCATE(pool->new_numbers, count, err) || !ALLOCATE(pool->images, count, err))
        return false;
    scene_visit_images(scene, keep_image, pool);
    for (size_t i = 0; i < count; i++)
        scene_image_free(&scene->images[i]);
    free(scene->images);
    scene->images = pool->images;
    scene->image_count = pool->builder->image_capacity = pool->count;
    return true;
}

/* Every size is known to be within the limits before any pixel is decoded. */
static bool read_sources(ImageSource *const *sources, size_t count, Error *err)
{
    size_t pixels = 0;
    for (size_t i = 0; i < count; i++) {
        Bytes *encoded = &sources[i]->encoded;
        const char *name = sources[i]->name;
        Image size;
        if (!image_role_is_texture(sources[i]->role))
            continue;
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
    const Pool *pool = context;
    ImageSource *source = pool->sources[index];
    Image *image = &pool->images[index].bytes;
    const Span encoded = {source->encoded.data, source->encoded.size};
    const bool ok =
        !image_role_is_texture(source->role) ||
        (image_decode(source->name, encoded, image, err) && convert(source, image, err));
    free(source->encoded.data);
    source->encoded = (Bytes){0};
    return ok;
}

bool textures_decode(SceneBuilder *builder, Error *err)
{
    Pool pool = {.builder = builder};
    const bool ok =
        builder->scene->image_count == 0 || (keep_used_images(builder->scene, &pool, err) &&
                                             read_sources(pool.sources, pool.count, err) &&
                                             parallel_for(pool.count, decode_one, &pool, err));
    free(pool.sources);
    free(pool.new_numbers);
    return ok;
}
