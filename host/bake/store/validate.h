#pragma once

#include "bake/bake.h"

/* Whether a bake whose counts fit also has values that frames can use. A checksum shows only that
 * the file is as it was written, by whatever wrote it. */
bool bake_is_valid(const Scene *scene, const Bake *bake);
