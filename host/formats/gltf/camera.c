#include "base/text.h"
#include "formats/gltf/document.h"
#include "scene/pose.h"

#include <string.h>

static bool read_projection(const Json *json, Camera *camera, Error *err)
{
    static const char *const TYPES[] = {"perspective", "orthographic", NULL};
    int is_orthographic = 0;
    if (!json_require(json, "type", err) ||
        !json_choice(json_get(json, "type"), TYPES, &is_orthographic, err) ||
        !json_require(json, TYPES[is_orthographic], err))
        return false;
    const Json *projection = json_get(json, TYPES[is_orthographic]);
    const char *size_key = is_orthographic ? "ymag" : "yfov";
    float size = 0;
    const JsonField fields[] = {
        FIELD_FLOAT(size_key, &size, -MAX_COORDINATE, MAX_COORDINATE),
        FIELD_FLOAT("znear", &camera->near, 0, MAX_COORDINATE),
        FIELD_FLOAT("zfar", &camera->far, JSON_ABOVE_ZERO, FLT_MAX),
    };
    if (!json_require(projection, size_key, err) ||
        !json_known_fields(projection, fields, COUNT_OF(fields), err))
        return false;
    if (size == 0.0f || (!is_orthographic && !(size > 0.0f && size < PI)))
        return json_error(json_get(projection, size_key), err, "this leaves the camera no view");
    if (camera->near >= camera->far)
        return json_error(projection, err, "\"zfar\" must be beyond \"znear\"");
    if (camera->far > MAX_COORDINATE) /* an export or a G-buffer could not state it */
        camera->far = INFINITY;
    if (is_orthographic)
        camera->orthographic_size = fabsf(size);
    else
        camera->fov = clamp_float(size * (180.0f / PI), 0.001f, 179.0f);
    return true;
}

static bool is_named(const Json *json, const char *wanted)
{
    return text_find_name(wanted, (const char *[]){gltf_own_name(json), NULL}) == 0;
}

static bool is_wanted(const char *wanted, GltfItem camera, GltfItem node)
{
    if (!wanted)
        return true;
    return text_is_digits(wanted) ? strtoull(wanted, NULL, 10) == camera.index
                                  : is_named(camera.json, wanted) || is_named(node.json, wanted);
}

static void list_unused_camera(GltfItem camera, GltfItem node, Model *model)
{
    const char *name = gltf_own_name(gltf_own_name(node.json) ? node.json : camera.json);
    text_append(model->other_cameras, sizeof model->other_cameras, "%s%u \"%s\"",
                model->other_cameras[0] ? ", " : "", camera.index, name ? name : "");
}

bool gltf_camera(Gltf *gltf, GltfItem node, Model *model, Error *err)
{
    const Json *reference = json_get(node.json, "camera");
    if (!reference || model->has_camera)
        return true;
    Camera *camera = &gltf->builder->scene->camera;
    GltfItem item;
    if (!gltf_item(gltf, "cameras", reference, &item, err))
        return false;
    if (!is_wanted(gltf->builder->options.camera, item, node)) {
        list_unused_camera(item, node, model);
        return true;
    }
    if (!read_projection(item.json, camera, err))
        return false;
    camera_follow_node(camera, &gltf->node_transforms[node.index]);
    model->has_camera = true;
    return gltf_attach_point(gltf, node, &camera->attachment, err);
}
