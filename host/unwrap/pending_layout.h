/* A mesh's charts before they have a place in an atlas. A "piece" is what the atlas packer moves as
 * a unit: one chart, or all of them packed together. */
#pragma once

#include "scene/scene.h"
#include "unwrap/bitmap.h"
#include "unwrap/emphasis.h"

typedef struct {
    /* Input. */
    const Mesh *mesh;
    Transform to_texels;
    float *triangle_scales; /* per triangle, a further factor on the density; or NULL */
    bool one_piece;         /* needed if instances share it; else each chart is a piece */
    Supply supply;          /* for emphasis_scale */
    LightmapUvs choice;
    uint32_t margin; /* unused texels round each chart */

    /* From pending_layout_chart. */
    struct LayoutAttempt *started;
    ChartNeed *needs; /* per chart, if they are generated; else NULL */

    /* Output. */
    Charts charts;     /* corners lie in the bitmap of their piece */
    uint32_t *anchors; /* per corner: the corner whose UV it takes; itself unless degenerate */
    Bitmap *pieces;
    size_t piece_count;
    bool keeps_authored_uvs; /* then corner = UV * xy + zw, of the vector below */
    Vec4 authored_to_texels;
    const char *authored_uv_fault; /* what is wrong with the mesh's UVs, or NULL */
    float reduction;               /* the factor on the density that made it fit an atlas */
    double area, flat_area, stretch;
    size_t texel_count, margin_texel_count; /* the second is a part of the first */
} PendingLayout;

/* The first half of the build, after which the charts' needs are known. */
bool pending_layout_chart(PendingLayout *pending, uint32_t limit, Error *err);

/* Builds or rebuilds the output, lowering the density until no piece has a side over `limit`. It
 * may set one_piece. */
bool pending_layout_build(PendingLayout *pending, uint32_t limit, Error *err);
void pending_layout_free(PendingLayout *pending);
