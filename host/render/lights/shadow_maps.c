#include "render/lights/shadow_maps.h"

#include "base/hash.h"
#include "base/memory.h"

enum {
    SMALLEST_RESOLUTION = 32,
    WINDOW_MARGIN = 4 /* texels round the casters; a lookup needs all its 3 x 3 in the window */
};

/* For all spot and point lights together: 256 MB. */
static const size_t LOCAL_TEXEL_BUDGET = (size_t)64 << 20;

static const unsigned STILL = MOTION_STATIC | MOTION_RESTING;

static unsigned caster_motions(const Geometry *geometry)
{
    unsigned motions = 0;
    for (size_t i = 0; i < geometry->scene->instance_count; i++)
        if (geometry->scene->instances[i].cast_shadows)
            motions |= geometry->placed[i].motion;
    return motions;
}

static uint32_t resolution_of(const Light *light, const Lighting *lighting, int halvings)
{
    uint32_t side = light->shadow_resolution;
    if (side == 0 && light->type == LIGHT_DIRECTIONAL)
        side = lighting->shadow_resolution;
    else if (side == 0)
        side = lighting->shadow_resolution / (shadow_view_limit(light, lighting) == 1 ? 2 : 4) >>
               halvings;
    return (uint32_t)round_up(max_size(side, SMALLEST_RESOLUTION), CELL_SIDE);
}

/* How many times the spot and point lights without a resolution of their own must halve theirs to
 * fit the budget. */
static int local_light_halvings(const ShadowMaps *maps, const LiveLights *live, unsigned present)
{
    const Lighting *lighting = &maps->geometry->scene->lighting;
    for (int halvings = 0;; halvings++) {
        size_t texels = 0;
        for (size_t i = 0; i < live->count; i++) {
            const Light *light = live->sources[i].at_rest;
            const size_t side = resolution_of(light, lighting, halvings);
            if ((live->sources[i].casters & present) && light->type != LIGHT_DIRECTIONAL &&
                !light->shadow_resolution)
                texels += shadow_view_limit(light, lighting) * side * side;
        }
        if (texels <= LOCAL_TEXEL_BUDGET ||
            lighting->shadow_resolution / 2 >> halvings <= SMALLEST_RESOLUTION)
            return halvings;
    }
}

/* Returns the number of texels that the still layers need. */
static size_t assign_slots(ShadowMaps *maps, LiveLights *live, const Observer *observer)
{
    const Lighting *lighting = &maps->geometry->scene->lighting;
    const unsigned present = caster_motions(maps->geometry);
    const int halvings = local_light_halvings(maps, live, present);
    if (halvings > 0)
        observer_warn(observer,
                      "so many lights cast shadows that spot and point maps have 1/%d of their "
                      "usual width; set a light's shadow_resolution to keep it sharp",
                      1 << halvings);
    size_t texels = 0;
    for (size_t i = 0; i < live->count; i++) {
        const Light *light = live->sources[i].at_rest;
        const ShadowSlot slot = {.resolution = resolution_of(light, lighting, halvings),
                                 .casters = live->sources[i].casters & present,
                                 .is_mixed = live->lights[i].light.mode == LIGHT_MIXED};
        live->lights[i].first_view = (unsigned)maps->view_count;
        for (size_t n = slot.casters ? shadow_view_limit(light, lighting) : 0; n > 0; n--) {
            maps->views[maps->view_count].still.start = (unsigned)texels;
            maps->slots[maps->view_count++] = slot;
            texels +=
                slot.casters & STILL ? (size_t)ROW_STRIDE(slot.resolution) * slot.resolution : 0;
        }
        live->sources[i].has_views = slot.casters != 0;
    }
    return texels;
}

static bool reserve_texels(ShadowMaps *maps, size_t texels, Buffer *buffer, Error *err)
{
    if (texels > INT32_MAX)
        return error_set(
            err, "the shadow maps need %zu texels; the limit is %d. Lower shadow_resolution",
            texels, INT32_MAX);
    /* The filter reads four texels of a row where it needs three. */
    return buffer_reserve(maps->device, "shadow maps", (texels + 1) * sizeof(float), buffer, err);
}

