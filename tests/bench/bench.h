/* What the rows of the benchmark share. docs/benchmarks.md gives the method of each. */
#pragma once

#include "bench/figures.h"
#include "device/device.h"

#include <limits.h>

enum { FRAME_WIDTH = 1920, FRAME_HEIGHT = 1080, FRAME_PIXELS = FRAME_WIDTH * FRAME_HEIGHT };

typedef struct {
    const char *program; /* mixlight itself */
    const char *sources; /* holds the shaders and scripts */
    const char *folder;  /* holds "sponza" and "bare_context", and takes all that is written */
    Device *device;
    Figures peers, scaling;
} Bench;

typedef struct {
    char text[PATH_MAX];
} Path;

Path bench_path(const char *folder, const char *format, ...) PRINTF_LIKE(2);

/* Each adds its figures, or fails without a figure. */
bool row_shade(Bench *bench, Error *err);
bool row_visibility(Bench *bench, Error *err);
bool row_shadow_map(Bench *bench, Error *err);
bool row_frame(Bench *bench, Error *err);
bool row_rays(Bench *bench, Error *err);
bool row_bake(Bench *bench, Error *err);
bool row_lanes(Bench *bench, Error *err);
bool row_sponza(Bench *bench, Error *err);
bool row_lights(Bench *bench, Error *err);
bool row_startup(Bench *bench, Error *err);
bool row_growth(Bench *bench, Error *err);
bool row_realtime_gi(Bench *bench, Error *err);
bool row_reflections(Bench *bench, Error *err);
bool row_antialias(Bench *bench, Error *err);
bool row_png(Bench *bench, Error *err);
