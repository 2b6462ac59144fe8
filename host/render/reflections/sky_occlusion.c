#include "render/reflections/sky_occlusion.h"

#include "base/color.h"
#include "base/memory.h"
#include "render/reflections/ray_batch.h"

/* With reflection probes, a point need only be told indoors from outdoors. It is outdoors once it
 * sees an eighth of the sky. */
enum { RAYS = 64, RAYS_WITH_PROBES = 16, OUTDOORS = 8 };

#define UNKNOWN POINT_IS_BURIED

static bool lay_out_second_uvs(const Mesh *mesh, UvLayout *layout, Error *err)
{
    if (layout->corners)
        return true;
    *layout = (UvLayout){.triangle_count = (uint32_t)mesh->triangle_count, .chart_count = 1};
    if (!ALLOCATE(layout->corners, 3 * mesh->triangle_count, err) ||
        !ALLOCATE(layout->charts, mesh->triangle_count, err))
        return false;
    for (size_t i = 0; mesh->uvs[1] && i < 3 * mesh->triangle_count; i++)
        layout->corners[i] = mesh->uvs[1][mesh->indices[i]];
    return true;
}

bool sky_atlas_describe(const Scene *scene, const Bake *bake, TraceDesc *desc, SkyAtlas *atlas,
                        Error *err)
{
    const size_t own = bake->unwrap.atlas_count, count = own + scene->lightmap_count;
    *atlas = (SkyAtlas){0};
    if (!ALLOCATE(atlas->layouts, scene->mesh_count, err) ||
        !ALLOCATE(atlas->first_rows, count + 1, err))
        return false;
    atlas->mesh_count = scene->mesh_count;
    for (size_t i = 0; i < count; i++)
        atlas->first_rows[i + 1] =
            atlas->first_rows[i] +
            (uint32_t)round_up(bake_atlas(bake, scene, i)->height, ATLAS_ALIGNMENT);
    trace_desc_add_lightmaps(desc, scene, &bake->unwrap);
    TraceInstance *described = desc->instances;
    for (const Instance *instance = scene->instances;
         instance < scene->instances + scene->instance_count; described += instance++->is_static) {
        if (!instance->is_static || instance->lightmap < 0)
            continue;
        const Lightmap *map = &scene->lightmaps[instance->lightmap];
        UvLayout *layout = &atlas->layouts[instance->mesh];
        if (!lay_out_second_uvs(&scene->meshes[instance->mesh], layout, err))
            return false;
        described->lightmap = (TraceLightmap){layout,
                                              instance->lightmap_scale_offset,
                                              {map->width, map->height},
                                              atlas->first_rows[own + (size_t)instance->lightmap],
                                              1.0f};
    }
    return true;
}

void sky_atlas_free(SkyAtlas *atlas)
{
    for (size_t i = 0; i < atlas->mesh_count; i++) {
        free(atlas->layouts[i].corners);
        free(atlas->layouts[i].charts);
    }
    free(atlas->layouts);
    free(atlas->first_rows);
    *atlas = (SkyAtlas){0};
}

typedef struct {
    const TraceScene *trace;
    const Observer *observer;
    const BakedReflections *reflections;
    uint32_t rays;
    float enough; /* of those, for a visibility of 1 */
    /* The atlas at hand. */
    size_t width, height, first_row;
    GpuSkyPoint *points;
    float *values;    /* its texels' visibility; before that, their distance from their triangles */
    uint32_t *charts; /* 0 for a texel without a point */
} Measuring;

/* Whether all the points lie in one probe's box, and so all between them. */
static bool is_covered(const BakedReflections *reflections, const Vec3 *points, size_t count,
                       Vec3 normal)
{
    for (size_t i = 0; i < reflections->probe_count; i++) {
        const GpuReflectionProbe *probe = &reflections->probes[i].gpu;
        const Vec3 nearest =
            vec3_min(vec3_max(points[0], vec3_load(probe->bounds[0])), vec3_load(probe->bounds[1]));
        if (nearest.x != points[0].x || nearest.y != points[0].y || nearest.z != points[0].z)
            continue;
        size_t inside = 0;
        while (inside < count && reflection_probe_weight(probe, points[inside], normal) == 1.0f)
            inside++;
        if (inside == count)
            return true;
    }
    return false;
}

/* Gives the texels that a lookup in the triangle can read a point of it, unless they have a nearer
 * one. Points keep a little off the edges, where a ray could start beyond a wall. */
