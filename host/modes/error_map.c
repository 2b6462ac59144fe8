#include "modes/error_map.h"

#include "base/color.h"
#include "base/memory.h"
#include "scene/image_error.h"

/* The error at the ends of the colour scale. The scale follows the square root, so small errors
 * show. */
static const double LARGEST_ERROR = 0.4;
const char *const ERROR_SCALE_LABELS[ERROR_SCALE_LABEL_COUNT] = {"-40%", "-10%", "0", "+10%",
                                                                 "+40%"};

/* Blue and orange can be told apart with every common kind of colour blindness. */
void error_scale_color(float position, uint8_t rgba[4])
{
    static const Vec3 STOPS[] = {{0.03f, 0.19f, 0.55f},
                                 {0.5f, 0.72f, 0.92f},
                                 {0.97f, 0.97f, 0.97f},
                                 {0.99f, 0.7f, 0.38f},
                                 {0.65f, 0.14f, 0.02f}};
    const float along = 2.0f * (clamp_float(position, -1.0f, 1.0f) + 1.0f);
    const size_t stop = min_size((size_t)along, COUNT_OF(STOPS) - 2);
    const Vec3 color = vec3_lerp(STOPS[stop], STOPS[stop + 1], along - (float)stop);
    for (int channel = 0; channel < 3; channel++)
        rgba[channel] = unorm8_from_float(vec3_axis(color, channel));
    rgba[3] = UINT8_MAX;
}

static double channel_sum(Vec3 color) { return (double)color.x + color.y + color.z; }

bool error_map_create(const FloatImage *image, const FloatImage *reference, float gain, Image *map,
                      Error *err)
{
    const size_t width = map->width = (uint32_t)divide_up(reference->width, ERROR_BLOCK_SIDE);
    map->height = (uint32_t)divide_up(reference->height, ERROR_BLOCK_SIDE);
    const size_t count = width * map->height;
    if (!ALLOCATE(map->rgba, 4 * count, err))
        return false;
    double mean = 0.0;
    for (size_t i = 0; i < count; i++)
        mean += channel_sum(image_block(reference, gain, i % width, i / width)) / (double)count;
    for (size_t i = 0; i < count; i++) {
        const Vec3 difference = vec3_sub(image_block(image, gain, i % width, i / width),
                                         image_block(reference, gain, i % width, i / width));
        const double share = channel_sum(vec3_abs(difference)) / fmax(mean, 1e-30) / LARGEST_ERROR;
        error_scale_color((float)copysign(sqrt(share), channel_sum(difference)), map->rgba + 4 * i);
    }
    return true;
}
