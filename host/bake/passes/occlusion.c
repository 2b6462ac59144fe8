#include "bake/passes/occlusion.h"

#include "bake/passes/denoise.h"

/* Occlusion lies between 0 and 1, so it needs fewer samples than light, and only a slight blur. */
enum { SAMPLE_DIVISOR = 4, LEAST_SAMPLES = 32, BLUR_STEPS = 2 };

enum { BATCH = QUAD * QUAD };

bool occlusion_trace(Baker *baker, Error *err)
{
    const AmbientOcclusion occlusion = occlusion_of(baker);
    if (occlusion.direct == 0.0f && occlusion.indirect == 0.0f)
        return true;
    const size_t samples =
        round_up(max_size(baker->samples / SAMPLE_DIVISOR, LEAST_SAMPLES), BATCH);
    for (size_t first = 0; first < samples; first += BATCH)
        if (!RUN_PASS(baker, texel_pass(baker, "trace_occlusion", 0.5f * BATCH), err,
                      ARG_UINT(first), ARG_UINT(BATCH), ARG_UINT(samples),
                      ARG_FLOAT(occlusion.distance), ARG_STATE(baker, LAYER_BAKED)))
            return false;
    return !baker->scene->bake.denoise || blur_layer(baker, NULL, LAYER_BAKED, BLUR_STEPS, err);
}
