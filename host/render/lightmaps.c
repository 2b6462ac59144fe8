#include "render/lightmaps.h"

#include "base/color.h"
#include "base/memory.h"

#include <string.h>

/* The bake's atlases come first, then the scene's. */
typedef struct {
    Device *device;
    const Bake *bake;
    const Scene *scene;
    GpuLightmap *maps;
    size_t count;
    BakedBuffers *out;
} Upload;

static const Lightmap *atlas_at(const Upload *upload, size_t index)
{
    return bake_atlas(upload->bake, upload->scene, index);
}

static unsigned reserve_layer(size_t *used, const Lightmap *atlas)
{
    const size_t start = *used;
    *used += lightmap_texel_count(atlas) + atlas->width +
             1; /* a lookup in the last row reads one more */
    return (unsigned)start;
}

static bool create_buffers(Upload *upload, Error *err)
{
    size_t texels = 0, layers = 0;
    for (size_t i = 0; i < upload->count; i++) {
        const Lightmap *atlas = atlas_at(upload, i);
        GpuLightmap *map = &upload->maps[i];
        *map = (GpuLightmap){.start = reserve_layer(&texels, atlas),
                             .width = atlas->width,
                             .height = atlas->height,
                             .encoding = atlas->encoding};
        map->direction_start = atlas->direction ? reserve_layer(&layers, atlas) : NO_LAYER;
        for (int mask = 1; mask < MOST_MASKS; mask++)
            map->more_mask_starts[mask - 1] =
                atlas->masks[mask] ? reserve_layer(&layers, atlas) : NO_LAYER;
        map->sky_start =
            upload->bake->reflections.sky_occlusion ? reserve_layer(&layers, atlas) : NO_LAYER;
        map->alpha_start =
            atlas->encoding == LIGHTMAP_RGBM ? reserve_layer(&layers, atlas) : NO_LAYER;
    }
    if (texels > UINT32_MAX / 4 || layers > UINT32_MAX)
        return error_set(err, "the lightmaps have %zu texels; the limit is %u", texels,
                         UINT32_MAX / 4);
    return buffer_create(upload->device, "lightmaps", texels * sizeof(GpuLightmapTexel), NULL,
                         &upload->out->texels, err) &&
           buffer_create(upload->device, "direction maps and masks", layers * sizeof(uint32_t),
                         NULL, &upload->out->layers, err);
}

static float usable_value(uint16_t half)
{
    return clamp_float(half_to_float(half), 0.0f, 65504.0f);
}

static bool write_layer(const Upload *upload, unsigned start, const Lightmap *atlas,
                        const void *words, Error *err)
{
    return start == NO_LAYER ||
           buffer_write(upload->device, &upload->out->layers, start * sizeof(uint32_t),
                        lightmap_texel_count(atlas) * sizeof(uint32_t), words, err);
}

/* A word holds a texel's byte and those of the three after it, so that one load serves a lookup. */
static bool write_sky_occlusion(const Upload *upload, size_t index, Error *err)
{
    const Lightmap *atlas = atlas_at(upload, index);
    uint32_t *words = NULL;
    if (upload->maps[index].sky_start == NO_LAYER)
        return true;
    if (!ALLOCATE(words, lightmap_texel_count(atlas), err))
        return false;
    const uint8_t *row = upload->bake->reflections.sky_occlusion +
                         bake_sky_start(upload->bake, upload->scene, index);
    for (size_t y = 0; y < atlas->height; y++, row += atlas->width) {
        const uint8_t *below = y + 1 < atlas->height ? row + atlas->width : row;
        for (size_t x = 0; x < atlas->width; x++) {
            const size_t next = min_size(x + 1, atlas->width - 1);
            words[y * atlas->width + x] =
                row[x] | row[next] << 8 | below[x] << 16 | (uint32_t)below[next] << 24;
        }
    }
    const bool ok = write_layer(upload, upload->maps[index].sky_start, atlas, words, err);
    free(words);
    return ok;
}

static bool write_atlas(const Upload *upload, size_t index, Error *err)
{
    const Lightmap *atlas = atlas_at(upload, index);
    const GpuLightmap *map = &upload->maps[index];
    const size_t count = lightmap_texel_count(atlas),
                 alpha_count = map->alpha_start == NO_LAYER ? 0 : count;
    const float scale = ldexpf(1.0f, atlas->exponent);
    GpuLightmapTexel *texels = NULL;
    float *alphas = NULL;
    bool ok = ALLOCATE(texels, count, err) && ALLOCATE(alphas, alpha_count, err);
    for (size_t i = 0; ok && i < count; i++) {
        const uint16_t *color = atlas->color + 4 * i;
        texels[i] =
            (GpuLightmapTexel){{usable_value(color[0]) * scale, usable_value(color[1]) * scale,
                                usable_value(color[2]) * scale},
                               UINT32_MAX};
        if (atlas->masks[0])
            memcpy(&texels[i].mask, atlas->masks[0] + 4 * i, sizeof texels[i].mask);
        if (i < alpha_count)
            alphas[i] = usable_value(color[3]);
    }
    ok = ok &&
         buffer_write(upload->device, &upload->out->texels, map->start * sizeof *texels,
                      count * sizeof *texels, texels, err) &&
         write_layer(upload, map->direction_start, atlas, atlas->direction, err) &&
         write_layer(upload, map->alpha_start, atlas, alphas, err);
    for (int mask = 1; ok && mask < MOST_MASKS; mask++)
        ok = write_layer(upload, map->more_mask_starts[mask - 1], atlas, atlas->masks[mask], err);
    free(texels);
    free(alphas);
    return ok;
}

