/* What multisampling needs to know of each triangle, to shade a smooth surface once a pixel. */
#pragma once

#include "render/raster/geometry.h"

/* A GpuSmoothing for each triangle id, of the scene at rest. */
bool smoothing_upload(Device *device, const Geometry *geometry, Buffer *smoothing, Error *err);
