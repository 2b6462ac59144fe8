/* Keeps processes that share a folder from making the same file. The locks are the system's
 * record locks, which end with their holder and which NFS passes on to its server. */
#pragma once

#include "base/observer.h"

#include <stdint.h>

typedef struct {
    char *path; /* NULL while nothing is held */
    int file;
} FileLock;

/* Waits for the lock on shard `index` of `count` of the work on `target`. Each shard is a byte
 * range, so the whole (0 of 1) excludes any shard, but two shards of one split can run together.
 * The observer sees the wait as `task`, and may cancel it. */
bool file_lock_take(const char *target, uint32_t index, uint32_t count, const char *task,
                    const Observer *observer, FileLock *lock, Error *err);

/* A zeroed lock is safe to release. */
void file_lock_release(FileLock *lock);
