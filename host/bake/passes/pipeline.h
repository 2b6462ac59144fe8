/* A bake from start to end. */
#pragma once

#include "bake/bake.h"
#include "bake/store/parts.h"

typedef enum { JOB_WHOLE, JOB_SHARD, JOB_MERGE } JobKind;

typedef struct {
    JobKind kind;
    const char *checkpoint_path; /* NULL for none */
    PartSet parts;               /* to add to or to merge */
    uint32_t shard;
} BakeJob;

/* Fills in the lightmaps and probes of a bake that has its key, roles and unwrap. A shard stores
 * its part instead. */
bool pipeline_run(Device *device, const Scene *scene, const BakeOptions *options,
                  const BakeJob *job, Bake *bake, BakeOutcome *outcome, Error *err);
