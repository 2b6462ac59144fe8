/* The passes that carry light to the texels. */
#pragma once

#include "bake/passes/baker.h"

/* Fills the radiance cache, the direct layers, the mask, and the gathered light with its noise. */
bool transport_light(Baker *baker, Error *err);
