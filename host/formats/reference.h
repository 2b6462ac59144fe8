/* Finds the files that other files name. The paths returned are the caller's to free. */
#pragma once

#include "base/error.h"

/* `name` as seen from the file `from`. Where no such file exists, it tries what a name written on
 * Windows may mean: backslashes as slashes, and any letter case. If that fails too, the plain path
 * comes back, so that opening it gives the message. */
char *reference_resolve(const char *from, const char *name, Error *err);

/* Fails unless `path` is in the folder tree of the file `model`, also once links are followed. */
bool reference_check_inside(const char *model, const char *path, Error *err);
