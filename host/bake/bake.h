/* A scene's baked lighting: made on a device, stored on disk, found again by what it depends on. */
#pragma once

#include "bake/lights/light_plan.h"
#include "bake/probes.h"
#include "bake/realtime/transport.h"
#include "bake/reflections.h"
#include "base/hash.h"
#include "device/device.h"
#include "unwrap/unwrap.h"

typedef struct {
    Hash key;            /* of all that it depends on */
    Hash name;           /* of its file: the key, less what version 1 read past in the same scene */
    uint32_t revision;   /* of the baker that made it */
    LightRole *roles;    /* one per scene light */
    Unwrap unwrap;       /* its placements match the scene's instances, dynamic ones included */
    Lightmap *lightmaps; /* one per atlas */
    ProbeSet probes;
    Transport transport;          /* for realtime GI */
    BakedReflections reflections; /* zero until reflections_obtain */
} Bake;

/* The bake's atlases, then those that the scene brings. */
static inline const Lightmap *bake_atlas(const Bake *bake, const Scene *scene, size_t index)
{
    const size_t own = bake->unwrap.atlas_count;
    return index < own ? &bake->lightmaps[index] : &scene->lightmaps[index - own];
}

/* Where such an atlas starts in BakedReflections.sky_occlusion; past the last, the light probes. */
size_t bake_sky_start(const Bake *bake, const Scene *scene, size_t atlas);

/* How the work is cut up. 0 picks the default. */
typedef struct {
    uint32_t launch_rays;     /* about the most rays in one launch; the result is the same */
    float checkpoint_seconds; /* the least time between checkpoints */
    uint32_t bvh_width;       /* 4 or 8 */
    bool instances_all;       /* every mesh that is placed twice, in place of those placed often */
} BakeTuning;

typedef struct {
    const char *folder; /* where bakes are kept; NULL for the user's cache */
    bool force;         /* bake even if a current one is stored */
    bool merge;         /* fail where there is neither a current bake nor a whole set of parts */
    const Observer *observer;
    BakeTuning tuning;
} BakeOptions;

typedef struct {
    bool reused;
    double unwrap_seconds, bake_seconds; /* 0 when reused; kernel builds excluded */
    bool resumed;                        /* from the checkpoint of an interrupted bake */
    uint32_t merged_parts;               /* 0 unless it was made from parts */
    size_t launch_count;
    char path[4096]; /* of the stored bake or part */
} BakeOutcome;

/* If so, a new bake of the same scene would be a better one. */
bool bake_is_from_earlier_baker(const Bake *bake);

/* Loads the scene's bake, whichever baker made it. Where none is current it merges the shards'
 * parts, or else makes it, and stores it. Waits while another process is making it. */
bool bake_obtain(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                 BakeOutcome *outcome, Error *err);

/* Stores part `index` of `count`, unless that part or the whole bake is current. */
bool bake_shard(Device *device, const Scene *scene, const BakeOptions *options, uint32_t index,
                uint32_t count, BakeOutcome *outcome, Error *err);

/* Always bakes, and touches no file. */
bool bake_in_memory(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                    Error *err);

/* A zeroed bake is safe to free. */
void bake_free(Bake *bake);
