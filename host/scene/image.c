#include "scene/image.h"

#include <stdlib.h>

Vec3 float_image_resample(const FloatImage *image, size_t x, size_t y, size_t width, size_t height)
{
    const size_t left = x * image->width / width,
                 right = max_size((x + 1) * image->width / width, left + 1);
    const size_t top = y * image->height / height,
                 bottom = max_size((y + 1) * image->height / height, top + 1);
    Vec3 sum = {0};
    for (size_t row = top; row < bottom; row++)
        for (size_t column = left; column < right; column++)
            sum = vec3_add(sum, vec3_max(vec3_load(&image->rgb[(row * image->width + column) * 3]),
                                         (Vec3){0}));
    return vec3_scale(sum, 1.0f / (float)((right - left) * (bottom - top)));
}

void scene_image_free(SceneImage *image)
{
    free(image->bytes.rgba);
    free(image->floats.rgb);
    *image = (SceneImage){0};
}

void lightmap_free(Lightmap *lightmap)
{
    free(lightmap->color);
    for (int i = 0; i < MOST_MASKS; i++)
        free(lightmap->masks[i]);
    free(lightmap->direction);
    *lightmap = (Lightmap){0};
}
