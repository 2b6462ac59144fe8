#include "render/gbuffer/load.h"

#include "bake/lights/light_plan.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "formats/image_read.h"
#include "render/raster/projection.h"
#include "scene/limits.h"
#include "upload/pre_exposure.h"

/* Of an image's positive values. Those beyond what any scene can have are left out. */
typedef struct {
    double exponents, count;
    float largest;
} Spread;

static void spread_add(Spread *spread, float value)
{
    if (!(value > 0.0f && value <= MAX_BRIGHTNESS))
        return;
    spread->exponents += ilogbf(value);
    spread->count++;
    spread->largest = max_float(spread->largest, value);
}

/* About the geometric mean, which a few wild pixels do not move. */
static float spread_typical(Spread spread)
{
    return spread.count > 0 ? (float)exp2(spread.exponents / spread.count) : 0.0f;
}

typedef struct {
    Gbuffer *gbuffer;
    size_t covered, odd_normals;
    Spread spreads[TARGET_COUNT]; /* of depth and light */
} Loader;

static bool read_image(const GbufferManifest *manifest, const char *path, bool srgb,
                       ChannelImage *image, Error *err)
{
    const uint32_t width = manifest->width * manifest->supersampling,
                   height = manifest->height * manifest->supersampling;
    return held_image_read_channels(manifest->held, path, srgb, image, err) &&
           ((image->width == width && image->height == height) ||
            error_set(err,
                      "%s is %u x %u pixels, but \"width\", \"height\" and \"supersample\" "
                      "make %u x %u",
                      path, image->width, image->height, width, height));
}

static bool read_target(const GbufferManifest *manifest, GbufferTarget target, ChannelImage *image,
                        Error *err)
{
    const char *path = manifest->images[target];
    const bool is_color = target == TARGET_DIFFUSE || target == TARGET_SPECULAR ||
                          target == TARGET_LIGHT || target == TARGET_LIGHTMAP;
    const bool ok = read_image(manifest, path, is_color, image, err) &&
                    (target != TARGET_NORMAL || image->channels >= 3 ||
                     error_set(err, "%s has %u channel(s); normals need 3", path, image->channels));
    return ok || error_context(err, "%s: images.%s", manifest->path, TARGET_NAMES[target]);
}

static Vec4 unsigned_normal(Loader *loader, Vec4 value)
{
    if (loader->gbuffer->manifest.normal_encoding == NORMALS_SIGNED)
        value = (Vec4){0.5f + 0.5f * value.x, 0.5f + 0.5f * value.y, 0.5f + 0.5f * value.z, 1.0f};
    const float length = 2.0f * vec3_length((Vec3){value.x - 0.5f, value.y - 0.5f, value.z - 0.5f});
    loader->covered++;
    loader->odd_normals += !(fabsf(length - 1.0f) < 0.1f);
    return value;
}

static void copy_image(Loader *loader, GbufferTarget target, const ChannelImage *image)
{
    GbufferPixels *pixels = &loader->gbuffer->pixels;
    const bool is_measured =
        target == TARGET_DEPTH || target == TARGET_LIGHT || target == TARGET_LIGHTMAP;
    Spread spread = {0};
    for (size_t y = 0; y < image->height; y++)
        for (size_t x = 0; x < image->width; x++) {
            const size_t index = gbuffer_index(pixels, x, y);
            Vec4 value = channel_image_pixel(image, y * image->width + x);
            if (target == TARGET_DEPTH)
                value.x *= loader->gbuffer->manifest.depth_scale;
            else if (!gbuffer_is_covered(pixels, index))
                continue;
            gbuffer_set(pixels, target, index,
                        target == TARGET_NORMAL ? unsigned_normal(loader, value) : value);
            if (is_measured && gbuffer_is_covered(pixels, index))
                spread_add(&spread, target == TARGET_DEPTH
                                        ? value.x
                                        : vec3_largest((Vec3){value.x, value.y, value.z}));
        }
    loader->spreads[target] = spread;
}

/* Comes first, so that a manifest alone cannot make us allocate a large frame. */
static bool load_depth(Loader *loader, Error *err)
{
    const GbufferManifest *manifest = &loader->gbuffer->manifest;
    GbufferPixels *pixels = &loader->gbuffer->pixels;
    ChannelImage image;
    bool ok = read_target(manifest, TARGET_DEPTH, &image, err);
    if (ok) {
        const Viewpoint eye = camera_viewpoint(&manifest->scene.camera);
        const Lens lens = camera_lens(&manifest->scene.camera, image.width, image.height);
        *pixels = (GbufferPixels){.extent = extent_of(image.width, image.height),
                                  .light_buffer = manifest->scene.lighting.light_buffer,
                                  .farthest_depth = rays_of(&eye, &lens).farthest_depth,
                                  .perspective = lens.perspective};
        const size_t count = pixels->extent.pixel_count;
        ok = ALLOCATE(pixels->depths, count, err) &&
             ALLOCATE(pixels->planes, HOST_PLANE_COUNT * count, err);
    }
    for (size_t i = 0; ok && i < pixels->extent.pixel_count; i++)
        gbuffer_set(pixels, TARGET_DEPTH, i, (Vec4){0}); /* cells reach past the image's edges */
    if (ok)
        copy_image(loader, TARGET_DEPTH, &image);
    free(image.values);
    return ok;
}

