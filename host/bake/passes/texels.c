#include "bake/passes/texels.h"

#include "base/memory.h"

/* How many texels a triangle may reach along an axis. */
static uint32_t reach_along(const GpuLightmapTriangle *t, int axis, uint32_t size)
{
    const float a = t->edges[0][axis], b = t->edges[1][axis];
    const float low = t->corner[axis] + min_float(min_float(a, b), 0.0f);
    const float high = t->corner[axis] + max_float(max_float(a, b), 0.0f);
    const double reach = END_OF_TEXELS_IN_REACH((double)high) - FIRST_TEXEL_IN_REACH((double)low);
    /* The device may round the other way, and so reach one more. */
    return 1 + (uint32_t)clamp_float((float)reach, 0.0f, size);
}

bool texels_list_jobs(const Baker *baker, Buffer *jobs, Error *err)
{
    enum { SIDE = RASTER_JOB_SIDE };
    const TraceGeometry *geometry = &baker->trace.geometry;
    GpuRasterJob *list = NULL;
    size_t count = 0, capacity = 0, room = 0; /* the texels that the last job could still take */
    bool ok = true;
    for (uint32_t i = 0; ok && trace_next_lightmapped(geometry, &i); i++) {
        const GpuLightmapTriangle t = trace_lightmap_triangle(geometry, i);
        const uint32_t width = reach_along(&t, 0, baker->atlas_width),
                       height = reach_along(&t, 1, baker->atlas_height);
        const bool is_small = width <= SIDE && height <= SIDE;
        const size_t area = (size_t)width * height;
        if (is_small && count > 0 && area <= room &&
            list[count - 1].first_primitive + list[count - 1].primitive_count == i) {
            list[count - 1].primitive_count++;
            room -= area;
            continue;
        }
        room = is_small ? (size_t)SIDE * SIDE - area : 0;
        ok = RESERVE(list, capacity, count + divide_up(width, SIDE) * divide_up(height, SIDE), err);
        for (uint32_t y = 0; ok && y < height; y += SIDE)
            for (uint32_t x = 0; x < width; x += SIDE)
                list[count++] = (GpuRasterJob){i, 1, x, y};
    }
    ok = ok && buffer_create(baker->trace.device, "the charts to rasterise", count * sizeof *list,
                             list, jobs, err);
    free(list);
    return ok;
}

bool texels_rasterise(Baker *baker, const Buffer *jobs, Error *err)
{
    const Pass rasterise = {"rasterise_charts", jobs->bytes / sizeof(GpuRasterJob), .rays = 16.0f};
    for (int assigns = 0; assigns < 2; assigns++)
        if (!RUN_PASS(baker, rasterise, err, ARG_BUFFER(*jobs), ARG_STATE(baker, LAYER_SPARE),
                      ARG_UINT(assigns)))
            return false;
    return pass_run(baker, texel_pass(baker, "anchor_texels", 8.0f), NULL, 0, err) &&
           pass_run(baker, texel_pass(baker, "link_texels", 1.0f), NULL, 0, err) &&
           pass_run(baker, texel_pass(baker, "validate_subtexels", 4.0f), NULL, 0, err);
}
