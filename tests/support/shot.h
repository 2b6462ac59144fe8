/* Whole frames for tests: a scene is loaded, baked and drawn, then read where a point appears. */
#pragma once

#include "render/renderer.h"
#include "support/check.h"
#include "support/warnings.h"

typedef struct {
    Scene scene;
    Bake bake;
    Renderer *renderer;
    FloatImage image;
    double seconds;
    char warnings[WARNINGS_SIZE];
    Observer observer;
} Shot;

/* The frame is 96 x 96 unless the options say otherwise. A shot lives until free_shots. */
Shot *shoot(Device *device, const char *scene_path, RenderOptions options);
void shot_redraw(Shot *shot, double seconds);
int free_shots(void **state);

Vec3 shot_pixel(const Shot *shot, uint32_t x, uint32_t y);

/* Interpolates the four pixels round the point's place in the picture. */
Vec3 shot_at(const Shot *shot, Vec3 point);

/* The sum of absolute differences over the sum of `reference`. */
double picture_difference(const FloatImage *image, const FloatImage *reference);
double shot_difference(const Shot *shot, const Shot *reference);

/* Entries for a list of tests; state_device(state) gives such a test its device. */
/* clang-format off */
#define SHOT_AT_WIDTH(test, label, lanes) \
    {#test " (" label ")", test, NULL, free_shots, &(uint32_t){lanes}}
#define SHOT_TEST(test) SHOT_AT_WIDTH(test, "1 lane", 1), SHOT_AT_WIDTH(test, "native lanes", 0)
/* clang-format on */
