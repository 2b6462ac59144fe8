/* The steps of traced reflections that work on lanes of pixels: finding those to trace, and
 * blurring what the rays brought. */
#include "shade/material.h"

INLINE bool may_be_traced(__global const GpuMaterial *material)
{
    return !material->unlit && (has_map(material, MAP_METALLIC_ROUGHNESS) ||
                                1.0f - material->smoothness < UNTRACED_METAL_ROUGHNESS);
}

/* It narrows the submesh to its smooth pixels before it reads the normal map. */
INLINE void guide_submesh(__global const GpuFrame *frame, const Geometry *geometry,
                          const BakedData *baked, Run run, Submesh *submesh,
                          ureal guides[RUN_PATCHES])
{
    SubmeshSamples samples;
    Reflectance reflectances[RUN_PATCHES];
    interpolate_submesh(geometry, baked, &frame->camera, run, submesh, &samples.mesh);
    sample_maps(geometry, submesh, MAP_METALLIC_ROUGHNESS, &samples);
    PatchSet smooth = 0;
    FOR_PATCHES (i, submesh->patches) {
        reflectances[i] =
            material_reflectance(submesh->material, BRDF_STANDARD, frame->profile, splat3(0.0f),
                                 samples.texels[MAP_METALLIC_ROUGHNESS][i]);
        submesh->pixels[i] &= traced_share(submesh->material, reflectances[i]) > 0.0f;
        smooth |= patch_if_any(i, submesh->pixels[i]);
    }
    submesh->patches = smooth;
    samples.back_lit = 0;
    sample_maps(geometry, submesh, MAP_NORMAL, &samples);
    finish_normals(submesh, &samples, 0);
    FOR_PATCHES (i, smooth)
        guides[i] = submesh->pixels[i] ? pack_guide(facing_normal(submesh, &samples, i),
                                                    1.0f - reflectances[i].smoothness,
                                                    metallic_share(reflectances[i]) > 0.5f)
                                       : guides[i];
}

KERNEL_BODY void guide_run(__global const GpuFrame *restrict frame,
                           const Geometry *restrict geometry, const BakedData *restrict baked,
                           __global const float *depths, __global const uint *ids, Run run)
{
    SubmeshQueue queue;
    Submesh submesh;
    ureal guides[RUN_PATCHES];
    FOR_PATCHES (i, ALL_PATCHES)
        guides[i] = 0;
    for (queue_submeshes(&queue, geometry, ids, run); next_submesh(&queue, geometry, &submesh);) {
        if (may_be_traced(submesh.material))
            guide_submesh(frame, geometry, baked, run, &submesh, guides);
    }
    const GpuTracedLayout layout = baked->traced_layout;
    FOR_PATCHES (i, ALL_PATCHES) {
        const Patch patch = patch_of(run, i);
        const uint first = patch.top * layout.stride + patch.left;
        store_patch_rows(traced_plane(baked->traced, layout, TRACED_GUIDE) + first, layout.stride,
                         guides[i]);
        if (any_lane(guides[i] != 0))
            store_patch_rows(traced_plane(baked->traced, layout, TRACED_DISTANCE) + first,
                             layout.stride,
                             as_ureal(point_of(&frame->camera, depths, patch).distance));
    }
}