static void claim_texels(Measuring *m, uint32_t number, const GpuLightmapTriangle *t)
{
    const float x0 = t->corner[0], y0 = t->corner[1] - (float)m->first_row;
    const float bx = t->edges[0][0], by = t->edges[0][1], cx = t->edges[1][0], cy = t->edges[1][1];
    const float area = bx * cy - by * cx, per_area = area != 0.0f ? 1.0f / area : 0.0f;
    const float inset =
        min_float(0.05f * (hypotf(bx, by) + hypotf(cx, cy)) * fabsf(per_area), 0.1f);
    const float left = x0 + min_float(min_float(bx, cx), 0) - 0.5f,
                right = x0 + max_float(max_float(bx, cx), 0) + 1.5f;
    const float top = y0 + min_float(min_float(by, cy), 0) - 0.5f,
                bottom = y0 + max_float(max_float(by, cy), 0) + 1.5f;
    const size_t end_x = (size_t)clamp_float(right, 0, (float)m->width),
                 end_y = (size_t)clamp_float(bottom, 0, (float)m->height);
    for (size_t y = (size_t)clamp_float(top, 0, (float)m->height); y < end_y; y++)
        for (size_t x = (size_t)clamp_float(left, 0, (float)m->width); x < end_x; x++) {
            const float dx = (float)x + 0.5f - x0, dy = (float)y + 0.5f - y0;
            float u = max_float((dx * cy - dy * cx) * per_area, inset),
                  v = max_float((bx * dy - by * dx) * per_area, inset);
            const float excess = max_float(u + v - (1.0f - inset), 0.0f);
            u = clamp_float(u - 0.5f * excess, inset, 1.0f - 2.0f * inset);
            v = clamp_float(v - 0.5f * excess, inset, 1.0f - inset - u);
            const float off = max_float(fabsf(u * bx + v * cx - dx), fabsf(u * by + v * cy - dy));
            const size_t texel = y * m->width + x;
            if (off < (m->charts[texel] ? m->values[texel] : 1.0f)) {
                m->points[texel] = (GpuSkyPoint){number, {u, v, 0.0f}};
                m->values[texel] = off;
                m->charts[texel] = t->chart;
            }
        }
}

static void find_points(Measuring *m)
{
    const TraceGeometry *g = &m->trace->geometry;
    for (uint32_t number = 0; trace_next_lightmapped(g, &number); number++) {
        const GpuLightmapTriangle t = trace_lightmap_triangle(g, number);
        const float row =
            t.corner[1] + (t.edges[0][1] + t.edges[1][1]) / 3.0f - (float)m->first_row;
        if (!(row >= 0.0f && row <= (float)m->height))
            continue;
        const Primitive p = trace_primitive(g, number);
        if (p.area > 0.0f && !is_covered(m->reflections, p.corners, 3, p.face_normal))
            claim_texels(m, number, &t);
    }
}

static bool measure(const Measuring *m, const GpuSkyPoint *points, size_t count, uint32_t rays,
                    float enough, float *results, Error *err)
{
    Device *device = m->trace->device;
    Buffer input = {0}, output = {0};
    Kernel *kernel;
    bool ok = count == 0 || trace_kernel(m->trace, PROBE_PROGRAM, "measure_sky", &kernel, err);
    for (size_t first = 0, step = RAYS_PER_LAUNCH / rays; ok && first < count; first += step) {
        const size_t part = min_size(step, count - first);
        ok = observer_progress(m->observer, "measuring the sky", (double)first / (double)count,
                               err) &&
             buffer_upload(device, "points", part * sizeof *points, points + first, &input, err) &&
             buffer_reserve(device, "sky visibility", part * sizeof *results, &output, err) &&
             LAUNCH(kernel, part, 64, err, ARG_GROUP(TRACE_ARGUMENTS, m->trace->gpu),
                    ARG_BUFFER(input), ARG_UINT(part), ARG_UINT(rays), ARG_FLOAT(enough),
                    ARG_BUFFER(output)) &&
             buffer_read(device, &output, 0, part * sizeof *results, results + first, err);
    }
    buffer_free(&input);
    buffer_free(&output);
    return ok;
}

static bool needs_sky(const Measuring *m, const GpuSkyPoint *point)
{
    if (m->reflections->probe_count == 0)
        return true;
    const Primitive p = trace_primitive(&m->trace->geometry, point->primitive);
    const Vec3 position = primitive_point(&p, point->place);
    return !is_covered(m->reflections, &position, 1, p.face_normal);
}

