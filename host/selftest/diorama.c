#include "selftest/diorama.h"

#include "base/memory.h"
#include "base/random.h"
#include "scene/normals.h"
#include "scene/primitives.h"

#include <assert.h>

enum { SHARD_COUNT = 90 };

static bool create_shards(Mesh *mesh, Error *err)
{
    *mesh = (Mesh){
        .vertex_count = 3 * SHARD_COUNT, .triangle_count = SHARD_COUNT, .bounds = bounds_empty()};
    if (!ALLOCATE(mesh->positions, mesh->vertex_count, err) ||
        !ALLOCATE(mesh->normals, mesh->vertex_count, err) ||
        !ALLOCATE(mesh->indices, mesh->vertex_count, err) ||
        !ALLOCATE(mesh->materials, SHARD_COUNT, err))
        return false;
    uint64_t seed = 1;
    Vec3 centre = {0};
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        if (i % 3 == 0)
            centre = vec3_scale(random_unit_vector(&seed), 0.7f);
        mesh->positions[i] = vec3_add_scaled(centre, random_unit_vector(&seed), 0.3f);
        mesh->indices[i] = i;
        mesh->bounds = bounds_add(mesh->bounds, mesh->positions[i]);
    }
    return mesh_repair_normals(mesh, err);
}

static bool create_primitive(Primitive primitive, Mesh *mesh, Error *err)
{
    if (!primitive_create(primitive, mesh, err))
        return false;
    mesh->uvs[1] = memory_copy(mesh->uvs[0], mesh->vertex_count, sizeof(Vec2), err);
    return mesh->uvs[1] != NULL;
}

Diorama *diorama_create(Error *err)
{
    Diorama *d;
    if (!ALLOCATE(d, 1, err))
        return NULL;
    d->scene = (Scene){
        .camera = {.target = {0, 0, -1}, .up = {0, 1, 0}, .fov = 60, .near = 0.1f, .far = INFINITY},
        .lighting = lighting_default(),
        .bake = bake_settings_default(),
        .meshes = d->meshes,
        .mesh_count = SHAPE_COUNT,
        .instances = d->instances,
        .objects = d->objects,
        .materials = d->materials,
        .lights = d->lights};
    if (create_primitive(PRIMITIVE_PLANE, &d->meshes[SHAPE_PLANE], err) &&
        create_primitive(PRIMITIVE_BOX, &d->meshes[SHAPE_BOX], err) &&
        create_shards(&d->meshes[SHAPE_SHARDS], err))
        return d;
    diorama_free(d);
    return NULL;
}

void diorama_free(Diorama *diorama)
{
    for (int shape = 0; diorama && shape < SHAPE_COUNT; shape++)
        mesh_free(&diorama->meshes[shape]);
    free(diorama);
}

size_t diorama_place(Diorama *diorama, Shape shape, Vec3 position, Vec3 degrees, Vec3 scale)
{
    Scene *scene = &diorama->scene;
    const size_t index = scene->instance_count;
    assert(index < DIORAMA_ROOM);
    scene->instance_count = scene->object_count = scene->material_count = index + 1;
    scene->objects[index] = (Object){.position = position, .rotation = degrees, .scale = scale};
    scene->materials[index] = material_default();
    Instance *instance = &scene->instances[index];
    *instance = instance_default();
    instance->name = "a shape";
    instance->mesh = shape;
    instance->object = (uint32_t)index;
    instance->transform = transform_from_euler(position, degrees, scale);
    instance->material = (int)index;
    return index;
}

Light *diorama_light(Diorama *diorama, LightType type, LightMode mode, Vec3 position,
                     Vec3 direction, Vec3 color)
{
    assert(diorama->scene.light_count < DIORAMA_ROOM);
    Light *light = &diorama->lights[diorama->scene.light_count++];
    *light = light_default(type);
    light->name = "a light";
    light->mode = mode;
    light->position = position;
    light->direction = vec3_normalize(direction);
    light->color = color;
    return light;
}
