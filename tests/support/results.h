/* Reads what a program has written. All that these return stays valid until exit. */
#pragma once

#include "base/file.h"
#include "base/json.h"

Bytes kept_file(const char *path);
const char *kept_text(const char *path);
const Json *kept_json(const char *text);
const Json *kept_json_file(const char *path);

/* Gives up after some 100 seconds. */
void wait_for_file(const char *path);

bool same_files(const char *first, const char *second);
/* Hidden files count too. A missing folder has none. */
size_t count_files(const char *folder);

/* A member that must be there, with that type. */
const Json *member(const Json *object, const char *key, JsonType type);

/* Of a timing report. A row that it lacks is NULL. */
const Json *report_context(const char *path);
const Json *report_row(const Json *report, const char *name);
