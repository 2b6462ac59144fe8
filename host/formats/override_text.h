/* The syntax of PATH=VALUE. A path is parts joined by dots; a part may also stand in brackets, in
 * quotes or both. Each `path` here is what remains of one, and runs on to its "=". */
#pragma once

#include "base/error.h"
#include "scene/fields.h"

typedef struct {
    char text[1024];
} PathPart;

/* What follows the path and its "=", or NULL if there is none. */
const char *override_value(const char *text);

static inline bool path_is_done(const char *path) { return *path == '=' || !*path; }
/* Returns the rest. */
const char *path_next_part(const char *path, PathPart *part);
/* The rest if the path goes on with `name`, whether that is one part or several. Else NULL. */
const char *path_after_name(const char *path, const char *name);

bool value_is_null(const char *typed);
/* These return JSON for the caller to free. The field decides what a bare word means. */
char *value_as_json(const char *typed, const Field *field, Error *err);
char *json_quote(const char *text, Error *err);
