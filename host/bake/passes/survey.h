/* The passes that find the surface behind each texel. */
#pragma once

#include "bake/passes/baker.h"

/* A GpuClaim for each part of the sheet that a triangle may reach. */
bool survey_list_claims(const Baker *baker, const StaticGeometry *geometry, Buffer *claims,
                        size_t *count, Error *err);

/* Needs the sites and the spare layer filled with ones. */
bool survey_texels(Baker *baker, const Buffer *claims, size_t claim_count, Error *err);
