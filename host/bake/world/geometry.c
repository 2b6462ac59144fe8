#include "bake/world/geometry.h"

#include "bake/gpu_sheet.h"
#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"

enum { TRIANGLES_PER_JOB = 8192 };

/* One triangle of an instance, with its corners turned back if the instance is mirrored. */
typedef struct {
    const Mesh *mesh;
    size_t index;
    int order[3];
} Source;

static uint32_t vertex_of(const Source *source, int corner)
{
    return source->mesh->indices[source->index * 3 + source->order[corner]];
}

float triangle_area(const GpuTriangle *triangle)
{
    const Vec3 cross = vec3_cross(vec3_load(triangle->edges[0]), vec3_load(triangle->edges[1]));
    return 0.5f * vec3_dot(cross, vec3_load(triangle->face_normal));
}

Vec3 triangle_point(const GpuTriangle *triangle, const float uv[2])
{
    return vec3_add_scaled(
        vec3_add_scaled(vec3_load(triangle->corner), vec3_load(triangle->edges[0]), uv[0]),
        vec3_load(triangle->edges[1]), uv[1]);
}

uint32_t sheet_row_of_atlas(const Unwrap *unwrap, size_t atlas)
{
    size_t row = 0;
    for (size_t i = 0; i < atlas; i++)
        row += round_up(unwrap->atlases[i].height, TILE_SIDE);
    return (uint32_t)row;
}

static uint32_t flags_of(const Instance *instance, const Material *material)
{
    return (material->alpha_mode != ALPHA_OPAQUE ? TRIANGLE_CUTOUT : 0) |
           (instance->cast_shadows ? 0 : TRIANGLE_NO_SHADOW) |
           (vec3_largest(material->emission) > 0.0f ? TRIANGLE_EMITS : 0);
}

/* Rounding moves a point by a share of its coordinates, and the ray test errs by a share of the
 * triangle's size, the more so for a sliver. */
static float lift_of(const Vec3 corners[3], Vec3 normal, float longest, float twice_area)
{
    const Vec3 furthest =
        vec3_max(vec3_abs(corners[0]), vec3_max(vec3_abs(corners[1]), vec3_abs(corners[2])));
    const float thinness = clamp_float(0.25f * longest * longest / twice_area, 1.0f, 16.0f);
    return 0x1p-19f * vec3_dot(vec3_abs(normal), furthest) + 0x1p-20f * longest * thinness;
}

/* Returns twice the area. */
static float fill_triangle(const Source *source, const Transform *for_normals,
                           const Vec3 corners[3], GpuTriangle *triangle)
{
    const Vec3 first = vec3_sub(corners[1], corners[0]), second = vec3_sub(corners[2], corners[0]);
    const Vec3 cross = vec3_cross(first, second), face = vec3_normalize(cross);
    const float twice_area = vec3_dot(cross, face);
    vec3_store(corners[0], triangle->corner);
    vec3_store(first, triangle->edges[0]);
    vec3_store(second, triangle->edges[1]);
    vec3_store(face, triangle->face_normal);
    triangle->lift =
        lift_of(corners, face, max_float(vec3_length(first), vec3_length(second)), twice_area);
    for (int corner = 0; corner < 3; corner++) {
        const Vec3 normal = source->mesh->normals[vertex_of(source, corner)];
        vec3_store(vec3_normalize(transform_direction(for_normals, normal)),
                   triangle->normals[corner]);
    }
    return twice_area;
}

static void fill_paint(const Source *source, GpuPaint *paint)
{
    const Mesh *mesh = source->mesh;
    for (int corner = 0; corner < 3; corner++) {
        const uint32_t vertex = vertex_of(source, corner);
        for (int set = 0; set < 2; set++)
            if (mesh->uvs[set]) {
                paint->uvs[set][corner][0] = mesh->uvs[set][vertex].x;
                paint->uvs[set][corner][1] = mesh->uvs[set][vertex].y;
            }
        const Vec4 *color = mesh->colors ? &mesh->colors[vertex] : NULL;
        paint->colors[corner][0] = color ? half_pair(color->x, color->y) : HALF_PAIR_OF_ONES;
        paint->colors[corner][1] = color ? half_pair(color->z, color->w) : HALF_PAIR_OF_ONES;
    }
}

