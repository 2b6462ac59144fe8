#include "render/lights/shadow_views.h"

#include <float.h>

/* In texels. The slope-scaled bias of the casters does the rest. An offset along the normal moves
 * shadows, most where the light grazes, so the greater part is a step towards the light. */
static const float AUTOMATIC_NORMAL_BIAS = 0.125f, AUTOMATIC_CLEARANCE = 0.5f;

/* In degrees. Past this, one perspective view spends most of its texels on its rim. */
static const float WIDEST_SINGLE_VIEW = 120.0f;

/* Stable Fit snaps a cascade to steps of this share of its side. A step is whole texels, so shadow
 * edges do not shimmer, and long, so the cached map lasts for many frames. */
static const float STABLE_STEP = 1.0f / 16.0f;

/* Unity's default splits, as shares of the shadow distance. */
static const float SPLITS[MAX_CASCADES][MAX_CASCADES] = {
    {1}, {1 / 3.0f, 1}, {0.1f, 0.3f, 1}, {1 / 15.0f, 0.2f, 7 / 15.0f, 1}};

static float shadow_normal_bias(const Light *light)
{
    return light->shadow_normal_bias < 0.0f ? AUTOMATIC_NORMAL_BIAS : light->shadow_normal_bias;
}

void shadow_view_set_biases(GpuShadowView *view, const Light *light)
{
    view->depth_bias = max_float(light->shadow_bias, 0.0f);
    view->clearance = light->shadow_bias < 0.0f ? AUTOMATIC_CLEARANCE : 0.0f;
    view->normal_bias = shadow_normal_bias(light);
}

/* The share of a map's side that is left inside its guard band. Past the normal offset, the filter
 * reaches 1.5 texels, and one is for rounding. The search for walls reaches 3 further, which a
 * small map cannot spare. */
static float usable_share(const Light *light, uint32_t resolution)
{
    const float side = (float)resolution;
    const float band = shadow_normal_bias(light) + 2.5f + (resolution >= 128 ? 3.0f : 0.0f);
    return 1.0f - 2.0f * band / side;
}

static bool needs_cube(const Light *light)
{
    return light->type == LIGHT_POINT || light->spot_angle > WIDEST_SINGLE_VIEW;
}

size_t shadow_view_limit(const Light *light, const Lighting *lighting)
{
    return light->type == LIGHT_DIRECTIONAL ? lighting->shadow_cascades
           : needs_cube(light)              ? CUBE_FACES
                                            : 1;
}

/* Half the width and height of the camera's picture at a view distance. */
static Vec2 half_picture(const Lens *lens, float distance)
{
    const float half_pixel = 0.5f * lens->pixel_size * (lens->perspective ? distance : 1.0f);
    return (Vec2){half_pixel * (float)lens->width, half_pixel * (float)lens->height};
}

/* A cascade: a square in light space, and how far its receivers lie along the light from its
 * centre. */
typedef struct {
    Vec3 centre;
    float side, depth;
} Cascade;

/* Stable Fit: round the bounding sphere of the frustum's slice, whose size is the same however the
 * camera turns. */
static Cascade stable_cascade(const ViewVolume *camera, const Transform *to_light, float near,
                              float far, float usable)
{
    const Vec2 a = half_picture(&camera->lens, near), b = half_picture(&camera->lens, far);
    const float near_squared = a.x * a.x + a.y * a.y, far_squared = b.x * b.x + b.y * b.y;
    const float ahead =
        min_float((near + far) / 2.0f + (far_squared - near_squared) / (2.0f * (far - near)), far);
    const float radius = sqrtf((far - ahead) * (far - ahead) + far_squared);
    const float side = 2.0f * radius / (usable - STABLE_STEP), step = side * STABLE_STEP;
    const Vec3 p = transform_point(
        to_light, vec3_add_scaled(camera->viewpoint.origin, camera->viewpoint.forward, ahead));
    return (Cascade){
        {roundf(p.x / step) * step, roundf(p.y / step) * step, roundf(p.z / step) * step},
        side,
        side / 2.0f};
}

static Cascade cascade_around(Bounds bounds, float usable)
{
    const Vec3 size = bounds_size(bounds);
    return (Cascade){bounds_centre(bounds), max_float(max_float(size.x, size.y), 1e-6f) / usable,
                     size.z / 2.0f};
}

