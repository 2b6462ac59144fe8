/* The reflection probes of an export: reflections.json, and a panorama for each. */
#pragma once

#include "bake/reflections.h"
#include "base/staged_folder.h"

/* Writes nothing for a bake without any. */
bool export_reflections(StagedFolder *folder, const BakedReflections *reflections, Vec3 origin,
                        Error *err);
