/* The pixels of a run as receivers of light and shadows. */
#pragma once

#include "lighting/shadow_fade.h"
#include "shade/gbuffer_planes.h"
#include "shade/run_box.h"

typedef struct {
    Run run;
    PatchSet covered;    /* the patches that show anything; the others hold only their points */
    bool is_all_unfaded; /* every pixel is known to receive realtime shadows, with no fade */
    RunBox box;
    Point points[RUN_PATCHES];
    Surface surfaces[RUN_PATCHES];
    real fades[RUN_PATCHES];
    real3 to_eye[RUN_PATCHES];
    PatchSet ready;              /* those with `to_eye` and a reflectance */
    __global const uint *planes; /* the G-buffer that holds reflectances and masks, or null */
} Receivers;

INLINE real frame_fade(__global const GpuFrame *frame, const Point *point)
{
    if (frame->profile == PROFILE_URP)
        return shadow_fade(shadow_fade_distance_urp(point->position, LOAD3(frame->camera.eye)),
                           shadow_fade_ramp_urp(frame->shadow_distance, frame->shadow_border));
    return shadow_fade(shadow_fade_distance(point->position, point->distance,
                                            LOAD3(frame->fade_centre), frame->fade_spherical),
                       (FadeRamp){frame->fade_scale, frame->fade_bias});
}

/* Loads the surfaces from `planes`. Without those, the caller fills them in. */
INLINE void begin_receivers(Receivers *r, __global const GpuFrame *frame, Run run,
                            __global const float *depths, __global const uint *planes,
                            bool has_planes)
{
    PatchSet covered = 0;
    uint whole = ~0u;
    FOR_PATCHES (i, ALL_PATCHES) {
        const Patch patch = patch_of(run, i);
        prefetch_next_run(depths, patch.index);
        if (has_planes) /* half here and half below, since a burst of prefetches would stall */
            prefetch_next_planes(planes, frame, PLANE_DIFFUSE, PLANE_SPECULAR, patch.index);
        r->points[i] = point_of(&frame->camera, depths, patch);
        covered |= patch_if_any(i, r->points[i].covered);
        whole &= mask_bits(r->points[i].covered);
    }
    ureal common_flags = ~0u;
    FOR_PATCHES (i, covered) {
        if (has_planes) {
            prefetch_next_planes(planes, frame, PLANE_NORMAL, PLANE_LIGHT_BLUE,
                                 run.index + i * LANES);
            load_surface(planes, frame, run.index + i * LANES, r->surfaces + i);
        }
        common_flags &= r->surfaces[i].flags;
    }
    r->run = run;
    r->covered = covered;
    r->ready = 0;
    r->planes = has_planes ? planes : 0;
    r->box.is_known = false;
    if (RUN_PATCHES > 1 && frame->uses_run_boxes && whole == (1u << LANES) - 1)
        r->box = run_box(r->points, r->surfaces);

    const bool is_unfaded = r->box.is_known && is_within_sphere(&r->box, FLOAT3(frame->fade_centre),
                                                                frame->unfaded_radius);
    r->is_all_unfaded = is_unfaded && all_lanes((common_flags & FLAG_RECEIVES_SHADOWS) != 0);
    const bool wants_mask = frame->mode != MODE_BAKED_INDIRECT &&
                            !(frame->mode == MODE_DISTANCE_SHADOWMASK && r->is_all_unfaded);
    FOR_PATCHES (i, covered) {
        if (has_planes && wants_mask)
            prefetch_next_planes(planes, frame, PLANE_MASK, PLANE_MASK, run.index + i * LANES);
        r->fades[i] = is_unfaded ? 0.0f : frame_fade(frame, r->points + i);
    }
}

/* Loads what the BRDF needs, lazily: the first time that a light reaches a patch. */
INLINE void prepare_for_brdf(Receivers *r, __global const GpuFrame *frame, PatchSet patches)
{
    FOR_PATCHES (i, patches & ~r->ready) {
        r->to_eye[i] = towards_eye(&frame->camera, patch_of(r->run, i));
        if (r->planes)
            r->surfaces[i].reflectance =
                load_reflectance(r->planes, frame, r->run.index + i * LANES);
    }
    r->ready |= patches;
}

/* Channels 0 to 3 of the shadowmask. */
INLINE ureal first_mask(const Receivers *r, __global const GpuFrame *frame, uint i)
{
    return r->planes ? WORDS(r->planes, frame, PLANE_MASK, r->run.index + i * LANES)
                     : r->surfaces[i].shadowmask;
}

INLINE mask is_lightmapped(const Surface *surface)
{
    return (surface->flags & FLAG_LIGHTMAPPED) != 0;
}

/* Some lanes of some patches of a run. */
typedef struct {
    PatchSet patches;
    mask lanes[RUN_PATCHES];
} PixelSet;

INLINE void select_covered(const Receivers *r, PixelSet *set)
{
    set->patches = r->covered;
    FOR_PATCHES (i, r->covered)
        set->lanes[i] = r->points[i].covered;
}
