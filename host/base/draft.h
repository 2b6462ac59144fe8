/* Hidden files and folders, in which results grow until they are whole. The maker of a draft holds
 * a lock on it, so one without a lock was left by a process that died. */
#pragma once

#include "base/error.h"

typedef struct {
    char *path;
    int handle; /* of a file, it is open for writing */
} Draft;

/* Both make an empty draft in the folder that holds `target`, which messages name. */
bool draft_create_file(const char *target, Draft *draft, Error *err);
bool draft_create_folder(const char *target, Draft *draft, Error *err);

/* Renames the draft. On failure errno says why. */
bool draft_publish(Draft *draft, const char *target);

/* Removes what was not published. A zeroed draft is safe to discard. */
void draft_discard(Draft *draft);

/* Removes the drafts of dead processes from the folder that holds `target`, as far as it can. */
void drafts_sweep_beside(const char *target);
