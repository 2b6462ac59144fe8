/* Reflection probes and traced reflections, as the shading kernels read them. */
#pragma once

#include "common/shared.h"

/* A probe's image is an octahedral map about +Y, inside a border of one texel. Level l is filtered
 * with the GGX lobe of perceptual roughness l / LEVELS_PER_ROUGHNESS. A texel is RGBE: three bytes,
 * times the power of two that has the top byte as a float's exponent. */
enum { PROBE_LEVELS = 7, LEVELS_PER_ROUGHNESS = 8, LEAST_PROBE_SIDE = 16 };
enum { MOST_REFLECTION_PROBES = 256 };

#define PROBE_LEVEL_SIDE(side, level)                                                              \
    ((side) >> (level) > LEAST_PROBE_SIDE ? (side) >> (level) : LEAST_PROBE_SIDE)

/* The box is turned about +Y: its own x axis is (cos_yaw, 0, -sin_yaw). */
typedef struct {
    float centre[3], cos_yaw;
    float half_size[3], sin_yaw;
    float position[3];     /* of the capture, in the box's frame */
    float normal_offset;   /* a point is tested against the box this far off its surface */
    float per_blend[3][2]; /* 1 / the blend distance outside the low and the high face */
    float bounds[2][3];    /* in the world, of all that it affects */
    float tint[3];         /* its intensity, and what realtime GI has changed since the capture */
    float sh[9][3];        /* of the image, as lighting/harmonics.h has them */
    float luminance_sh[9]; /* their luminance, which follows realtime GI too */
    float baked_share;     /* of the image's light, the share that lightmaps hold too */
    float fill[3];         /* radiance that realtime GI has added, and a tint cannot give */
    /* The gloss bounce: the light that the room's smooth surfaces reflect, and a bake lacks. It is
     * this share of the baked light, up to this luminance. */
    float gloss_share, gloss_bounce;
    unsigned box_projection;
    unsigned side, level_start[PROBE_LEVELS];
} GpuReflectionProbe;
CHECK_SIZE(GpuReflectionProbe, 312);

/* Traced reflections are planes of a word per pixel, in rows, inside a margin that stays zero. */
typedef enum {
    TRACED_GUIDE, /* the normal, a byte per axis; then 7 bits of roughness, from 1, under a bit for
                   * a metal. 0 for a pixel that is not traced */
    TRACED_DISTANCE, /* from the camera, along its axis */
    TRACED_LIGHT,    /* RGBE */
    TRACED_SHAPE,    /* of the lobe on the screen: its radius as a float's top half, over two bytes
                      * that say along which axis, and by how much, it is narrower */
    TRACED_SPARE_LIGHT,
    TRACED_SPARE_SHAPE,
    TRACED_PLANES
} TracedPlane;

enum { TRACED_FILTER_PASSES = 6, TRACED_MARGIN = 1 << (TRACED_FILTER_PASSES - 1) };

typedef struct {
    unsigned width, height; /* in whole cells; 0 where nothing is traced */
    unsigned stride, plane_size;
} GpuTracedLayout;
CHECK_SIZE(GpuTracedLayout, 16);