__kernel void fill_reflection_guides(__global const GpuFrame *restrict frame,
                                     PARAMETERS(GEOMETRY_ARGUMENTS), PARAMETERS(BAKED_ARGUMENTS),
                                     PARAMETERS(VISIBILITY_ARGUMENTS))
{
    const Run run = OWN_RUN(frame->extent);
    if (run.index >= frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = FROM_PARAMETERS(BAKED_ARGUMENTS);
    const Visibility visibility = FROM_PARAMETERS(VISIBILITY_ARGUMENTS);
    guide_run(frame, &geometry, &baked, visibility.depths, visibility.ids, run);
}

typedef ureal __attribute__((aligned(4))) PixelRow;

#define ROW_AT(pointer) (*(__global PixelRow *)(pointer))

INLINE real shape_radius(ureal shape) { return as_real(shape & 0xffff0000u); }

/* One pass of an edge-avoiding a-trous filter (Dammertz et al.) over LANES pixels of a row. */
KERNEL_BODY void blur_pixels(__global const GpuCamera *camera, __global uint *own,
                             GpuTracedLayout layout, int step, uint from, uint to)
{
    const size_t plane = layout.plane_size;
    const ureal guide = ROW_AT(own + TRACED_GUIDE * plane);
    if (!any_lane(guide != 0))
        return;
    __global uint *lights = own + from * plane, *shapes = lights + plane;
    const ureal light = ROW_AT(lights), shape = ROW_AT(shapes);
    const real radius = shape_radius(shape);
    /* The passes with smaller steps give a variance of step^2 / 6, and this one up to step^2 / 2.
     */
    const float per_variance = 2.0f / (step * step), before = step > 1 ? 1.0f / 3.0f : 0.0f;
    if (!any_lane((guide != 0) & (square(radius) * per_variance > before + 0.01f))) {
        ROW_AT(own + to * plane) = light;
        ROW_AT(own + (to + 1) * plane) = shape;
        return;
    }
    const real distance = as_real(ROW_AT(own + TRACED_DISTANCE * plane));
    const real narrow_x = to_real(as_ireal(shape & 255) - 128) * (1.0f / 32.0f),
               narrow_y = to_real(as_ireal(shape >> 8 & 255) - 128) * (1.0f / 32.0f);
    const real roughness = guide_roughness(guide);
    const real per_turn = reciprocal(square(2.0f * square(roughness)) + 1e-5f);
    /* The narrowing is the tangent of the angle of view, and so the slope of the depth. */
    const real per_gap =
        reciprocal(pixel_width(camera, distance) * (float)step *
                   (2.0f + square(abs_real(narrow_x) + abs_real(narrow_y))) * 4.0f);
    real3 sum = add_rgbe(splat3(0.0f), light, 1.0f);
    real total = 1.0f, radii = radius;
#pragma unroll
    for (int k = 0; k < 9; k++) {
        const int x = k % 3 - 1, y = k / 3 - 1, offset = (y * (int)layout.stride + x) * step;
        if (k == 4)
            continue;
        const ureal other = ROW_AT(own + TRACED_GUIDE * plane + offset);
        const real other_radius = shape_radius(ROW_AT(shapes + offset));
        const real narrowing =
            square(narrow_x * (float)x + narrow_y * (float)y) * (x && y ? 0.5f : 1.0f);
        const real reach = saturate(square(min_real(radius, other_radius)) * per_variance *
                                        reciprocal(1.0f + narrowing) -
                                    before);
        const real gap =
            abs_real(as_real(ROW_AT(own + TRACED_DISTANCE * plane + offset)) - distance);
        /* Normals that differ count as a GGX lobe would, twice as wide since the reach acts too. */
        const real likeness = square(reciprocal(1.0f + guide_turn(guide, other) * per_turn)) *
                              saturate(1.0f - gap * per_gap) *
                              saturate(1.0f - 5.0f * abs_real(guide_roughness(other) - roughness));
        const real weight =
            other != 0 ? likeness * (x && y ? 0.25f * reach * reach : 0.5f * reach) : 0.0f;
        sum = add_rgbe(sum, ROW_AT(lights + offset), weight);
        radii += other_radius * weight;
        total += weight;
    }
    const real scale = reciprocal(total);
    ROW_AT(own + to * plane) = pack_rgbe(scale3(sum, scale));
    ROW_AT(own + (to + 1) * plane) =
        guide != 0 ? ((as_ureal(radii * scale) + 0x8000u) & 0xffff0000u) | (shape & 0xffffu) : 0;
}

/* `from` and `to` are planes of light, each followed by one of shapes. */
__kernel void blur_reflections(__global const GpuFrame *restrict frame, __global uint *planes,
                               GpuTracedLayout layout, uint step, uint from, uint to)
{
    const uint first = get_global_id(0) * LANES, y = first / layout.width;
    if (y < layout.height)
        blur_pixels(&frame->camera,
                    traced_plane(planes, layout, 0) + y * layout.stride + first % layout.width,
                    layout, step, from, to);
}
