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
} Set;

/* Copies a scene file from the sources to the folder, where it finds Sponza, and loads it. */
bool set_load(const Bench *bench, const char *file, Set *set, Error *err);

/* Sponza under a sun and a sky, with its cut-outs made solid. */
bool set_load_daylight(const Bench *bench, Set *set, Error *err);

/* Bakes the scene as it now is, or finds its bake. */
bool set_bake(const Bench *bench, Set *set, Error *err);

/* Makes a deferred renderer, and draws the first frame. */
bool set_start(Device *device, uint32_t width, uint32_t height, Set *set, Error *err);

/* Loads, bakes and starts the court with its sun and three spots, at 1080p. */
bool set_open_court(const Bench *bench, Set *set, Error *err);

/* Work for a Side. The first draws the frame of that round and reads it back into `picture`; the
 * second repeats the last frame's deferred pass. */
bool set_draw(void *set, int round, Error *err);
bool set_shade(void *set, int round, Error *err);

void set_free(Set *set);
