/* Lights a G-buffer that came from files, with the deferred pass of ordinary frames. */
#pragma once

#include "render/film.h"
#include "render/gbuffer/load.h"

/* Safe to free when zeroed, and after a failure. It must not be moved. */
typedef struct {
    Scene scene; /* the manifest's, with lights of its own */
    Shading shading;
    ShadowBuffers shadows;
    Buffer depths, planes;
    Film film; /* holds the result */
} GbufferShader;

/* The device and the G-buffer must outlive it. */
bool gbuffer_shader_create(Device *device, const Gbuffer *gbuffer, const Observer *observer,
                           GbufferShader *shader, Error *err);
bool gbuffer_shader_draw(GbufferShader *shader, Error *err);
void gbuffer_shader_free(GbufferShader *shader);
