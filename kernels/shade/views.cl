/* Shows one step of the lighting in place of its result. */
#include "common/views.h"
#include "shade/direct_light.h"
#include "shade/material.h"

/* A flat colour, with just enough shading to show the shapes. */
INLINE real3 tinted(const Receivers *r, uint i, real3 color)
{
    return scale3(color, 0.45f + 0.55f * abs_real(dot3(r->surfaces[i].normal, r->to_eye[i])));
}

/* Grey, then blue, green, yellow and orange. */
INLINE real3 count_color(ireal count)
{
    const real3 low =
        choose3(count == 0, splat3(0.25f),
                choose3(count == 1, (real3){0.1f, 0.3f, 0.9f}, (real3){0.1f, 0.75f, 0.3f}));
    return choose3(count < 3, low,
                   choose3(count == 3, (real3){0.9f, 0.85f, 0.1f}, (real3){0.95f, 0.45f, 0.1f}));
}

INLINE real3 cascade_color(__global const GpuLiveLight *live, const Point *point, real fade)
{
    const ireal count = live->view_count ? shadow_view_number(live, point) % MAX_CASCADES + 1 : 0;
    return lerp3(count_color(count), count_color(0), fade);
}

/* `lights` are those authored as mixed. One that fell back to baked is striped red. */
INLINE real3 overlap_color(__global const GpuLight *lights, uint light_count, real3 position,
                           Patch patch)
{
    ireal count = 0;
    mask fell_back = mask_of(false);
    for (uint i = 0; i < light_count; i++) {
        const mask reached = light_arrival(lights + i, position).attenuation > 0.0f;
        count += reached & 1;
        fell_back |= reached & mask_of(lights[i].mode == LIGHT_BAKED);
    }
    const mask stripe = (to_ireal(patch.x + patch.y) & 8) == 0;
    return choose3(fell_back & stripe, (real3){1.0f, 0.0f, 0.0f}, count_color(count));
}

INLINE real3 chart_color(const Geometry *geometry, const BakedData *baked, const Submesh *submesh,
                         uint i, bool realtime)
{
    ureal bits = (uint)(submesh->instance - geometry->instances) * 7919u;
    if (realtime || submesh->instance->baked_source == LIT_BY_CHARTS) {
        const ureal words = realtime ? realtime_words(geometry, submesh, submesh->ids[i])
                                     : chart_words(geometry, submesh, submesh->ids[i]);
        bits += gather_uint(&(realtime ? baked->realtime_charts : baked->charts)->chart,
                            submesh->pixels[i] ? words : 0);
    }
    /* An integer hash, so that neighbouring charts get unlike colours. */
    bits = (bits + 1) * 0x9e3779b9u;
    bits = (bits ^ bits >> 15) * 0x85ebca6bu;
    return add_scaled3(splat3(0.15f), xyz(unpack_rgba8(bits >> 8)), 0.85f);
}

INLINE real3 texel_checker(TexCoord coord)
{
    const mask odd = ((to_ireal(coord.u + 0.5f) ^ to_ireal(coord.v + 0.5f)) & 1) != 0;
    return choose3(odd, (real3){0.2f, 0.35f, 0.7f}, splat3(0.9f));
}

/* Baked light; or, on lightmapped pixels, a checker of texels or a colour per chart. */
INLINE void show_baked_light(const Geometry *geometry, const BakedData *baked,
                             __global const GpuFrame *frame, int view, __global const float *depths,
                             __global const uint *ids, Run run, real3 colors[RUN_PATCHES])
{
    SubmeshQueue queue;
    Submesh submesh;
    SubmeshSamples samples;
    for (queue_submeshes(&queue, geometry, ids, run); next_submesh(&queue, geometry, &submesh);) {
        const bool realtime = view == VIEW_REALTIME_LIGHTMAP || view == VIEW_REALTIME_CHARTS;
        if (realtime ? !has_realtime_map(submesh.instance)
                     : view != VIEW_LIGHTMAP && submesh.instance->baked_source == LIT_BY_PROBES)
            continue;
        sample_submesh(geometry, baked, frame, depths, run, &submesh, &samples);
        FOR_PATCHES (i, submesh.patches) {
            real3 color = realtime ? samples.realtime[i] : samples.baked[i].light;
            if (view == VIEW_UV_CHARTS || view == VIEW_REALTIME_CHARTS)
                color = chart_color(geometry, baked, &submesh, i, realtime);
            if (view == VIEW_REALTIME_CHARTS)
                color =
                    scale3(color, 0.7f + texel_checker(samples.mesh.realtime_coords[i]).x / 3.0f);
            if (view == VIEW_TEXEL_DENSITY)
                color = texel_checker(samples.mesh.lightmap_coords[i]);
            colors[i] = choose3(submesh.pixels[i], color, colors[i]);
        }
    }
}

