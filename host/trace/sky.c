#include "trace/sky.h"

#include "base/memory.h"

/* Finer than this, a sky changes no lightmap. */
enum { LARGEST_SIDE = 2048 };

typedef struct {
    Vec3 radiance;
    float cdf; /* the probability of this entry and all before it */
} Pixel;

static float row_area(size_t y, size_t height) { return sinf(PI * (y + 0.5f) / height); }

/* Turns weights into a CDF, and returns their sum. */
static float accumulate(Pixel *entries, size_t count)
{
    double total = 0.0, sum = 0.0;
    for (size_t i = 0; i < count; i++)
        total += entries[i].cdf;
    for (size_t i = 0; i < count; i++) {
        sum += entries[i].cdf;
        entries[i].cdf = total > 0.0 ? (float)(sum / total) : 1.0f;
    }
    return (float)total;
}

/* Scattered rays deal well with the even part of a sky, so samples go only to what stands out of
 * it (Karlik et al., "MIS Compensation"). Returns whether anything does. */
static bool build_cdfs(Pixel *pixels, size_t width, size_t height)
{
    double sum = 0.0, area = 0.0;
    for (size_t i = 0; i < width * height; i++) {
        sum += luminance(pixels[i].radiance) * row_area(i / width, height);
        area += row_area(i / width, height);
    }
    /* The 1% keeps the rounding in an even sky from standing out. */
    const float even = (float)(1.01 * sum / area);
    Pixel *rows = pixels + width * height;
    for (size_t y = 0; y < height; y++) {
        Pixel *row = pixels + y * width;
        for (size_t x = 0; x < width; x++)
            row[x].cdf = max_float(luminance(row[x].radiance) - even, 0.0f);
        rows[y].cdf = accumulate(row, width) * row_area(y, height);
    }
    return accumulate(rows, height) > 0.0f;
}

bool trace_sky_upload(TraceScene *scene, const TraceSky *sky, Error *err)
{
    GpuTraceInfo *info = &scene->gpu.info;
    if (!sky->image) {
        vec3_store(sky->color, info->ambient);
        return true;
    }
    const size_t width = min_size(sky->image->width, LARGEST_SIDE);
    const size_t height = min_size(sky->image->height, LARGEST_SIDE / 2);
    Pixel *pixels;
    if (!ALLOCATE(pixels, (width + 1) * height, err))
        return false;
    for (size_t i = 0; i < width * height; i++)
        pixels[i].radiance = vec3_mul(
            float_image_resample(sky->image, i % width, i / width, width, height), sky->color);
    info->sky_width = (uint32_t)width;
    info->sky_height = (uint32_t)height;
    info->sky_turn = fmodf(sky->rotation, 360.0f) / 360.0f;
    info->sky_probability = build_cdfs(pixels, width, height) ? 1.0f : 0.0f;
    const bool ok = buffer_upload(scene->device, "the sky", (width + 1) * height * sizeof *pixels,
                                  pixels, &scene->gpu.sky, err);
    free(pixels);
    return ok;
}
