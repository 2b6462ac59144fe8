#include "export/export_reflections.h"

#include "base/json_writer.h"
#include "base/memory.h"
#include "formats/coordinates.h"
#include "formats/image_write.h"

#include <stdio.h>

enum { FILE_VERSION = 1 };

#define IMAGE_FILE "reflection-%zu.exr"

/* Laid out as a sky image is. */
static bool write_panorama(StagedFolder *folder, const BakedReflections *reflections, size_t probe,
                           Error *err)
{
    const uint32_t height = reflections->probes[probe].gpu.side;
    FloatImage image = {2 * height, height, NULL};
    const char *path = staged_folder_add(folder, err, IMAGE_FILE, probe);
    if (!path || !ALLOCATE(image.rgb, (size_t)3 * image.width * height, err))
        return false;
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < image.width; x++) {
            const float turn = (((float)x + 0.5f) / (float)image.width - 0.5f) * 2.0f * PI,
                        down = ((float)y + 0.5f) / (float)height * PI;
            const Vec3 direction = {sinf(down) * sinf(turn), cosf(down), -sinf(down) * cosf(turn)};
            vec3_store(reflection_probe_radiance(reflections, probe, 0, direction),
                       image.rgb + 3 * (y * image.width + x));
        }
    const bool ok = image_write_linear(path, &image, err);
    free(image.rgb);
    return ok;
}

static void write_probe(JsonWriter *json, const BakedProbe *baked, size_t index, Vec3 origin)
{
    const GpuReflectionProbe *probe = &baked->gpu;
    char name[48];
    snprintf(name, sizeof name, IMAGE_FILE, index);
    float blend = INFINITY, yaw = atan2f(probe->sin_yaw, probe->cos_yaw) * (180.0f / PI),
          intensity = probe->tint[0];
    for (int face = 0; face < 6; face++)
        blend = min_float(1.0f / probe->per_blend[face / 2][face % 2], blend);
    json_begin_object(json, NULL);
    json_write_text(json, "image", name);
    json_write_position(json, "position", origin, reflection_probe_position(probe));
    json_write_vec3(json, "size", vec3_scale(vec3_load(probe->half_size), 2.0f));
    json_write_vec3(json, "offset",
                    vec3_sub(vec3_load(probe->centre), reflection_probe_position(probe)));
    json_write_vec3(json, "rotation", (Vec3){0.0f, yaw, 0.0f});
    json_write_float(json, "blend_distance", blend);
    json_write_bool(json, "box_projection", probe->box_projection);
    json_write_float(json, "intensity", intensity);
    json_write_integer(json, "importance", baked->importance);
    json_end_object(json);
}

bool export_reflections(StagedFolder *folder, const BakedReflections *reflections, Vec3 origin,
                        Error *err)
{
    if (reflections->probe_count == 0)
        return true;
    for (size_t i = 0; i < reflections->probe_count; i++)
        if (!write_panorama(folder, reflections, i, err))
            return false;
    const char *path = staged_folder_add(folder, err, "reflections.json");
    if (!path)
        return false;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    json_write_integer(&json, "version", FILE_VERSION);
    json_begin_array(&json, "probes");
    for (size_t i = 0; i < reflections->probe_count; i++)
        write_probe(&json, &reflections->probes[i], i, origin);
    json_end_array(&json);
    json_end_object(&json);
    return json_writer_save(&json, path, err);
}
