/* Floats are too coarse for a scene far from the origin: at 5,400 km they step by half a metre. So
 * a first reading takes the coordinates as they are, and finds where the scene and its models lie.
 * If that is far, a second subtracts an origin near each, in double precision. */
#pragma once

#include "formats/key_table.h"
#include "scene/scene.h"

typedef struct {
    bool is_on;     /* this is the second reading */
    KeyTable paths; /* of the models */
    Vec3 *origins;  /* for each of those */
    size_t capacity;
    float reach; /* the greatest distance of such an origin, at its object's scale */
} Rebasing;

/* A round point in or near the bounds, or zero if they are not far for their size. */
Vec3 rebase_origin(Bounds bounds);
/* The same, but zero too wherever floats are finer than half a thousandth of a unit. */
Vec3 rebase_far_origin(Bounds bounds);

/* Where a model's origin is kept: zero at first, and valid until the next call. NULL on failure. */
Vec3 *rebase_model_origin(Rebasing *rebasing, const char *path, Error *err);

/* After the first reading, even a failed one: whether to read again, and from which origin. */
bool rebase_is_needed(const Rebasing *rebasing, const Scene *scene, Vec3 *origin);

/* Makes `stated` the scene's `as_stated` if the two match part for part, or else frees it. */
void rebase_keep_stated(Scene *scene, Scene *stated);

void rebase_free(Rebasing *rebasing);