INLINE void show_shadow(const ShadowMaps *maps, __global const GpuLiveLight *live,
                        __global const GpuFrame *frame, int view, const Receivers *r,
                        real3 colors[RUN_PATCHES])
{
    PixelSet all;
    real shadows[RUN_PATCHES];
    select_covered(r, &all);
    map_visibility(maps, live, frame, r, classify_run(maps, live, &r->box), &all, false, shadows);
    FOR_PATCHES (i, r->covered)
        colors[i] = splat3(view == VIEW_MIXED_SHADOW
                               ? mixed_shadow(maps, live, frame, r, i, shadows[i])
                               : shadow_with_strength(shadows[i], live->shadow_strength));
}

/* Views that are drawn later start from grey. */
INLINE real3 stored_color(int view, __global const GpuFrame *frame, const Receivers *r, uint i)
{
    const Surface *s = r->surfaces + i;
    switch (view) {
    case VIEW_DIFFUSE:
        return s->reflectance.diffuse;
    case VIEW_OCCLUSION:
        return splat3(unpack_unorm(WORDS(r->planes, frame, PLANE_DIFFUSE, r->run.index + i * LANES),
                                   24, 255));
    case VIEW_SPECULAR:
        return s->reflectance.specular;
    case VIEW_SMOOTHNESS:
        return splat3(s->reflectance.smoothness);
    case VIEW_NORMAL:
        return add_scaled3(splat3(0.5f), s->normal, 0.5f);
    case VIEW_LIGHT_BUFFER:
        return s->radiance;
    case VIEW_SHADOWMASK:
        return xyz(unpack_rgba8(first_mask(r, frame, i)));
    case VIEW_DEPTH:
        return splat3(r->points[i].distance);
    case VIEW_REALTIME_LIGHTMAP:
        return splat3(0.0f);
    case VIEW_FADE:
        return splat3(r->fades[i]);
    default:
        return count_color(0);
    }
}

KERNEL_BODY void show_run(__global const GpuFrame *frame, const Geometry *geometry,
                          const BakedData *baked, const ShadowMaps *maps,
                          __global const float *depths, __global const uint *ids,
                          __global const uint *planes, int view, __global const GpuLiveLight *live,
                          __global const GpuLight *mixed_lights, uint mixed_count, Run run,
                          __global uint *colors)
{
    Receivers r;
    begin_receivers(&r, frame, run, depths, planes, true);
    prepare_for_brdf(&r, frame, r.covered);
    real3 shown[RUN_PATCHES];
    FOR_PATCHES (i, r.covered) {
        shown[i] = stored_color(view, frame, &r, i);
        if (view >= VIEW_MASK_0 && view < VIEW_FADE)
            shown[i] = splat3(mask_channel(maps, frame, &r, i, view - VIEW_MASK_0));
        if (view == VIEW_CASCADES)
            shown[i] = cascade_color(live, r.points + i, r.fades[i]);
        if (view == VIEW_LIGHT_OVERLAP)
            shown[i] =
                overlap_color(mixed_lights, mixed_count, r.points[i].position, patch_of(run, i));
    }
    if (view == VIEW_REALTIME_SHADOW || view == VIEW_MIXED_SHADOW)
        show_shadow(maps, live, frame, view, &r, shown);
    if (view == VIEW_LIGHTMAP || view == VIEW_REALTIME_LIGHTMAP || view >= VIEW_TEXEL_DENSITY)
        show_baked_light(geometry, baked, frame, view, depths, ids, run, shown);
    FOR_PATCHES (i, ALL_PATCHES) {
        real3 color = splat3(0.0f);
        if (r.covered >> i & 1)
            color = choose3(r.points[i].covered,
                            view >= VIEW_CASCADES ? tinted(&r, i, shown[i]) : shown[i], color);
        store_color(colors, frame->extent.pixel_count, run.index + i * LANES,
                    VIEW_SHOWS_LIGHT(view) ? pre_exposed(frame, color) : color);
    }
}

