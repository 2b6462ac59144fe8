/* The keys of a job, and how their values become its arguments. */
#pragma once

#include "cli/jobs/job_file.h"

enum { JOB_KEY_SCENE, JOB_KEY_NAME, MAX_JOB_KEYS = 64 };

typedef struct {
    char name[32];
    const Option *option; /* NULL for the scene and the name */
    const Json *value;    /* NULL where the job has none */
    bool is_from_list;
} JobKey;

typedef struct {
    JobKey keys[MAX_JOB_KEYS];
    size_t count;
} JobKeys;

/* Every key, without values. */
JobKeys job_keys(void);

/* Whether the value lists several. [1920, 1080] is one size, and [0, 99] one range. */
bool job_key_has_list(const JobKey *key);

/* Its name or scene, and the values that it takes from lists. The caller frees the text. */
char *job_name(const JobKeys *keys, Error *err);

/* Sets the job's arguments over those that it has. `path` is the job file's. */
bool job_apply(const char *path, const JobKeys *keys, Job *job, Error *err);
