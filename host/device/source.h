/* The kernel sources that were embedded at build time. */
#pragma once

#include "base/error.h"

typedef struct {
    const char *path, *text;
} EmbeddedFile;

extern const EmbeddedFile EMBEDDED_FILES[]; /* ends with a NULL path */

/* Gives one self-contained text, which the caller frees: `text`, or the embedded file `path` where
 * that is NULL, with each #include "file" replaced by that file the first time it is named. */
char *source_expand(const char *path, const char *text, Error *err);
