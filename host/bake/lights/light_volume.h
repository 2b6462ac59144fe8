/* The space that a light reaches: everywhere, a ball, or the part of a ball inside a cone. */
#pragma once

#include "scene/light.h"

/* Volumes within a hair of each other count as overlapping. */
bool light_volumes_overlap(const Light *a, const Light *b);
