/* Judges a frame of the built-in scene at sampled pixels, by ray casts and the plain formulas. */
#pragma once

#include "bake/bake.h"

enum { MAX_CHECKED_PIXELS = 1024 };

typedef struct {
    struct ExpectedPixel {
        uint32_t x, y;
        uint8_t low[3], high[3]; /* far apart only on a shadow's edge or a blurred texture */
    } pixels[MAX_CHECKED_PIXELS];
    size_t count;
} ExpectedFrame;

/* The bake is taken as it is, so it must have passed bake_check. */
bool frame_expect(const Scene *scene, const Bake *bake, double seconds, uint32_t width,
                  uint32_t height, ExpectedFrame *expected, Error *err);

/* Fails, naming a wrong pixel, if more than one in a hundred is wrong. */
bool frame_check(const ExpectedFrame *expected, const Image *frame, Error *err);
