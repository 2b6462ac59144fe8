#include "export/export.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "export/export_objects.h"
#include "export/export_reflections.h"
#include "formats/coordinates.h"
#include "formats/gltf_write/gltf_write.h"
#include "formats/image_write.h"
#include "formats/scene_file/write.h"

enum { PROBE_FILE_VERSION = 1 };

static bool write_layer(const char *path, const Lightmap *atlas, uint8_t *rgba, Error *err)
{
    return path && image_write_png(path, &(Image){atlas->width, atlas->height, rgba}, true, err);
}

/* Light that halves cannot hold is written as floats. */
static bool write_color(const char *path, const Lightmap *atlas, Error *err)
{
    if (atlas->exponent == 0)
        return image_write_half_exr(path, atlas->width, atlas->height, atlas->color, err);
    ChannelImage image = {atlas->width, atlas->height, 4, NULL};
    const size_t count = 4 * lightmap_texel_count(atlas);
    bool ok = ALLOCATE(image.values, count, err);
    for (size_t i = 0; ok && i < count; i++)
        image.values[i] = ldexpf(half_to_float(atlas->color[i]), i % 4 < 3 ? atlas->exponent : 0);
    ok = ok && image_write_channels(path, &image, err);
    free(image.values);
    return ok;
}

static bool write_atlas(Exporter *exporter, size_t index, Error *err)
{
    StagedFolder *folder = &exporter->folder;
    const Lightmap *atlas = export_atlas(exporter, index);
    for (int i = 0; i < MOST_MASKS; i++)
        if (atlas->masks[i] &&
            !write_layer(staged_folder_add(folder, err, EXPORT_MASK_FILE, MASK_NAMES[i], index),
                         atlas, atlas->masks[i], err))
            return false;
    const char *path = staged_folder_add(folder, err, EXPORT_COLOR_FILE, index);
    return path && write_color(path, atlas, err) &&
           (!atlas->direction ||
            write_layer(staged_folder_add(folder, err, EXPORT_DIRECTION_FILE, index), atlas,
                        atlas->direction, err));
}

typedef struct {
    const SceneImage *images;
    const char **paths;
} TextureFiles;

static bool write_texture(void *context, size_t index, Error *err)
{
    const TextureFiles *files = context;
    const Image *image = &files->images[index].bytes;
    if (!image->rgba)
        return true;
    bool has_alpha = false;
    for (size_t i = 0; !has_alpha && i < (size_t)image->width * image->height; i++)
        has_alpha = image->rgba[4 * i + 3] < 255;
    return image_write_png(files->paths[index], image, has_alpha, err);
}

static bool write_images(Exporter *exporter, Error *err)
{
    const Scene *scene = exporter->scene;
    TextureFiles files = {scene->images, NULL};
    bool ok = ALLOCATE(files.paths, scene->image_count, err);
    for (size_t i = 0; ok && i < scene->image_count; i++) {
        if (scene->images[i].bytes.rgba)
            ok = (files.paths[i] = staged_folder_add(&exporter->folder, err,
                                                     STAGED_ASSETS "/" GLTF_IMAGE_NAME, i)) != NULL;
    }
    ok = ok && parallel_for(scene->image_count, write_texture, &files, err) &&
         scene_write_images(scene, &exporter->folder, false, err);
    free(files.paths);
    for (size_t i = 0; ok && i < exporter->bake->unwrap.atlas_count + scene->lightmap_count; i++)
        ok = write_atlas(exporter, i, err);
    return ok;
}

/* Rounds to five significant digits of the largest value: far below a bake's noise, and much
 * shorter. */
static void write_rounded(JsonWriter *json, const char *key, float *values, size_t count)
{
    float largest = 1e-20f;
    for (size_t i = 0; i < count; i++)
        largest = max_float(fabsf(values[i]), largest);
    const double scale = pow(10, 4 - floor(log10((double)largest)));
    for (size_t i = 0; i < count; i++)
        values[i] = round(values[i] * scale) / scale;
    json_write_floats(json, key, values, count);
}

