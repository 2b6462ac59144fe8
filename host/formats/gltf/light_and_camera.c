#include "base/text.h"
#include "formats/gltf/document.h"
#include "scene/pose.h"

#include <stdio.h>
#include <string.h>

static bool check_position(GltfItem node, Vec3 position, Error *err)
{
    return (vec3_is_finite(position) && vec3_largest(vec3_abs(position)) <= MAX_COORDINATE) ||
           json_error(node.json, err, "the node is too far from the origin; the limit is 1e+09");
}

static Attachment attachment_of(const Gltf *gltf, GltfItem node)
{
    return gltf_attachment(gltf, (int)node.index, gltf->states[node.index].moves);
}

static float full_angle(float half_radians) { return min_float(half_radians * (360.0f / PI), 179); }

static bool read_light(const Json *json, Light *light, Error *err)
{
    const Json *spot = json_get(json, "spot");
    float range = 0, inner = 0, outer = PI / 4;
    const JsonField fields[] = {
        FIELD_VEC3("color", &light->color, 0, MAX_BRIGHTNESS),
        FIELD_FLOAT("intensity", &light->intensity, 0, MAX_BRIGHTNESS),
        FIELD_FLOAT("range", &range, 0, FLT_MAX),
    };
    if (!json_known_fields(json, fields, COUNT_OF(fields), err) ||
        !json_float(json_get(spot, "innerConeAngle"), 0, PI, &inner, err) ||
        !json_float(json_get(spot, "outerConeAngle"), 0, PI, &outer, err))
        return false;
    const bool has_range = range > 0 && range <= MAX_COORDINATE && light->type != LIGHT_DIRECTIONAL;
    light->intensity /= PI; /* Unity's diffuse term has no 1/pi */
    light->range = has_range ? range : INFINITY;
    light->falloff = FALLOFF_GLTF;
    light->spot_angle = max_float(full_angle(outer), 0.01f);
    light->inner_spot_angle = min_float(full_angle(inner), light->spot_angle);
    return true;
}

static const Json *first_name(const Json *preferred, const Json *other)
{
    const Json *name = json_get(preferred, "name");
    return name && name->type == JSON_STRING && name->text[0] ? name : json_get(other, "name");
}

bool gltf_light(Gltf *gltf, GltfItem node, Error *err)
{
    static const char *const TYPES[] = {"directional", "point", "spot", NULL};
    static const char EXTENSION[] = "KHR_lights_punctual";
    const Json *reference = json_get(gltf_extension(node.json, EXTENSION), "light");
    if (!reference)
        return true;
    const Json *lights = json_get(gltf_extension(gltf->root, EXTENSION), "lights");
    const char *name = NULL;
    GltfItem item;
    int type = 0;
    if (!gltf_item_of(lights, "lights", reference, &item, err) ||
        !json_require(item.json, "type", err) ||
        !json_choice(json_get(item.json, "type"), TYPES, &type, err) ||
        !json_text(first_name(item.json, node.json), &name, err))
        return false;
    Light *light = builder_add_light(gltf->builder, (LightType)type, name, err);
    if (!light)
        return json_context(node.json, err);
    light_follow_node(light, &gltf->node_transforms[node.index]);
    light->attachment = attachment_of(gltf, node);
    if (light->attachment.is_animated) /* baked shadows would stay behind */
        light->mode = LIGHT_REALTIME;
    return read_light(item.json, light, err) && check_position(node, light->position, err);
}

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
    if (is_orthographic)
        camera->orthographic_size = fabsf(size);
    else
        camera->fov = clamp_float(size * (180.0f / PI), 0.001f, 179.0f);
    return true;
}

static bool is_named(const Json *json, const char *wanted)
{
    const Json *name = json_get(json, "name");
    return name && name->type == JSON_STRING &&
           text_find_name(wanted, (const char *[]){name->text, NULL}) == 0;
}

static bool is_wanted_camera(const char *wanted, GltfItem camera, GltfItem node, Model *model)
{
    if (!wanted)
        return true;
    const bool is_index = !wanted[strspn(wanted, "0123456789")];
    if (is_index ? strtoull(wanted, NULL, 10) == camera.index
                 : is_named(camera.json, wanted) || is_named(node.json, wanted))
        return true;
    const Json *name = first_name(node.json, camera.json);
    const size_t used = strlen(model->other_cameras);
    snprintf(model->other_cameras + used, sizeof model->other_cameras - used, "%s%u \"%s\"",
             used ? ", " : "", camera.index, name && name->type == JSON_STRING ? name->text : "");
    return false;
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
    if (!is_wanted_camera(gltf->builder->options.camera, item, node, model))
        return true;
    if (!read_projection(item.json, camera, err))
        return false;
    camera_follow_node(camera, &gltf->node_transforms[node.index]);
    camera->attachment = attachment_of(gltf, node);
    model->has_camera = true;
    return check_position(node, camera->position, err);
}
