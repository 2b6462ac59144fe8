/* Finds the files that other files name. The paths returned are the caller's to free. */
#pragma once

#include "base/error.h"

/* `name` as seen from the file `from`. Where no such file exists, it tries what a name written on
 * Windows may mean: backslashes as slashes, and any letter case. If that fails too, the plain path
 * comes back, so that opening it gives the message. */
char *named_file_resolve(const char *from, const char *name, Error *err);

/* Fails unless `path` is in the folder tree of the file `model`, also once links are followed. */
bool named_file_check_inside(const char *model, const char *path, Error *err);

/* For the names in OBJ and MTL files, which are often paths on their author's machine: resolves
 * `name`, or failing that its longest ending that exists. The file may not exist. One outside the
 * model's folder tree is an error unless that is allowed. */
char *named_file_search(const char *model, const char *from, const char *name, bool allow_outside,
                        Error *err);
