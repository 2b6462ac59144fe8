#include "render/sky.h"

#include "base/memory.h"

/* The prefiltered levels. Rougher ones need fewer texels, and each is twice as wide as it is
 * high. */
static const unsigned BLURRED_HEIGHTS[SKY_LEVELS - 1] = {64, 32, 16, 16, 16};

enum {
    COARSE_HEIGHT = 64,
    COARSE_WIDTH = 2 * COARSE_HEIGHT,
    COARSE_TEXELS = COARSE_WIDTH * COARSE_HEIGHT
};

typedef struct {
    Vec4 direction; /* with the solid angle, up to a factor, in w */
    Vec4 radiance;
} CoarseTexel;

static Vec4 texel_direction(unsigned index, unsigned width, unsigned height)
{
    const unsigned row = index / width;
    const float turn = (((float)(index % width) + 0.5f) / (float)width - 0.5f) * 2.0f * PI,
                down = ((float)row + 0.5f) / (float)height * PI;
    return (Vec4){sinf(down) * sinf(turn), cosf(down), -sinf(down) * cosf(turn), sinf(down)};
}

static Vec4 texel_radiance(const FloatImage *sky, size_t index)
{
    const Vec3 rgb = vec3_load(sky->rgb + 3 * index);
    return (Vec4){rgb.x, rgb.y, rgb.z, 0.0f};
}

static CoarseTexel coarse_texel(const FloatImage *sky, unsigned index)
{
    const Vec3 mean = float_image_resample(sky, index % COARSE_WIDTH, index / COARSE_WIDTH,
                                           COARSE_WIDTH, COARSE_HEIGHT);
    return (CoarseTexel){texel_direction(index, COARSE_WIDTH, COARSE_HEIGHT),
                         {mean.x, mean.y, mean.z, 0.0f}};
}

static bool blur_level(Device *device, const Buffer *coarse, unsigned level, GpuSky *sky,
                       Buffer *buffer, Error *err)
{
    const unsigned width = sky->width[level], height = sky->height[level], count = width * height;
    Kernel *blur;
    float *directions;
    if (!kernel_get(device, &(ProgramSpec){.file = "shade/sky_blur.cl"}, "blur_sky", &blur, err) ||
        !ALLOCATE(directions, 3 * count, err))
        return false;
    for (unsigned i = 0; i < count; i++) {
        const Vec4 d = texel_direction(i, width, height);
        directions[i] = d.x;
        directions[count + i] = d.y;
        directions[2 * count + i] = d.z;
    }
    Buffer targets;
    const bool ok = buffer_create(device, "sky directions", 3 * count * sizeof *directions,
                                  directions, &targets, err) &&
                    LAUNCH(blur, count / device_info(device)->lanes, 16, err, ARG_BUFFER(*coarse),
                           ARG_UINT(COARSE_TEXELS), ARG_BUFFER(targets), ARG_UINT(count),
                           ARG_FLOAT((float)level / (SKY_LEVELS - 1)), ARG_BUFFER(*buffer),
                           ARG_UINT(sky->start[level]));
    buffer_free(&targets);
    free(directions);
    return ok;
}

static bool upload_image(Device *device, const FloatImage *source, GpuSky *sky, Buffer *buffer,
                         Error *err)
{
    size_t total = 0;
    for (unsigned level = 0; level < SKY_LEVELS; level++) {
        sky->start[level] = (unsigned)total;
        sky->height[level] = level ? BLURRED_HEIGHTS[level - 1] : source->height;
        sky->width[level] = level ? 2 * BLURRED_HEIGHTS[level - 1] : source->width;
        total += (size_t)sky->width[level] * sky->height[level];
    }
    Vec4 *texels = NULL;
    CoarseTexel *coarse = NULL;
    Buffer coarse_buffer = {0};
    bool ok = ALLOCATE(texels, total, err) && ALLOCATE(coarse, COARSE_TEXELS, err);
    for (size_t i = 0; ok && i < sky->start[1]; i++)
        texels[i] = texel_radiance(source, i);
    for (unsigned i = 0; ok && i < COARSE_TEXELS; i++)
        coarse[i] = coarse_texel(source, i);
    ok = ok && buffer_create(device, "the sky", total * sizeof *texels, texels, buffer, err) &&
         buffer_create(device, "the coarse sky", COARSE_TEXELS * sizeof *coarse, coarse,
                       &coarse_buffer, err);
    for (unsigned level = 1; ok && level < SKY_LEVELS; level++)
        ok = blur_level(device, &coarse_buffer, level, sky, buffer, err);
    buffer_free(&coarse_buffer);
    free(coarse);
    free(texels);
    return ok;
}

bool sky_upload(Device *device, const Scene *scene, GpuSky *sky, Buffer *buffer, Error *err)
{
    const Lighting *lighting = &scene->lighting;
    const FloatImage *image = scene_sky_image(scene);
    *sky = (GpuSky){.has_image = image != NULL, .turn = lighting->sky.rotation / 360.0f};
    vec3_store(lighting_sky_color(lighting), sky->ambient);
    return !image || upload_image(device, image, sky, buffer, err);
}
