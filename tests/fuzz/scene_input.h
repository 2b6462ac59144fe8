/* Loads a fuzzer's input from a scratch folder that holds a few files for it to name. */
#pragma once

#include "formats/loading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void load_input(const char *name, const uint8_t *data, size_t size)
{
    static const char *path;
    if (!path) {
        path = scratch_path(name);
        scratch_png("a.png", 2, 1, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 8});
        scratch_write("a.obj",
                      "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\ng a\nf 1/1 2/1 3/1\ng b\nf 3 2 1\n");
    }
    Error err;
    Scene scene;
    require_ok(file_write(path, &(Span){data, size}, 1, &err), err);
    if (scene_load(path, NULL, &scene, &err))
        require_sound_scene(&scene);
    scene_free(&scene);
}
