/* Loading scenes for tests, with the warnings kept. */
#pragma once

#include "base/file.h"
#include "base/memory.h"
#include "formats/image_write.h"
#include "formats/load.h"
#include "formats/promises.h"
#include "support/check.h"
#include "support/scratch.h"
#include "support/warnings.h"

#include <stdio.h>
#include <string.h>

#define V3(x, y, z) ((Vec3){x, y, z})

typedef struct {
    char text[WARNINGS_SIZE];
    int count;
} Warnings;

static Warnings warnings;

static inline void keep_warning(void *user, const char *message)
{
    Warnings *kept = user;
    warnings_add(kept->text, message);
    kept->count++;
}

static inline Scene load_with(const char *path, bool allow_outside_files)
{
    Error err;
    Scene scene;
    warnings = (Warnings){0};
    const Observer observer = {.warn = keep_warning, .user = &warnings};
    require_ok(scene_load(path,
                          &(LoadOptions){.allow_outside_files = allow_outside_files,
                                         .observer = &observer},
                          &scene, &err),
               err);
    require_sound_scene(&scene);
    return scene;
}

static inline Scene load(const char *path) { return load_with(path, false); }

/* The message lasts until the next call. */
static inline const char *refusal(const char *path)
{
    static Error err;
    Scene scene;
    require(!scene_load(path, NULL, &scene, &err));
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_null(scene.instances);
    assert_contains(err.message, path_file_name(path));
    return err.message;
}

static inline const char *scratch_bytes(const char *name, const void *data, size_t size)
{
    Error err;
    const char *path = scratch_path(name);
    require_ok(file_write(path, &(Span){data, size}, 1, &err), err);
    return path;
}

static inline const char *scratch_png(const char *name, uint32_t width, uint32_t height,
                                      uint8_t *rgba)
{
    Error err;
    const char *path = scratch_path(name);
    require_ok(image_write_png(path, &(Image){width, height, rgba}, true, &err), err);
    return path;
}

static inline Vec3 corner(const Mesh *mesh, size_t triangle, size_t index)
{
    return mesh->positions[mesh->indices[3 * triangle + index]];
}

static inline Vec3 area_vector(const Mesh *mesh, size_t triangle)
{
    const Vec3 a = corner(mesh, triangle, 0);
    return vec3_scale(
        vec3_cross(vec3_sub(corner(mesh, triangle, 1), a), vec3_sub(corner(mesh, triangle, 2), a)),
        0.5f);
}

/* Where a map sends a UV, as x and y. */
static inline Vec3 mapped(const TextureMap *map, float u, float v)
{
    const Vec3 uv = {u, v, 1};
    return V3(vec3_dot(vec3_load(map->uv_matrix[0]), uv),
              vec3_dot(vec3_load(map->uv_matrix[1]), uv), 0);
}

static inline Vec3 view_direction(const Scene *scene)
{
    return vec3_normalize(vec3_sub(scene->camera.target, scene->camera.position));
}