/* Sets the first pixel to what stands for the missing images. */
static void set_defaults(Gbuffer *gbuffer)
{
    const Vec4 ones = {1, 1, 1, 1}, zeros = {0};
    GbufferPixels *pixels = &gbuffer->pixels;
    gbuffer_set(pixels, TARGET_SPECULAR, 0, (Vec4){0.04f, 0.04f, 0.04f, 0.5f});
    gbuffer_set(pixels, TARGET_LIGHT, 0, zeros);
    for (GbufferTarget mask = TARGET_SHADOWMASK; mask <= TARGET_SHADOWMASK_3; mask++)
        gbuffer_set(pixels, mask, 0, ones);
    gbuffer_set(pixels, TARGET_RECEIVES_SHADOWS, 0, ones);
    gbuffer_set(pixels, TARGET_LIGHTMAPPED, 0,
                gbuffer->manifest.images[TARGET_LIGHTMAP] ? ones : zeros);
}

/* No target touches the plane of another job. */
static bool load_plane(void *context, size_t plane, Error *err)
{
    Loader *loader = context;
    const GbufferManifest *manifest = &loader->gbuffer->manifest;
    const size_t count = loader->gbuffer->pixels.extent.pixel_count;
    uint32_t *words = loader->gbuffer->pixels.planes + plane * count;
    const bool is_second = plane == PLANE_LIGHT_BLUE || plane == PLANE_BAKED_BLUE;
    for (size_t i = 1; !is_second && i < count; i++)
        words[i] = words[0];
    bool ok = true;
    for (GbufferTarget target = TARGET_NORMAL; ok && target < TARGET_COUNT; target++) {
        if (!manifest->images[target] || gbuffer_plane_of(target) != plane)
            continue;
        ChannelImage image;
        ok = read_target(manifest, target, &image, err);
        if (ok)
            copy_image(loader, target, &image);
        free(image.values);
    }
    return ok;
}

/* The range of the light is known only once it is read, so light out of range is read twice. */
static bool pre_expose(Loader *loader, Error *err)
{
    GbufferPixels *pixels = &loader->gbuffer->pixels;
    const Spread *spreads = loader->spreads;
    LightRange range = light_range_of_frames(&loader->gbuffer->manifest.scene,
                                             spread_typical(spreads[TARGET_DEPTH]) / 4);
    const GbufferTarget lights[] = {TARGET_LIGHT, TARGET_LIGHTMAP};
    for (size_t i = 0; i < COUNT_OF(lights); i++)
        light_range_add(&range, spread_typical(spreads[lights[i]]), spreads[lights[i]].largest);
    pixels->pre_exposure = pre_exposure_stops(range);
    return pixels->pre_exposure == 0 ||
           (load_plane(loader, PLANE_LIGHT, err) && load_plane(loader, PLANE_BAKED, err));
}

static bool load_images(Gbuffer *gbuffer, const Observer *observer, Error *err)
{
    Loader loader = {.gbuffer = gbuffer};
    const Scene *scene = &gbuffer->manifest.scene;
    if (!load_depth(&loader, err))
        return false;
    set_defaults(gbuffer);
    const size_t plane_count = PLANE_MORE_MASKS + light_plan_mask_count(scene, NULL) - 1;
    if (!parallel_for(plane_count, load_plane, &loader, err) || !pre_expose(&loader, err))
        return false;
    if (loader.odd_normals > loader.covered / 4)
        observer_warn(observer,
                      "%s: many normals are far from unit length; check \"normal_encoding\"",
                      gbuffer->manifest.images[TARGET_NORMAL]);
    return true;
}

bool gbuffer_load(const char *path, const LoadOptions *options, Gbuffer *gbuffer, Error *err)
{
    *gbuffer = (Gbuffer){0};
    return gbuffer_manifest_read(path, options, &gbuffer->manifest, err) &&
           load_images(gbuffer, options ? options->observer : NULL, err);
}

bool gbuffer_load_held(const char *manifest, const HeldImages *held, const Observer *observer,
                       Gbuffer *gbuffer, Error *err)
{
    *gbuffer = (Gbuffer){0};
    return gbuffer_manifest_parse(manifest, held, observer, &gbuffer->manifest, err) &&
           load_images(gbuffer, observer, err);
}

bool gbuffer_load_shadow(const Gbuffer *gbuffer, size_t light, float *plane, Error *err)
{
    const GbufferManifest *manifest = &gbuffer->manifest;
    ChannelImage image;
    const bool ok = read_image(manifest, manifest->shadows[light].image, false, &image, err);
    for (size_t y = 0; ok && y < image.height; y++)
        for (size_t x = 0; x < image.width; x++)
            plane[gbuffer_index(&gbuffer->pixels, x, y)] =
                clamp_float(channel_image_pixel(&image, y * image.width + x).x, 0.0f, 1.0f);
    free(image.values);
    return ok || error_context(err, "%s: shadow_images.%s", manifest->path,
                               manifest->scene.lights[light].name);
}

void gbuffer_free(Gbuffer *gbuffer)
{
    gbuffer_manifest_free(&gbuffer->manifest);
    free(gbuffer->pixels.depths);
    free(gbuffer->pixels.planes);
    *gbuffer = (Gbuffer){0};
}
