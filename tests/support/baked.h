/* Bakes for tests, read as a renderer would read them. */
#pragma once

#include "bake/bake.h"
#include "support/check.h"
#include "support/scratch.h"
#include "support/warnings.h"

typedef struct {
    Scene scene;
    Bake bake;
    BakeOutcome outcome;
    char warnings[WARNINGS_SIZE];
} Baked;

/* These live until free_bakes. A scene that is only loaded can be changed and then baked. */
Baked *baked_load(const char *scene_path);
Baked *baked_finish(Baked *baked, BakeOptions options);
int free_bakes(void **state);
#define BAKE_TEST(test) cmocka_unit_test_teardown(test, free_bakes)

/* The arguments are those of scratch_write_json, less the name. */
#define load_json(...) baked_load(scratch_write_json("baked.json", __VA_ARGS__))
#define bake_json(...) baked_finish(load_json(__VA_ARGS__), (BakeOptions){0})

typedef struct {
    Vec3 color;
    float mask[MOST_MASK_CHANNELS];
    float direction[4];
} BakedLight;

/* Bilinear, at corner weights (1 - u - v, u, v) of one triangle. Missing layers read as 0. */
BakedLight baked_on_triangle(const Baked *baked, size_t instance, size_t triangle, float u,
                             float v);

/* At the lightmapped front face nearest to `point` on the line through it along `normal`. */
BakedLight baked_at(const Baked *baked, Vec3 point, Vec3 normal);
BakedLight baked_on_floor(const Baked *baked, float x, float z);

/* Irradiance over pi from the probes, by the formula that engines use. */
Vec3 baked_probe_light(const Baked *baked, Vec3 position, Vec3 normal);

/* Writes an OBJ of a unit cube that faces inwards, and returns its name in the scratch folder. */
const char *scratch_inward_cube(void);
