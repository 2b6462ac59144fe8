/* Small scenes built in memory, and their unwrap. */
#pragma once

#include "base/memory.h"
#include "scene/primitives.h"
#include "support/check.h"
#include "support/unwrap_check.h"
#include "support/warnings.h"

#include <string.h>

enum { BENCH_ROOM = 256 };

typedef struct {
    Scene scene;
    Unwrap unwrap;
    char warnings[WARNINGS_SIZE];
} Bench;

static inline Bench bench_begin(float texels_per_unit)
{
    Error err;
    Bench bench = {.scene.bake = bake_settings_default()};
    bench.scene.bake.texels_per_unit = texels_per_unit;
    require_ok(ALLOCATE(bench.scene.meshes, BENCH_ROOM, &err) &&
                   ALLOCATE(bench.scene.instances, BENCH_ROOM, &err),
               err);
    return bench;
}

static inline void bench_end(Bench *bench)
{
    unwrap_free(&bench->unwrap);
    scene_free(&bench->scene);
}

static inline Mesh *bench_primitive(Bench *bench, Primitive primitive)
{
    Error err;
    Mesh *mesh = &bench->scene.meshes[bench->scene.mesh_count++];
    require_ok(primitive_create(primitive, mesh, &err), err);
    return mesh;
}

/* Empty, with room for `capacity` triangles that share no vertex. */
static inline Mesh *bench_mesh(Bench *bench, size_t capacity)
{
    Error err;
    Mesh *mesh = &bench->scene.meshes[bench->scene.mesh_count++];
    require_ok(ALLOCATE(mesh->positions, 3 * capacity, &err) &&
                   ALLOCATE(mesh->normals, 3 * capacity, &err) &&
                   ALLOCATE(mesh->indices, 3 * capacity, &err),
               err);
    mesh->bounds = bounds_empty();
    return mesh;
}

/* Flat shaded. */
static inline void add_triangle(Mesh *mesh, Vec3 a, Vec3 b, Vec3 c)
{
    const Vec3 corners[3] = {a, b, c};
    for (int k = 0; k < 3; k++) {
        const size_t v = mesh->vertex_count++;
        mesh->positions[v] = corners[k];
        mesh->normals[v] = vec3_normalize(vec3_cross(vec3_sub(b, a), vec3_sub(c, a)));
        mesh->indices[v] = v;
        mesh->bounds = bounds_add(mesh->bounds, corners[k]);
    }
    mesh->triangle_count++;
}

static inline void add_quad(Mesh *mesh, Vec3 a, Vec3 b, Vec3 c, Vec3 d)
{
    add_triangle(mesh, a, b, c);
    add_triangle(mesh, a, c, d);
}

static inline Instance *bench_place(Bench *bench, const Mesh *mesh, Vec3 position, Vec3 scale)
{
    Error err;
    const size_t index = bench->scene.instance_count++;
    bench->scene.instances[index] = (Instance){
        .name = memory_format(&err, "thing %zu", index),
        .mesh = mesh - bench->scene.meshes,
        .transform = transform_from_euler(position, (Vec3){0}, scale),
        .is_static = true,
        .lightmap_scale = 1,
        .lightmap = -1,
    };
    return &bench->scene.instances[index];
}

static inline Instance *bench_add(Bench *bench, const Mesh *mesh, float scale)
{
    return bench_place(bench, mesh, (Vec3){0}, vec3_splat(scale));
}

static inline void bench_unwrap(Bench *bench)
{
    Error err;
    unwrap_free(&bench->unwrap);
    bench->warnings[0] = 0;
    const Observer observer = warnings_observer(bench->warnings);
    require_ok(unwrap_scene(&bench->scene, &observer, &bench->unwrap, &err), err);
    check_unwrap(&bench->scene, &bench->unwrap);
}

static inline double bench_density(const Bench *bench, size_t instance)
{
    return unwrapped_density(&bench->scene, &bench->unwrap, instance);
}

/* Every edge has `density` texels to the unit, give or take a share of it. */
static inline void assert_even_density(const Bench *bench, size_t instance, float density,
                                       float share)
{
    const Mesh *mesh = &bench->scene.meshes[bench->scene.instances[instance].mesh];
    for (size_t c = 0; c < 3 * mesh->triangle_count; c++) {
        Vec3 p[3];
        Vec2 uv[3];
        unwrapped_triangle(&bench->scene, &bench->unwrap, instance, c / 3, p, uv);
        const size_t a = c % 3, b = (c + 1) % 3;
        assert_near(hypotf(uv[a].x - uv[b].x, uv[a].y - uv[b].y) / vec3_distance(p[a], p[b]),
                    density, share * density);
    }
}
