/* The steps that several commands take, each as the options ask. */
#pragma once

#include "bake/bake.h"
#include "base/json_writer.h"
#include "cli/options.h"
#include "render/quality.h"

/* A scene on its way from a file to baked lighting. Safe to free when zeroed. */
typedef struct {
    Scene scene;
    Bake bake;
    BakeOutcome outcome;
    double load_seconds;
} BakedScene;

/* Applies --camera and --set, and then --mode, --profile and --quality. */
bool step_load(const Arguments *arguments, const char *path, BakedScene *baked, Error *err);
/* Those that every command with a picture has. */
RenderOptions step_render_options(const Arguments *arguments);
/* Writes "quality", and lists the arguments of --set as "set" if there are any. */
void step_report_overrides(const Arguments *arguments, JsonWriter *report);
bool step_open_device(const Arguments *arguments, Device **device, Error *err);
BakeOptions step_bake_options(const Arguments *arguments);
bool step_bake(const Arguments *arguments, Device *device, BakedScene *baked, Error *err);
void baked_scene_free(BakedScene *baked);
