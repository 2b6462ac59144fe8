#pragma once

#include "trace/scene.h"

/* Uploads the sky with its CDFs, as kernels/trace/sky.h reads them. */
bool trace_sky_upload(TraceScene *scene, const TraceSky *sky, Error *err);
