/* Fills the G-buffer from the visibility buffer. Pixels that show the sky are left as they were. */
#include "shade/gbuffer_planes.h"
#include "shade/material.h"

KERNEL_BODY void fill_run(__global const GpuFrame *restrict frame, __global const float *sky_texels,
                          const Geometry *restrict geometry, const BakedData *restrict baked,
                          __global const float *depths, __global const uint *ids, Run run,
                          __global uint *restrict planes)
{
    SubmeshQueue queue;
    Submesh submesh;
    SubmeshSamples samples;
    PatchSet stored = 0;
    for (queue_submeshes(&queue, geometry, ids, run); next_submesh(&queue, geometry, &submesh);
         stored |= submesh.patches) {
        sample_submesh(geometry, baked, frame, depths, run, &submesh, &samples);
        reflect_submesh(baked, frame, sky_texels, depths, run, &submesh, &samples);
        FOR_PATCHES (i, submesh.patches) {
            const Surface surface = submesh_surface(baked, frame, run, &submesh, &samples, i);
            if (!PATCH_IS_CACHE_LINE)
                prefetch_next_planes(planes, frame, 0, PLANE_MASK, run.index + i * LANES);
            store_surface(planes, frame, run.index + i * LANES, &surface, stored >> i & 1,
                          submesh.pixels[i]);
        }
    }
}

__kernel void fill_gbuffer(PARAMETERS(FRAME_ARGUMENTS), PARAMETERS(GEOMETRY_ARGUMENTS),
                           PARAMETERS(BAKED_ARGUMENTS), PARAMETERS(VISIBILITY_ARGUMENTS),
                           __global uint *restrict planes)
{
    const FrameInputs inputs = FROM_PARAMETERS(FRAME_ARGUMENTS);
    const Run run = own_shaded_run(inputs.frame, inputs.positions);
    if (run.index >= inputs.frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = FROM_PARAMETERS(BAKED_ARGUMENTS);
    const Visibility visibility = FROM_PARAMETERS(VISIBILITY_ARGUMENTS);
    fill_run(inputs.frame, inputs.sky_texels, &geometry, &baked, visibility.depths, visibility.ids,
             run, planes);
}
