#include "render/gbuffer/pixels.h"

#include "base/color.h"

#include <float.h>

/* Some renderers mark the sky with this distance, and no scene is as large. */
static const float SKY_DISTANCE = 1e10f;

enum { TEN_BITS = 1023, SKY_IN_IMAGES = 0 };

bool gbuffer_is_covered(const GbufferPixels *pixels, size_t index)
{
    return pixels->depths[index] > pixels->farthest_depth && pixels->depths[index] < FLT_MAX;
}

size_t gbuffer_plane_of(GbufferTarget target)
{
    static const GbufferPlane PLANES[TARGET_COUNT] = {
        [TARGET_NORMAL] = PLANE_NORMAL,      [TARGET_DIFFUSE] = PLANE_DIFFUSE,
        [TARGET_SPECULAR] = PLANE_SPECULAR,  [TARGET_LIGHT] = PLANE_LIGHT,
        [TARGET_SHADOWMASK] = PLANE_MASK,    [TARGET_LIGHTMAP] = PLANE_BAKED,
        [TARGET_LIGHTMAPPED] = PLANE_NORMAL, [TARGET_RECEIVES_SHADOWS] = PLANE_NORMAL,
        [TARGET_OCCLUSION] = PLANE_DIFFUSE,  [TARGET_SMOOTHNESS] = PLANE_SPECULAR};
    if (target >= TARGET_SHADOWMASK_1 && target <= TARGET_SHADOWMASK_3)
        return PLANE_MORE_MASKS + (target - TARGET_SHADOWMASK_1);
    return PLANES[target];
}

static uint32_t *word_of(const GbufferPixels *pixels, GbufferTarget target, size_t index)
{
    return pixels->planes + gbuffer_plane_of(target) * pixels->extent.pixel_count + index;
}

static uint32_t flag_of(GbufferTarget target)
{
    return target == TARGET_LIGHTMAPPED ? FLAG_LIGHTMAPPED : FLAG_RECEIVES_SHADOWS;
}

static Vec4 grey(float value) { return (Vec4){value, value, value, 1.0f}; }

static float field(uint32_t word, int shift, uint32_t largest)
{
    return (float)(word >> shift & largest) / (float)largest;
}

static float from_half(const GbufferPixels *pixels, uint32_t word)
{
    const float stored = half_to_float((uint16_t)word);
    return pixels->pre_exposure ? ldexpf(stored, -pixels->pre_exposure) : stored;
}

static uint32_t to_half(const GbufferPixels *pixels, float light)
{
    return half_from_float(pixels->pre_exposure ? ldexpf(light, pixels->pre_exposure) : light);
}

static float from_ldr(uint32_t word, int shift)
{
    return fabsf(log2f(max_float(field(word, shift, TEN_BITS), 0.5f / TEN_BITS)));
}

Vec4 gbuffer_get(const GbufferPixels *pixels, GbufferTarget target, size_t index)
{
    if (!gbuffer_is_covered(pixels, index)) /* its planes hold what earlier frames left */
        return grey(SKY_IN_IMAGES);
    const uint32_t *place = word_of(pixels, target, index), word = *place;
    if (target == TARGET_LIGHT && pixels->light_buffer == LIGHT_BUFFER_LDR)
        return (Vec4){from_ldr(word, 0), from_ldr(word, 10), from_ldr(word, 20), 1.0f};
    switch (target) {
    case TARGET_DEPTH:
        return grey(pixels->perspective ? 1.0f / pixels->depths[index] : -pixels->depths[index]);
    case TARGET_NORMAL:
        return (Vec4){field(word, 0, TEN_BITS), field(word, 10, TEN_BITS),
                      field(word, 20, TEN_BITS), 1.0f};
    case TARGET_LIGHT:
    case TARGET_LIGHTMAP:
        return (Vec4){from_half(pixels, word), from_half(pixels, word >> 16),
                      from_half(pixels, place[pixels->extent.pixel_count]), 1.0f};
    case TARGET_LIGHTMAPPED:
    case TARGET_RECEIVES_SHADOWS:
        return grey(word & flag_of(target) ? 1.0f : 0.0f);
    case TARGET_OCCLUSION:
    case TARGET_SMOOTHNESS:
        return grey(field(word, 24, 255));
    default:
        return (Vec4){field(word, 0, 255), field(word, 8, 255), field(word, 16, 255),
                      field(word, 24, 255)};
    }
}