/* Where an instance's triangles and charts start. */
typedef struct {
    size_t triangle, chart;
} Start;

typedef struct {
    const Scene *scene;
    const Unwrap *unwrap;
    StaticGeometry *geometry;
    Start *starts; /* by instance, and one more */
    float *twice_areas;
} Collector;

static const Placement *placement_of(const Unwrap *unwrap, size_t instance)
{
    return unwrap && unwrap->placements[instance].layout >= 0 ? &unwrap->placements[instance]
                                                              : NULL;
}

static void fill_patch(const Unwrap *unwrap, const Source *source, const Placement *placement,
                       size_t first_chart, GpuPatch *patch)
{
    const UvLayout *layout = &unwrap->layouts[placement->layout];
    const AtlasSize size = unwrap->atlases[placement->atlas];
    const Vec4 place = placement->scale_offset;
    const Vec2 *corners = &layout->corners[source->index * 3];
    if (layout->charts[source->index] >= layout->chart_count)
        return;
    patch->corner[0] = (corners[0].x * place.x + place.z) * size.width;
    patch->corner[1] = (corners[0].y * place.y + place.w) * size.height +
                       sheet_row_of_atlas(unwrap, placement->atlas);
    for (int edge = 0; edge < 2; edge++) {
        const Vec2 end = corners[source->order[edge + 1]];
        patch->edges[edge][0] = (end.x - corners[0].x) * place.x * size.width;
        patch->edges[edge][1] = (end.y - corners[0].y) * place.y * size.height;
    }
    patch->chart = (uint32_t)first_chart + layout->charts[source->index];
}

/* Those of the instance's triangles that are numbered from `first` to before `end`. */
static void collect_instance(const Collector *collector, size_t index, size_t first, size_t end)
{
    const Scene *scene = collector->scene;
    const Instance *instance = &scene->instances[index];
    const Placement *placement = placement_of(collector->unwrap, index);
    const Start *start = &collector->starts[index];
    const Transform for_normals = transform_for_normals(&instance->transform);
    const bool mirrored = transform_mirrors(&instance->transform);
    Source source = {&scene->meshes[instance->mesh], 0, {0, 1 + mirrored, 2 - mirrored}};
    StaticGeometry *geometry = collector->geometry;
    for (size_t i = max_size(first, start[0].triangle); i < min_size(end, start[1].triangle); i++) {
        source.index = i - start->triangle;
        BvhTriangle *shape = &geometry->shapes[i];
        for (int corner = 0; corner < 3; corner++)
            shape->corners[corner] = transform_point(
                &instance->transform, source.mesh->positions[vertex_of(&source, corner)]);
        collector->twice_areas[i] =
            fill_triangle(&source, &for_normals, shape->corners, &geometry->triangles[i]);
        const uint32_t material = instance_material(scene, instance, source.index);
        geometry->triangles[i].material = material;
        shape->reference = flags_of(instance, &scene->materials[material]);
        fill_paint(&source, &geometry->paints[i]);
        geometry->paints[i].receives_shadows = instance->receive_shadows;
        if (placement) {
            fill_patch(collector->unwrap, &source, placement, start->chart, &geometry->patches[i]);
            /* Still to be multiplied by the size of its chart's texels. */
            geometry->paints[i].texel_scale =
                collector->unwrap->stats.texels_per_unit * instance->lightmap_scale;
        }
    }
}

