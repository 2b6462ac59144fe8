/* A bake in progress. It is a fixed list of passes, each a kernel run over texels or probes in
 * launches of bounded work. All state is in the buffers below, so a checkpoint is those buffers
 * and a place in the list. */
#pragma once

#include "bake/bake.h"
#include "bake/gpu_atlas.h"
#include "trace/scene.h"

#define BAKE_PROGRAM "bake/bake.cl"

typedef enum {
    STATE_SUBTEXELS,
    STATE_TEXELS,
    STATE_LINKS,
    STATE_CACHE,
    STATE_PROBES,
    STATE_GUIDES,
    /* Layers: a float4 per texel. Those that a bake does not need stay empty. */
    LAYER_LIT,             /* direct light of all punctual lights */
    LAYER_BAKED,           /* the part of that which the lightmap shows; in w, ambient occlusion */
    LAYER_BAKED_DIRECTION, /* where that comes from */
    LAYER_COLOR,           /* gathered light, and in the end the lightmap */
    LAYER_DIRECTION,
    LAYER_MASK, /* the first of MOST_MASKS */
    LAYER_SPARE = LAYER_MASK + MOST_MASKS,
    /* The denoiser's, made once the rays are done. */
    LAYER_FINER,
    LAYER_ENERGY,
    LAYER_DETAIL,
    LAYER_NORMALS,
    LAYER_POSITIONS,
    LAYER_MOMENTS,
    STATE_COUNT
} State;

typedef struct {
    uint32_t pass, item;
} Place;

typedef struct {
    bool planning; /* passes only add up their work */
    bool saving;   /* checkpoints are still worth writing */
    Place place, resume_at;
    double work_left;                /* in rays */
    double fraction;                 /* as last reported, of the work left at `started` */
    double started, next_checkpoint; /* on the clock */
    double queued_rays;              /* since the device was last waited for */
    size_t launch_count;
} Schedule;

typedef struct {
    const Scene *scene;
    const BakeOptions *options;
    TraceScene trace;
    uint32_t atlas_width, atlas_height;
    uint32_t samples; /* per texel */
    float texels_per_unit;
    int pre_exposure;            /* in stops; all light in the buffers is scaled by it */
    bool has_glass;              /* among the static triangles */
    uint32_t shard, shard_count; /* 0 of 1 for a whole bake */
    Buffer state[STATE_COUNT];
    Schedule schedule;
    const char *checkpoint_path;
    Hash key;
} Baker;

static inline bool is_mask_layer(State state) { return state >= LAYER_MASK && state < LAYER_SPARE; }

static inline State mask_layer_of(int channel)
{
    return channel == NO_CHANNEL ? LAYER_MASK : LAYER_MASK + channel / MASK_CHANNEL_COUNT;
}

static inline size_t baker_texel_count(const Baker *baker)
{
    return (size_t)baker->atlas_width * baker->atlas_height;
}

typedef struct {
    const char *kernel;
    size_t items;
    float rays;    /* an item's usual work, counted in gathering rays */
    float share;   /* of the items that have work to do, for progress; 0 for all */
    size_t first;  /* the item to start at */
    bool is_split; /* between shards, since no item's result is read by another's */
} Pass;

/* The kernel gets PASS_PARAMETERS, then `args`. */
bool pass_run(Baker *baker, Pass pass, const KernelArg *args, size_t arg_count, Error *err);

#define RUN_PASS(baker, pass, err, ...)                                                            \
    pass_run(baker, pass, (const KernelArg[]){__VA_ARGS__},                                        \
             sizeof((const KernelArg[]){__VA_ARGS__}) / sizeof(KernelArg), err)
#define ARG_STATE(baker, which) ARG_BUFFER((baker)->state[which])

static inline Pass texel_pass(const Baker *baker, const char *kernel, float rays)
{
    return (Pass){.kernel = kernel, .items = baker_texel_count(baker), .rays = rays};
}

/* Swaps a layer with LAYER_SPARE, to which a pass has written its new contents. */
void baker_take_spare(Baker *baker, State layer);

/* Hashes what identifies a device, since devices may round differently. */
void baker_hash_device(const Baker *baker, Hash *hash);

/* Starts the schedule after planning, from a checkpoint if there is a valid one. */
bool schedule_start(Baker *baker, bool *resumed, Error *err);

/* Corrects the plan by so many rays. */
static inline void schedule_revise(Baker *baker, double more_work)
{
    baker->schedule.work_left += more_work;
}
