/* Looks up the masks past the first, each into a plane. Only scenes that have any run this. */
#include "shade/back_light.h"
#include "shade/bicubic.h"

KERNEL_BODY void fill_run(__global const GpuFrame *restrict frame,
                          const Geometry *restrict geometry, const BakedData *restrict baked,
                          __global const float *depths, __global const uint *ids, uint mask_count,
                          uint probe_count, Run run, __global uint *restrict planes)
{
    SubmeshQueue queue;
    Submesh submesh;
    Attributes mesh;
    for (queue_submeshes(&queue, geometry, ids, run); next_submesh(&queue, geometry, &submesh);) {
        __global const GpuInstance *instance = submesh.instance;
        interpolate_submesh(geometry, baked, &frame->camera, run, &submesh, &mesh);
        const PatchSet back_lit = patches_with_backs(&submesh, &mesh);
        BakedData own = *baked;
        for (uint further = 0; further + 1 < mask_count; further++) {
            own.probes += probe_count;
            FOR_PATCHES (i, submesh.patches) {
                const Patch patch = patch_of(run, i);
                ureal texel = 0xffffffffu;
                if (instance->receives_shadows && instance->baked_source != LIT_BY_PROBES)
                    texel = FINE_FILTERS ? bicubic_lightmap_mask(baked, &instance->lightmap,
                                                                 further, mesh.lightmap_coords[i])
                                         : lightmap_mask(baked, &instance->lightmap, further,
                                                         mesh.lightmap_coords[i]);
                else if (instance->receives_shadows)
                    texel = probe_volume_lookup(&own, &instance->probes,
                                                point_of(&frame->camera, depths, patch).position,
                                                splat3(0.0f), submesh.pixels[i])
                                .shadowmask;
                if (instance->receives_shadows && back_lit >> i & 1) {
                    const mask backs = mesh.from_behind[i] & submesh.pixels[i];
                    const real3 away = scale3(normalize3(mesh.normals[i]), -1.0f);
                    const BakedLight back = back_lookup(
                        baked, further + 1, point_of(&frame->camera, depths, patch).position, away,
                        away, backs);
                    texel = backs ? back.shadowmask : texel;
                }
                __global uint *plane = planes + (size_t)further * frame->extent.pixel_count;
                LANES_AT(ureal, plane, patch.index) =
                    submesh.pixels[i] ? texel : LANES_AT(ureal, plane, patch.index);
            }
        }
    }
}

/* `probes` holds `probe_count` for each mask. */
__kernel void fill_more_masks(__global const GpuFrame *restrict frame,
                              __global const float *restrict positions,
                              PARAMETERS(GEOMETRY_ARGUMENTS), PARAMETERS(BAKED_ARGUMENTS),
                              PARAMETERS(VISIBILITY_ARGUMENTS), uint mask_count, uint probe_count,
                              __global uint *restrict planes)
{
    const Run run = own_shaded_run(frame, positions);
    if (run.index >= frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = FROM_PARAMETERS(BAKED_ARGUMENTS);
    const Visibility visibility = FROM_PARAMETERS(VISIBILITY_ARGUMENTS);
    fill_run(frame, &geometry, &baked, visibility.depths, visibility.ids, mask_count, probe_count,
             run, planes);
}
