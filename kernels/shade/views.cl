/* Shows one step of the lighting in place of its result. */
#include "common/views.h"
#include "shade/direct_light.h"
#include "shade/gbuffer_planes.h"
#include "shade/material.h"

/* A flat colour, with just enough shading to show the shapes. */
INLINE real3 tinted(const Receiver *r, real3 color)
{
    return scale3(color, 0.45f + 0.55f * absolute(dot3(r->surface.normal, r->point.to_eye)));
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

INLINE real3 cascade_color(__global const GpuLiveLight *live, const Receiver *r)
{
    const ireal count =
        live->view_count ? shadow_view_number(live, &r->point) % MAX_CASCADES + 1 : 0;
    return tinted(r, lerp3(count_color(count), count_color(0), r->fade));
}

/* `lights` are those authored as mixed. One that fell back to baked is striped red. */
INLINE real3 overlap_color(__global const GpuLight *lights, uint light_count, const Receiver *r,
                           Patch patch)
{
    ireal count = 0;
    mask fell_back = mask_of(false);
    for (uint i = 0; i < light_count; i++) {
        const mask reached = light_arrival(lights + i, r->point.position).attenuation > 0.0f;
        count += reached & 1;
        fell_back |= reached & mask_of(lights[i].mode == LIGHT_BAKED);
    }
    const mask stripe = (to_ireal(patch.x + patch.y) & 8) == 0;
    return tinted(r, choose3(fell_back & stripe, (real3){1.0f, 0.0f, 0.0f}, count_color(count)));
}

INLINE real3 chart_color(const Geometry *geometry, const BakedData *baked, const Part *part)
{
    ureal bits = (uint)(part->instance - geometry->instances) * 7919u;
    if (part->instance->baked_source == LIT_BY_CHARTS)
        bits += gather_uint(&baked->charts->chart,
                            part->chart_slot * (uint)(sizeof(GpuChartTriangle) / 4));
    bits = (bits + 1) * 0x9e3779b9u;
    bits = (bits ^ bits >> 15) * 0x85ebca6bu;
    return add_scaled3(splat3(0.15f), xyz(unpack_rgba8(bits >> 8)), 0.85f);
}

/* A checker of lightmap texels, or a colour per chart. What probes light stays grey. */
INLINE real3 layout_color(const Geometry *geometry, const BakedData *baked,
                          __global const GpuFrame *frame, int view, ureal ids, PixelRay ray,
                          const Receiver *r)
{
    real3 color = count_color(0);
    for (mask pending = r->point.covered; any_lane(pending);) {
        const Part part = next_part(geometry, ids, pending);
        pending &= !part.pixels;
        if (part.instance->baked_source == LIT_BY_PROBES)
            continue;
        const Hit hit = hit_part(geometry, &frame->camera, &part, ray);
        const TexCoord place = lightmap_place(geometry, baked, &part, &hit);
        const mask odd = ((to_ireal(place.u + 0.5f) ^ to_ireal(place.v + 0.5f)) & 1) != 0;
        const real3 checker = choose3(odd, (real3){0.2f, 0.35f, 0.7f}, splat3(0.9f));
        if (view == VIEW_UV_CHARTS)
            color = choose3(part.pixels, chart_color(geometry, baked, &part), color);
        else
            color = choose3(part.pixels, checker, color);
    }
    return tinted(r, color);
}

INLINE real3 stored_color(int view, const Receiver *r)
{
    const Surface *s = &r->surface;
    switch (view) {
    case VIEW_DIFFUSE:
        return s->reflectance.diffuse;
    case VIEW_OCCLUSION:
        return splat3(s->occlusion);
    case VIEW_SPECULAR:
        return s->reflectance.specular;
    case VIEW_SMOOTHNESS:
        return splat3(s->reflectance.smoothness);
    case VIEW_NORMAL:
        return add_scaled3(splat3(0.5f), s->normal, 0.5f);
    case VIEW_LIGHT_BUFFER:
        return s->own_light;
    case VIEW_SHADOWMASK:
        return xyz(unpack_rgba8(s->shadowmask));
    case VIEW_DEPTH:
        return splat3(r->point.distance);
    case VIEW_FADE:
        return splat3(r->fade);
    default:
        return splat3(shadowmask_select(unpack_rgba8(s->shadowmask), (view - VIEW_MASK_0) & 3,
                                        PROFILE_BUILTIN2018));
    }
}

/* `light` is the live light that the shadow views show. The sky is black. */
__kernel void draw_view(__global const GpuFrame *restrict frame,
                        __global const float *restrict sky_texels, GEOMETRY_PARAMETERS,
                        BAKED_PARAMETERS, LIGHT_PARAMETERS, __global const float *restrict depths,
                        __global const uint *restrict ids, __global const uint *restrict planes,
                        int view, uint light, __global const GpuLight *restrict mixed_lights,
                        uint mixed_count, __global uint *restrict colors)
{
    const Patch patch = OWN_PATCH(frame->extent);
    if (patch.index >= frame->extent.pixel_count)
        return;
    const Geometry geometry = GEOMETRY_FROM_PARAMETERS;
    const BakedData baked = BAKED_FROM_PARAMETERS;
    const LiveLights scene = LIGHTS_FROM_PARAMETERS;
    const PixelRay ray = pixel_ray(&frame->camera, patch);
    const ureal own_ids = LANES_AT(const ureal, ids, patch.index);
    Receiver r;
    r.index = patch.index;
    r.point = point_at(&frame->camera, ray, LANES_AT(const real, depths, patch.index));
    r.surface = load_surface(planes, frame, patch.index);
    r.fade = frame_fade(frame, &r.point);

    real3 color;
    if (!any_lane(r.point.covered))
        color = splat3(0.0f);
    else if (view == VIEW_LIGHTMAP)
        color = resolve_surface(&geometry, &baked, frame, sky_texels, own_ids, ray, &r.point).baked;
    else if (view == VIEW_REALTIME_SHADOW)
        color = splat3(realtime_shadow(&scene, lights + light, frame, &r, r.point.covered));
    else if (view == VIEW_MIXED_SHADOW)
        color = splat3(mixed_shadow(&scene, lights + light, frame, &r, r.point.covered));
    else if (view == VIEW_CASCADES)
        color = cascade_color(lights + light, &r);
    else if (view == VIEW_LIGHT_OVERLAP)
        color = overlap_color(mixed_lights, mixed_count, &r, patch);
    else if (view == VIEW_TEXEL_DENSITY || view == VIEW_UV_CHARTS)
        color = layout_color(&geometry, &baked, frame, view, own_ids, ray, &r);
    else
        color = stored_color(view, &r);
    store_color(colors, frame->extent.pixel_count, patch.index,
                choose3(r.point.covered, color, splat3(0.0f)));
}

/* Over the lit frame: white balls under each probe's light, and red ones for buried probes, which
 * show through what buries them. A row of cells lists the balls that may touch it. */
__kernel void
draw_probes(__global const GpuFrame *restrict frame, __global const float *restrict depths,
            __global const GpuProbeBall *restrict balls, __global const uint *restrict row_starts,
            __global const uint *restrict row_balls, float radius, __global uint *restrict colors)
{
    const Patch patch = OWN_PATCH(frame->extent);
    if (patch.index >= frame->extent.pixel_count)
        return;
    const PixelRay ray = pixel_ray(&frame->camera, patch);
    const Point point = point_at(&frame->camera, ray, LANES_AT(const real, depths, patch.index));
    const real per_length_squared = 1.0f / dot3(ray.direction, ray.direction);
    const real surface = point.covered ? point.distance : FLT_MAX;
    real nearest = FLT_MAX;
    real3 color = load_color(colors, frame->extent.pixel_count, patch.index);
    for (uint i = row_starts[patch.top / CELL_SIDE]; i < row_starts[patch.top / CELL_SIDE + 1];
         i++) {
        __global const GpuProbeBall *ball = balls + row_balls[i];
        const real3 centre = sub3(sub3(LOAD3(ball->position), LOAD3(frame->camera.eye)), ray.start);
        const real closest = dot3(centre, ray.direction) * per_length_squared;
        const real3 miss = add_scaled3(centre, ray.direction, -closest);
        const real room = radius * radius - dot3(miss, miss);
        if (!any_lane(room > 0.0f))
            continue;
        const real distance = closest - sqrt(greater(room, 0.0f) * per_length_squared);
        const mask shown = (room > 0.0f) & (distance < nearest) &
                           (distance < surface + (ball->buried ? 16.0f * radius : 0.0f));
        const real3 normal = normalize3(sub3(scale3(ray.direction, distance), centre));
        color = choose3(shown,
                        choose3(mask_of(ball->buried), (real3){1.0f, 0.0f, 0.0f},
                                probe_lookup(&ball->light, normal).light),
                        color);
        nearest = shown ? distance : nearest;
    }
    store_color(colors, frame->extent.pixel_count, patch.index, color);
}
