/* Packs bitmaps so that they share no texel. One may lie in the hollows of another. */
#pragma once

#include "unwrap/bitmap.h"

typedef struct {
    const Bitmap *bitmap;
    bool may_rotate;
    bool placed;
    uint32_t x, y, turns; /* where it went, after that many quarter turns */
} PackItem;

typedef struct {
    uint32_t width, height; /* trimmed to what was placed */
    size_t left_out;
} Packing;

/* Places as many as fit in a square of side `limit`, in as little area as it can. */
bool pack_items(PackItem *items, size_t count, uint32_t limit, Packing *out, Error *err);

/* Where a point of the item's bitmap went. */
Vec2 pack_move_point(const PackItem *item, Vec2 point);
