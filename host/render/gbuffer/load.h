/* Reads the images of a G-buffer folder. Needs no device. */
#pragma once

#include "render/gbuffer/pixels.h"

/* Safe to free when zeroed, and after a failure. */
typedef struct {
    GbufferManifest manifest;
    GbufferPixels pixels;
} Gbuffer;

/* `path` is the folder or its manifest. */
bool gbuffer_load(const char *path, const LoadOptions *options, Gbuffer *gbuffer, Error *err);
/* From the text of a manifest and images in memory, which must outlive the G-buffer. */
bool gbuffer_load_held(const char *manifest, const HeldImages *held, const Observer *observer,
                       Gbuffer *gbuffer, Error *err);

/* Reads the shadow image of a light that has one into a plane in cell order. There may be too many
 * to keep them all on the host. */
bool gbuffer_load_shadow(const Gbuffer *gbuffer, size_t light, float *plane, Error *err);

void gbuffer_free(Gbuffer *gbuffer);
