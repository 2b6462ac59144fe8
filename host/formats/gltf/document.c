/* The container, its version and extensions, and the references between its lists. */
#include "formats/gltf/document.h"

#include "base/byte_order.h"
#include "formats/gltf/material.h"
#include "formats/key_table.h"

#include <string.h>

enum { GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

static const char *const SUPPORTED_EXTENSIONS[] = {
    "EXT_mesh_gpu_instancing",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
};

static bool split_glb(Gltf *gltf, Span *text, Error *err)
{
    const uint8_t *bytes = gltf->file.data;
    if (gltf->file.size < GLB_HEADER_SIZE + CHUNK_HEADER_SIZE)
        return error_set(err, "the file is cut short inside its GLB header");
    if (little_endian_32(bytes + 4) != 2)
        return error_set(err, "this is GLB version %u; export it again as glTF 2.0",
                         little_endian_32(bytes + 4));
    const size_t size = little_endian_32(bytes + 8);
    if (size > gltf->file.size)
        return error_set(err, "the file is cut short: it has %zu of %zu bytes", gltf->file.size,
                         size);
    *text = (Span){0};
    for (size_t at = GLB_HEADER_SIZE; at + CHUNK_HEADER_SIZE <= size;) {
        const Span chunk = {bytes + at + CHUNK_HEADER_SIZE, little_endian_32(bytes + at)};
        if (chunk.size > size - at - CHUNK_HEADER_SIZE)
            return error_set(err, "the chunk at byte %zu runs past the end of the file", at);
        if (!text->data && memcmp(bytes + at + 4, "JSON", 4) == 0)
            *text = chunk;
        if (!gltf->binary_chunk.data && memcmp(bytes + at + 4, "BIN", 4) == 0)
            gltf->binary_chunk = chunk;
        at += CHUNK_HEADER_SIZE + chunk.size;
    }
    /* Some exporters pad with zeros in place of spaces. */
    while (text->size > 0 && ((const char *)text->data)[text->size - 1] == '\0')
        text->size--;
    return text->data || error_set(err, "the GLB file has no JSON chunk");
}

static bool check_version(const Json *root, Error *err)
{
    const Json *asset = json_get(root, "asset");
    const char *version = "", *least = "2.0";
    if (!json_require(root, "asset", err) || !json_require(asset, "version", err) ||
        !json_text(json_get(asset, "version"), &version, err) ||
        !json_text(json_get(asset, "minVersion"), &least, err))
        return false;
    const bool is_two = strncmp(version, "2.", 2) == 0 || strcmp(version, "2") == 0;
    return (is_two && strcmp(least, "2.0") == 0) ||
           json_error(asset, err, "this is glTF %.20s; export it again as glTF 2.0",
                      is_two ? least : version);
}

static bool is_supported(const char *extension)
{
    for (size_t i = 0; i < COUNT_OF(SUPPORTED_EXTENSIONS); i++)
        if (strcmp(extension, SUPPORTED_EXTENSIONS[i]) == 0)
            return true;
    return false;
}

/* Such an extension adds to the core material, which is a fair picture without it. */
static bool is_material_layer(const char *extension)
{
    return strstr(extension, "_materials_") && strcmp(extension, "KHR_materials_common") != 0;
}

static const char *conversion_advice(const char *extension)
{
    if (strstr(extension, "_compression"))
        return "decompress the file with `gltf-transform copy in.glb out.glb`, or import it into "
               "Blender and export it without compression";
    if (strstr(extension, "_texture_"))
        return "convert the textures to PNG or JPEG, for instance by exporting the file from "
               "Blender with that image format";
    return "convert the file by exporting it again without the extension, for instance from "
           "Blender";
}

static bool check_required_extensions(const Gltf *gltf, Error *err)
{
    const Json *required = json_get(gltf->root, "extensionsRequired");
    const char *name = "";
    bool ok = json_expect(required, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(required); i++)
        ok = json_text(required->items[i], &name, err) &&
             (is_supported(name) || is_material_layer(name) ||
              json_error(required->items[i], err,
                         "the required extension %.200s is not supported; %s", name,
                         conversion_advice(name)));
    return ok;
}

static void warn_of_extension(const Gltf *gltf, const char *name)
{
    const Observer *observer = gltf->builder->options.observer;
    if (strcmp(name, "KHR_materials_volume") == 0)
        observer_warn(observer,
                      "%s: %s only tints the base material; glass is thin, and does not refract",
                      gltf->path, name);
    else if (is_material_layer(name))
        observer_warn(observer,
                      "%s: the extension %.200s is not supported, so the base material is drawn",
                      gltf->path, name);
    else
        observer_warn(observer, "%s: the optional extension %.200s is not supported and is ignored",
                      gltf->path, name);
}

static bool warn_of_extensions(const Gltf *gltf, Error *err)
{
    const Json *lists[] = {json_get(gltf->root, "extensionsUsed"),
                           json_get(gltf->root, "extensionsRequired")};
    KeyTable seen = {0};
    bool ok = json_expect(lists[0], JSON_ARRAY, err);
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; ok && i < json_count(lists[list]); i++) {
            const size_t seen_before = seen.count;
            const char *name = "";
            uint32_t index;
            ok = json_text(lists[list]->items[i], &name, err) &&
                 key_table_index_name(&seen, name, &index, err);
            if (ok && index == seen_before && !is_supported(name))
                warn_of_extension(gltf, name);
        }
    key_table_free(&seen);
    return ok;
}

