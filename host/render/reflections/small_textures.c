#include "render/reflections/small_textures.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <string.h>

enum { MOST_SHRINK = 4, LEAST_SIDE = 256 };

/* Keeps one random pixel of each square. The mipmaps then average those, with no bias. */
static bool shrink(Image *image, Error *err)
{
    const size_t step = min_size(min_size(image->width, image->height) / LEAST_SIDE, MOST_SHRINK);
    if (step < 2)
        return true;
    Image small = {image->width / (uint32_t)step, image->height / (uint32_t)step, NULL};
    if (!ALLOCATE(small.rgba, (size_t)small.width * small.height * 4, err))
        return false;
    uint64_t seed = 1;
    for (size_t y = 0; y < small.height; y++)
        for (size_t x = 0; x < small.width; x++) {
            const size_t place =
                (size_t)random_between(&seed, 0, (float)(step * step)) % (step * step);
            const size_t row = y * image->height / small.height + place / step,
                         column = x * image->width / small.width + place % step;
            memcpy(small.rgba + 4 * (y * small.width + x),
                   image->rgba + 4 * (row * image->width + column), 4);
        }
    *image = small;
    return true;
}

static bool shrink_image(void *images, size_t index, Error *err)
{
    return shrink(&((SceneImage *)images)[index].bytes, err);
}

bool small_textures_create(const Scene *scene, Scene *view, Error *err)
{
    *view = *scene;
    view->images = memory_copy(scene->images, scene->image_count, sizeof *scene->images, err);
    return view->images && parallel_for(scene->image_count, shrink_image, view->images, err);
}

void small_textures_free(const Scene *scene, Scene *view)
{
    for (size_t i = 0; view->images && i < scene->image_count; i++)
        if (view->images[i].bytes.rgba != scene->images[i].bytes.rgba)
            free(view->images[i].bytes.rgba);
    free(view->images);
}
