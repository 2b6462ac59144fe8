#include "bake/passes/denoise.h"

#include "base/memory.h"

typedef struct {
    int blur_steps;                   /* on top of the earlier bands' */
    int window_steps;                 /* of the blur that its energy is averaged with */
    float noise_scale, firefly_scale; /* see keep_band and firefly_margin */
    float chance; /* see keep_explained; 0 for a band too wide for the regression's window */
} Band;

/* The blurs add up to a sigma of 4.5 texels. Larger scales trade detail for fewer blotches. */
static const Band BANDS[] = {{1, 6, 1.2f, 1.8f, 0.02f},
                             {3, 8, 0.8f, 5.4f, 0.04f},
                             {6, 10, 0.5f, 11, 0.1f},
                             {14, 12, 0.3f, 18, 0},
                             {26, 12, 0.0f, 18, 0}};

enum { REGRESSION_STEPS = 14, DIRECTION_STEPS = 8 };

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

static bool create_layer(Baker *baker, State layer, Error *err)
{
    return buffer_create(baker->trace.device, "a denoiser layer",
                         baker_texel_count(baker) * sizeof(Vec4), NULL, &baker->state[layer], err);
}

static bool replace_state(Baker *baker, State old, State layer, Error *err)
{
    buffer_free(&baker->state[old]);
    return create_layer(baker, layer, err);
}

/* Also blurs the feature on to the next band, by way of this one's middle. */
static bool keep_explained(Baker *baker, State feature, Band band, Error *err)
{
    const int first_steps = band.blur_steps / 2;
    return blur_layer(baker, NULL, feature, first_steps, err) &&
           RUN_PASS(baker, texel_pass(baker, "measure_feature", 0.03f), err,
                    ARG_STATE(baker, feature), ARG_STATE(baker, LAYER_FINER),
                    ARG_STATE(baker, LAYER_COLOR), ARG_STATE(baker, LAYER_MOMENTS)) &&
           blur_layer(baker, NULL, LAYER_MOMENTS, REGRESSION_STEPS, err) &&
           RUN_PASS(baker, texel_pass(baker, "keep_explained", 0.03f), err, ARG_FLOAT(band.chance),
                    ARG_FLOAT(band.firefly_scale), ARG_STATE(baker, feature),
                    ARG_STATE(baker, LAYER_MOMENTS), ARG_STATE(baker, LAYER_ENERGY),
                    ARG_STATE(baker, LAYER_FINER), ARG_STATE(baker, LAYER_COLOR),
                    ARG_STATE(baker, LAYER_DETAIL)) &&
           blur_layer(baker, NULL, feature, band.blur_steps - first_steps, err);
}

static bool filter_band(Baker *baker, const Seams *seams, Band band, Error *err)
{
    return blur_layer(baker, seams, LAYER_COLOR, band.blur_steps, err) &&
           RUN_PASS(baker, texel_pass(baker, "measure_band", 0.02f), err,
                    ARG_STATE(baker, LAYER_FINER), ARG_STATE(baker, LAYER_COLOR),
                    ARG_STATE(baker, LAYER_ENERGY)) &&
           blur_layer(baker, NULL, LAYER_ENERGY, band.window_steps, err) &&
           (band.chance == 0 || (keep_explained(baker, LAYER_NORMALS, band, err) &&
                                 keep_explained(baker, LAYER_POSITIONS, band, err))) &&
           RUN_PASS(baker, texel_pass(baker, "keep_band", 0.03f), err, ARG_FLOAT(band.noise_scale),
                    ARG_FLOAT(band.firefly_scale), ARG_STATE(baker, LAYER_FINER),
                    ARG_STATE(baker, LAYER_COLOR), ARG_STATE(baker, LAYER_ENERGY),
                    ARG_STATE(baker, LAYER_DETAIL));
}

bool denoise_layers(Baker *baker, const Seams *seams, Error *err)
{
    bool ok = replace_state(baker, STATE_CACHE, LAYER_NORMALS, err) &&
              replace_state(baker, LAYER_LIT, LAYER_POSITIONS, err) &&
              RUN_PASS(baker, texel_pass(baker, "find_features", 0.5f), err,
                       ARG_STATE(baker, LAYER_NORMALS), ARG_STATE(baker, LAYER_POSITIONS)) &&
              replace_state(baker, STATE_SUBTEXELS, LAYER_FINER, err) &&
              replace_state(baker, STATE_GUIDES, LAYER_ENERGY, err) &&
              create_layer(baker, LAYER_DETAIL, err) && create_layer(baker, LAYER_MOMENTS, err) &&
              add_layer(baker, LAYER_COLOR, LAYER_FINER, err);
    for (size_t i = 0; ok && i < COUNT_OF(BANDS); i++)
        ok = filter_band(baker, seams, BANDS[i], err);
    return ok && add_layer(baker, LAYER_DETAIL, LAYER_COLOR, err) &&
           (!baker->scene->bake.directional ||
            blur_layer(baker, seams, LAYER_DIRECTION, DIRECTION_STEPS, err));
}
