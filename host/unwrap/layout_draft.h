/* A layout before it has a place in an atlas. */
#pragma once

#include "unwrap/stencil.h"
#include "unwrap/surface.h"

typedef struct {
    /* What to make. */
    const Mesh *mesh;
    Transform to_texels;
    float *grades;  /* per triangle, a further factor on the density; or NULL */
    bool one_piece; /* else each chart is a piece, and the one instance's pieces lie anywhere */

    /* What was made. */
    Charts charts;     /* corners lie in the stencil of their piece */
    uint32_t *anchors; /* per corner: itself, or for a triangle without area, a corner to lie on */
    Stencil *pieces;
    size_t piece_count;
    bool keeps_own_uvs; /* then the mesh's UVs times xy plus zw are the corners */
    Vec4 own_to_texels;
    const char *own_uv_fault; /* why the mesh's UVs were set aside, or NULL */
    float reduction;          /* the factor on the density that made it fit an atlas */
    double area, flat_area, stretch;
    size_t texel_count;
} LayoutDraft;

/* Makes the draft anew. No piece has a side over `limit`. It may set one_piece. */
bool layout_draft_build(LayoutDraft *draft, uint32_t limit, Error *err);
void layout_draft_free(LayoutDraft *draft);
