#include "trace/triangles.h"

#include "base/color.h"
#include "base/memory.h"

uint32_t material_flags(const TraceDesc *desc, uint32_t material)
{
    const MaterialUse *use = &desc->materials[material];
    const bool emits =
        vec3_largest(use->emission) > 0.0f ||
        (desc->emission_changes && use->material->track.count > 0 && !use->material->unlit);
    return (use->material->alpha_mode != ALPHA_OPAQUE ? TRIANGLE_CUTOUT : 0) |
           (material_is_glass(use->material) ? TRIANGLE_CUTOUT | TRIANGLE_GLASS : 0) |
           (emits ? TRIANGLE_EMITS : 0);
}

float triangle_area(const GpuTriangle *triangle)
{
    const Vec3 cross = vec3_cross(vec3_load(triangle->edges[0]), vec3_load(triangle->edges[1]));
    return 0.5f * vec3_dot(cross, vec3_load(triangle->face_normal));
}

/* A point is rounded by a share of its coordinates, here 16 ulps. The ray test errs by a share of
 * the triangle's size, here 8 ulps, and up to 16 times that for a sliver. */
static float ray_offset_of(const Vec3 corners[3], Vec3 normal, float longest, float twice_area)
{
    const Vec3 furthest =
        vec3_max(vec3_abs(corners[0]), vec3_max(vec3_abs(corners[1]), vec3_abs(corners[2])));
    const float thinness = clamp_float(0.25f * longest * longest / twice_area, 1.0f, 16.0f);
    return 0x1p-19f * vec3_dot(vec3_abs(normal), furthest) + 0x1p-20f * longest * thinness;
}

static void fill_shape(const Vec3 corners[3], GpuTriangle *triangle)
{
    const Vec3 first = vec3_sub(corners[1], corners[0]), second = vec3_sub(corners[2], corners[0]);
    const Vec3 cross = vec3_cross(first, second), face = vec3_normalize(cross);
    vec3_store(corners[0], triangle->corner);
    vec3_store(first, triangle->edges[0]);
    vec3_store(second, triangle->edges[1]);
    vec3_store(face, triangle->face_normal);
    triangle->ray_offset = ray_offset_of(
        corners, face, max_float(vec3_length(first), vec3_length(second)), vec3_dot(cross, face));
}

static void fill_attributes(const Mesh *mesh, uint32_t vertex, int corner,
                            GpuTriangleAttributes *attributes)
{
    for (int set = 0; set < 2; set++)
        if (mesh->uvs[set]) {
            attributes->uvs[set][corner][0] = mesh->uvs[set][vertex].x;
            attributes->uvs[set][corner][1] = mesh->uvs[set][vertex].y;
        }
    const Vec4 *color = mesh->colors ? &mesh->colors[vertex] : NULL;
    attributes->colors[corner][0] = color ? half_pair(color->x, color->y) : HALF_PAIR_OF_ONES;
    attributes->colors[corner][1] = color ? half_pair(color->z, color->w) : HALF_PAIR_OF_ONES;
}

void triangles_convert(const TraceDesc *desc, const TraceInstance *instance, size_t first,
                       size_t end, TraceGeometry *geometry, size_t slot)
{
    const Mesh *mesh = &desc->meshes[instance->mesh];
    const Transform for_normals = transform_for_normals(&instance->transform);
    const bool mirrors = transform_mirrors(&instance->transform);
    const int order[] = {0, 1 + mirrors, 2 - mirrors};
    for (size_t i = first; i < end; i++, slot++) {
        BvhTriangle *shape = &geometry->shapes[slot];
        GpuTriangle *triangle = &geometry->triangles[slot];
        GpuTriangleAttributes *attributes = &geometry->attributes[slot];
        for (int corner = 0; corner < 3; corner++) {
            const uint32_t vertex = mesh->indices[3 * i + order[corner]];
            shape->corners[corner] = transform_point(&instance->transform, mesh->positions[vertex]);
            vec3_store(vec3_normalize(transform_direction(&for_normals, mesh->normals[vertex])),
                       triangle->normals[corner]);
            fill_attributes(mesh, vertex, corner, attributes);
        }
        fill_shape(shape->corners, triangle);
        triangle->material =
            instance->material >= 0 ? (uint32_t)instance->material : mesh->materials[i];
        shape->reference = material_flags(desc, triangle->material) |
                           (instance->casts_shadows ? 0 : TRIANGLE_NO_SHADOW);
        attributes->receives_shadows = instance->receives_shadows;
        attributes->texels_per_unit = instance->lightmap.texels_per_unit;
    }
}

GpuLightmapTriangle lightmap_triangle_of(const TraceInstance *instance, size_t triangle,
                                         size_t first_chart)
{
    const TraceLightmap *lightmap = &instance->lightmap;
    const UvLayout *layout = lightmap->layout;
    if (!layout || layout->charts[triangle] >= layout->chart_count)
        return (GpuLightmapTriangle){0};
    const AtlasSize size = lightmap->atlas;
    const Vec4 place = lightmap->scale_offset;
    const Vec2 *corners = &layout->corners[triangle * 3];
    const bool mirrors = transform_mirrors(&instance->transform);
    GpuLightmapTriangle result = {
        .corner = {(corners[0].x * place.x + place.z) * size.width,
                   (corners[0].y * place.y + place.w) * size.height + lightmap->first_row},
        .chart = (uint32_t)first_chart + layout->charts[triangle]};
    for (int edge = 0; edge < 2; edge++) {
        const Vec2 end = corners[1 + (edge ^ mirrors)];
        result.edges[edge][0] = (end.x - corners[0].x) * place.x * size.width;
        result.edges[edge][1] = (end.y - corners[0].y) * place.y * size.height;
    }
    return result;
}

static float placed_area(const GpuTriangle *triangle, const Transform *transform)
{
    if (!transform)
        return triangle_area(triangle);
    return 0.5f *
           vec3_length(vec3_cross(transform_direction(transform, vec3_load(triangle->edges[0])),
                                  transform_direction(transform, vec3_load(triangle->edges[1]))));
}

bool triangles_measure_texels(const GpuTriangle *triangles, const Transform *transform,
                              Vec2 atlas_scale, size_t count, size_t chart_end,
                              GpuLightmapTriangle *lightmap, Error *err)
{
    struct {
        double world, atlas;
    } * twice_areas;
    if (!ALLOCATE(twice_areas, chart_end, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        const GpuLightmapTriangle *t = &lightmap[i];
        twice_areas[t->chart].world += 2.0f * placed_area(&triangles[i], transform);
        twice_areas[t->chart].atlas +=
            fabsf(t->edges[0][0] * t->edges[1][1] - t->edges[0][1] * t->edges[1][0]) *
            atlas_scale.x * atlas_scale.y;
    }
    for (GpuLightmapTriangle *t = lightmap; t < lightmap + count; t++)
        if (t->chart)
            t->texel_size =
                (float)sqrt(twice_areas[t->chart].world / fmax(twice_areas[t->chart].atlas, 1e-6));
    free(twice_areas);
    return true;
}
