/* The built-in scene: a textured courtyard of upright boxes and balls, which plain C can trace. */
#pragma once

#include "base/hash.h"
#include "scene/scene.h"

/* From each of these moments to one second later, the camera and the dynamic objects move. Over the
 * second span the lights move too, so that no shadow map can be kept. */
enum { MOMENT_STILL_LIGHTS = 0, MOMENT_MOVING_LIGHTS = 2 };

/* The texture is a wave of one period, this high, round a mean of 1 less this. */
#define BENCH_WAVE_HEIGHT 0.25f

/* An instance's mesh index is its Primitive. Below 720 rows, shadow maps and lightmaps shrink with
 * the frame, which lets slow devices finish. */
bool bench_scene_create(uint32_t frame_height, Scene *scene, Error *err);

/* The linear value that the texture's texels are made from. */
float bench_texture(Vec2 uv);

Hash bench_scene_hash(const Scene *scene);
