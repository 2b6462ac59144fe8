/* Least-squares conformal maps (LSCM; Levy et al. 2002), by a direct solver. */
#pragma once

#include "unwrap/candidate.h"

/* Writes the candidate's trial corners, at an arbitrary scale, and reorders its triangles. *solved
 * is false where the system is singular or would take too long. */
bool conformal_map(ChartCandidate *candidate, bool *solved, Error *err);