/* Close Fit: round the slice's corners. */
static Cascade close_cascade(const ViewVolume *camera, const Transform *to_light, float near,
                             float far, float usable)
{
    const Viewpoint *eye = &camera->viewpoint;
    Bounds bounds = bounds_empty();
    for (int corner = 0; corner < 8; corner++) {
        const float distance = corner & 4 ? far : near;
        const Vec2 half = half_picture(&camera->lens, distance);
        Vec3 p = vec3_add_scaled(eye->origin, eye->forward, distance);
        p = vec3_add_scaled(vec3_add_scaled(p, eye->right, corner & 1 ? half.x : -half.x), eye->up,
                            corner & 2 ? half.y : -half.y);
        bounds = bounds_add(bounds, transform_point(to_light, p));
    }
    return cascade_around(bounds, usable);
}

/* There is no near plane, since a caster shadows from any distance towards the light. The far plane
 * has 1% to spare. */
static ViewVolume volume_of_cascade(Viewpoint axes, Cascade cascade, uint32_t resolution)
{
    const Transform to_world = {axes.right, axes.up, axes.forward, {0, 0, 0}};
    axes.origin = transform_point(&to_world, cascade.centre);
    return (ViewVolume){axes,
                        {false, cascade.side / (float)resolution, resolution, resolution, -INFINITY,
                         cascade.depth * 1.01f}};
}

unsigned shadow_views_of_sun(const Light *light, const Lighting *lighting,
                             const ShadowCoverage *coverage, uint32_t resolution, ViewVolume *views,
                             float ends[MAX_CASCADES - 1])
{
    const Viewpoint axes = viewpoint_along((Vec3){0}, light->direction, (Vec3){0, 1, 0});
    const Vec3 x = axes.right, y = axes.up, z = axes.forward;
    const Transform to_light = {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}, {0, 0, 0}};
    const float usable = usable_share(light, resolution);
    const Cascade whole = cascade_around(transform_bounds(&to_light, coverage->scene), usable);
    const float *splits = SPLITS[lighting->shadow_cascades - 1];
    const float distance = min_float(lighting->shadow_distance, coverage->camera.lens.far);
    for (int i = 0; i < MAX_CASCADES - 1; i++)
        ends[i] = FLT_MAX;

    unsigned needed = 0;
    for (uint32_t i = 0; i < lighting->shadow_cascades; i++) {
        const float near = i ? distance * splits[i - 1] : 0.0f, far = distance * splits[i];
        if (near > coverage->farthest)
            break;
        if (i > 0)
            ends[i - 1] = needed ? near : -FLT_MAX;
        if (far < coverage->nearest)
            continue;
        needed |= 1u << i;
        const Cascade cascade =
            (lighting->shadow_fit == SHADOW_FIT_STABLE ? stable_cascade : close_cascade)(
                &coverage->camera, &to_light, near, far, usable);
        /* Once a cascade could hold the whole scene, it does, and the later ones add nothing. */
        const bool holds_all = cascade.side >= whole.side;
        views[i] = volume_of_cascade(axes, holds_all ? whole : cascade, resolution);
        if (holds_all)
            break;
    }
    return needed;
}

unsigned shadow_views_of_local_light(const Light *light, const ShadowCoverage *coverage,
                                     uint32_t resolution, ViewVolume *views)
{
    static const Vec3 FACES[CUBE_FACES] = {{1, 0, 0},  {-1, 0, 0}, {0, 1, 0},
                                           {0, -1, 0}, {0, 0, 1},  {0, 0, -1}};
    const bool cube = needs_cube(light);
    const float half_width = cube ? 1.0f : tanf(to_radians(light->spot_angle / 2.0f));
    /* Depth is the reciprocal of distance, so a very near plane costs no precision. */
    const float near =
        1e-4f *
        max_float(min_float(light->range, vec3_length(bounds_size(coverage->scene))), 1e-6f);
    const Lens lens = {
        true,       2.0f * half_width / ((float)resolution * usable_share(light, resolution)),
        resolution, resolution,
        near,       light->range};
    const size_t count = cube ? CUBE_FACES : 1;
    for (size_t i = 0; i < count; i++)
        views[i] = (ViewVolume){
            viewpoint_along(light->position, cube ? FACES[i] : light->direction, (Vec3){0, 1, 0}),
            lens};
    return (1u << count) - 1;
}
