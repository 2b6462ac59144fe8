/* The static scene as rays see it. Both compilers read this file. */
#pragma once

#include "common/shared.h"

/* A BVH of width W, 4 or 8, is one array of rows of W words.
 *   A node is 8 rows: low x, high x, low y, high y, low z, high z, children, and order.
 *   At width 8 the order has a word per octant of directions: the columns, furthest first, a nibble
 * each. A leaf is 12 rows, a triangle per column: corner, two edges, slack, reference, and one
 * spare. The spare row keeps it on cache lines. A child is the number of its first row, with
 * BVH_LEAF set for a leaf. */
enum { BVH_NODE_ROWS = 8, BVH_CHILD_ROW = 6, BVH_ORDER_ROW = 7 };
enum { BVH_LEAF_ROWS = 12, BVH_SLACK_ROW = 9, BVH_REFERENCE_ROW = 10 };
#define BVH_LEAF 0x80000000u
/* Traversal never holds more entries than this; the builder sees to it. */
#define BVH_STACK_SIZE(width) ((width) == 8 ? 112 : 64)

/* A reference is a triangle's index with these flags. */
#define TRIANGLE_INDEX 0x0fffffffu
#define TRIANGLE_CUTOUT 0x10000000u    /* its alpha decides whether a ray passes */
#define TRIANGLE_NO_SHADOW 0x20000000u /* the light of lights passes */
#define TRIANGLE_EMITS 0x40000000u
#define NO_TRIANGLE 0xffffffffu

typedef struct {
    float corner[3], edges[2][3];
    float normals[3][3];
    float face_normal[3];
    float lift; /* how far off the surface a ray must start to clear rounding errors */
    unsigned material;
    float emitter_density; /* the chance per unit area that emitter sampling picks a point here */
} GpuTriangle;
CHECK_SIZE(GpuTriangle, 96);

/* What materials need at a triangle's corners. */
typedef struct {
    float uvs[2][3][2];
    unsigned colors[3][2]; /* RGBA halves */
    unsigned receives_shadows;
    float texel_scale; /* the size of its lightmap texels, over the size that was asked for */
} GpuPaint;
CHECK_SIZE(GpuPaint, 80);

/* A triangle's place on the sheet, which is all atlases one below the other. In texels. */
typedef struct {
    float corner[2], edges[2][2];
    float texel_size; /* in the world; 0 without a lightmap */
    unsigned chart;   /* unique on the sheet, from 1; 0 without a lightmap */
} GpuPatch;
CHECK_SIZE(GpuPatch, 32);

typedef struct {
    unsigned triangle;
    float share_below; /* the chance of all earlier emitters */
} GpuEmitter;
CHECK_SIZE(GpuEmitter, 8);

typedef struct {
    float ambient[3];
    float sky_turn;                 /* the sky's rotation, in turns */
    unsigned sky_width, sky_height; /* 0 for a uniform sky */
    float sky_share;                /* the chance that sampling a source picks the sky */
    unsigned emitter_count;
    unsigned light_count, punctual_count; /* area lights come last */
    int brdf, profile;
} GpuWorld;
CHECK_SIZE(GpuWorld, 48);
