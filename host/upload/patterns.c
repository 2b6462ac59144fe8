#include "upload/patterns.h"

#include "base/memory.h"
#include "upload/cube_layout.h"

/* Each image has two places: one as it is, and one as a point light's cookie. */
static unsigned place_of(int image, bool surrounds)
{
    return image == NO_IMAGE ? NO_PATTERN : 1 + 2 * (unsigned)image + surrounds;
}

unsigned cookie_pattern(const Light *light)
{
    return place_of(light->cookie, light->type == LIGHT_POINT);
}

unsigned ies_pattern(const Light *light) { return place_of(light->ies, false); }

/* The buffer as it grows. */
typedef struct {
    union {
        float *floats;
        GpuPattern *table;
    };
    size_t count, capacity; /* in floats */
} Patterns;

static void resample(const FloatImage *image, const FloatImage *out)
{
    for (size_t y = 0; y < out->height; y++)
        for (size_t x = 0; x < out->width; x++)
            vec3_store(float_image_resample(image, x, y, out->width, out->height),
                       out->rgb + 3 * (y * out->width + x));
}

static FloatImage level_of(const Patterns *patterns, const GpuPattern *pattern, unsigned level)
{
    return (FloatImage){(uint32_t)max_size(pattern->width >> level, 1),
                        (uint32_t)max_size(pattern->height >> level, 1),
                        patterns->floats + pattern->level_start[level]};
}

static bool add_levels(Patterns *patterns, unsigned place, const FloatImage *image, Error *err)
{
    GpuPattern pattern = {.width = (unsigned)min_size(image->width, MOST_PATTERN_SIDE),
                          .height = (unsigned)min_size(image->height, MOST_PATTERN_SIDE)};
    for (; (pattern.width | pattern.height) >> pattern.level_count; pattern.level_count++) {
        pattern.level_start[pattern.level_count] = (unsigned)patterns->count;
        patterns->count += 3 * max_size(pattern.width >> pattern.level_count, 1) *
                           max_size(pattern.height >> pattern.level_count, 1);
    }
    if (patterns->count >= INT32_MAX)
        return error_set(err, "the lights' cookies need more than 8 GB; use fewer or smaller ones");
    /* Kernels read four floats where they need three. */
    if (!RESERVE(patterns->floats, patterns->capacity, patterns->count + 1, err))
        return false;
    patterns->floats[patterns->count] = 0.0f;
    patterns->table[place] = pattern;
    FloatImage finer = *image;
    for (unsigned level = 0; level < pattern.level_count; level++) {
        const FloatImage coarser = level_of(patterns, &pattern, level);
        resample(&finer, &coarser);
        finer = coarser;
    }
    return true;
}

static bool add_pattern(Patterns *patterns, const SceneImage *images, int index, bool surrounds,
                        Error *err)
{
    const unsigned place = place_of(index, surrounds);
    if (place == NO_PATTERN || patterns->table[place].level_count)
        return true;
    const FloatImage *image = &images[index].floats;
    if (!surrounds || !is_cube_layout(image))
        return add_levels(patterns, place, image, err);
    FloatImage panorama;
    const bool ok = cube_layout_to_panorama(image, MOST_PATTERN_SIDE, &panorama, err) &&
                    add_levels(patterns, place, &panorama, err);
    free(panorama.rgb);
    return ok;
}

bool patterns_pack(const Light *lights, size_t light_count, const SceneImage *images,
                   float **floats, size_t *bytes, Error *err)
{
    *floats = NULL;
    *bytes = 0;
    size_t last = NO_PATTERN;
    for (size_t i = 0; i < light_count; i++)
        last = max_size(last, max_size(cookie_pattern(&lights[i]), ies_pattern(&lights[i])));
    if (last == NO_PATTERN)
        return true;
    Patterns patterns = {.count = (last + 1) * sizeof(GpuPattern) / sizeof(float)};
    patterns.capacity = patterns.count;
    bool ok = ALLOCATE(patterns.floats, patterns.count, err);
    for (const Light *light = lights; ok && light < lights + light_count; light++)
        ok = add_pattern(&patterns, images, light->cookie, light->type == LIGHT_POINT, err) &&
             add_pattern(&patterns, images, light->ies, false, err);
    *floats = patterns.floats;
    *bytes = (patterns.count + 1) * sizeof(float);
    return ok;
}

bool patterns_upload(Device *device, const Light *lights, size_t light_count,
                     const SceneImage *images, Buffer *buffer, Error *err)
{
    float *floats;
    size_t bytes;
    const bool ok = patterns_pack(lights, light_count, images, &floats, &bytes, err) &&
                    (bytes == 0 ||
                     buffer_create(device, "cookies and IES profiles", bytes, floats, buffer, err));
    free(floats);
    return ok;
}
