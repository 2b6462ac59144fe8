#include "render/gbuffer/save.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/staged_folder.h"
#include "formats/image_write.h"
#include "formats/scene_file/write.h"
#include "render/gbuffer/pixels.h"
#include "render/pipeline.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#define SHADOW_FILE "shadow-%zu.exr"

static const FolderKind GBUFFER_FOLDER = {"G-buffer", ".mixlight-gbuffer", GBUFFER_MANIFEST_FILE};

typedef enum { NOT_SAVED, AS_BYTES, AS_FLAG, AS_HALVES, AS_FLOAT, AS_FLOATS } Storage;

static const Storage STORAGES[TARGET_COUNT] = {
    [TARGET_DEPTH] = AS_FLOAT,        [TARGET_NORMAL] = AS_HALVES,
    [TARGET_DIFFUSE] = AS_BYTES,      [TARGET_SPECULAR] = AS_BYTES,
    [TARGET_LIGHT] = AS_HALVES,       [TARGET_SHADOWMASK] = AS_BYTES,
    [TARGET_SHADOWMASK_1] = AS_BYTES, [TARGET_SHADOWMASK_2] = AS_BYTES,
    [TARGET_SHADOWMASK_3] = AS_BYTES, [TARGET_LIGHTMAP] = AS_HALVES,
    [TARGET_LIGHTMAPPED] = AS_FLAG,   [TARGET_RECEIVES_SHADOWS] = AS_FLAG};

typedef struct {
    char text[32];
} FileName;

static FileName file_of(GbufferTarget target)
{
    const bool is_png = STORAGES[target] == AS_BYTES || STORAGES[target] == AS_FLAG;
    FileName name;
    snprintf(name.text, sizeof name.text, "%s.%s", TARGET_NAMES[target], is_png ? "png" : "exr");
    return name;
}

typedef struct {
    const Renderer *renderer;
    StagedFolder folder;
    GbufferManifest manifest; /* borrows its names from the scene and the folder */
    GbufferPixels pixels;
    const char *paths[TARGET_COUNT], *manifest_path;
} Saver;

bool gbuffer_is_own_file(const char *name)
{
    for (GbufferTarget i = 0; i < TARGET_COUNT; i++)
        if (STORAGES[i] != NOT_SAVED && strcmp(file_of(i).text, name) == 0)
            return true;
    return strcmp(name, GBUFFER_MANIFEST_FILE) == 0 || scene_is_image_file_name(name) ||
           fnmatch("shadow-[0-9]*.exr", name, 0) == 0;
}

bool gbuffer_omits_materials(const Renderer *renderer)
{
    return renderer->raster.geometry.has_blended;
}

static bool is_saved(GbufferTarget target, MixedMode mode, size_t mask_count)
{
    if (target >= TARGET_SHADOWMASK + mask_count && target <= TARGET_SHADOWMASK_3)
        return false;
    return STORAGES[target] != NOT_SAVED &&
           (target != TARGET_LIGHTMAP || mode == MODE_SUBTRACTIVE) &&
           (target != TARGET_SHADOWMASK || mode != MODE_BAKED_INDIRECT);
}

/* `name` gets the file's name, which lasts as long as the folder is open. */
static bool add_file(Saver *saver, const char *file, const char **path, char **name, Error *err)
{
    *path = staged_folder_add(&saver->folder, err, "%s", file);
    if (*path && name)
        *name = strrchr(*path, '/') + 1;
    return *path != NULL;
}

static bool open_folder(Saver *saver, const char *folder, const Scene *scene, size_t mask_count,
                        Error *err)
{
    bool ok = staged_folder_open(&GBUFFER_FOLDER, folder, &saver->folder, err) &&
              add_file(saver, GBUFFER_MANIFEST_FILE, &saver->manifest_path, NULL, err);
    for (GbufferTarget i = 0; ok && i < TARGET_COUNT; i++)
        ok = !is_saved(i, scene->lighting.mode, mask_count) ||
             add_file(saver, file_of(i).text, &saver->paths[i], &saver->manifest.images[i], err);
    return ok;
}

bool gbuffer_check_folder(const char *folder, const Scene *scene, Error *err)
{
    Saver trial = {0};
    const bool ok = open_folder(&trial, folder, scene,
                                divide_up(scene->bake.mask_channels, MASK_CHANNEL_COUNT), err) &&
                    scene_write_images(scene, &trial.folder, true, err);
    staged_folder_close(&trial.folder);
    return ok;
}