/* `light` is the live light that the shadow views show. The sky is black. */
__kernel void draw_view(PARAMETERS(FRAME_ARGUMENTS), PARAMETERS(GEOMETRY_ARGUMENTS),
                        PARAMETERS(BAKED_ARGUMENTS), PARAMETERS(LIGHT_ARGUMENTS),
                        PARAMETERS(SHADOW_ARGUMENTS), PARAMETERS(VISIBILITY_ARGUMENTS),
                        __global const uint *restrict planes, int view, uint light,
                        __global const GpuLight *restrict mixed_lights, uint mixed_count,
                        __global uint *restrict colors)
{
    const FrameInputs inputs = FROM_PARAMETERS(FRAME_ARGUMENTS);
    const Run run = OWN_RUN(inputs.frame->extent);
    if (run.index >= inputs.frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = FROM_PARAMETERS(BAKED_ARGUMENTS);
    const LiveLights lights = FROM_PARAMETERS(LIGHT_ARGUMENTS);
    const ShadowMaps maps = FROM_PARAMETERS(SHADOW_ARGUMENTS);
    const Visibility visibility = FROM_PARAMETERS(VISIBILITY_ARGUMENTS);
    show_run(inputs.frame, &geometry, &baked, &maps, visibility.depths, visibility.ids, planes,
             view, lights.lights + light, mixed_lights, mixed_count, run, colors);
}

/* Over the lit frame: a white ball lit by each probe, and a red one for a buried probe, which shows
 * through up to 16 radii of what buries it. Each row of cells lists the balls that may touch it. */
__kernel void
draw_probes(__global const GpuFrame *restrict frame, __global const float *restrict depths,
            __global const GpuProbeBall *restrict balls, __global const uint *restrict row_starts,
            __global const uint *restrict row_balls, float radius, __global uint *restrict colors)
{
    const Run run = OWN_RUN(frame->extent);
    if (run.index >= frame->extent.pixel_count)
        return;
    FOR_PATCHES (nth, ALL_PATCHES) {
        const Patch patch = patch_of(run, nth);
        const PixelRay ray = pixel_ray(&frame->camera, patch);
        const Point point = point_of(&frame->camera, depths, patch);
        const real per_length_squared = 1.0f / dot3(ray.direction, ray.direction);
        const real surface = point.covered ? point.distance : FLT_MAX;
        real nearest = FLT_MAX;
        real3 color = true_light(frame, load_color(colors, frame->extent.pixel_count, patch.index));
        for (uint i = row_starts[patch.top / CELL_SIDE]; i < row_starts[patch.top / CELL_SIDE + 1];
             i++) {
            __global const GpuProbeBall *ball = balls + row_balls[i];
            const real3 centre =
                sub3(sub3(LOAD3(ball->position), LOAD3(frame->camera.eye)), ray.start);
            const real closest = dot3(centre, ray.direction) * per_length_squared;
            const real3 miss = add_scaled3(centre, ray.direction, -closest);
            const real room = radius * radius - dot3(miss, miss);
            if (!any_lane(room > 0.0f))
                continue;
            const real distance = closest - sqrt(max_real(room, 0.0f) * per_length_squared);
            const mask shown = (room > 0.0f) & (distance < nearest) &
                               (distance < surface + (ball->buried ? 16.0f * radius : 0.0f));
            const real3 normal = normalize3(sub3(scale3(ray.direction, distance), centre));
            color = choose3(shown,
                            choose3(mask_of(ball->buried), (real3){1.0f, 0.0f, 0.0f},
                                    probe_lookup(&ball->light, normal).light),
                            color);
            nearest = shown ? distance : nearest;
        }
        store_color(colors, frame->extent.pixel_count, patch.index, pre_exposed(frame, color));
    }
}
