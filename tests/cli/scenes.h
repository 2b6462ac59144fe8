/* Scene files for the tests of the command line. */
#pragma once

#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

/* A grey floor that fills the view, under a sun that brightens from 0 to 1 over two seconds. */
static inline const char *floor_scene(const char *name, int samples)
{
    return scratch_write_json(
        name,
        "{'camera': {'position': [0, 2, 0.1], 'target': [0, 0, 0], 'fov': 40},\n"
        " 'lighting': {'brdf': 'lambert', 'ambient': [0, 0, 0], 'shadow_resolution': 256},\n"
        " 'bake': {'texels_per_unit': 2, 'samples': %d},\n"
        " 'materials': {'grey': {'albedo': [0.5, 0.5, 0.5]}},\n"
        " 'objects': [{'mesh': 'plane', 'scale': [8, 1, 8], 'material': 'grey'}],\n"
        " 'lights': [{'name': 'sun', 'type': 'directional', 'direction': [0, -1, 0],\n"
        "   'keys': [{'time': 0, 'intensity': 0}, {'time': 2, 'intensity': 1}]}]}",
        samples);
}

static inline const char *quick_scene(void) { return floor_scene("floor.json", 4); }

static inline const char *broken_scene(void)
{
    return scratch_write_json("broken.json", "{\n'lihgts': []}");
}
