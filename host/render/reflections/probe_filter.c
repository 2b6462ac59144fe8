#include "render/reflections/probe_filter.h"

#include "bake/probes.h"
#include "render/reflections/ray_batch.h"

enum { LAST_SIDE = 4 }; /* of the mipmaps */

/* A rougher level has fewer texels, and a wider lobe to fill. */
static const uint32_t SAMPLE_COUNTS[PROBE_LEVELS] = {0, 16, 48, 96, 128, 128, 128};
enum { MOST_SAMPLES = 128 };

static size_t mip_start(size_t full_side, size_t side)
{
    return (full_side * full_side - side * side) / 3 * 4;
}

bool probe_filter_reserve(ProbeFilter *filter, uint32_t side, Error *err)
{
    return buffer_reserve(filter->trace->device, "the capture of a reflection probe",
                          mip_start(side, 1) * sizeof(Vec4), &filter->image, err);
}

/* Half vectors on a spiral, by GGX's distribution. Each reads the mip level whose texels have
 * about the solid angle that it stands for. Returns how many lie above the horizon. */
static uint32_t sample_lobe(int level, uint32_t full_side, GpuLobeSample *samples)
{
    const uint32_t count = SAMPLE_COUNTS[level];
    const float alpha_squared = powf((float)level / LEVELS_PER_ROUGHNESS, 4.0f);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const float u = ((float)i + 0.5f) / (float)count, angle = 2.39996323f * (float)i;
        const float cos_squared = (1.0f - u) / (1.0f + (alpha_squared - 1.0f) * u);
        const float z = 2.0f * cos_squared - 1.0f, radius = sqrtf(max_float(1.0f - z * z, 0.0f));
        const float spread = cos_squared * (alpha_squared - 1.0f) + 1.0f;
        const float texels =
            (float)(full_side * full_side) * spread * spread / (alpha_squared * (float)count);
        const float mip =
            clamp_float(0.5f * log2f(texels) + 0.5f, 0.0f, log2f((float)full_side / LAST_SIDE));
        if (z > 0.0f)
            samples[kept++] =
                (GpuLobeSample){{radius * cosf(angle), radius * sinf(angle), z}, (unsigned)mip};
    }
    return kept;
}

/* Of a texel of a capture with HARMONICS_SIDE: its direction, and in w its solid angle up to a
 * factor. */
static Vec4 texel_direction(int texel)
{
    const int column = texel % HARMONICS_SIDE, row = texel / HARMONICS_SIDE;
    const float u = (2.0f * (float)column + 1.0f) / HARMONICS_SIDE - 1.0f,
                v = (2.0f * (float)row + 1.0f) / HARMONICS_SIDE - 1.0f,
                y = 1.0f - fabsf(u) - fabsf(v);
    const Vec3 p = {y < 0.0f ? copysignf(1.0f - fabsf(v), u) : u, y,
                    y < 0.0f ? copysignf(1.0f - fabsf(u), v) : v};
    const Vec3 d = vec3_normalize(p);
    return (Vec4){d.x, d.y, d.z, powf(vec3_length(p), -3.0f)};
}

bool probe_filter_mean(const ProbeFilter *filter, Vec4 *mean, Error *err)
{
    Vec4 image[HARMONICS_SIDE * HARMONICS_SIDE], sum = {0};
    float total = 0.0f;
    if (!buffer_read(filter->trace->device, &filter->image, 0, sizeof image, image, err))
        return false;
    for (int i = 0; i < HARMONICS_SIDE * HARMONICS_SIDE; i++) {
        const float w = texel_direction(i).w;
        sum = (Vec4){sum.x + w * image[i].x, sum.y + w * image[i].y, sum.z + w * image[i].z,
                     sum.w + w * image[i].w};
        total += w;
    }
    *mean = (Vec4){sum.x / total, sum.y / total, sum.z / total, sum.w / total};
    return true;
}

/* As sh_project in kernels/lighting/harmonics.h. */
static void project(const Vec4 *image, GpuReflectionProbe *probe)
{
    Harmonics sums = {0};
    float total = 0.0f;
    for (int i = 0; i < HARMONICS_SIDE * HARMONICS_SIDE; i++) {
        const Vec4 d = texel_direction(i);
        const float weights[SH_COEFFICIENT_COUNT] = {1.0f,
                                                     2.0f * d.y,
                                                     2.0f * d.z,
                                                     2.0f * d.x,
                                                     3.75f * d.x * d.y,
                                                     3.75f * d.y * d.z,
                                                     0.3125f * (3.0f * d.z * d.z - 1.0f),
                                                     3.75f * d.x * d.z,
                                                     0.9375f * (d.x * d.x - d.y * d.y)};
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            sums[k] = vec3_add_scaled(sums[k], (Vec3){image[i].x, image[i].y, image[i].z},
                                      weights[k] * d.w);
        total += d.w;
    }
    for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
        vec3_store(vec3_scale(sums[k], 1.0f / total), probe->sh[k]);
}

bool probe_filter_run(ProbeFilter *filter, GpuReflectionProbe *probe, const Buffer *texels,
                      Error *err)
{
    Device *device = filter->trace->device;
    Kernel *halve, *blur;
    bool ok = trace_kernel(filter->trace, PROBE_PROGRAM, "halve_capture", &halve, err) &&
              trace_kernel(filter->trace, PROBE_PROGRAM, "filter_probe", &blur, err);
    for (size_t side = probe->side / 2; ok && side >= LAST_SIDE; side /= 2)
        ok = LAUNCH(halve, side * side, 64, err, ARG_BUFFER(filter->image),
                    ARG_UINT(mip_start(probe->side, 2 * side)), ARG_UINT(side));
    for (int level = 0; ok && level < PROBE_LEVELS; level++) {
        GpuLobeSample samples[MOST_SAMPLES] = {0};
        const uint32_t count = sample_lobe(level, probe->side, samples);
        const size_t side = PROBE_LEVEL_SIDE(probe->side, level);
        ok = buffer_upload(device, "GGX samples", sizeof samples, samples, &filter->samples, err) &&
             LAUNCH(blur, (side + 2) * (side + 2), 64, err, ARG_BUFFER(filter->image),
                    ARG_UINT(probe->side), ARG_BUFFER(filter->samples), ARG_UINT(count),
                    ARG_UINT(side), ARG_UINT(probe->level_start[level]), ARG_BUFFER(*texels));
    }
    Vec4 small[HARMONICS_SIDE * HARMONICS_SIDE];
    ok = ok &&
         buffer_read(device, &filter->image, mip_start(probe->side, HARMONICS_SIDE) * sizeof(Vec4),
                     sizeof small, small, err);
    if (ok)
        project(small, probe);
    return ok;
}

void probe_filter_free(ProbeFilter *filter)
{
    buffer_free(&filter->image);
    buffer_free(&filter->samples);
}
