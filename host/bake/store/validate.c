#include "bake/store/validate.h"

#include "bake/gpu_atlas.h"
#include "bake/realtime/sources.h"

#include <float.h>
#include <stdlib.h>

/* Far beyond what a bake holds, and yet a few of them add up to a finite number. NaN fails. */
static bool is_usable(float value) { return fabsf(value) <= 1e36f; }

static bool is_usable3(Vec3 v) { return is_usable(v.x) && is_usable(v.y) && is_usable(v.z); }

static bool layout_is_valid(const Scene *scene, const UvLayout *layout)
{
    bool ok = layout->mesh < scene->mesh_count &&
              layout->triangle_count == scene->meshes[layout->mesh].triangle_count;
    for (size_t i = 0; ok && i < 3 * (size_t)layout->triangle_count; i++)
        ok = is_usable(layout->corners[i].x) && is_usable(layout->corners[i].y);
    return ok;
}

static bool unwrap_is_valid(const Scene *scene, const Unwrap *unwrap)
{
    bool ok = true;
    for (size_t i = 0; ok && i < unwrap->layout_count; i++)
        ok = layout_is_valid(scene, &unwrap->layouts[i]);
    for (size_t i = 0; ok && i < unwrap->placement_count; i++) {
        const Vec4 place = unwrap->placements[i].scale_offset;
        ok = is_usable3((Vec3){place.x, place.y, place.z}) && is_usable(place.w);
    }
    return ok;
}

static bool probe_is_valid(const Probe *probe)
{
    bool ok = is_usable3(probe->position) && probe->buried <= 1;
    for (int i = 0; ok && i < SH_COEFFICIENT_COUNT; i++)
        ok = is_usable3(probe->light.sh[i]);
    for (int i = 0; ok && i < MOST_MASK_CHANNELS; i++)
        ok = is_usable(probe->light.occlusion[i]);
    for (int axis = 0; ok && axis < 3; axis++)
        ok = is_usable(probe->reach[axis][0]) && is_usable(probe->reach[axis][1]);
    return ok;
}

static bool probes_are_valid(const ProbeSet *set)
{
    bool ok = set->spacing >= FLT_MIN && is_usable(set->spacing);
    for (int axis = 0; axis < 3; axis++) {
        const float *planes = set->grid.planes[axis];
        for (size_t i = 0; ok && i < set->grid.size[axis]; i++)
            ok = is_usable(planes[i]) && (i == 0 || planes[i] > planes[i - 1]);
    }
    for (size_t i = 0; ok && i < set->count; i++)
        ok = probe_is_valid(&set->probes[i]);
    for (const ProbeWall *wall = set->walls; ok && wall && wall < set->walls + set->wall_count;
         wall++)
        ok = wall->ray < PROBE_WALL_RAYS && is_usable(wall->reach) && fabsf(wall->reach) >= FLT_MIN;
    return ok;
}

static bool transport_fits(const Scene *scene, const Bake *bake)
{
    const Transport *transport = &bake->transport;
    Sources sources;
    const bool ok = sources_find(scene, &sources, &(Error){0}) &&
                    transport->source_count == sources.count &&
                    transport->receivers[RECEIVER_PROBES].count == bake->probes.count &&
                    unwrap_is_valid(scene, &transport->unwrap) && transport_is_valid(transport);
    free(sources.of_material);
    return ok;
}

bool bake_is_valid(const Scene *scene, const Bake *bake)
{
    return unwrap_is_valid(scene, &bake->unwrap) && probes_are_valid(&bake->probes) &&
           (!scene->lighting.realtime_gi || transport_fits(scene, bake));
}
