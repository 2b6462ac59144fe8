#include "formats/gbuffer_manifest.h"

#include "formats/scene_file/readers.h"
#include "formats/scene_file/write.h"
#include "scene/field_rows.h"

#include <string.h>
#include <sys/stat.h>

const char *const TARGET_NAMES[] = {
    "depth",    "normal",      "diffuse",          "specular",  "light",      MASK_NAME_LIST,
    "lightmap", "lightmapped", "receives_shadows", "occlusion", "smoothness", NULL};

// clang-format off
static const Field MANIFEST[] = {
    {"version", WHOLE(1, GBUFFER_FORMAT_VERSION), REQUIRED},
    {"width", IN(GbufferManifest, width), WHOLE(1, MAX_IMAGE_SIDE), REQUIRED},
    {"height", IN(GbufferManifest, height), WHOLE(1, MAX_IMAGE_SIDE), REQUIRED},
    {"supersample", IN(GbufferManifest, supersampling), WHOLE(1, MAX_SUPERSAMPLING), DEFAULT(1)},
    {"images", .type = TYPE_BY_NAME, REQUIRED},
    {"depth_scale", IN(GbufferManifest, depth_scale), POSITIVE, DEFAULT(1)},
    {"normal_encoding", IN(GbufferManifest, normal_encoding), ONE_OF("unsigned", "signed")},
    {"shadow_images", .type = TYPE_BY_NAME},
    {"main_light", TEXT},
    {"camera", NESTED(TYPE_SECTION, CAMERA_SECTION), REQUIRED},
    {"lighting", NESTED(TYPE_SECTION, LIGHTING_SECTION)},
    {"lights", NESTED(TYPE_LIST, LIGHT_SECTION), .high = MAX_LIGHTS},
};
// clang-format on
const Section MANIFEST_SECTION = {"manifest", ROWS(MANIFEST)};

static bool find_image(const SceneFile *file, const Json *value, char **path, Error *err)
{
    *path = value ? find_named_file(file, value, err) : NULL;
    return !value || *path;
}

static bool read_images(const SceneFile *file, const Json *section, GbufferManifest *manifest,
                        Error *err)
{
    const Json *values[TARGET_COUNT] = {0};
    JsonField fields[TARGET_COUNT];
    for (int i = 0; i < TARGET_COUNT; i++)
        fields[i] = (JsonField)FIELD_VALUE(TARGET_NAMES[i], &values[i]);
    bool ok = json_fields(section, fields, TARGET_COUNT, err);
    for (int i = 0; ok && i < TARGET_COUNT; i++)
        ok = (i > TARGET_DIFFUSE || json_require(section, TARGET_NAMES[i], err)) &&
             find_image(file, values[i], &manifest->images[i], err);
    return ok && (!values[TARGET_LIGHTMAP] || manifest->scene.lighting.mode == MODE_SUBTRACTIVE ||
                  json_error(values[TARGET_LIGHTMAP], err,
                             "only Subtractive mode keeps the lightmap apart; in the others, baked "
                             "light belongs in \"light\""));
}

static bool read_shadows(const SceneFile *file, const Json *section, GbufferManifest *manifest,
                         Error *err)
{
    if (!ALLOCATE(manifest->shadows, manifest->scene.light_count, err))
        return false;
    for (size_t i = 0; section && i < section->count; i++) {
        const Json *entry = section->items[i];
        int light;
        if (!find_light(&manifest->scene, entry, entry->key, &light, err) ||
            (entry->type != JSON_NULL &&
             !find_image(file, entry, &manifest->shadows[light].image, err)))
            return false;
        manifest->shadows[light].has_map = true;
    }
    return true;
}

static bool read_main_light(const Json *value, GbufferManifest *manifest, Error *err)
{
    if (!value)
        return true;
    if (!find_light(&manifest->scene, value, value->text, &manifest->main_light, err))
        return false;
    const Light *light = &manifest->scene.lights[manifest->main_light];
    return (light->type == LIGHT_DIRECTIONAL && light->mode != LIGHT_BAKED) ||
           json_error(value, err, "the main light must be directional, and mixed or realtime");
}

static bool check_no_keys(const Json *section, Error *err)
{
    const Json *keys = json_get(section, "keys");
    return !keys || json_error(keys, err, "a G-buffer shows one moment, so it has no key frames");
}

/* With no geometry to go by, the view stands for the scene. */
static bool read_view(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    if (!read_section(file, section, &CAMERA_SECTION, &scene->camera, err))
        return false;
    const Camera *camera = &scene->camera;
    scene->origin =
        rebase_far_origin(bounds_add((Bounds){camera->position, camera->position}, camera->target));
    return read_camera(file, section, err);
}

static bool read_scene_sections(const SceneFile *file, const Json *root, GbufferManifest *manifest,
                                Error *err)
{
    const Json *camera = json_get(root, "camera"), *lighting = json_get(root, "lighting"),
               *lights = json_get(root, "lights");
    manifest->scene.bake.mask_channels = MOST_MASK_CHANNELS;
    bool ok = json_require(camera, "position", err) && json_require(camera, "target", err) &&
              check_no_keys(camera, err) && read_view(file, camera, err) &&
              check_no_keys(lighting, err) && read_lights(file, lights, err) &&
              read_lighting(file, lighting, err);
    for (size_t i = 0; ok && i < json_count(lights); i++)
        ok = check_no_keys(lights->items[i], err);
    return ok;
}

