/* Decides each light's mode in effect and its mask channel. Needs no device. */
#pragma once

#include "base/observer.h"
#include "scene/scene.h"

typedef struct {
    LightMode mode;
    int channel;    /* NO_CHANNEL in Baked Indirect, and for lights that are not mixed */
    bool fell_back; /* mixed as authored, but baked for want of a free channel */
} LightRole;

/* Fills one role per scene light, and warns of each fall-back by name. */
bool light_plan(const Scene *scene, const Observer *observer, LightRole *roles, Error *err);
