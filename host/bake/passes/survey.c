#include "bake/passes/survey.h"

#include "base/memory.h"

/* The texels whose centres are less than one from the patch along an axis: first, and last + 1. */
static void reach_along(const GpuPatch *patch, int axis, uint32_t size, uint32_t range[2])
{
    const float a = patch->edges[0][axis], b = patch->edges[1][axis];
    const float low = patch->corner[axis] + min_float(min_float(a, b), 0.0f);
    const float high = patch->corner[axis] + max_float(max_float(a, b), 0.0f);
    range[0] = (uint32_t)clamp_float(ceilf(low - 1.498f), 0.0f, size);
    range[1] = (uint32_t)clamp_float(floorf(high + 0.498f) + 1.0f, 0.0f, size);
}

bool survey_list_claims(const Baker *baker, const StaticGeometry *geometry, Buffer *claims,
                        size_t *count, Error *err)
{
    GpuClaim *list = NULL;
    size_t capacity = 0;
    bool ok = true;
    *count = 0;
    for (uint32_t i = 0; ok && i < geometry->count; i++) {
        if (!geometry->patches[i].chart)
            continue;
        uint32_t across[2], down[2];
        reach_along(&geometry->patches[i], 0, baker->sheet_width, across);
        reach_along(&geometry->patches[i], 1, baker->sheet_height, down);
        for (uint32_t y = down[0]; ok && y < down[1]; y += CLAIM_SIDE)
            for (uint32_t x = across[0]; ok && x < across[1]; x += CLAIM_SIDE) {
                ok = RESERVE(list, capacity, *count + 1, err);
                if (ok)
                    list[(*count)++] = (GpuClaim){i, x, y, min_size(CLAIM_SIDE, across[1] - x),
                                                  min_size(CLAIM_SIDE, down[1] - y)};
            }
    }
    ok = ok && buffer_create(baker->world.device, "texel claims", *count * sizeof *list, list,
                             claims, err);
    free(list);
    return ok;
}

bool survey_texels(Baker *baker, const Buffer *claims, size_t claim_count, Error *err)
{
    const Pass claim = {"claim_sites", claim_count, .rays = 4.0f};
    for (int settle = 0; settle < 2; settle++)
        if (!RUN_PASS(baker, claim, err, ARG_BUFFER(*claims), ARG_STATE(baker, LAYER_SPARE),
                      ARG_UINT(settle)))
            return false;
    return pass_run(baker, texel_pass(baker, "anchor_texels", 8.0f), NULL, 0, err) &&
           pass_run(baker, texel_pass(baker, "link_texels", 1.0f), NULL, 0, err) &&
           pass_run(baker, texel_pass(baker, "admit_sites", 4.0f), NULL, 0, err);
}
