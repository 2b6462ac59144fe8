/* A scene that is loaded, baked and ready to draw. */
#pragma once

#include "bench/bench.h"
#include "render/pipeline.h"

/* It must stay where it was made. A zeroed or half-made one is safe to free. */
typedef struct {
    Scene scene;
    Bake bake;
    Renderer *renderer;
    Image picture;
    StageTimes times;
} Set;

/* Copies a scene file from the sources to the folder, where it finds Sponza, and loads it. */
bool set_load(const Bench *bench, const char *file, Set *set, Error *err);

/* Bakes the scene as it now is, or finds its bake, and makes a deferred renderer. */
bool set_prepare(const Bench *bench, Device *device, uint32_t width, uint32_t height, Set *set,
                 Error *err);

/* Loads and prepares the lit court at 1080p, and draws its first frame. */
bool set_open_court(const Bench *bench, Set *set, Error *err);

/* A Side's work: draws the frame of that round and reads it back into `picture`. */
bool set_draw(void *set, int round, Error *err);

void set_free(Set *set);
