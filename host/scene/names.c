/* What files, flags and listings call the values of enums. */
#include "scene/scene.h"

const char *const MIXED_MODE_NAMES[] = {"baked_indirect", "shadowmask", "distance_shadowmask",
                                        "subtractive", NULL};
const char *const PROFILE_NAMES[] = {"builtin2018", "builtin56", "tutorial", "urp", NULL};
const char *const LIGHT_TYPE_NAMES[] = {"directional", "point", "spot", "area", NULL};
const char *const LIGHT_MODE_NAMES[] = {"realtime", "mixed", "baked", NULL};
const char *const LIGHTMAP_ENCODING_NAMES[] = {"hdr", "rgbm", "dldr", NULL};
const char *const MASK_NAMES[] = {MASK_NAME_LIST};