static void write_probe(JsonWriter *json, const Probe *probe, Vec3 origin, size_t mask_count)
{
    json_begin_object(json, NULL);
    json_write_position(json, "position", origin, probe->position);
    json_write_bool(json, "buried", probe->buried);
    float sh[3 * SH_COEFFICIENT_COUNT];
    for (size_t i = 0; i < SH_COEFFICIENT_COUNT; i++)
        vec3_store(probe->light.sh[i], &sh[3 * i]);
    write_rounded(json, "sh", sh, COUNT_OF(sh));
    ProbeLight light = probe->light;
    write_rounded(json, "occlusion", light.occlusion, mask_count * MASK_CHANNEL_COUNT);
    json_end_object(json);
}

static bool write_probes(Exporter *exporter, Error *err)
{
    const ProbeSet *set = &exporter->bake->probes;
    const Vec3 origin = exporter->scene->origin;
    const char *path = staged_folder_add(&exporter->folder, err, "probes.json");
    if (!path)
        return false;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    json_write_integer(&json, "version", PROBE_FILE_VERSION);
    if (probe_grid_count(&set->grid) > 0) {
        json_begin_object(&json, "grid");
        for (int axis = 0; axis < 3; axis++) {
            json_begin_array(&json, (char[]){"xyz"[axis], '\0'});
            for (size_t i = 0; i < set->grid.size[axis]; i++)
                json_write_coordinate(&json, NULL, vec3_axis(origin, axis),
                                      set->grid.planes[axis][i]);
            json_end_array(&json);
        }
        json_end_object(&json);
    }
    const size_t mask_count = light_plan_mask_count(exporter->scene, exporter->bake->roles);
    json_begin_array(&json, "probes");
    for (size_t i = 0; i < set->count; i++)
        write_probe(&json, &set->probes[i], origin, mask_count);
    json_end_array(&json);
    json_end_object(&json);
    return json_writer_save(&json, path, err);
}

static bool write_scene_file(Exporter *exporter, Error *err)
{
    const Scene *scene = exporter->scene;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    scene_write_settings(&json, scene);
    json_begin_array(&json, "lights");
    for (size_t i = 0; i < scene->light_count; i++) {
        Light as_baked = scene->lights[i];
        as_baked.mode = exporter->bake->roles[i].mode;
        as_baked.channel = exporter->bake->roles[i].channel;
        scene_write_light(&json, scene, &as_baked);
    }
    json_end_array(&json);
    const char *path = staged_folder_add(&exporter->folder, err, EXPORT_SCENE_FILE);
    bool ok = path && export_objects(exporter, &json, err);
    json_end_object(&json);
    ok = ok && json_writer_save(&json, path, err);
    json_writer_discard(&json);
    return ok;
}

static bool export_folder_open(const char *folder, StagedFolder *out, Error *err)
{
    static const FolderKind EXPORT = {"export", ".mixlight-export", EXPORT_SCENE_FILE};
    return staged_folder_open(&EXPORT, folder, out, err);
}

bool export_check_folder(const char *folder, Error *err)
{
    StagedFolder trial;
    const bool ok = export_folder_open(folder, &trial, err) &&
                    staged_folder_add(&trial, err, EXPORT_SCENE_FILE) &&
                    staged_folder_add(&trial, err, EXPORT_MODEL_FILE);
    staged_folder_close(&trial);
    return ok;
}

bool export_bake(const char *folder, const Scene *scene, const Bake *bake, const Observer *observer,
                 Error *err)
{
    Exporter exporter = {scene, bake, .observer = observer};
    if (scene->animation_count > 0)
        observer_warn(
            observer,
            "%s: glTF animation is not exported; what it moves is written as it is at time 0",
            folder);
    for (size_t i = 0; i < scene->material_count; i++)
        if (scene->materials[i].track.count > 0)
            observer_warn(observer, "%s: the keys of material \"%s\" are not exported%s", folder,
                          scene->materials[i].name,
                          scene->lighting.realtime_gi
                              ? ", and its light, which realtime GI carries, is in no lightmap"
                              : "");
    const bool ok = export_folder_open(folder, &exporter.folder, err) &&
                    write_scene_file(&exporter, err) && write_probes(&exporter, err) &&
                    export_reflections(&exporter.folder, &bake->reflections, scene->origin, err) &&
                    write_images(&exporter, err) && staged_folder_commit(&exporter.folder, err);
    staged_folder_close(&exporter.folder);
    return ok;
}
