/* Files that are written out of sight and then enter a folder together. */
#pragma once

#include "base/draft.h"
#include "base/file.h"

#define EXPORT_SCENE_FILE "scene.json"
#define EXPORT_ASSETS "assets"

/* Folders of different kinds keep separate lists, so neither replaces the other's files. */
typedef struct {
    const char *noun;      /* for messages */
    const char *list_file; /* names the files that may be replaced */
    const char *main_file; /* the one that readers open first */
} FolderKind;

typedef struct {
    const FolderKind *kind;
    const char *folder;
    Draft hidden;
    Bytes earlier; /* the names that the last export wrote, a line each */
    char **paths;  /* under `hidden` */
    size_t count, capacity;
} ExportFolder;

bool export_folder_open(const char *folder, ExportFolder *out, Error *err);
bool export_folder_open_as(const FolderKind *kind, const char *folder, ExportFolder *out,
                           Error *err);

/* Where to write the file of that name, or NULL if it would replace one that is not ours. */
const char *export_folder_add(ExportFolder *folder, Error *err, const char *format, ...)
    PRINTF_LIKE(3);

/* The main file goes first and comes back last, so it never stands beside a mixture. */
bool export_folder_commit(ExportFolder *folder, Error *err);

/* Removes whatever was not committed. */
void export_folder_close(ExportFolder *folder);
