#pragma once

#include "cli/jobs/job_file.h"

enum { MAX_JOB_FILE_FRAMES = 10000000 };

/* Fails if two jobs would write the same file, however they spell it, or if one would replace a
 * scene or the job file at `path`. Jobs with a fault write nothing. */
bool jobs_check_clashes(const char *path, const JobFile *file, Error *err);
