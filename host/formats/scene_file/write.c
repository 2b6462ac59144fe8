#include "formats/scene_file/write.h"

#include "formats/scene_file/sections.h"

/* For keys that are left out to mean "automatic" or "no limit". */
static void write_if_set(JsonWriter *json, const char *key, float value)
{
    if (value > 0 && isfinite(value))
        json_write_float(json, key, value);
}

static void write_key(JsonWriter *json, const Key *key)
{
    json_begin_object(json, NULL);
    json_write_float(json, "time", key->time);
    for (unsigned field = 0; field < KEY_FIELD_COUNT; field++) {
        if (!(key->fields & 1u << field))
            continue;
        Vec3 value = key->values[field];
        const JsonField form = key_field(field, &value);
        if (form.kind == FIELD_KIND_FLOAT)
            json_write_float(json, form.key, value.x);
        else
            json_write_vec3(json, form.key, value);
    }
    json_end_object(json);
}

void scene_write_track(JsonWriter *json, const Track *track)
{
    if (track->count == 0)
        return;
    json_begin_array(json, "keys");
    for (size_t i = 0; i < track->count; i++)
        write_key(json, &track->keys[i]);
    json_end_array(json);
}

void scene_write_camera(JsonWriter *json, const Camera *camera)
{
    json_begin_object(json, "camera");
    json_write_vec3(json, "position", camera->position);
    json_write_vec3(json, "target", camera->target);
    json_write_vec3(json, "up", camera->up);
    json_write_float(json, "fov", camera->fov);
    write_if_set(json, "orthographic_size", camera->orthographic_size);
    write_if_set(json, "near", camera->near);
    write_if_set(json, "far", camera->far);
    if (camera->auto_exposure)
        json_write_text(json, "exposure", "auto");
    else
        json_write_float(json, "exposure", camera->exposure);
    json_write_text(json, "tone_map", TONE_MAP_NAMES[camera->tone_map]);
    scene_write_track(json, &camera->track);
    json_end_object(json);
}

static void write_fog(JsonWriter *json, const Fog *fog)
{
    json_begin_object(json, "fog");
    json_write_text(json, "mode", FOG_MODE_NAMES[fog->mode]);
    json_write_vec3(json, "color", fog->color);
    json_write_float(json, "density", fog->density);
    json_write_float(json, "start", fog->start);
    json_write_float(json, "end", fog->end);
    json_end_object(json);
}

void scene_write_lighting(JsonWriter *json, const Lighting *lighting, const char *sky_name)
{
    json_begin_object(json, "lighting");
    json_write_text(json, "mode", MIXED_MODE_NAMES[lighting->mode]);
    json_write_text(json, "profile", PROFILE_NAMES[lighting->profile]);
    json_write_text(json, "brdf", BRDF_NAMES[lighting->brdf]);
    json_write_vec3(json, "ambient", lighting->ambient);
    if (lighting->sky.image != NO_IMAGE) {
        json_begin_object(json, "sky");
        json_write_text(json, "image", sky_name);
        json_write_float(json, "intensity", lighting->sky.intensity);
        json_write_float(json, "rotation", lighting->sky.rotation);
        json_end_object(json);
    }
    json_write_text(json, "reflections", REFLECTIONS_NAMES[lighting->reflections]);
    if (lighting->fog.mode != FOG_NONE)
        write_fog(json, &lighting->fog);
    json_write_text(json, "light_buffer", LIGHT_BUFFER_NAMES[lighting->light_buffer]);
    json_write_text(json, "probe_lookup", PROBE_LOOKUP_NAMES[lighting->probe_lookup]);
    json_write_float(json, "shadow_distance", lighting->shadow_distance);
    json_write_vec3(json, "shadow_color", lighting->shadow_color);
    json_write_text(json, "shadow_fit", SHADOW_FIT_NAMES[lighting->shadow_fit]);
    json_write_float(json, "shadow_border", lighting->shadow_border);
    json_write_integer(json, "shadow_cascades", lighting->shadow_cascades);
    json_write_integer(json, "shadow_resolution", lighting->shadow_resolution);
    if (lighting->realtime_gi)
        json_write_bool(json, "realtime_gi", true);
    scene_write_track(json, &lighting->track);
    json_end_object(json);
}

static void write_bake(JsonWriter *json, const BakeSettings *bake)
{
    json_begin_object(json, "bake");
    write_if_set(json, "texels_per_unit", bake->texels_per_unit);
    write_if_set(json, "realtime_texels_per_unit", bake->realtime_texels_per_unit);
    if (bake->samples)
        json_write_integer(json, "samples", bake->samples);
    json_write_integer(json, "bounces", bake->bounces);
    json_write_integer(json, "max_atlas_size", bake->max_atlas_size);
    json_write_bool(json, "denoise", bake->denoise);
    json_write_bool(json, "directional", bake->directional);
    if (bake->mask_channels > MASK_CHANNEL_COUNT)
        json_write_integer(json, "mask_channels", bake->mask_channels);
    json_write_text(json, "channel_assignment", ASSIGNMENT_NAMES[bake->channel_assignment]);
    write_if_set(json, "probe_spacing", bake->probe_spacing);
    write_if_set(json, "probe_lit_below", bake->probe_lit_below);
    if (bake->probe_position_count) {
        json_begin_array(json, "probes");
        for (size_t i = 0; i < bake->probe_position_count; i++)
            json_write_vec3(json, NULL, bake->probe_positions[i]);
        json_end_array(json);
    }
    json_end_object(json);
}

void scene_write_settings(JsonWriter *json, const Scene *scene, const char *sky_name)
{
    json_write_integer(json, "version", SCENE_FILE_VERSION);
    scene_write_camera(json, &scene->camera);
    scene_write_lighting(json, &scene->lighting, sky_name);
    write_bake(json, &scene->bake);
}

static void write_light_shape(JsonWriter *json, const Light *light)
{
    json_write_vec3(json, "position", light->position);
    json_write_vec3(json, "direction", light->direction);
    write_if_set(json, "range", light->range);
    write_if_set(json, "radius", light->radius);
    write_if_set(json, "angle", light->angle);
    if (light->type == LIGHT_SPOT) {
        json_write_float(json, "spot_angle", light->spot_angle);
        json_write_float(json, "inner_spot_angle", light->inner_spot_angle);
    }
    if (light->type == LIGHT_AREA) {
        json_write_text(json, "shape", SHAPE_NAMES[light->shape]);
        json_write_floats(json, "size", (float[]){light->size.x, light->size.y}, 2);
    }
}

void scene_write_light(JsonWriter *json, const Light *light)
{
    json_begin_object(json, NULL);
    json_write_text(json, "name", light->name);
    json_write_text(json, "type", LIGHT_TYPE_NAMES[light->type]);
    json_write_text(json, "mode", LIGHT_MODE_NAMES[light->mode]);
    if (light->channel != NO_CHANNEL)
        json_write_integer(json, "channel", light->channel);
    json_write_vec3(json, "color", light->color);
    json_write_float(json, "intensity", light->intensity);
    json_write_text(json, "falloff", FALLOFF_NAMES[light->falloff]);
    write_light_shape(json, light);
    json_write_text(json, "shadows", SHADOWS_NAMES[light->shadows]);
    json_write_float(json, "shadow_strength", light->shadow_strength);
    if (light->shadow_resolution)
        json_write_integer(json, "shadow_resolution", light->shadow_resolution);
    json_write_text(json, "mask_mode", MASK_MODE_NAMES[light->mask_mode]);
    scene_write_track(json, &light->track);
    json_end_object(json);
}
