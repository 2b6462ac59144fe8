/* The CDFs by which next-event estimation picks emissive triangles, in proportion to their power.
 */
#pragma once

#include "trace/scene.h"

/* Follows trace_sky_upload, and takes half of the samples from a sky that has any. */
bool trace_emitters_upload(TraceScene *scene, const TraceDesc *desc, Error *err);