bool shadow_maps_create(Device *device, const Geometry *geometry, LiveLights *live,
                        const Observer *observer, ShadowMaps *maps, Error *err)
{
    *maps = (ShadowMaps){.device = device,
                         .geometry = geometry,
                         .resting_bounds = geometry_bounds(geometry, MOTION_ANY)};
    return ALLOCATE(maps->views, live->count * CUBE_FACES, err) &&
           ALLOCATE(maps->slots, live->count * CUBE_FACES, err) &&
           reserve_texels(maps, assign_slots(maps, live, observer), &maps->buffers.still, err) &&
           (maps->view_count == 0 ||
            rasteriser_create(device, geometry, PASS_SHADOW, &maps->rasteriser, err));
}

/* The bounds of all casters. They grow in steps of an eighth of the scene, so that a moving object
 * seldom changes them and invalidates the cached maps that are fitted to them. */
static Bounds caster_bounds(const ShadowMaps *maps)
{
    const Bounds rest = maps->resting_bounds,
                 now = bounds_union(rest, geometry_bounds(maps->geometry, MOTION_MOVING));
    const float step = max_float(vec3_largest(bounds_size(rest)) / 8.0f, 1e-6f);
    const float excess =
        vec3_largest(vec3_max(vec3_sub(rest.min, now.min), vec3_sub(now.max, rest.max)));
    const Vec3 growth = vec3_splat(ceilf(excess / step) * step);
    return (Bounds){vec3_sub(rest.min, growth), vec3_add(rest.max, growth)};
}

static bool same_projection(const GpuProjection *a, const GpuProjection *b)
{
    Hash first = {0}, second = {0};
    HASH_VALUE(&first, *a);
    HASH_VALUE(&second, *b);
    return hash_equal(first, second);
}

static void place_views(ShadowMaps *maps, GpuLiveLight *gpu, const Light *light,
                        const ShadowCoverage *coverage, const GpuProjection *shadowed_view)
{
    const uint32_t resolution = maps->slots[gpu->first_view].resolution;
    ViewVolume volumes[CUBE_FACES];
    unsigned needed = 0;
    if (light->type == LIGHT_DIRECTIONAL)
        needed = shadow_views_of_sun(light, &maps->geometry->scene->lighting, coverage, resolution,
                                     volumes, gpu->cascade_ends);
    else if (view_may_see(shadowed_view, (Box){vec3_load(gpu->sphere), vec3_splat(gpu->sphere[3])}))
        needed = shadow_views_of_local_light(light, coverage, resolution, volumes);
    gpu->view_count = 0;
    for (unsigned i = 0; needed >> i; i++) {
        if (!(needed >> i & 1))
            continue;
        gpu->view_count = i + 1;
        GpuShadowView *view = &maps->views[gpu->first_view + i];
        ShadowSlot *slot = &maps->slots[gpu->first_view + i];
        const GpuProjection projection = projection_of(&volumes[i].viewpoint, &volumes[i].lens);
        slot->is_needed = true;
        slot->is_drawn &= same_projection(&projection, &view->projection);
        view->projection = projection;
        view->texel_size = volumes[i].lens.pixel_size;
        shadow_view_set_biases(view, light);
    }
}

