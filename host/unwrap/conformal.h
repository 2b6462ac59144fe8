/* The least-squares conformal map of Levy et al. 2002, by a direct solver. */
#pragma once

#include "unwrap/patch.h"

/* Writes the patch's trial corners, at an arbitrary scale, and reorders its triangles. *solved is
 * false where the system is singular or would take too long. */
bool conformal_map(Patch *patch, bool *solved, Error *err);
