#include "render/bicubic/walls.h"

#include "base/memory.h"
#include "trace/gpu_bvh.h"

#include <string.h>

enum { WIDTH = 4 };

bool walls_create(const Geometry *geometry, Walls *walls, Error *err)
{
    const Scene *scene = geometry->scene;
    BvhTriangle *triangles = NULL;
    size_t count = 0, capacity = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Mesh *mesh = &scene->meshes[instance->mesh];
        if (geometry->instances[i].baked_source == LIT_BY_PROBES)
            continue;
        ok = RESERVE(triangles, capacity, count + mesh->triangle_count, err);
        for (size_t t = 0; ok && t < mesh->triangle_count; t++) {
            if (scene->materials[instance_material(scene, instance, t)].alpha_mode != ALPHA_OPAQUE)
                continue;
            for (size_t k = 0; k < 3; k++)
                triangles[count].corners[k] = transform_point(
                    &instance->transform, mesh->positions[mesh->indices[3 * t + k]]);
            count++;
        }
    }
    *walls = (Walls){.bvh.width = WIDTH};
    ok = ok && (count == 0 || bvh_build(triangles, count, true, &walls->bvh, err));
    free(triangles);
    return ok;
}

/* From three rows, `step` apart. */
static Vec3 vector_at(const uint32_t *column, size_t row, size_t step)
{
    float values[3];
    for (size_t k = 0; k < 3; k++)
        memcpy(&values[k], &column[(row + k * step) * WIDTH], sizeof(float));
    return vec3_load(values);
}

/* Moller-Trumbore. An unused column of a leaf has no area, and is missed. */
static bool crosses(const uint32_t *column, Vec3 from, Vec3 to)
{
    const Vec3 b = vector_at(column, 3, 1), c = vector_at(column, 6, 1), along = vec3_sub(to, from);
    const Vec3 start = vec3_sub(from, vector_at(column, 0, 1));
    const Vec3 p = vec3_cross(along, c), q = vec3_cross(start, b);
    const float inverse = 1.0f / vec3_dot(b, p);
    const float u = vec3_dot(start, p) * inverse, v = vec3_dot(along, q) * inverse,
                t = vec3_dot(c, q) * inverse;
    return u >= 0.0f && v >= 0.0f && u + v <= 1.0f && t >= 0.0f && t <= 1.0f;
}

static bool cross_below(const Bvh *bvh, uint32_t child, Bounds box, const Vec3 corners[4])
{
    const uint32_t *first = bvh->words + (size_t)(child & BVH_INDEX) * WIDTH;
    for (const uint32_t *column = first; column < first + WIDTH; column++) {
        if (child & BVH_LEAF) {
            if (crosses(column, corners[0], corners[3]) || crosses(column, corners[1], corners[2]))
                return true;
            continue;
        }
        const Vec3 low = vector_at(column, 0, 2), high = vector_at(column, 1, 2);
        if (vec3_largest(vec3_max(vec3_sub(low, box.max), vec3_sub(box.min, high))) <= 0.0f &&
            cross_below(bvh, column[(size_t)BVH_CHILD_ROW * WIDTH], box, corners))
            return true;
    }
    return false;
}

bool walls_cross_quad(const Walls *walls, const Vec3 corners[4])
{
    Bounds box = bounds_empty();
    for (size_t k = 0; k < 4; k++) {
        if (!vec3_is_finite(corners[k]))
            return true;
        box = bounds_add(box, corners[k]);
    }
    return walls->bvh.words && cross_below(&walls->bvh, 0, box, corners);
}

void walls_free(Walls *walls) { free(walls->bvh.words); }
