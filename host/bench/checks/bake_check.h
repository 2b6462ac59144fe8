/* Judges a bake of the built-in scene at sampled points. Direct light and shadowmasks have exact
 * values there; sky light and bounces come from a small path tracer. */
#pragma once

#include "bench/checks/tracer.h"

enum { MAX_BAKE_POINTS = 256 };

typedef struct {
    Tracer tracer;
    struct BakePoint {
        TracerHit hit;
        Vec3 indirect;
    } points[MAX_BAKE_POINTS];
    size_t count;
} ExpectedBake;

/* Holds for every mode. A zeroed value is safe to free. */
bool bake_expect(const Scene *scene, ExpectedBake *expected, Error *err);
void expected_bake_free(ExpectedBake *expected);

/* The bake is of the scene's present mode. */
bool bake_check(const ExpectedBake *expected, const Bake *bake, Error *err);
