/* The folder that each scene of `bake --export` goes to. */
#pragma once

#include "cli/options.h"

/* One for each operand, then NULL. Each of several scenes has a folder named after its file, and
 * numbered while that name is taken. Free the list even after a failure. */
bool export_folders_name(const Arguments *arguments, char ***folders, Error *err);
void export_folders_free(char **folders);
