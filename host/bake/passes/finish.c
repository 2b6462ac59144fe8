#include "bake/passes/finish.h"

#include "bake/passes/denoise.h"
#include "bake/passes/seams.h"
#include "base/memory.h"

enum { STITCH_STEPS = 16, LEAST_DILATION = 2 };

static bool has_layer(const Baker *baker, State layer) { return baker->state[layer].bytes > 0; }

static bool fix_and_stitch(Baker *baker, const Seams *seams, State layer, Error *err)
{
    const Buffer none = {0}, *color = is_mask_layer(layer) ? &none : &baker->state[LAYER_COLOR];
    if (!has_layer(baker, layer))
        return true;
    if (!RUN_PASS(baker, texel_pass(baker, "fix_leaks", 0.1f), err, ARG_BUFFER(*color),
                  ARG_STATE(baker, layer), ARG_STATE(baker, LAYER_SPARE)))
        return false;
    baker_take_spare(baker, layer);
    return seams_stitch(baker, seams, layer, STITCH_STEPS, err);
}

static bool light_ledges(Baker *baker, Error *err)
{
    if (!RUN_PASS(baker, texel_pass(baker, "light_ledges", 0.1f), err,
                  ARG_STATE(baker, LAYER_COLOR), ARG_STATE(baker, LAYER_SPARE)))
        return false;
    baker_take_spare(baker, LAYER_COLOR);
    return true;
}

static bool read_atlas(const Baker *baker, const Unwrap *unwrap, size_t atlas, size_t texel_bytes,
                       uint8_t *rows, Error *err)
{
    const AtlasSize size = unwrap->atlases[atlas];
    const size_t top = stacked_atlas_row(unwrap, atlas), row_bytes = size.width * texel_bytes;
    const size_t step = size.width == baker->atlas_width ? size.height : 1;
    bool ok = true;
    for (size_t y = 0; ok && y < size.height; y += step)
        ok = buffer_read(baker->trace.device, &baker->state[LAYER_SPARE],
                         (top + y) * baker->atlas_width * texel_bytes, step * row_bytes,
                         rows + y * row_bytes, err);
    return ok;
}

static bool extract(Baker *baker, State layer, Bake *bake, Error *err)
{
    if (!has_layer(baker, layer))
        return true;
    const size_t texel_bytes = layer == LAYER_COLOR ? 8 : 4;
    const uint32_t reach = LEAST_DILATION + unwrap_margin(&baker->scene->bake);
    bool ok = RUN_PASS(baker, texel_pass(baker, "encode_layer", 0.025f * (float)(reach * reach)),
                       err, ARG_UINT(layer == LAYER_COLOR), ARG_UINT(reach),
                       ARG_FLOAT(layer == LAYER_DIRECTION ? 0.5f : 0), ARG_STATE(baker, layer),
                       ARG_STATE(baker, LAYER_SPARE));
    for (size_t i = 0; ok && i < bake->unwrap.atlas_count; i++) {
        Lightmap *lightmap = &bake->lightmaps[i];
        lightmap->width = bake->unwrap.atlases[i].width;
        lightmap->height = bake->unwrap.atlases[i].height;
        lightmap->exponent = -baker->pre_exposure;
        void *rows = memory_array((size_t)lightmap->width * lightmap->height, texel_bytes, err);
        if (layer == LAYER_COLOR)
            lightmap->color = rows;
        else
            *(is_mask_layer(layer) ? &lightmap->masks[layer - LAYER_MASK] : &lightmap->direction) =
                rows;
        ok = rows && read_atlas(baker, &bake->unwrap, i, texel_bytes, rows, err);
    }
    return ok;
}

bool finish_lightmaps(Baker *baker, Bake *bake, Error *err)
{
    /* The colour is last, since it guides fix_leaks for the directions. */
    const State layers[] = {LAYER_MASK,     LAYER_MASK + 1,  LAYER_MASK + 2,
                            LAYER_MASK + 3, LAYER_DIRECTION, LAYER_COLOR};
    Seams seams = {0};
    bool ok =
        ALLOCATE(bake->lightmaps, bake->unwrap.atlas_count, err) &&
        seams_find(baker, &seams, err) &&
        (!baker->scene->bake.denoise || denoise_layers(baker, &seams, err)) &&
        RUN_PASS(baker, texel_pass(baker, "bury_voids", 0.05f), err,
                 ARG_STATE(baker, LAYER_COLOR)) &&
        RUN_PASS(baker, texel_pass(baker, "combine_layers", 0.03f), err,
                 ARG_STATE(baker, LAYER_BAKED), ARG_STATE(baker, LAYER_COLOR),
                 ARG_STATE(baker, LAYER_BAKED_DIRECTION), ARG_STATE(baker, LAYER_DIRECTION)) &&
        light_ledges(baker, err);
    for (size_t i = 0; ok && i < COUNT_OF(layers); i++)
        ok = fix_and_stitch(baker, &seams, layers[i], err) && extract(baker, layers[i], bake, err);
    seams_free(&seams);
    return ok;
}
