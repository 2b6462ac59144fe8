#include "bake/lights/light_plan.h"

#include "bake/lights/light_volume.h"
#include "bake/lights/recolour.h"
#include "base/box_tree.h"
#include "base/memory.h"

/* Shared by all searches and bounded, since every command that loads a scene waits for them. */
enum { SPARE_STEPS = 1000000 };

typedef struct {
    const Light *light;
    LightRole *role;
    size_t *conflicts; /* the requests that overlap it and have a channel */
    size_t conflict_count, conflict_capacity;
} Request;

typedef struct {
    Request *requests; /* by priority */
    size_t count;
    uint32_t channels; /* a bit for each */
    size_t spare_steps;
    BoxTree holders; /* the requests that have a channel, which none ever loses */
} Plan;

/* Pinned, then directional, then by falling intensity, then in scene order. */
static int by_priority(const void *first, const void *second)
{
    const Light *a = ((const Request *)first)->light, *b = ((const Request *)second)->light;
    if ((a->channel == NO_CHANNEL) != (b->channel == NO_CHANNEL))
        return a->channel == NO_CHANNEL ? 1 : -1;
    if ((a->type == LIGHT_DIRECTIONAL) != (b->type == LIGHT_DIRECTIONAL))
        return a->type == LIGHT_DIRECTIONAL ? -1 : 1;
    if (a->intensity != b->intensity)
        return a->intensity > b->intensity ? -1 : 1;
    return (a > b) - (a < b);
}

static bool add_conflict(Request *request, size_t conflict, Error *err)
{
    if (!RESERVE(request->conflicts, request->conflict_capacity, request->conflict_count + 1, err))
        return false;
    request->conflicts[request->conflict_count++] = conflict;
    return true;
}

/* Of a ball round the light's volume, with room for the rounding in light_volumes_overlap. */
static float bounding_radius(const Light *light)
{
    return light->type == LIGHT_DIRECTIONAL
               ? INFINITY
               : 1.001f * light->range + 1e-6f * vec3_largest(vec3_abs(light->position));
}

static bool create_holders(Plan *plan, Error *err)
{
    Vec3 *centres;
    if (!ALLOCATE(centres, plan->count, err))
        return false;
    for (size_t i = 0; i < plan->count; i++)
        centres[i] = plan->requests[i].light->position;
    const bool ok = box_tree_create(centres, plan->count, &plan->holders, err);
    free(centres);
    return ok;
}

static void add_holder(Plan *plan, size_t index)
{
    const Light *light = plan->requests[index].light;
    const Vec3 reach = vec3_splat(bounding_radius(light));
    box_tree_insert(&plan->holders, (uint32_t)index,
                    (Bounds){vec3_sub(light->position, reach), vec3_add(light->position, reach)});
}

typedef struct {
    const Plan *plan;
    Request *request;
    Error *err;
    bool ok;
} ConflictSearch;

static double visit_holder(void *context, uint32_t holder, double radius)
{
    ConflictSearch *search = context;
    if (light_volumes_overlap(search->plan->requests[holder].light, search->request->light))
        search->ok = add_conflict(search->request, holder, search->err);
    return search->ok ? radius : -1.0;
}

static int by_index(const void *first, const void *second)
{
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    return (a > b) - (a < b);
}

/* By priority, so that the result does not depend on the tree's shape. */
static bool list_conflicts(const Plan *plan, Request *request, Error *err)
{
    ConflictSearch search = {plan, request, err, true};
    request->conflict_count = 0;
    box_tree_search(&plan->holders, request->light->position, bounding_radius(request->light),
                    visit_holder, &search);
    if (request->conflict_count > 1)
        qsort(request->conflicts, request->conflict_count, sizeof *request->conflicts, by_index);
    return search.ok;
}

/* A pin holds despite a conflict, because it may describe a mask that was baked elsewhere. */
static void take_pinned(const Plan *plan, const Request *request, const Observer *observer)
{
    request->role->channel = request->light->channel;
    for (size_t i = 0; i < request->conflict_count; i++) {
        const Light *other = plan->requests[request->conflicts[i]].light;
        if (other->channel == request->light->channel) {
            observer_warn(observer,
                          "lights \"%s\" and \"%s\" overlap but are both pinned to channel %d, so "
                          "their baked shadows mix",
                          other->name, request->light->name, other->channel);
            return;
        }
    }
}

static void take_lowest_free(const Plan *plan, const Request *request)
{
    uint32_t open = plan->channels;
    for (size_t i = 0; i < request->conflict_count; i++)
        open &= ~(1u << plan->requests[request->conflicts[i]].role->channel);
    if (open)
        request->role->channel = __builtin_ctz(open);
}

