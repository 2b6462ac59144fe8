#include "bake/passes/denoise.h"

#include "base/memory.h"

typedef struct {
    int blur_steps;                   /* on top of the earlier bands' */
    int window_steps;                 /* of the blur that its energy is averaged with */
    float noise_scale, firefly_scale; /* see keep_band */
} Band;

/* The blurs add up to a sigma of 4.5 texels. Larger scales trade detail for fewer blotches. */
static const Band BANDS[] = {
    {1, 6, 1.5f, 6}, {3, 8, 1.1f, 18}, {6, 10, 0.7f, 36}, {14, 12, 0.4f, 60}, {26, 12, 0.0f, 60}};

enum { DIRECTION_STEPS = 8 };

bool blur_layer(Baker *baker, const Seams *seams, State layer, int steps, Error *err)
{
    for (int step = 0; step < steps; step++) {
        if (!RUN_PASS(baker, texel_pass(baker, "diffuse_layer", 0.02f), err,
                      ARG_STATE(baker, layer), ARG_STATE(baker, LAYER_SPARE)))
            return false;
        baker_take_spare(baker, layer);
        if (seams && !seams_stitch(baker, seams, layer, 1, err))
            return false;
    }
    return true;
}

static bool add_layer(Baker *baker, State layer, State sum, Error *err)
{
    return RUN_PASS(baker, texel_pass(baker, "add_layer", 0.02f), err, ARG_STATE(baker, layer),
                    ARG_STATE(baker, sum));
}

static bool replace_state(Baker *baker, State old, State layer, Error *err)
{
    buffer_free(&baker->state[old]);
    return buffer_create(baker->trace.device, "a denoiser layer",
                         baker_texel_count(baker) * sizeof(Vec4), NULL, &baker->state[layer], err);
}

static bool filter_band(Baker *baker, const Seams *seams, Band band, Error *err)
{
    return blur_layer(baker, seams, LAYER_COLOR, band.blur_steps, err) &&
           RUN_PASS(baker, texel_pass(baker, "measure_band", 0.02f), err,
                    ARG_STATE(baker, LAYER_FINER), ARG_STATE(baker, LAYER_COLOR),
                    ARG_STATE(baker, LAYER_ENERGY)) &&
           blur_layer(baker, NULL, LAYER_ENERGY, band.window_steps, err) &&
           RUN_PASS(baker, texel_pass(baker, "keep_band", 0.03f), err, ARG_FLOAT(band.noise_scale),
                    ARG_FLOAT(band.firefly_scale), ARG_STATE(baker, LAYER_FINER),
                    ARG_STATE(baker, LAYER_COLOR), ARG_STATE(baker, LAYER_ENERGY),
                    ARG_STATE(baker, LAYER_DETAIL));
}

bool denoise_layers(Baker *baker, const Seams *seams, Error *err)
{
    buffer_free(&baker->state[STATE_GUIDES]);
    bool ok = replace_state(baker, STATE_SUBTEXELS, LAYER_FINER, err) &&
              replace_state(baker, STATE_CACHE, LAYER_ENERGY, err) &&
              replace_state(baker, LAYER_LIT, LAYER_DETAIL, err) &&
              add_layer(baker, LAYER_COLOR, LAYER_FINER, err);
    for (size_t i = 0; ok && i < COUNT_OF(BANDS); i++)
        ok = filter_band(baker, seams, BANDS[i], err);
    return ok && add_layer(baker, LAYER_DETAIL, LAYER_COLOR, err) &&
           (!baker->scene->bake.directional ||
            blur_layer(baker, seams, LAYER_DIRECTION, DIRECTION_STEPS, err));
}