static size_t list_size(const Gltf *gltf, const char *list)
{
    return json_count(json_get(gltf->root, list));
}

bool gltf_open(Gltf *gltf, Error *err)
{
    if (!file_read(gltf->path, MAX_MODEL_FILE_BYTES, &gltf->file, err))
        return false;
    Span text = {gltf->file.data, gltf->file.size};
    if (strncmp(text.data, "glTF", 4) == 0 && !split_glb(gltf, &text, err))
        return error_context(err, "%s", gltf->path);
    if (!json_parse(gltf->path, text, &gltf->json, err))
        return false;
    gltf->root = gltf->json.root;
    return check_version(gltf->root, err) && check_required_extensions(gltf, err) &&
           warn_of_extensions(gltf, err) &&
           ALLOCATE(gltf->buffers, list_size(gltf, "buffers"), err) &&
           ALLOCATE(gltf->accessors, list_size(gltf, "accessors"), err) &&
           ALLOCATE(gltf->images, list_size(gltf, "images"), err) &&
           ALLOCATE(gltf->materials, list_size(gltf, "materials"), err) &&
           ALLOCATE(gltf->meshes, list_size(gltf, "meshes"), err) &&
           ALLOCATE(gltf->node_transforms, list_size(gltf, "nodes"), err);
}

void gltf_close(Gltf *gltf)
{
    for (size_t i = 0; i < gltf->glass_capacity; i++)
        free(gltf->glasses[i].thumbnail.rgba);
    free(gltf->glasses);
    for (size_t i = 0; gltf->buffers && i < list_size(gltf, "buffers"); i++)
        free(gltf->buffers[i].data);
    for (size_t i = 0; gltf->accessors && i < list_size(gltf, "accessors"); i++)
        free(gltf->accessors[i].dense);
    free(gltf->buffers);
    free(gltf->accessors);
    free(gltf->images);
    free(gltf->materials);
    free(gltf->meshes);
    free(gltf->states);
    free(gltf->node_transforms);
    free(gltf->wide_places);
    free(gltf->mesh_origins);
    animation_free(&gltf->animation);
    free(gltf->file.data);
    json_free(&gltf->json);
    *gltf = (Gltf){0};
}

bool gltf_item_of(const Json *list, const char *name, const Json *reference, GltfItem *out,
                  Error *err)
{
    *out = (GltfItem){0};
    if (!reference)
        return true;
    if (!json_uint(reference, 0, UINT32_MAX, &out->index, err) ||
        !json_expect(list, JSON_ARRAY, err))
        return false;
    out->json = json_at(list, out->index);
    if (!out->json)
        return json_error(reference, err, "there is no %s[%u]; the file has %zu", name, out->index,
                          json_count(list));
    return json_expect(out->json, JSON_OBJECT, err);
}

bool gltf_item(const Gltf *gltf, const char *list, const Json *reference, GltfItem *out, Error *err)
{
    return gltf_item_of(json_get(gltf->root, list), list, reference, out, err);
}

const Json *gltf_extension(const Json *object, const char *name)
{
    return json_get(json_get(object, "extensions"), name);
}

const char *gltf_own_name(const Json *item)
{
    const Json *name = json_get(item, "name");
    return name && name->type == JSON_STRING && name->text[0] ? name->text : NULL;
}

char *gltf_name(GltfItem item, const char *kind, Error *err)
{
    const char *name = gltf_own_name(item.json);
    return name ? memory_format(err, "%.255s", name)
                : memory_format(err, "%s %u", kind, item.index);
}
