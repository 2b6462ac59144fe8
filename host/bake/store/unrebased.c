#include "bake/store/unrebased.h"

#include "base/memory.h"

bool unrebased_scene(const Scene *scene, Scene *view, Error *err)
{
    const Scene *stated = scene->as_stated;
    *view = *scene;
    view->lights = NULL;
    for (size_t i = 0; i < scene->instance_count; i++)
        if (scene->instances[i].mesh != stated->instances[i].mesh)
            return error_set(err, "a mesh has been replaced since the scene was read");
    view->meshes = stated->meshes;
    view->instances = stated->instances;
    view->bake.probe_positions = stated->bake.probe_positions;
    view->lights = memory_copy(scene->lights, scene->light_count, sizeof *scene->lights, err);
    for (size_t i = 0; view->lights && i < scene->light_count; i++) {
        view->lights[i].position = stated->lights[i].position;
        view->lights[i].direction = stated->lights[i].direction;
    }
    return view->lights != NULL;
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
