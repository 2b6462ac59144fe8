/* Keeps processes that share a bake folder from doing the same work. The locks are the system's
 * record locks, which end with their holder and which NFS passes on to its server. */
#pragma once

#include "base/observer.h"

#include <stdint.h>

typedef struct {
    char *path; /* NULL while nothing is held */
    int file;
} BakeLock;

/* Waits for share `index` of `count` of the bake at `bake_path`, so the whole bake and a shard
 * exclude each other, and two shards of one split do not. */
bool bake_lock_take(const char *bake_path, uint32_t index, uint32_t count, const Observer *observer,
                    BakeLock *lock, Error *err);

/* A zeroed lock is safe to release. */
void bake_lock_release(BakeLock *lock);