static GpuLightmap placed_map(GpuLightmap map, Vec4 scale_offset)
{
    map.scale[0] = scale_offset.x * (float)map.width;
    map.scale[1] = scale_offset.y * (float)map.height;
    map.offset[0] = scale_offset.z * (float)map.width - 0.5f;
    map.offset[1] = scale_offset.w * (float)map.height - 0.5f;
    return map;
}

static void attach(GpuInstance *instance, BakedSource source, GpuLightmap map, Vec4 scale_offset)
{
    instance->baked_source = source;
    instance->lightmap = placed_map(map, scale_offset);
}

static void attach_instances(const Upload *upload, const size_t *layout_starts, Geometry *geometry)
{
    const Unwrap *unwrap = &upload->bake->unwrap;
    for (size_t i = 0; i < upload->scene->instance_count; i++) {
        const Instance *instance = &upload->scene->instances[i];
        const Placement *placement = &unwrap->placements[i];
        if (instance->lightmap >= 0) {
            attach(&geometry->instances[i], LIT_BY_SECOND_UV,
                   upload->maps[unwrap->atlas_count + (size_t)instance->lightmap],
                   instance->lightmap_scale_offset);
        } else if (placement->layout >= 0) {
            attach(&geometry->instances[i], LIT_BY_CHARTS, upload->maps[placement->atlas],
                   placement->scale_offset);
            const PlacedInstance *placed = &geometry->placed[i];
            for (size_t c = 0; c < placed->cluster_count; c++)
                geometry->clusters[placed->first_cluster + c].chart_cluster =
                    (unsigned)(layout_starts[placement->layout] + c);
        }
    }
}

static void lay_out_charts(const UvLayout *layout, const MeshClusters *clustered,
                           GpuChartTriangle *out)
{
    for (size_t c = 0; c < clustered->count; c++)
        for (size_t slot = 0; slot < clustered->clusters[c].triangle_count; slot++) {
            const size_t triangle = clustered->clusters[c].triangles[slot];
            GpuChartTriangle *target = &out[c * CLUSTER_SIZE + slot];
            memcpy(target->corners, layout->corners + 3 * triangle, sizeof target->corners);
            target->chart = layout->charts[triangle];
        }
}

/* Gives the cluster at which each layout starts. The caller frees those, after a failure too. */
static bool upload_layouts(Device *device, const Unwrap *unwrap, const Geometry *geometry,
                           size_t **layout_starts, Buffer *charts, Error *err)
{
    if (!ALLOCATE(*layout_starts, unwrap->layout_count + 1, err))
        return false;
    size_t *starts = *layout_starts;
    for (size_t i = 0; i < unwrap->layout_count; i++)
        starts[i + 1] = starts[i] + geometry->meshes[unwrap->layouts[i].mesh].count;
    const size_t slots = starts[unwrap->layout_count] * CLUSTER_SIZE;
    GpuChartTriangle *triangles;
    bool ok = ALLOCATE(triangles, slots, err);
    for (size_t i = 0; ok && i < unwrap->layout_count; i++)
        lay_out_charts(&unwrap->layouts[i], &geometry->meshes[unwrap->layouts[i].mesh],
                       triangles + starts[i] * CLUSTER_SIZE);
    ok = ok &&
         buffer_create(device, "lightmap UVs", slots * sizeof *triangles, triangles, charts, err);
    free(triangles);
    return ok;
}

static bool upload_charts(const Upload *upload, Geometry *geometry, Error *err)
{
    size_t *starts;
    const bool ok = upload_layouts(upload->device, &upload->bake->unwrap, geometry, &starts,
                                   &upload->out->charts, err);
    if (ok)
        attach_instances(upload, starts, geometry);
    free(starts);
    return ok;
}

static bool upload_realtime_charts(const Upload *upload, Geometry *geometry, Error *err)
{
    const Unwrap *unwrap = &upload->bake->transport.unwrap;
    if (unwrap->atlas_count == 0)
        return true;
    const GpuLightmap map = {.width = unwrap->atlases->width, .height = unwrap->atlases->height};
    size_t *starts;
    const bool ok = upload_layouts(upload->device, unwrap, geometry, &starts,
                                   &upload->out->realtime_charts, err);
    for (size_t i = 0; ok && i < unwrap->placement_count; i++) {
        const Placement *placement = &unwrap->placements[i];
        if (placement->layout < 0)
            continue;
        const size_t first_cluster =
            geometry->starts[upload->scene->instances[i].mesh].mesh_cluster;
        geometry->instances[i].realtime_map = placed_map(map, placement->scale_offset);
        geometry->instances[i].realtime_shift =
            (unsigned)(starts[placement->layout] - first_cluster);
    }
    free(starts);
    return ok;
}

bool lightmaps_upload(Device *device, const Bake *bake, Geometry *geometry, BakedBuffers *out,
                      Error *err)
{
    Upload upload = {device,
                     bake,
                     geometry->scene,
                     NULL,
                     bake->unwrap.atlas_count + geometry->scene->lightmap_count,
                     out};
    bool ok = ALLOCATE(upload.maps, upload.count, err) && create_buffers(&upload, err);
    for (size_t i = 0; ok && i < upload.count; i++)
        ok = write_atlas(&upload, i, err) && write_sky_occlusion(&upload, i, err);
    ok = ok && upload_charts(&upload, geometry, err) &&
         upload_realtime_charts(&upload, geometry, err);
    free(upload.maps);
    return ok;
}
