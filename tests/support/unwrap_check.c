#include "support/unwrap_check.h"

#include "support/check.h"

#include <stdlib.h>

typedef struct {
    uint32_t chart; /* numbered over all instances, from 1 */
    bool covered;
    Vec3 point; /* under its centre, if covered */
} Texel;

void unwrapped_triangle(const Scene *scene, const Unwrap *unwrap, size_t instance, size_t triangle,
                        Vec3 world[3], Vec2 texels[3])
{
    const Placement *placement = &unwrap->placements[instance];
    const Mesh *mesh = &scene->meshes[scene->instances[instance].mesh];
    const AtlasSize atlas = unwrap->atlases[placement->atlas];
    const Vec4 st = placement->scale_offset;
    for (size_t k = 0; k < 3; k++) {
        const Vec2 uv = unwrap->layouts[placement->layout].corners[3 * triangle + k];
        world[k] = transform_point(&scene->instances[instance].transform,
                                   mesh->positions[mesh->indices[3 * triangle + k]]);
        texels[k] = (Vec2){(uv.x * st.x + st.z) * atlas.width, (uv.y * st.y + st.w) * atlas.height};
    }
}

static double side_of(Vec2 a, Vec2 b, Vec2 p)
{
    return ((double)b.x - a.x) * ((double)p.y - a.y) - ((double)b.y - a.y) * ((double)p.x - a.x);
}

double unwrapped_density(const Scene *scene, const Unwrap *unwrap, size_t instance)
{
    double area = 0, texel_area = 0;
    for (size_t t = 0; t < scene->meshes[scene->instances[instance].mesh].triangle_count; t++) {
        Vec3 p[3];
        Vec2 uv[3];
        unwrapped_triangle(scene, unwrap, instance, t, p, uv);
        area += vec3_length(vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])));
        texel_area += fabs(side_of(uv[0], uv[1], uv[2]));
    }
    return sqrt(texel_area / area);
}

/* Whether no edge separates the triangle from the square of side 2 around the texel's centre. */
static bool edges_reach(const Vec2 uv[3], Vec2 centre)
{
    const double inward = side_of(uv[0], uv[1], uv[2]) < 0 ? -1 : 1;
    for (int k = 0; k < 3; k++) {
        const Vec2 a = uv[k], b = uv[(k + 1) % 3];
        if (inward * side_of(a, b, centre) < -(fabsf(b.x - a.x) + fabsf(b.y - a.y)))
            return false;
    }
    return true;
}

static void cover(Texel *texel, const Vec3 world[3], const Vec2 uv[3], Vec2 centre, float spacing)
{
    const double area = side_of(uv[0], uv[1], uv[2]);
    Vec3 point = {0};
    for (int k = 0; k < 3; k++) {
        const double weight = side_of(uv[(k + 1) % 3], uv[(k + 2) % 3], centre) / area;
        if (!(weight > 0))
            return;
        point = vec3_add_scaled(point, world[k], weight);
    }
    if (texel->covered)
        assert_between(vec3_distance(texel->point, point), 0, 0.1 * spacing);
    texel->covered = true;
    texel->point = point;
}

static void draw(Texel *texels, AtlasSize atlas, uint32_t chart, const Vec3 world[3],
                 const Vec2 uv[3], float spacing)
{
    Bounds box = bounds_empty();
    for (int k = 0; k < 3; k++) {
        assert_between(uv[k].x, 0.5, atlas.width - 0.5);
        assert_between(uv[k].y, 0.5, atlas.height - 0.5);
        box = bounds_add(box, (Vec3){uv[k].x - 0.5f, uv[k].y - 0.5f, 0});
    }
    for (size_t y = (size_t)box.min.y; y <= (size_t)ceilf(box.max.y); y++) {
        for (size_t x = (size_t)box.min.x; x <= (size_t)ceilf(box.max.x); x++) {
            const Vec2 centre = {x + 0.5f, y + 0.5f};
            if (!edges_reach(uv, centre))
                continue;
            Texel *texel = &texels[y * atlas.width + x];
            require(texel->chart == 0 || texel->chart == chart);
            texel->chart = chart;
            cover(texel, world, uv, centre, spacing);
        }
    }
}

typedef struct {
    double texels, reached, covered;
    uint32_t charts;
} Totals;

static void check_atlas(const Scene *scene, const Unwrap *unwrap, size_t index, Totals *totals)
{
    const AtlasSize atlas = unwrap->atlases[index];
    assert_in_range(atlas.width, 1, scene->bake.max_atlas_size);
    assert_in_range(atlas.height, 1, scene->bake.max_atlas_size);
    const size_t texel_count = (size_t)atlas.width * atlas.height;
    Texel *texels = calloc(texel_count, sizeof *texels);
    require(texels);
    for (size_t i = 0; i < scene->instance_count; i++) {
        if (unwrap->placements[i].layout < 0 || unwrap->placements[i].atlas != index)
            continue;
        const UvLayout *layout = &unwrap->layouts[unwrap->placements[i].layout];
        require(layout->mesh == scene->instances[i].mesh);
        const float spacing = 1 / unwrapped_density(scene, unwrap, i);
        for (size_t t = 0; t < layout->triangle_count; t++) {
            Vec3 world[3];
            Vec2 uv[3];
            unwrapped_triangle(scene, unwrap, i, t, world, uv);
            require(layout->charts[t] < layout->chart_count);
            draw(texels, atlas, totals->charts + 1 + layout->charts[t], world, uv, spacing);
            totals->covered += fabs(side_of(uv[0], uv[1], uv[2])) / 2;
        }
        totals->charts += layout->chart_count;
    }
    for (size_t i = 0; i < texel_count; i++)
        totals->reached += texels[i].chart != 0;
    totals->texels += texel_count;
    free(texels);
}

void check_unwrap(const Scene *scene, const Unwrap *unwrap)
{
    require(unwrap->placement_count == scene->instance_count);
    for (size_t i = 0; i < scene->instance_count; i++)
        require((unwrap->placements[i].layout >= 0) ==
                unwrap_wants_lightmap(scene, &scene->instances[i]));
    Totals totals = {0};
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        check_atlas(scene, unwrap, i, &totals);
    assert_int_equal(unwrap->stats.chart_count, totals.charts);
    if (unwrap->atlas_count) {
        assert_near(unwrap->stats.occupancy, totals.reached / totals.texels, 0.01);
        assert_near(unwrap->stats.coverage, totals.covered / totals.texels, 0.001);
    }
}
