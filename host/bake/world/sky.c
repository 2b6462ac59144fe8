#include "bake/world/sky.h"

#include "base/memory.h"

/* Finer than this, a sky changes no lightmap. */
enum { LARGEST_SIDE = 2048 };

typedef struct {
    Vec3 radiance;
    float share_up_to; /* this entry and all before it in its run */
} Pixel;

static float row_area(size_t y, size_t height) { return sinf(PI * (y + 0.5f) / height); }

/* Turns weights into running shares, and returns their sum. */
static float accumulate(Pixel *run, size_t count)
{
    double total = 0.0, sum = 0.0;
    for (size_t i = 0; i < count; i++)
        total += run[i].share_up_to;
    for (size_t i = 0; i < count; i++) {
        sum += run[i].share_up_to;
        run[i].share_up_to = total > 0.0 ? (float)(sum / total) : 1.0f;
    }
    return (float)total;
}

/* Gathering rays deal well with the even part of a sky, so samples go only to what stands out of
 * it (Karlik et al., "MIS Compensation"). Returns whether anything does. */
static bool build_tables(Pixel *pixels, size_t width, size_t height)
{
    double sum = 0.0, area = 0.0;
    for (size_t i = 0; i < width * height; i++) {
        sum += luminance(pixels[i].radiance) * row_area(i / width, height);
        area += row_area(i / width, height);
    }
    const float even = (float)(1.01 * sum / area);
    Pixel *rows = pixels + width * height;
    for (size_t y = 0; y < height; y++) {
        Pixel *row = pixels + y * width;
        for (size_t x = 0; x < width; x++)
            row[x].share_up_to = max_float(luminance(row[x].radiance) - even, 0.0f);
        rows[y].share_up_to = accumulate(row, width) * row_area(y, height);
    }
    return accumulate(rows, height) > 0.0f;
}

bool world_upload_sky(BakeWorld *world, const Scene *scene, Error *err)
{
    const Sky *sky = &scene->lighting.sky;
    const FloatImage *image = scene_sky_image(scene);
    if (!image) {
        vec3_store(scene->lighting.ambient, world->info.ambient);
        return true;
    }
    const size_t width = min_size(image->width, LARGEST_SIDE);
    const size_t height = min_size(image->height, LARGEST_SIDE / 2);
    Pixel *pixels;
    if (!ALLOCATE(pixels, (width + 1) * height, err))
        return false;
    for (size_t i = 0; i < width * height; i++)
        pixels[i].radiance = vec3_scale(
            float_image_resample(image, i % width, i / width, width, height), sky->intensity);
    world->info.sky_width = (uint32_t)width;
    world->info.sky_height = (uint32_t)height;
    world->info.sky_turn = fmodf(sky->rotation, 360.0f) / 360.0f;
    world->info.sky_share = build_tables(pixels, width, height) ? 1.0f : 0.0f;
    const bool ok = buffer_create(world->device, "the sky", (width + 1) * height * sizeof *pixels,
                                  pixels, &world->sky, err);
    free(pixels);
    return ok;
}
