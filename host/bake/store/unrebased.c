#include "bake/store/unrebased.h"

#include "base/memory.h"

bool unrebased_scene(const Scene *scene, Scene *view, Error *err)
{
    const Scene *stated = scene->as_stated;
    *view = *scene;
    view->bake.probe_positions = stated->bake.probe_positions;
    view->meshes = memory_copy(scene->meshes, scene->mesh_count, sizeof(Mesh), err);
    view->instances = memory_copy(scene->instances, scene->instance_count, sizeof(Instance), err);
    view->lights = memory_copy(scene->lights, scene->light_count, sizeof(Light), err);
    if (!view->meshes || !view->instances || !view->lights)
        return false;
    /* Later meshes were split from these, and stay as they are. */
    for (size_t i = 0; i < stated->mesh_count; i++)
        view->meshes[i] = stated->meshes[i];
    for (size_t i = 0; i < scene->instance_count; i++)
        view->instances[i].transform = stated->instances[i].transform;
    for (size_t i = 0; i < scene->light_count; i++) {
        view->lights[i].position = stated->lights[i].position;
        view->lights[i].direction = stated->lights[i].direction;
    }
    return true;
}

void unrebased_scene_free(Scene *view)
{
    free(view->meshes);
    free(view->instances);
    free(view->lights);
}

bool unrebased_bake_move(Bake *bake, Vec3 origin, Error *err)
{
    ProbeSet *set = &bake->probes;
    for (size_t i = 0; i < set->count; i++)
        set->probes[i].position = vec3_sub(set->probes[i].position, origin);
    for (int axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < set->grid.size[axis]; i++)
            set->grid.planes[axis][i] -= vec3_axis(origin, axis);
        for (size_t i = 0; i < bake->transport.receivers[RECEIVER_SURFELS].count; i++)
            bake->transport.surfels[i].position[axis] -= vec3_axis(origin, axis);
    }
    return probes_index(set, err);
}
