/* Values that change at run time. A bake never sees them. */
#pragma once

#include "base/vector.h"

typedef enum {
    KEY_POSITION,
    KEY_ROTATION,
    KEY_SCALE,
    KEY_TARGET,
    KEY_UP,
    KEY_FOV,
    KEY_DIRECTION,
    KEY_COLOR,
    KEY_INTENSITY,
    KEY_RANGE,
    KEY_AMBIENT,
    KEY_SKY_INTENSITY,
    KEY_EMISSION,
    KEY_FIELD_COUNT
} KeyField;

typedef struct {
    float time;                   /* seconds */
    unsigned fields;              /* bit 1 << KeyField for each value that this key sets */
    Vec3 values[KEY_FIELD_COUNT]; /* a scalar is in x */
} Key;

typedef struct {
    Key *keys; /* by rising time */
    size_t count;
} Track;
