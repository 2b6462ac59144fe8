#include "bake/lights/light_plan.h"

#include "bake/lights/light_volume.h"
#include "bake/lights/recolour.h"
#include "base/memory.h"

/* For all hard searches together, since every command that loads a scene waits for them. */
enum { SPARE_STEPS = 1000000 };

typedef struct {
    const Light *light;
    LightRole *role;
    size_t *rivals; /* the claims that overlap it and have a channel */
    size_t rival_count, rival_capacity;
} Claim;

typedef struct {
    Claim *claims; /* by priority */
    size_t count;
    uint32_t channels; /* a bit for each */
    size_t spare_steps;
} Plan;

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

static bool add_rival(Claim *claim, size_t rival, Error *err)
{
    if (!RESERVE(claim->rivals, claim->rival_capacity, claim->rival_count + 1, err))
        return false;
    claim->rivals[claim->rival_count++] = rival;
    return true;
}

static bool list_rivals(const Plan *plan, Claim *claim, Error *err)
{
    claim->rival_count = 0;
    for (size_t i = 0; i < plan->count; i++)
        if (plan->claims[i].role->channel != NO_CHANNEL &&
            light_volumes_overlap(plan->claims[i].light, claim->light) && !add_rival(claim, i, err))
            return false;
    return true;
}

/* A pin holds even so, because it may describe a mask that was baked elsewhere. */
static void take_pinned(const Plan *plan, const Claim *claim, const Observer *observer)
{
    claim->role->channel = claim->light->channel;
    for (size_t i = 0; i < claim->rival_count; i++) {
        const Light *other = plan->claims[claim->rivals[i]].light;
        if (other->channel == claim->light->channel) {
            observer_warn(observer,
                          "lights \"%s\" and \"%s\" overlap but are both pinned to channel %d, so "
                          "their baked shadows mix",
                          other->name, claim->light->name, other->channel);
            return;
        }
    }
}

static void take_lowest_free(const Plan *plan, const Claim *claim)
{
    uint32_t open = plan->channels;
    for (size_t i = 0; i < claim->rival_count; i++)
        open &= ~(1u << plan->claims[claim->rivals[i]].role->channel);
    if (open)
        claim->role->channel = __builtin_ctz(open);
}

/* Frees a channel by moving lights near the claim to others. Pinned and distant ones stay. */
static void make_room(Plan *plan, size_t index)
{
    size_t members[RECOLOUR_MOST_NODES] = {index};
    ColourGraph graph = {.count = 1};
    for (size_t node = 0; node < graph.count; node++) {
        const Claim *claim = &plan->claims[members[node]];
        graph.allowed[node] = plan->channels;
        graph.colours[node] = claim->role->channel;
        for (size_t i = 0; i < claim->rival_count; i++) {
            const Claim *rival = &plan->claims[claim->rivals[i]];
            size_t other = 0;
            while (other < graph.count && members[other] != claim->rivals[i])
                other++;
            if (other == RECOLOUR_MOST_NODES || rival->light->channel != NO_CHANNEL ||
                rival->light->type == LIGHT_DIRECTIONAL) {
                graph.allowed[node] &= ~(1u << rival->role->channel);
                continue;
            }
            if (other == graph.count)
                members[graph.count++] = claim->rivals[i];
            graph.neighbours[node] |= 1ull << other;
            graph.neighbours[other] |= 1ull << node;
        }
    }
    if (recolour(&graph, &plan->spare_steps))
        for (size_t node = 0; node < graph.count; node++)
            plan->claims[members[node]].role->channel = graph.colours[node];
}

/* Gives a channel to each claim that has none and can get one. */
static bool settle(Plan *plan, bool moves_others, const Observer *observer, Error *err)
{
    for (size_t index = 0; index < plan->count; index++) {
        Claim *claim = &plan->claims[index];
        if (claim->role->channel != NO_CHANNEL)
            continue;
        if (!list_rivals(plan, claim, err))
            return false;
        if (claim->light->channel != NO_CHANNEL)
            take_pinned(plan, claim, observer);
        else if (moves_others)
            make_room(plan, index);
        else
            take_lowest_free(plan, claim);
        /* A pinned light never moves, so it needs no list, and lists cannot grow as a square. */
        if (claim->role->channel == NO_CHANNEL || claim->light->channel != NO_CHANNEL) {
            free(claim->rivals);
            *claim = (Claim){.light = claim->light, .role = claim->role};
        }
        for (size_t i = 0; i < claim->rival_count; i++)
            if (!add_rival(&plan->claims[claim->rivals[i]], index, err))
                return false;
    }
    return true;
}

static void fall_back(const Claim *claim, size_t channel_count, const Observer *observer)
{
    *claim->role = (LightRole){LIGHT_BAKED, NO_CHANNEL, true};
    observer_warn(observer,
                  "mixed light \"%s\" falls back to baked: lights that overlap it hold all %zu "
                  "shadowmask channels; shorten a range, change a mode%s",
                  claim->light->name, channel_count,
                  channel_count < MOST_MASK_CHANNELS ? " or raise bake.mask_channels" : "");
}

bool light_plan(const Scene *scene, const Observer *observer, LightRole *roles, Error *err)
{
    const size_t channel_count = max_size(scene->bake.mask_channels, MASK_CHANNEL_COUNT);
    Plan plan = {.channels = (1u << channel_count) - 1, .spare_steps = SPARE_STEPS};
    if (!ALLOCATE(plan.claims, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        roles[i] =
            (LightRole){light->type == LIGHT_AREA ? LIGHT_BAKED : light->mode, NO_CHANNEL, false};
        if (roles[i].mode == LIGHT_MIXED && light->shadows != SHADOWS_NONE &&
            scene->lighting.mode != MODE_BAKED_INDIRECT)
            plan.claims[plan.count++] = (Claim){.light = light, .role = &roles[i]};
    }
    qsort(plan.claims, plan.count, sizeof *plan.claims, by_priority);
    /* The search only ever adds to what the greedy pass has kept. */
    const bool ok =
        settle(&plan, false, observer, err) &&
        (scene->bake.channel_assignment == ASSIGNMENT_GREEDY || settle(&plan, true, observer, err));
    for (size_t i = 0; i < plan.count; i++) {
        if (ok && plan.claims[i].role->channel == NO_CHANNEL)
            fall_back(&plan.claims[i], channel_count, observer);
        free(plan.claims[i].rivals);
    }
    free(plan.claims);
    return ok;
}

bool light_plan_is_rival(const Scene *scene, const LightRole *roles, size_t light, size_t other)
{
    return other != light && roles[other].channel != NO_CHANNEL &&
           light_volumes_overlap(&scene->lights[other], &scene->lights[light]);
}

size_t light_plan_mask_count(const Scene *scene, const LightRole *roles)
{
    size_t count = 1;
    for (size_t i = 0; i < scene->light_count; i++) {
        const int channel = roles ? roles[i].channel : scene->lights[i].channel;
        if (channel != NO_CHANNEL)
            count = max_size(count, (size_t)channel / MASK_CHANNEL_COUNT + 1);
    }
    return count;
}
