/* Seam stitching: a least-squares fit of the two sides of every seam between charts. */
#pragma once

#include "bake/passes/baker.h"

typedef struct {
    Buffer seams, mismatches, ranges, taps;
    size_t seam_count, range_count;
} Seams;

/* A zeroed or half-made value is safe to free. */
bool seams_find(Baker *baker, Seams *seams, Error *err);
void seams_free(Seams *seams);

bool seams_stitch(Baker *baker, const Seams *seams, State layer, int steps, Error *err);
