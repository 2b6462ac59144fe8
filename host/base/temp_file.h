/* Hidden temporary files and folders, for atomic writes: fill one, then rename it. Its creator
 * holds a lock on it, so one without a lock was left by a process that died. */
#pragma once

#include "base/error.h"

typedef struct {
    char *path;
    int handle; /* of a file, it is open for writing */
} TempFile;

/* Both create it, empty, in the folder that holds `target`. Messages name `target`. */
bool temp_file_create(const char *target, TempFile *temp, Error *err);
bool temp_folder_create(const char *target, TempFile *temp, Error *err);

/* Renames it to `target`. On failure errno says why. */
bool temp_file_rename(TempFile *temp, const char *target);

/* Removes it, unless it was renamed. A zeroed one is safe to discard. */
void temp_file_discard(TempFile *temp);

/* Removes those of dead processes from the folder that holds `target`, as far as it can. */
void temp_files_remove_abandoned(const char *target);