/* Also turns NaN and -0 into 0. */
static float positive(float value) { return value > 0.0f ? value : 0.0f; }

static uint32_t to_field(float value, int shift, uint32_t largest)
{
    return (uint32_t)(min_float(positive(value), 1.0f) * (float)largest + 0.5f) << shift;
}

static uint32_t to_bytes(float r, float g, float b, float a)
{
    return to_field(r, 0, 255) | to_field(g, 8, 255) | to_field(b, 16, 255) | to_field(a, 24, 255);
}

static uint32_t to_ten_bits(float r, float g, float b)
{
    return to_field(r, 0, TEN_BITS) | to_field(g, 10, TEN_BITS) | to_field(b, 20, TEN_BITS);
}

/* A normal within 10-bit rounding of unit length keeps its bits. One without a direction points
 * up. */
static uint32_t to_normal(Vec4 value)
{
    Vec3 normal = {2.0f * value.x - 1.0f, 2.0f * value.y - 1.0f, 2.0f * value.z - 1.0f};
    const float length = vec3_length(normal);
    if (!(length > 1e-6f && length < FLT_MAX))
        normal = (Vec3){0, 1, 0};
    else if (fabsf(length - 1.0f) > 0.004f)
        normal = vec3_scale(normal, 1.0f / length);
    return to_ten_bits(0.5f + 0.5f * normal.x, 0.5f + 0.5f * normal.y, 0.5f + 0.5f * normal.z);
}

static float to_depth(const GbufferPixels *pixels, float distance)
{
    if (!(distance > 0.0f && distance < SKY_DISTANCE))
        return -FLT_MAX;
    return pixels->perspective ? 1.0f / max_float(distance, 1e-30f) : -distance;
}

void gbuffer_set(GbufferPixels *pixels, GbufferTarget target, size_t index, Vec4 value)
{
    uint32_t *word = word_of(pixels, target, index);
    const float r = positive(value.x), g = positive(value.y), b = positive(value.z);
    if (target == TARGET_LIGHT && pixels->light_buffer == LIGHT_BUFFER_LDR) {
        *word = to_ten_bits(exp2f(-r), exp2f(-g), exp2f(-b));
        return;
    }
    switch (target) {
    case TARGET_DEPTH:
        pixels->depths[index] = to_depth(pixels, value.x);
        break;
    case TARGET_NORMAL:
        *word = (*word & (FLAG_LIGHTMAPPED | FLAG_RECEIVES_SHADOWS)) | to_normal(value);
        break;
    case TARGET_LIGHT:
    case TARGET_LIGHTMAP:
        *word = to_half(pixels, r) | to_half(pixels, g) << 16;
        word[pixels->extent.pixel_count] = to_half(pixels, b);
        break;
    case TARGET_LIGHTMAPPED:
    case TARGET_RECEIVES_SHADOWS:
        *word = r >= 0.5f ? *word | flag_of(target) : *word & ~flag_of(target);
        break;
    case TARGET_OCCLUSION:
    case TARGET_SMOOTHNESS:
        *word = (*word & 0xffffffu) | to_field(r, 24, 255);
        break;
    case TARGET_SHADOWMASK:
    case TARGET_SHADOWMASK_1:
    case TARGET_SHADOWMASK_2:
    case TARGET_SHADOWMASK_3:
        *word = to_bytes(r, g, b, value.w);
        break;
    default:
        *word = to_bytes(srgb_from_linear(r), srgb_from_linear(g), srgb_from_linear(b), value.w);
    }
}
