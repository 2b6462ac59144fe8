#include "bake/light_plan.h"

#include "bake/light_volume.h"
#include "base/memory.h"

typedef struct {
    const Light *light;
    LightRole *role;
} Claim;

/* Pinned, then directional, then by falling intensity, then in scene order. */
static int by_priority(const void *first, const void *second)
{
    const Light *a = ((const Claim *)first)->light, *b = ((const Claim *)second)->light;
    if ((a->channel == NO_CHANNEL) != (b->channel == NO_CHANNEL))
        return a->channel == NO_CHANNEL ? 1 : -1;
    if ((a->type == LIGHT_DIRECTIONAL) != (b->type == LIGHT_DIRECTIONAL))
        return a->type == LIGHT_DIRECTIONAL ? -1 : 1;
    if (a->intensity != b->intensity)
        return a->intensity > b->intensity ? -1 : 1;
    return (a > b) - (a < b);
}

/* The first of the earlier claims that holds the channel and overlaps claim `index`. */
static const Light *rival(const Claim *claims, size_t index, int channel)
{
    for (size_t i = 0; i < index; i++)
        if (claims[i].role->channel == channel &&
            light_volumes_overlap(claims[i].light, claims[index].light))
            return claims[i].light;
    return NULL;
}

static void settle(const Claim *claims, size_t index, const Observer *observer)
{
    const Light *light = claims[index].light;
    LightRole *role = claims[index].role;
    if (light->channel != NO_CHANNEL) {
        /* A pin holds even so, because it may describe a mask that was baked elsewhere. */
        const Light *other = rival(claims, index, light->channel);
        if (other)
            observer_warn(observer,
                          "lights \"%s\" and \"%s\" overlap but are both pinned to channel %d, so "
                          "their baked shadows mix",
                          other->name, light->name, light->channel);
        role->channel = light->channel;
        return;
    }
    for (int channel = 0; channel < MASK_CHANNEL_COUNT; channel++)
        if (!rival(claims, index, channel)) {
            role->channel = channel;
            return;
        }
    *role = (LightRole){LIGHT_BAKED, NO_CHANNEL, true};
    observer_warn(observer,
                  "mixed light \"%s\" falls back to baked: lights that overlap it hold all %d "
                  "shadowmask channels; shorten a range or change a mode to free one",
                  light->name, MASK_CHANNEL_COUNT);
}

bool light_plan(const Scene *scene, const Observer *observer, LightRole *roles, Error *err)
{
    Claim *claims;
    size_t count = 0;
    if (!ALLOCATE(claims, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        roles[i] =
            (LightRole){light->type == LIGHT_AREA ? LIGHT_BAKED : light->mode, NO_CHANNEL, false};
        if (roles[i].mode == LIGHT_MIXED && light->shadows != SHADOWS_NONE &&
            scene->lighting.mode != MODE_BAKED_INDIRECT)
            claims[count++] = (Claim){light, &roles[i]};
    }
    qsort(claims, count, sizeof *claims, by_priority);
    for (size_t i = 0; i < count; i++)
        settle(claims, i, observer);
    free(claims);
    return true;
}