static bool collect_run(void *context, size_t job, Error *err)
{
    (void)err;
    const Collector *collector = context;
    const Start *starts = collector->starts;
    const size_t first = job * TRIANGLES_PER_JOB, end = first + TRIANGLES_PER_JOB;
    for (size_t i = 0; i < collector->scene->instance_count && starts[i].triangle < end; i++)
        if (starts[i + 1].triangle > max_size(first, starts[i].triangle))
            collect_instance(collector, i, first, end);
    return true;
}

/* Drops those without area, and numbers the rest. */
static void keep_sound(StaticGeometry *geometry, float *twice_areas, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!(twice_areas[i] > 0.0f))
            continue;
        const size_t kept = geometry->count++;
        if (kept < i) {
            geometry->shapes[kept] = geometry->shapes[i];
            geometry->triangles[kept] = geometry->triangles[i];
            geometry->paints[kept] = geometry->paints[i];
            geometry->patches[kept] = geometry->patches[i];
            twice_areas[kept] = twice_areas[i];
        }
        geometry->shapes[kept].reference |= (uint32_t)kept;
    }
}

static bool measure_texels(StaticGeometry *geometry, const float *twice_areas, size_t chart_count,
                           Error *err)
{
    struct {
        double world, sheet;
    } * areas;
    if (!ALLOCATE(areas, chart_count, err))
        return false;
    for (size_t i = 0; i < geometry->count; i++) {
        const GpuPatch *patch = &geometry->patches[i];
        areas[patch->chart].world += twice_areas[i];
        areas[patch->chart].sheet += fabsf(patch->edges[0][0] * patch->edges[1][1] -
                                           patch->edges[0][1] * patch->edges[1][0]);
    }
    for (size_t i = 0; i < geometry->count; i++) {
        GpuPatch *patch = &geometry->patches[i];
        if (patch->chart) {
            patch->texel_size =
                (float)sqrt(areas[patch->chart].world / fmax(areas[patch->chart].sheet, 1e-6));
            geometry->paints[i].texel_scale *= patch->texel_size;
        }
    }
    free(areas);
    return true;
}

/* Returns the last, which holds the totals. */
static Start list_starts(const Scene *scene, const Unwrap *unwrap, Start *starts)
{
    starts[0].chart = 1;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Placement *placement = placement_of(unwrap, i);
        starts[i + 1] = starts[i];
        if (!scene->instances[i].is_static)
            continue;
        starts[i + 1].triangle += scene->meshes[scene->instances[i].mesh].triangle_count;
        starts[i + 1].chart += placement ? unwrap->layouts[placement->layout].chart_count : 0;
    }
    return starts[scene->instance_count];
}

bool static_geometry_collect(const Scene *scene, const Unwrap *unwrap, StaticGeometry *geometry,
                             Error *err)
{
    *geometry = (StaticGeometry){0};
    Collector collector = {scene, unwrap, geometry, NULL, NULL};
    if (!ALLOCATE(collector.starts, scene->instance_count + 1, err))
        return false;
    const Start totals = list_starts(scene, unwrap, collector.starts);
    const size_t most = totals.triangle;
    bool ok = (most <= TRIANGLE_INDEX / 2 ||
               error_set(err, "the scene has %zu static triangles; a bake takes at most %u", most,
                         TRIANGLE_INDEX / 2)) &&
              ALLOCATE(geometry->shapes, most, err) && ALLOCATE(geometry->triangles, most, err) &&
              ALLOCATE(geometry->paints, most, err) && ALLOCATE(geometry->patches, most, err) &&
              ALLOCATE(collector.twice_areas, most, err) &&
              parallel_for(divide_up(most, TRIANGLES_PER_JOB), collect_run, &collector, err);
    if (ok)
        keep_sound(geometry, collector.twice_areas, most);
    ok = ok && measure_texels(geometry, collector.twice_areas, totals.chart, err);
    free(collector.starts);
    free(collector.twice_areas);
    return ok;
}

void static_geometry_free(StaticGeometry *geometry)
{
    free(geometry->shapes);
    free(geometry->triangles);
    free(geometry->paints);
    free(geometry->patches);
    *geometry = (StaticGeometry){0};
}
