#include "formats/builder.h"

#include "base/memory.h"
#include "formats/limits.h"
#include "scene/sections.h"

SceneBuilder builder_begin(Scene *scene, const LoadOptions *options)
{
    *scene = (Scene){
        .camera = camera_default(),
        .lighting = lighting_default(),
        .bake = bake_settings_default(),
    };
    return (SceneBuilder){
        .scene = scene, .options = options ? *options : (LoadOptions){0}, .default_material = -1};
}

void builder_free(SceneBuilder *builder)
{
    for (size_t i = 0; i < builder->source_capacity; i++) {
        free(builder->sources[i].name);
        free(builder->sources[i].alpha_path);
        free(builder->sources[i].encoded.data);
    }
    free(builder->sources);
    *builder = (SceneBuilder){0};
}

static bool within_limit(size_t count, size_t limit, const char *things, Error *err)
{
    return count <= limit ||
           error_set(err, "the scene would have %zu %s; the limit is %zu", count, things, limit);
}

Material *builder_add_material(SceneBuilder *builder, const char *name, Error *err)
{
    Scene *scene = builder->scene;
    if (!within_limit(scene->material_count + 1, MAX_MATERIALS, "materials", err) ||
        !RESERVE(scene->materials, builder->material_capacity, scene->material_count + 1, err))
        return NULL;
    Material *material = &scene->materials[scene->material_count++];
    *material = material_default();
    material->name = memory_format(err, "%s", name);
    return material->name ? material : NULL;
}

Object *builder_add_object(SceneBuilder *builder, Error *err)
{
    Scene *scene = builder->scene;
    if (!RESERVE(scene->objects, builder->object_capacity, scene->object_count + 1, err))
        return NULL;
    scene->objects[scene->object_count] = object_record_default().object;
    return &scene->objects[scene->object_count++];
}

Light *builder_add_light(SceneBuilder *builder, LightType type, const char *name, Error *err)
{
    Scene *scene = builder->scene;
    if (!within_limit(scene->light_count + 1, MAX_LIGHTS, "lights", err) ||
        !RESERVE(scene->lights, builder->light_capacity, scene->light_count + 1, err))
        return NULL;
    Light *light = &scene->lights[scene->light_count++];
    *light = light_default(type);
    if (!name || !name[0])
        return light;
    light->name = memory_format(err, "%s", name);
    return light->name ? light : NULL;
}

Instance *builder_add_instance(SceneBuilder *builder, const char *name, uint32_t mesh,
                               const Transform *in_object, Error *err)
{
    Scene *scene = builder->scene;
    const Object *object = &scene->objects[scene->object_count - 1];
    const Transform place = transform_from_euler(object->position, object->rotation, object->scale);
    const Transform transform = transform_compose(&place, in_object);
    if (!bounds_within_world(transform_bounds(&transform, scene->meshes[mesh].bounds))) {
        error_set(err, "\"%s\" reaches too far from the origin; the limit is %g", name,
                  WORLD_REACH);
        return NULL;
    }
    builder->placed_triangles += scene->meshes[mesh].triangle_count;
    if (!within_limit(scene->instance_count + 1, MAX_INSTANCES, "instances", err) ||
        !within_limit(builder->placed_triangles, MAX_TRIANGLES, "triangles", err) ||
        !RESERVE(scene->instances, builder->instance_capacity, scene->instance_count + 1, err))
        return NULL;
    Instance *instance = &scene->instances[scene->instance_count++];
    *instance = instance_default();
    instance->name = memory_format(err, "%s", name);
    instance->mesh = mesh;
    instance->object = (uint32_t)scene->object_count - 1;
    instance->in_object = *in_object;
    instance->transform = transform;
    return instance->name ? instance : NULL;
}

bool builder_has_room(const SceneBuilder *builder, size_t vertices, size_t triangles, Error *err)
{
    return within_limit(builder->stored_triangles + triangles, MAX_TRIANGLES, "triangles", err) &&
           within_limit(builder->stored_vertices + vertices, MAX_VERTICES, "vertices", err);
}

bool builder_add_mesh(SceneBuilder *builder, Mesh *mesh, uint32_t *index, Error *err)
{
    Scene *scene = builder->scene;
    if (!builder_has_room(builder, mesh->vertex_count, mesh->triangle_count, err) ||
        !RESERVE(scene->meshes, builder->mesh_capacity, scene->mesh_count + 1, err)) {
        mesh_free(mesh);
        return false;
    }
    builder->stored_vertices += mesh->vertex_count;
    builder->stored_triangles += mesh->triangle_count;
    *index = (uint32_t)scene->mesh_count;
    scene->meshes[scene->mesh_count++] = *mesh;
    *mesh = (Mesh){0};
    return true;
}

bool builder_add_animation(SceneBuilder *builder, Animation *animation, Error *err)
{
    Scene *scene = builder->scene;
    if (!RESERVE(scene->animations, builder->animation_capacity, scene->animation_count + 1, err))
        return false;
    scene->animations[scene->animation_count++] = *animation;
    *animation = (Animation){0};
    return true;
}

bool builder_add_image(SceneBuilder *builder, const ImageRequest *request, int *index, Error *err)
{
    Scene *scene = builder->scene;
    const Span encoded = request->encoded;
    for (size_t i = 0; i < scene->image_count; i++) {
        const ImageSource *known = &builder->sources[i];
        if (text_same(known->name, request->name) && known->role == request->role &&
            text_same(known->alpha_path, request->alpha_path)) {
            *index = (int)i;
            return true;
        }
    }
    builder->texture_count += image_role_is_texture(request->role);
    if (!within_limit(builder->texture_count, MAX_TEXTURES, "textures", err) ||
        !RESERVE(scene->images, builder->image_capacity, scene->image_count + 1, err) ||
        !RESERVE(builder->sources, builder->source_capacity, scene->image_count + 1, err))
        return false;
    *index = (int)scene->image_count;
    ImageSource *source = &builder->sources[scene->image_count++];
    *source = (ImageSource){
        .name = memory_format(err, "%s", request->name),
        .alpha_path = request->alpha_path ? memory_format(err, "%s", request->alpha_path) : NULL,
        .encoded = {encoded.data ? memory_copy(encoded.data, encoded.size, 1, err) : NULL,
                    encoded.size},
        .role = request->role,
    };
    return source->name && (!request->alpha_path || source->alpha_path) &&
           (!encoded.data || source->encoded.data);
}

bool builder_default_material(SceneBuilder *builder, uint32_t *index, Error *err)
{
    if (builder->default_material < 0) {
        if (!builder_add_material(builder, "default", err))
            return false;
        builder->default_material = (int)builder->scene->material_count - 1;
    }
    *index = (uint32_t)builder->default_material;
    return true;
}
