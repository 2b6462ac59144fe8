/* The steps of `render --gbuffer-out`. The checks pass where the option is not given. */
#pragma once

#include "cli/options.h"
#include "render/renderer.h"

bool gbuffer_out_check_usage(const Arguments *arguments, Error *err);

/* Tries one frame's folder, so that a long bake is not wasted. */
bool gbuffer_out_check_folder(const Arguments *arguments, const Scene *scene, uint32_t frame,
                              Error *err);

bool gbuffer_out_save(const Arguments *arguments, const Renderer *renderer, uint32_t frame,
                      Error *err);

/* Adds the files of that frame's G-buffer, as they are on the disk. */
void gbuffer_out_hash(const Arguments *arguments, uint32_t frame, Hash *hash);