/* Frees a channel by recolouring the lights near the request. Pinned and distant ones stay. */
static void make_room(Plan *plan, size_t index)
{
    size_t members[RECOLOUR_MOST_NODES] = {index};
    ColourGraph graph = {.count = 1};
    for (size_t node = 0; node < graph.count; node++) {
        const Request *request = &plan->requests[members[node]];
        graph.allowed[node] = plan->channels;
        graph.colours[node] = request->role->channel;
        for (size_t i = 0; i < request->conflict_count; i++) {
            const Request *conflict = &plan->requests[request->conflicts[i]];
            size_t other = 0;
            while (other < graph.count && members[other] != request->conflicts[i])
                other++;
            if (other == RECOLOUR_MOST_NODES || conflict->light->channel != NO_CHANNEL ||
                conflict->light->type == LIGHT_DIRECTIONAL) {
                graph.allowed[node] &= ~(1u << conflict->role->channel);
                continue;
            }
            if (other == graph.count)
                members[graph.count++] = request->conflicts[i];
            graph.neighbours[node] |= 1ull << other;
            graph.neighbours[other] |= 1ull << node;
        }
    }
    if (recolour(&graph, &plan->spare_steps))
        for (size_t node = 0; node < graph.count; node++)
            plan->requests[members[node]].role->channel = graph.colours[node];
}

/* Gives a channel to each request that has none and can get one. */
static bool assign_channels(Plan *plan, bool moves_others, const Observer *observer, Error *err)
{
    for (size_t index = 0; index < plan->count; index++) {
        Request *request = &plan->requests[index];
        if (request->role->channel != NO_CHANNEL)
            continue;
        if (!list_conflicts(plan, request, err))
            return false;
        if (request->light->channel != NO_CHANNEL)
            take_pinned(plan, request, observer);
        else if (moves_others)
            make_room(plan, index);
        else
            take_lowest_free(plan, request);
        if (request->role->channel != NO_CHANNEL)
            add_holder(plan, index);
        /* A pinned light never moves, so it needs no list. That avoids quadratic growth. */
        if (request->role->channel == NO_CHANNEL || request->light->channel != NO_CHANNEL) {
            free(request->conflicts);
            *request = (Request){.light = request->light, .role = request->role};
            continue;
        }
        for (size_t i = 0; i < request->conflict_count; i++)
            if (!add_conflict(&plan->requests[request->conflicts[i]], index, err))
                return false;
    }
    return true;
}

static void fall_back(const Request *request, size_t channel_count, const Observer *observer)
{
    *request->role = (LightRole){LIGHT_BAKED, NO_CHANNEL, true};
    observer_warn(observer,
                  "mixed light \"%s\" falls back to baked: lights that overlap it hold all %zu "
                  "shadowmask channels; shorten a range, change a mode%s",
                  request->light->name, channel_count,
                  channel_count < MOST_MASK_CHANNELS ? " or raise bake.mask_channels" : "");
}

bool light_plan(const Scene *scene, const Observer *observer, LightRole *roles, Error *err)
{
    const size_t channel_count = max_size(scene->bake.mask_channels, MASK_CHANNEL_COUNT);
    Plan plan = {.channels = (1u << channel_count) - 1, .spare_steps = SPARE_STEPS};
    if (!ALLOCATE(plan.requests, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        roles[i] =
            (LightRole){light->type == LIGHT_AREA ? LIGHT_BAKED : light->mode, NO_CHANNEL, false};
        if (roles[i].mode == LIGHT_MIXED && light->shadows != SHADOWS_NONE &&
            scene->lighting.mode != MODE_BAKED_INDIRECT)
            plan.requests[plan.count++] = (Request){.light = light, .role = &roles[i]};
    }
    qsort(plan.requests, plan.count, sizeof *plan.requests, by_priority);
    /* The search only ever adds to what the greedy pass has kept. */
    const bool ok = create_holders(&plan, err) && assign_channels(&plan, false, observer, err) &&
                    (scene->bake.channel_assignment == ASSIGNMENT_GREEDY ||
                     assign_channels(&plan, true, observer, err));
    for (size_t i = 0; i < plan.count; i++) {
        if (ok && plan.requests[i].role->channel == NO_CHANNEL)
            fall_back(&plan.requests[i], channel_count, observer);
        free(plan.requests[i].conflicts);
    }
    free(plan.requests);
    box_tree_free(&plan.holders);
    return ok;
}

bool light_plan_conflicts(const Scene *scene, const LightRole *roles, size_t light, size_t other)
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