/* Collects a view's casters, and fits `window` to them with room for the filter. */
static bool fit_window(ShadowMaps *maps, size_t index, unsigned motions, GpuWindow *window,
                       Error *err)
{
    ShadowSlot *slot = &maps->slots[index];
    *window = (GpuWindow){.start = window->start};
    slot->dithered &= ~motions;
    if (!(slot->casters & motions))
        return true;
    if (!draw_list_collect(&maps->list, maps->geometry, &maps->views[index].projection,
                           DRAW_CASTERS, slot->casters & motions, err))
        return false;
    if (maps->list.count == 0)
        return true;
    slot->dithered |= maps->list.has_blended ? motions : 0;
    const Bounds bounds = maps->list.bounds;
    const float side = (float)slot->resolution;
    window->x =
        (int)clamp_float(bounds.min.x - WINDOW_MARGIN, 0.0f, side - 1.0f) / CELL_SIDE * CELL_SIDE;
    window->y =
        (int)clamp_float(bounds.min.y - WINDOW_MARGIN, 0.0f, side - 1.0f) / CELL_SIDE * CELL_SIDE;
    window->width = (int)round_up((size_t)clamp_float(bounds.max.x + WINDOW_MARGIN,
                                                      (float)window->x + 1.0f, side),
                                  CELL_SIDE) -
                    window->x;
    window->height = (int)round_up((size_t)clamp_float(bounds.max.y + WINDOW_MARGIN,
                                                       (float)window->y + 1.0f, side),
                                   CELL_SIDE) -
                     window->y;
    return true;
}

static bool draw_layer(ShadowMaps *maps, size_t index, unsigned motions, GpuWindow *window,
                       const Buffer *texels, Error *err)
{
    return fit_window(maps, index, motions, window, err) &&
           (window->width == 0 ||
            rasteriser_draw(&maps->rasteriser, maps->geometry, &maps->views[index].projection,
                            &maps->list,
                            &(RasterTarget){.window = *window,
                                            .light_is_mixed = maps->slots[index].is_mixed,
                                            .depths = *texels},
                            err));
}

/* Moving layers are packed anew each frame, since most are small. */
static bool pack_moving_layers(ShadowMaps *maps, Error *err)
{
    size_t texels = 0;
    for (size_t i = 0; i < maps->view_count; i++) {
        GpuWindow *window = &maps->views[i].moving;
        window->start = (unsigned)texels;
        if (!fit_window(maps, i, maps->slots[i].is_needed ? MOTION_MOVING : 0, window, err))
            return false;
        texels += (size_t)ROW_STRIDE(window->width) * (size_t)window->height;
    }
    /* Rounded up, so that the buffer seldom has to grow. */
    return reserve_texels(maps, round_up(texels, 1 << 20), &maps->buffers.moving, err);
}

bool shadow_maps_draw(ShadowMaps *maps, LiveLights *live, const Pose *pose,
                      const ViewVolume *camera, float nearest, float farthest, Error *err)
{
    if (maps->view_count == 0)
        return true;
    const ShadowCoverage coverage = {*camera, nearest, farthest, caster_bounds(maps)};
    GpuProjection shadowed_view = projection_of(&camera->viewpoint, &camera->lens);
    shadowed_view.far =
        min_float(shadowed_view.far, maps->geometry->scene->lighting.shadow_distance);
    for (size_t i = 0; i < maps->view_count; i++)
        maps->slots[i].is_needed = false;
    for (size_t i = 0; i < live->count; i++)
        if (live->sources[i].has_views)
            place_views(maps, &live->lights[i], &pose->lights[live->sources[i].light], &coverage,
                        &shadowed_view);

    if (!pack_moving_layers(maps, err))
        return false;
    for (size_t i = 0; i < maps->view_count; i++) {
        ShadowSlot *slot = &maps->slots[i];
        GpuShadowView *view = &maps->views[i];
        if (!slot->is_needed)
            continue;
        if ((!slot->is_drawn &&
             !draw_layer(maps, i, STILL, &view->still, &maps->buffers.still, err)) ||
            (view->moving.width &&
             !draw_layer(maps, i, MOTION_MOVING, &view->moving, &maps->buffers.moving, err)))
            return false;
        slot->is_drawn = true;
        view->is_dithered = slot->dithered != 0;
    }
    return buffer_upload(maps->device, "shadow views", maps->view_count * sizeof *maps->views,
                         maps->views, &maps->buffers.views, err);
}

void shadow_maps_free(ShadowMaps *maps)
{
    rasteriser_free(&maps->rasteriser);
    draw_list_free(&maps->list);
    free(maps->views);
    free(maps->slots);
    GROUP_FREE(SHADOW_ARGUMENTS, maps->buffers);
    *maps = (ShadowMaps){0};
}