/* Keys can pose a camera in ways that a manifest would refuse: at its own target, or with no up. */
static Camera still_camera(const Renderer *r)
{
    Camera camera = r->pose.camera;
    camera.track = (Track){0};
    if (vec3_distance(camera.position, camera.target) == 0.0f)
        camera.target.z -= max_float(1.0f, fabsf(camera.target.z));
    if (vec3_length(vec3_normalize(camera.up)) == 0.0f)
        camera.up = r->camera.viewpoint.up;
    return camera;
}

static bool describe_frame(const Renderer *r, GbufferManifest *manifest, Error *err)
{
    const LiveLights *live = &r->shading.live;
    manifest->width = r->film.extent.width;
    manifest->height = r->film.extent.height;
    manifest->supersampling = r->film.supersampling;
    manifest->depth_scale = 1.0f;
    manifest->main_light =
        live->main_light == NO_LIGHT ? -1 : (int)live->sources[live->main_light].light;
    Scene *scene = &manifest->scene;
    *scene = (Scene){.camera = still_camera(r),
                     .lighting = r->pose.lighting,
                     .light_count = r->scene->light_count,
                     .origin = r->scene->origin};
    scene->lighting.realtime_gi = false; /* the targets hold its light */
    if (!ALLOCATE(scene->lights, scene->light_count, err) ||
        !ALLOCATE(manifest->shadows, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++) {
        scene->lights[i] = r->pose.lights[i];
        scene->lights[i].track = (Track){0};
        scene->lights[i].mode = r->bake->roles[i].mode;
        scene->lights[i].channel = r->bake->roles[i].channel;
    }
    return true;
}

static bool fetch_pixels(const Renderer *r, GbufferPixels *pixels, Error *err)
{
    const GpuFrame *frame = &r->shading.frame;
    const Buffer *more_masks = &r->visibility.more_masks;
    const size_t count = frame->extent.pixel_count, words = PLANES_IN_MODE(frame->mode) * count;
    *pixels = (GbufferPixels){.extent = frame->extent,
                              .light_buffer = r->scene->lighting.light_buffer,
                              .pre_exposure = ilogbf(frame->pre_exposure),
                              .farthest_depth = frame->camera.farthest_depth,
                              .perspective = frame->camera.perspective};
    return ALLOCATE(pixels->depths, count, err) &&
           ALLOCATE(pixels->planes, HOST_PLANE_COUNT * count, err) &&
           buffer_read(r->device, more_masks, 0, more_masks->bytes,
                       pixels->planes + PLANE_MORE_MASKS * count, err) &&
           buffer_read(r->device, &r->visibility.depths, 0, count * sizeof(float), pixels->depths,
                       err) &&
           buffer_read(r->device, &r->planes, 0, words * sizeof(uint32_t), pixels->planes, err);
}

static void store_pixel(Storage storage, Vec4 pixel, void *rows, size_t index)
{
    const float values[] = {pixel.x, pixel.y, pixel.z, pixel.w};
    if (storage == AS_FLOAT)
        ((float *)rows)[index] = pixel.x;
    else if (storage == AS_FLOATS)
        ((Vec4 *)rows)[index] = pixel;
    else if (storage == AS_HALVES)
        for (size_t k = 0; k < 4; k++)
            ((uint16_t *)rows)[4 * index + k] = half_from_float(values[k]);
    else
        for (size_t k = 0; k < 4; k++)
            ((uint8_t *)rows)[4 * index + k] = (uint8_t)(values[k] * 255.0f + 0.5f);
}

static bool write_target(void *context, size_t target, Error *err)
{
    const Saver *saver = context;
    const char *path = saver->paths[target];
    if (!path)
        return true;
    const GbufferPixels *pixels = &saver->pixels;
    const uint32_t width = pixels->extent.width, height = pixels->extent.height;
    const bool is_scaled =
        pixels->pre_exposure && (target == TARGET_LIGHT || target == TARGET_LIGHTMAP);
    const Storage storage = is_scaled ? AS_FLOATS : STORAGES[target];
    void *rows = memory_array((size_t)width * height,
                              is_scaled              ? 16
                              : storage == AS_HALVES ? 8
                                                     : 4,
                              err);
    if (!rows)
        return false;
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            store_pixel(storage,
                        gbuffer_get(pixels, (GbufferTarget)target, gbuffer_index(pixels, x, y)),
                        rows, y * width + x);
    const bool ok =
        storage == AS_FLOAT || is_scaled
            ? image_write_channels(path, &(ChannelImage){width, height, is_scaled ? 4 : 1, rows},
                                   err)
        : storage == AS_HALVES
            ? image_write_half_exr(path, width, height, rows, err)
            : image_write_png(path, &(Image){width, height, rows}, storage == AS_BYTES, err);
    free(rows);
    return ok;
}

typedef struct {
    Buffer buffer;
    float *cells;
    ChannelImage image;
} ShadowScratch;

bool gbuffer_draw_shadow(const Renderer *renderer, size_t live_light, Buffer *image, Error *err)
{
    const Renderer *r = renderer;
    const GpuExtent extent = r->film.sampled;
    const size_t bytes = extent.pixel_count * sizeof(float);
    Kernel *kernel;
    return kernel_get(r->device, &(ProgramSpec){.file = "shade/screen_shadow.cl"}, "screen_shadow",
                      &kernel, err) &&
           buffer_reserve(r->device, "a shadow image", bytes, image, err) &&
           LAUNCH_RUNS(kernel, r->device, extent, err, ARG_BUFFER(r->shading.frame_buffers.frame),
                       ARG_BUFFER(r->shading.light_buffers.lights), ARG_UINT(live_light),
                       ARG_GROUP(SHADOW_ARGUMENTS, r->shadow_maps.buffers),
                       ARG_BUFFER(r->visibility.depths), ARG_BUFFER(r->planes), ARG_BUFFER(*image));
}

static bool fetch_shadow(const Renderer *r, size_t live_light, ShadowScratch *scratch, Error *err)
{
    return gbuffer_draw_shadow(r, live_light, &scratch->buffer, err) &&
           buffer_read(r->device, &scratch->buffer, 0, scratch->buffer.bytes, scratch->cells, err);
}

/* A light that nothing blocks needs no image. */
static bool write_shadow(Saver *saver, size_t light, ShadowScratch *scratch, Error *err)
{
    const ChannelImage *image = &scratch->image;
    bool is_blocked = false;
    for (size_t y = 0; y < image->height; y++)
        for (size_t x = 0; x < image->width; x++) {
            const float visibility = scratch->cells[gbuffer_index(&saver->pixels, x, y)];
            image->values[y * image->width + x] = visibility;
            is_blocked |= visibility < 0.99999f; /* the filter's weights do not add up exactly */
        }
    if (!is_blocked)
        return true;
    const char *path = staged_folder_add(&saver->folder, err, SHADOW_FILE, light);
    if (!path)
        return false;
    saver->manifest.shadows[light].image = strrchr(path, '/') + 1;
    return image_write_channels(path, image, err);
}

static bool write_shadows(Saver *saver, Error *err)
{
    const Renderer *r = saver->renderer;
    const LiveLights *live = &r->shading.live;
    const GpuExtent extent = r->film.sampled;
    ShadowScratch scratch = {.image = {extent.width, extent.height, 1, NULL}};
    bool ok = ALLOCATE(scratch.cells, extent.pixel_count, err) &&
              ALLOCATE(scratch.image.values, extent.pixel_count, err);
    for (size_t i = 0; ok && i < live->count; i++) {
        const size_t light = live->sources[i].light;
        saver->manifest.shadows[light].has_map = live->lights[i].map != SHADOW_MAP_NONE;
        ok = live->lights[i].view_count == 0 ||
             (fetch_shadow(r, i, &scratch, err) && write_shadow(saver, light, &scratch, err));
    }
    buffer_free(&scratch.buffer);
    free(scratch.cells);
    free(scratch.image.values);
    return ok;
}

bool gbuffer_save(const Renderer *renderer, const char *folder, Error *err)
{
    if (renderer->path.path != PATH_DEFERRED)
        return error_set_kind(err, ERROR_USAGE, "the forward path has no G-buffer to save");
    Saver saver = {.renderer = renderer};
    const bool ok =
        open_folder(&saver, folder, renderer->scene, renderer->raster.probes.mask_count, err) &&
        describe_frame(renderer, &saver.manifest, err) &&
        fetch_pixels(renderer, &saver.pixels, err) &&
        parallel_for(TARGET_COUNT, write_target, &saver, err) && write_shadows(&saver, err) &&
        scene_write_images(renderer->scene, &saver.folder, false, err) &&
        gbuffer_manifest_write(saver.manifest_path, &saver.manifest, err) &&
        staged_folder_commit(&saver.folder, err);
    staged_folder_close(&saver.folder);
    free(saver.manifest.scene.lights);
    free(saver.manifest.shadows);
    free(saver.pixels.depths);
    free(saver.pixels.planes);
    return ok;
}