static bool measure_texels(Measuring *m, Error *err)
{
    const size_t texels = m->width * m->height;
    size_t count = 0;
    for (size_t i = 0; i < texels; i++)
        if (m->charts[i] && needs_sky(m, &m->points[i]))
            m->points[count++] = m->points[i];
        else
            m->charts[i] = 0;
    if (!measure(m, m->points, count, m->rays, m->enough, m->values, err))
        return false;
    for (size_t i = texels; i-- > 0;)
        m->values[i] = m->charts[i] ? m->values[--count] : UNKNOWN;
    return true;
}

/* A texel without a value takes the least of its neighbours'. One in the open beside one that sees
 * no sky at all must lie across a thin wall from it, and yields, so that no sky gets in there. */
static float settled_value(const Measuring *m, size_t x, size_t y)
{
    const size_t own = y * m->width + x;
    const float value = m->values[own];
    float least = 2.0f;
    for (size_t row = y - (y > 0); row < min_size(y + 2, m->height); row++)
        for (size_t column = x - (x > 0); column < min_size(x + 2, m->width); column++) {
            const size_t other = row * m->width + column;
            if (m->values[other] != UNKNOWN &&
                (value == UNKNOWN || m->charts[other] == m->charts[own]))
                least = min_float(m->values[other], least);
        }
    if (value == UNKNOWN)
        return least <= 1.0f ? least : 0.0f;
    return least == 0.0f && value * m->enough > 0.2f * (float)m->rays - 1.5f ? 0.0f : value;
}

static bool measure_atlas(Measuring m, uint8_t *occlusion, Error *err)
{
    const size_t texels = m.width * m.height;
    bool ok = ALLOCATE(m.points, texels, err) && ALLOCATE(m.values, texels, err) &&
              ALLOCATE(m.charts, texels, err);
    if (ok)
        find_points(&m);
    ok = ok && measure_texels(&m, err);
    for (size_t y = 0; ok && y < m.height; y++)
        for (size_t x = 0; x < m.width; x++)
            occlusion[y * m.width + x] = unorm8_from_float(1.0f - settled_value(&m, x, y));
    free(m.points);
    free(m.values);
    free(m.charts);
    return ok;
}

/* A probe serves any normal. One that faces an opening sees four times the share of the sphere. */
static bool measure_probes(const Measuring *m, const ProbeSet *set, uint8_t *occlusion, Error *err)
{
    GpuSkyPoint *points = NULL;
    float *values = NULL;
    bool ok = ALLOCATE(points, set->count, err) && ALLOCATE(values, set->count, err);
    for (size_t i = 0; ok && i < set->count; i++) {
        points[i].primitive = NO_TRIANGLE;
        vec3_store(set->probes[i].position, points[i].place);
    }
    ok = ok && measure(m, points, set->count, 2 * m->rays, 0.5f * m->enough, values, err);
    for (size_t i = 0; ok && i < set->count; i++)
        occlusion[i] = unorm8_from_float(1.0f - values[i]);
    free(points);
    free(values);
    return ok;
}

bool sky_occlusion_measure(const Scene *scene, const Bake *bake, const SkyAtlas *atlas,
                           const TraceScene *trace, const Observer *observer,
                           BakedReflections *reflections, Error *err)
{
    const size_t count = bake->unwrap.atlas_count + scene->lightmap_count;
    const size_t texels = bake_sky_start(bake, scene, count);
    const bool has_probes = uses_reflection_probes(&scene->lighting);
    Measuring m = {trace,
                   observer,
                   reflections,
                   has_probes ? RAYS_WITH_PROBES : RAYS,
                   has_probes ? (float)RAYS_WITH_PROBES / OUTDOORS : RAYS,
                   .width = 0};
    reflections->sky_occlusion_count = texels + bake->probes.count;
    bool ok = ALLOCATE(reflections->sky_occlusion, reflections->sky_occlusion_count, err);
    for (size_t i = 0; ok && i < count; i++) {
        m.width = bake_atlas(bake, scene, i)->width;
        m.height = bake_atlas(bake, scene, i)->height;
        m.first_row = atlas->first_rows[i];
        ok = measure_atlas(m, reflections->sky_occlusion + bake_sky_start(bake, scene, i), err);
    }
    return ok && measure_probes(&m, &bake->probes, reflections->sky_occlusion + texels, err);
}