static bool read_root(const SceneFile *file, const Json *root, GbufferManifest *manifest,
                      Error *err)
{
    if (!json_require(root, "version", err) ||
        !json_check_version(root, GBUFFER_FORMAT_VERSION, err) ||
        !read_section(file, root, &MANIFEST_SECTION, manifest, err))
        return false;
    if (max_size(manifest->width, manifest->height) * manifest->supersampling > MAX_IMAGE_SIDE)
        return json_error(json_get(root, "supersample"), err,
                          "the images would be over the limit of %d a side", MAX_IMAGE_SIDE);
    return read_scene_sections(file, root, manifest, err) &&
           read_images(file, json_get(root, "images"), manifest, err) &&
           read_shadows(file, json_get(root, "shadow_images"), manifest, err) &&
           read_main_light(json_get(root, "main_light"), manifest, err);
}

static bool read_document(const JsonDocument *document, const LoadOptions *options,
                          GbufferManifest *manifest, Error *err)
{
    section_reset(&MANIFEST_SECTION, manifest);
    manifest->main_light = -1;
    SceneBuilder builder = builder_begin(&manifest->scene, options);
    const SceneFile file = {&builder, manifest->path, document->root, manifest->held,
                            .is_gbuffer = true};
    const bool ok = read_root(&file, document->root, manifest, err) &&
                    ALLOCATE(manifest->scene_images, manifest->scene.image_count, err);
    for (size_t i = 0; ok && i < manifest->scene.image_count; i++) {
        manifest->scene_images[i] = builder.sources[i].name;
        builder.sources[i].name = NULL;
    }
    builder_free(&builder);
    return ok;
}

bool gbuffer_manifest_read(const char *path, const LoadOptions *options, GbufferManifest *manifest,
                           Error *err)
{
    struct stat status;
    const bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    const bool has_slash = is_folder && path[strlen(path) - 1] == '/';
    *manifest = (GbufferManifest){0};
    manifest->path = memory_format(err, "%s%s%s", path, is_folder && !has_slash ? "/" : "",
                                   is_folder ? GBUFFER_MANIFEST_FILE : "");
    JsonDocument document = {0};
    const bool ok = manifest->path &&
                    json_read(manifest->path, MAX_SCENE_FILE_BYTES, &document, err) &&
                    read_document(&document, options, manifest, err);
    json_free(&document);
    return ok;
}

bool gbuffer_manifest_parse(const char *text, const HeldImages *held, const Observer *observer,
                            GbufferManifest *manifest, Error *err)
{
    *manifest = (GbufferManifest){.path = memory_format(err, "manifest"), .held = held};
    JsonDocument document = {0};
    const bool ok = manifest->path &&
                    json_parse(manifest->path, (Span){text, strlen(text)}, &document, err) &&
                    read_document(&document, &(LoadOptions){.observer = observer}, manifest, err);
    json_free(&document);
    return ok;
}

bool gbuffer_manifest_write(const char *path, const GbufferManifest *manifest, Error *err)
{
    const Scene *scene = &manifest->scene;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    json_write_integer(&json, "version", GBUFFER_FORMAT_VERSION);
    scene_write_fields(&json, scene, &MANIFEST_SECTION, manifest);
    json_begin_object(&json, "images");
    for (int i = 0; i < TARGET_COUNT; i++)
        if (manifest->images[i])
            json_write_text(&json, TARGET_NAMES[i], manifest->images[i]);
    json_end_object(&json);
    json_begin_object(&json, "shadow_images");
    for (size_t i = 0; i < scene->light_count; i++)
        if (manifest->shadows[i].has_map)
            json_write_text(&json, scene->lights[i].name, manifest->shadows[i].image);
    json_end_object(&json);
    if (manifest->main_light >= 0)
        json_write_text(&json, "main_light", scene->lights[manifest->main_light].name);
    scene_write_section(&json, "camera", scene, &CAMERA_SECTION, &scene->camera);
    scene_write_section(&json, "lighting", scene, &LIGHTING_SECTION, &scene->lighting);
    json_begin_array(&json, "lights");
    for (size_t i = 0; i < scene->light_count; i++)
        scene_write_light(&json, scene, &scene->lights[i]);
    json_end_array(&json);
    json_end_object(&json);
    return json_writer_save(&json, path, err);
}

void gbuffer_manifest_free(GbufferManifest *manifest)
{
    for (int i = 0; i < TARGET_COUNT; i++)
        free(manifest->images[i]);
    for (size_t i = 0; manifest->shadows && i < manifest->scene.light_count; i++)
        free(manifest->shadows[i].image);
    free(manifest->shadows);
    for (size_t i = 0; manifest->scene_images && i < manifest->scene.image_count; i++)
        free(manifest->scene_images[i]);
    free(manifest->scene_images);
    free(manifest->path);
    scene_free(&manifest->scene);
    *manifest = (GbufferManifest){0};
}
