/* Saves a frame's G-buffer as a folder of images. */
#pragma once

#include "device/buffer.h"
#include "render/renderer.h"

/* Whether a saved folder may have a file of this name. */
bool gbuffer_is_own_file(const char *name);

/* Makes the folder, and fails where saving would replace a file that is not a saved G-buffer's. */
bool gbuffer_check_folder(const char *folder, const Scene *scene, Error *err);

/* Whether the scene has materials that a G-buffer cannot hold. */
bool gbuffer_omits_materials(const Renderer *renderer);

/* Saves the frame last drawn, on the deferred path. The manifest never stands beside images that
 * are missing or belong to another frame. */
bool gbuffer_save(const Renderer *renderer, const char *folder, Error *err);

/* Queues one light's filtered shadow over the frame last drawn, as a float per sample. */
bool gbuffer_draw_shadow(const Renderer *renderer, size_t live_light, Buffer *image, Error *err);
