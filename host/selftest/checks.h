/* The self-test's checks. Each runs kernels at a size that a simulator can afford, and scores their
 * results. It returns false only if it could not run. */
#pragma once

#include "device/kernel.h"
#include "selftest/score.h"

typedef bool Check(Device *device, int variant, Score *score, Error *err);

Check check_layouts;

/* The variant is an index into EVAL_FUNCTIONS. */
Check check_lighting_function;

Check check_packing, check_texture_filter, check_sky_lookup, check_sky_blur, check_patterns;

/* The variant is PASS_VISIBILITY, PASS_SHADOW or PASS_PEEL. */
Check check_rasteriser;

typedef enum {
    FRAME_DEFERRED,
    FRAME_SUBTRACTIVE,
    FRAME_FORWARD,
    FRAME_BLENDED,
    FRAME_FINE_FILTERS,
    FRAME_MANY_LIGHTS
} FrameVariant;

Check check_frame, check_shadow_image, check_gbuffer, check_views, check_probe_view, check_output;

/* The variant is the number of coverage samples. */
Check check_antialias;

/* The variant is the BVH's width. */
Check check_rays;

typedef enum {
    BAKE_LIGHTS,
    BAKE_SKY,
    BAKE_GLASS,
    BAKE_EMITTER,
    BAKE_BOUNCE,
    BAKE_WALLS
} BakeVariant;

Check check_bake, check_realtime_gi, check_reflection_probes, check_traced_reflections,
    check_reference;
