#pragma once

#include "support/scratch.h"

/* Uses every pass and layer. Its atlases are so small that it needs several. */
static inline const char *scene_with(const char *first_objects, const char *first_lights)
{
    return scratch_write_json(
        "trust.json",
        "{'lighting': {'ambient': 0.2}, 'bake': {'texels_per_unit': 5, 'samples': 64, 'bounces': "
        "2, 'directional': true, 'probe_spacing': 2, 'max_atlas_size': 32, 'ambient_occlusion': "
        "0.5},"
        " 'materials': {'unused': {'albedo': 0.1}, 'lamp': {'emission': 3}, 'glass': {'albedo': "
        "[1, 0.5, 0.2], 'transmission': 1}},"
        " 'objects': [%s {'mesh': 'plane', 'scale': 5}, {'mesh': 'box', 'position': [0, 0.5, 0], "
        "'scale': [2, 1, 3]},"
        "  {'mesh': 'sphere', 'position': [1, 1.5, 1], 'material': 'lamp'}],"
        " 'lights': [%s {'direction': [1, -1, 0], 'angle': 5}, {'type': 'area', 'position': [0, 3, "
        "0]},"
        "  {'type': 'point', 'mode': 'baked', 'position': [2, 1, 2]}]}",
        first_objects, first_lights);
}
