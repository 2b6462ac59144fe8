/* Decides each light's mode in effect and its mask channel. Needs no device. The result is part of
 * the bake key, so a better method must be a new value of channel_assignment. */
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

/* Whether `other` overlaps `light` and holds a channel, which `light` then cannot have. */
bool light_plan_conflicts(const Scene *scene, const LightRole *roles, size_t light, size_t other);

/* How many RGBA masks it takes to hold the channels given out or, where `roles` is NULL, those
 * that the lights pin. At least one. */
size_t light_plan_mask_count(const Scene *scene, const LightRole *roles);
