/* The live lights of a frame, and their shadow maps. */
#include "base/memory.h"
#include "render/stages/stages.h"

bool lights_stage_create(Renderer *r, Error *err)
{
    return ALLOCATE(r->warned_of_move, r->scene->light_count, err) &&
           shading_create(r->device, r->scene, r->bake->roles, r->film.sampled, &r->shading, err) &&
           shadow_maps_create(r->device, &r->raster.geometry, &r->shading.live, r->options.observer,
                              &r->shadow_maps, err);
}

static void warn_of_moved_lights(Renderer *r)
{
    for (size_t i = 0; i < r->scene->light_count; i++) {
        const Light *baked = &r->scene->lights[i], *now = &r->pose.lights[i];
        const bool turned =
            baked->type != LIGHT_POINT && vec3_distance(baked->direction, now->direction) > 1e-5f;
        const bool shifted = baked->type != LIGHT_DIRECTIONAL &&
                             vec3_distance(baked->position, now->position) > 0.0f;
        if (r->bake->roles[i].channel == NO_CHANNEL || r->warned_of_move[i] || !(turned || shifted))
            continue;
        observer_warn(r->options.observer,
                      "light \"%s\" has moved from where it was baked; its baked shadows and "
                      "bounced light stay behind",
                      baked->name);
        r->warned_of_move[i] = true;
    }
}

bool lights_stage_draw(Renderer *r, Error *err)
{
    const Bounds seen = r->blending.list.count
                            ? bounds_union(r->opaque.bounds, r->blending.list.bounds)
                            : r->opaque.bounds;
    warn_of_moved_lights(r);
    shading_pose_sky(&r->shading, &r->pose.lighting);
    live_lights_pose(&r->shading.live, r->pose.lights, r->scene->lighting.profile);
    return shadow_maps_draw(&r->shadow_maps, &r->shading.live, &r->pose, &r->camera, seen.min.z,
                            seen.max.z, err) &&
           shading_upload(&r->shading, &r->pose.camera, err);
}

void lights_stage_free(Renderer *r)
{
    shadow_maps_free(&r->shadow_maps);
    shading_free(&r->shading);
    free(r->warned_of_move);
}
