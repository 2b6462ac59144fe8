/* Traces the reflections of a visibility buffer. It is built at one lane.
 *
 * A narrow lobe is one mirror ray, which blur_reflections then spreads over the screen, with no
 * noise. Only what is too wide for that filter is sampled, and there pixels share rays. */
#undef LANES
#define LANES 1

#include "reflect/radiance.h"
#include "shade/traced.h"

/* The standard deviation of all the filter's passes together, in pixels. */
#define FILTER_RADIUS 26.0f

/* That of the Gaussian which is most like the reflected GGX lobe, over alpha. */
#define LOBE_WIDTH 1.6f

/* Samples leave out the last tenth of GGX, whose far tail would only add specks. */
#define SAMPLED_SHARE 0.9f

enum { BLOCK_SIDE = 4, BLOCK_PIXELS = 16, MOST_SHARED_RAYS = 3 };

INLINE Cone pixel_cone(__global const GpuCamera *camera, uint x, uint y)
{
    const float3 across = FLOAT3(camera->corner) + FLOAT3(camera->per_x) * (float)x +
                          FLOAT3(camera->per_y) * (float)y;
    const float step = pixel_width(camera, 1.0f), length = length3f(across);
    if (camera->perspective)
        return (Cone){FLOAT3(camera->eye), across / length, 0.0f, step / length};
    return (Cone){FLOAT3(camera->eye) + across, FLOAT3(camera->forward), step, 0.0f};
}

/* `u` picks a microfacet by GGX's distribution. */
INLINE float3 lobe_direction(const HitPoint *at, float3 to_eye, float alpha, float2 u)
{
    const float share = u.x * SAMPLED_SHARE;
    const float3 tilt = (float3)(on_circle(u.y) * alpha * sqrt(share / (1.0f - share)), 1.0f);
    const float3 facet = normalize3f(from_basis(basis_about(at->normal), tilt));
    return facet * (2.0f * dot3f(facet, to_eye)) - to_eye;
}

/* Seen at an angle, a lobe is narrower across the plane of incidence, by the angle's cosine. */
INLINE uint lobe_shape(__global const GpuCamera *camera, const HitPoint *at, float3 view,
                       float radius)
{
    const float3 across = cross(at->normal, view);
    const float scale =
        32.0f / (max_real(abs_real(dot3f(at->normal, view)), 0.26f) * pixel_width(camera, 1.0f));
    return (as_uint(radius) & 0xffff0000u) |
           (uint)clamp_real(dot3f(across, FLOAT3(camera->per_x)) * scale + 128.5f, 0.0f, 255.0f) |
           (uint)clamp_real(dot3f(across, FLOAT3(camera->per_y)) * scale + 128.5f, 0.0f, 255.0f)
               << 8;
}

typedef struct {
    uint light, shape;
} Reflection;

/* `stride` is the side of the square of pixels that share the ray. */
NOT_INLINED void trace_pixel(const LitScene *scene, uint id, uint x, uint y, uint stride,
                             float roughness, Reflection *out)
{
    __global const GpuCamera *camera = &scene->frame->camera;
    const Cone view = pixel_cone(camera, x, y);
    HitPoint at;
    find_hit_point(scene, id, &view, &at);
    const float alpha = square(roughness), width = view.width + view.spread * at.distance;
    const float turn = view.spread + 2.0f * at.curvature * width; /* of the ray, per pixel */
    /* The mirror ray tells how wide the lobe is on the screen. If that is too wide, a second ray
     * samples what the filter cannot cover. */
    Cone cone;
    Hit hit;
    float radius, sampled = 0.0f;
    float2 u = 0.0f;
#pragma nounroll
    for (;;) {
        cone = cone_from(&at, &view, lobe_direction(&at, -view.direction, sampled, u));
        hit = trace_closest(&scene->trace, (Ray){cone.origin, cone.direction, FAR});
        if (sampled > 0.0f)
            break;
        /* The lobe's width at the hit, over how far the hit moves from pixel to pixel. */
        radius = LOBE_WIDTH * alpha / (width / max_real(hit.distance, 1e-20f) + turn + 1e-9f);
        sampled = alpha * sqrt(max_real(1.0f - square(FILTER_RADIUS / radius), 0.0f));
        if (!(sampled > 0.0f))
            break;
        const Sequence sequence = sequence_of_texel((int2)(x / stride, y / stride), 0, 0);
        u = sobol_point(sequence.start, sequence.seed);
    }
    cone.spread += 0.5f * alpha;
    float3 radiance;
    follow_cone(scene, &cone, &hit, max_real(at.distance, 0.0f), &radiance);
    out->light = pack_rgbe(SPREAD3(radiance));
    out->shape = lobe_shape(camera, &at, view.direction,
                            clamp_real(radius, 0.5f * (stride - 1), 4.0f * FILTER_RADIUS));
}

