#include "formats/model.h"

#include "base/memory.h"
#include "formats/gltf/gltf.h"
#include "formats/limits.h"
#include "formats/obj/obj.h"

bool model_path_is_known(const char *path)
{
    return path_has_extension(path, ".gltf") || path_has_extension(path, ".glb") ||
           path_has_extension(path, ".obj");
}

static Bounds model_bounds(const Scene *scene, const Model *model)
{
    Bounds bounds = bounds_empty();
    for (const ModelPart *part = model->parts; part < model->parts + model->part_count; part++)
        bounds = bounds_union(bounds,
                              transform_bounds(&part->transform, scene->meshes[part->mesh].bounds));
    return bounds;
}

bool model_read(SceneBuilder *builder, const char *path, Model *model, Error *err)
{
    Rebasing *rebasing = builder->rebasing;
    Vec3 *origin = rebasing ? rebase_model_origin(rebasing, path, err) : &(Vec3){0};
    const bool is_rebasing = rebasing && rebasing->is_on;
    if (!origin)
        return false;
    if (is_rebasing && !model->keeps_origin)
        model->origin = *origin;
    if (!(path_has_extension(path, ".obj") ? obj_read : gltf_read)(builder, path, model, err))
        return false;
    if (model->part_count == 0)
        return error_set(err, "%s: the model has no triangles", path);
    if (!is_rebasing)
        *origin = rebase_origin(model_bounds(builder->scene, model));
    model->far_origin = *origin;
    return true;
}

bool model_add_part(Model *model, const char *name, uint32_t node, uint32_t mesh,
                    const Transform *transform, Error *err)
{
    if (model->part_count == MAX_INSTANCES)
        return error_set(err, "the model has too many instances; the limit is %d", MAX_INSTANCES);
    if (!RESERVE(model->parts, model->part_capacity, model->part_count + 1, err))
        return false;
    ModelPart *part = &model->parts[model->part_count++];
    *part = (ModelPart){memory_format(err, "%s", name), node, mesh, *transform, {0}};
    return part->name != NULL;
}

bool model_place(SceneBuilder *builder, const Model *model, const char *object_name, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < model->part_count; i++) {
        const ModelPart *part = &model->parts[i];
        char *name = object_name && model->part_count > 1
                         ? memory_format(err, "%s/%s", object_name, part->name)
                         : memory_format(err, "%s", object_name ? object_name : part->name);
        Instance *instance =
            name ? builder_add_instance(builder, name, part->mesh, &part->transform, err) : NULL;
        ok = instance != NULL;
        if (ok) {
            instance->attachment = part->attachment;
            instance->is_static = !part->attachment.is_animated;
        }
        free(name);
    }
    return ok;
}

void model_free(Model *model)
{
    for (size_t i = 0; i < model->part_count; i++)
        free(model->parts[i].name);
    free(model->parts);
    *model = (Model){0};
}
