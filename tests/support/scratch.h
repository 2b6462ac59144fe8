/* Files for one test program, in a folder that is removed when it exits. */
#pragma once

#include "base/error.h"

/* These paths stay valid until exit. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, const char *text);

/* Writes a file with each ' turned into ", which keeps JSON in C strings readable. */
const char *scratch_write_json(const char *name, const char *format, ...) PRINTF_LIKE(2);

/* `name` under the folder of third-party data that MIXLIGHT_DATA names. */
const char *data_path(const char *name);
