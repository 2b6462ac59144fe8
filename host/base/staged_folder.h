/* Files that are written to a temporary folder, and moved to their own once all are complete. */
#pragma once

#include "base/file.h"
#include "base/temp_file.h"

#define STAGED_ASSETS "assets" /* the one subfolder that files may go in */

/* Folders of different kinds keep separate lists, so neither replaces the other's files. */
typedef struct {
    const char *noun;      /* for messages */
    const char *list_file; /* names the files that may be replaced */
    const char *main_file; /* the one that readers open first */
} FolderKind;

typedef struct {
    const FolderKind *kind;
    const char *folder;
    TempFile hidden;
    Bytes earlier; /* the names that were last committed, a line each */
    char **paths;  /* under `hidden` */
    size_t count, capacity;
} StagedFolder;

bool staged_folder_open(const FolderKind *kind, const char *folder, StagedFolder *out, Error *err);

/* Where to write the file of that name, or NULL if it would replace one that is not ours. */
const char *staged_folder_add(StagedFolder *folder, Error *err, const char *format, ...)
    PRINTF_LIKE(3);

/* Removes the old main file first and moves the new one in last, so that a reader never finds a
 * main file beside a mixture of old and new. */
bool staged_folder_commit(StagedFolder *folder, Error *err);

/* Removes whatever was not committed. */
void staged_folder_close(StagedFolder *folder);