/* A lobe that is many pixels wide changes slowly across the screen. A metal shows its noise most.
 */
INLINE uint stride_for(__global const GpuCamera *camera, uint guide)
{
    const float pixel_angle = camera->perspective ? pixel_width(camera, 1.0f) : 1e-3f;
    const float radius = LOBE_WIDTH * square(guide_roughness(guide)) / pixel_angle;
    return radius < 12.0f ? 1 : radius < 64.0f || guide >> 31 ? 2 : BLOCK_SIDE;
}

typedef struct {
    uint guides[BLOCK_PIXELS], strides[BLOCK_PIXELS];
    float distances[BLOCK_PIXELS];
    Reflection reflections[BLOCK_PIXELS];
    uint traced; /* a bit for each pixel with a ray of its own */
} Block;

/* The pixel of its square whose ray `pixel` can share, or itself. That is the one on its surface
 * with the nearest normal, if that lies within the lobe or the square has had its rays. */
INLINE uint source_of(__global const GpuCamera *camera, const Block *block, uint pixel)
{
    const uint stride = block->strides[pixel], guide = block->guides[pixel];
    const uint square_pixels = stride == 1 ? 0 : stride == 2 ? 0x33u << (pixel & 10) : 0xffffu;
    const float gap = 16.0f * pixel_width(camera, block->distances[pixel]);
    uint best = pixel, count = 0;
    float least = 0.5f;
    for (uint bits = block->traced & square_pixels; bits;) {
        const uint other = take_lowest(&bits);
        if (block->strides[other] != stride ||
            abs_real(block->distances[other] - block->distances[pixel]) > gap)
            continue;
        const float turn = guide_turn(guide, block->guides[other]);
        count++;
        best = turn < least ? other : best;
        least = min_real(turn, least);
    }
    return count >= MOST_SHARED_RAYS || least <= square(square(guide_roughness(guide))) ? best
                                                                                        : pixel;
}

/* A work-item takes a block of 4 x 4 pixels, from the middle outwards. */
__kernel void trace_reflections(LIT_SCENE_PARAMETERS, __global const uint *restrict ids, uint to)
{
    const LitScene scene = LIT_SCENE_FROM_PARAMETERS;
    const GpuExtent extent = scene.frame->extent;
    const uint index = get_global_id(0) * BLOCK_PIXELS;
    if (index >= extent.pixel_count)
        return;
    const Patch corner = patch_of(run_at(index, extent.cells_x, extent.per_cell_row), 0);
    const GpuTracedLayout layout = scene.baked.traced_layout;
    const size_t plane = layout.plane_size;
    __global uint *first =
        traced_plane(scene.baked.traced, layout, 0) + corner.top * layout.stride + corner.left;
    uint4 any_guide = 0;
    for (uint y = 0; y < BLOCK_SIDE; y++)
        any_guide |= vload4(0, first + TRACED_GUIDE * plane + y * layout.stride);
    if (!(any_guide.x | any_guide.y | any_guide.z | any_guide.w))
        return;
    Block block;
    block.traced = 0;
#pragma nounroll
    for (uint k = 0; k < BLOCK_PIXELS; k++) {
        const uint pixel = (uint)(0xfc30edb8742196a5ul >> 4 * k) & 15, x = pixel % BLOCK_SIDE,
                   y = pixel / BLOCK_SIDE;
        __global uint *own = first + y * layout.stride + x;
        const uint guide = block.guides[pixel] = own[TRACED_GUIDE * plane];
        if (!guide)
            continue;
        block.distances[pixel] = as_float(own[TRACED_DISTANCE * plane]);
        block.strides[pixel] = stride_for(&scene.frame->camera, guide);
        const uint source = source_of(&scene.frame->camera, &block, pixel);
        if (source == pixel) {
            trace_pixel(&scene, ids[index + pixel], corner.left + x, corner.top + y,
                        block.strides[pixel], guide_roughness(guide), &block.reflections[pixel]);
            block.traced |= 1u << pixel;
        }
        own[to * plane] = block.reflections[source].light;
        own[(to + 1) * plane] = block.reflections[source].shape;
    }
}
