#pragma once

#include "trace/scene.h"

/* Uploads the materials, with the maps of those that are `used`. An image loses the mip levels that
 * are finer than bounced light needs. */
bool trace_textures_upload(TraceScene *scene, const TraceDesc *desc, const bool *used, Error *err);
