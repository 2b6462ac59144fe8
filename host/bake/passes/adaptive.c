#include "bake/passes/adaptive.h"

#include "base/memory.h"

#include <string.h>

/* Light under this share of the atlas's mean counts as dim. */
#define DIM_SHARE 0.005

float active_share_at(const ActiveShare *active, uint32_t sample)
{
    return (float)fmax(active->shares[(size_t)sample * SHARE_PHASES / active->samples], 0.01);
}

/* Calls `visit` with each texel's 16 bytes in a buffer. */
static bool visit_texels(const Baker *baker, State state, void (*visit)(const Vec4 *, void *),
                         void *sum, Error *err)
{
    Vec4 chunk[4096];
    const size_t count = baker_texel_count(baker);
    for (size_t first = 0; first < count && !baker->schedule.planning; first += COUNT_OF(chunk)) {
        const size_t length = min_size(COUNT_OF(chunk), count - first);
        if (!buffer_read(baker->trace.device, &baker->state[state], first * sizeof *chunk,
                         length * sizeof *chunk, chunk, err))
            return false;
        for (size_t i = 0; i < length; i++)
            visit(&chunk[i], sum);
    }
    return true;
}

static void add_light(const Vec4 *texel, void *sum)
{
    *(double *)sum += luminance((Vec3){texel->x, texel->y, texel->z});
}

/* Sums for the geometric mean of the light, weighted by each texel's relative variance. */
typedef struct {
    double dim, logarithms, weights;
} Typical;

static void add_to_typical(const Vec4 *texel, void *sum)
{
    Typical *typical = sum;
    const float mean = (texel->x + texel->y + texel->z) / 3.0f;
    if (!(mean > typical->dim))
        return;
    const float weight = clamp_float(texel->w / (mean * mean) - 1.0f, 0.0f, 1.0f) + 1e-3f;
    typical->logarithms += weight * logf(mean);
    typical->weights += weight;
}

static void count_active(const Vec4 *bytes, void *sum)
{
    ActiveShare *active = sum;
    GpuTexel texel;
    memcpy(&texel, bytes, sizeof texel);
    const size_t due = (size_t)SAMPLES_DUE(texel);
    for (size_t phase = 0; phase < SHARE_PHASES && phase * active->samples < due * SHARE_PHASES;
         phase++)
        active->shares[phase] += 1.0;
}

bool allocate_samples(Baker *baker, uint32_t most, bool adapts, ActiveShare *active, Error *err)
{
    const Buffer none = {0}, *trial = adapts ? &baker->state[LAYER_COLOR] : &none;
    const double texels = (double)baker_texel_count(baker);
    double light = 0.0;
    if (adapts && !visit_texels(baker, LAYER_COLOR, add_light, &light, err))
        return false;
    Typical typical = {.dim = DIM_SHARE * light / texels + 1e-20};
    *active = (ActiveShare){.samples = most};
    const bool ok = (!adapts || visit_texels(baker, LAYER_COLOR, add_to_typical, &typical, err)) &&
                    RUN_PASS(baker, texel_pass(baker, "allocate_samples", 0.3f), err,
                             ARG_UINT(most), ARG_FLOAT(typical.dim),
                             ARG_FLOAT(exp(typical.logarithms / fmax(typical.weights, 1e-9))),
                             ARG_BUFFER(*trial), ARG_STATE(baker, LAYER_BAKED)) &&
                    visit_texels(baker, STATE_TEXELS, count_active, active, err);
    for (int phase = 0; phase < SHARE_PHASES; phase++)
        active->shares[phase] /= texels;
    return ok;
}
