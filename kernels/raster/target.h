/* Loads and stores the state of a patch's depth test. */
#pragma once

#include "raster/samples.h"
#if COVERAGE_SAMPLES
#include "raster/fragments.h"
#endif

/* (x, y) is the patch's corner within the window. */
INLINE uint target_index(const GpuWindow *window, uint x, uint y)
{
    if (RASTER_PASS == PASS_SHADOW)
        return window->start + y * ROW_STRIDE(window->width) + x;
    return PIXEL_INDEX(x, y, (uint)window->width / CELL_SIDE);
}

typedef struct {
    GROUP_FIELDS(TARGET_ARGUMENTS)
} Target;

/* The target's planes for one sample. */
INLINE Target target_of_sample(const GpuWindow *window, Target target, int sample)
{
    if (sample > 0) {
        const size_t start = (size_t)(sample - 1) * window->width * window->height;
        target.behind = target.samples_behind + start;
        target.depths = target.sample_depths + start;
        target.ids = target.sample_ids + start;
    }
    return target;
}

INLINE SampleTest load_sample(const GpuRaster *raster, Target target, uint index)
{
    const bool resumes = raster->first_word > 0;
    SampleTest test;
#if RASTER_PASS == PASS_SHADOW
    test.depth =
        resumes ? gather_real(target.depths + index,
                              as_ureal(patch_y() * ROW_STRIDE(raster->window.width) + patch_x()))
                : -FLT_MAX;
#else
    const float start = RASTER_PASS == PASS_PEEL ? FLT_MAX : raster->projection.farthest_depth;
    test.depth = resumes ? LANES_AT(real, target.depths, index) : start;
    test.id = resumes ? LANES_AT(ureal, target.ids, index) : NO_TRIANGLE;
#endif
#if RASTER_PASS == PASS_PEEL
    test.behind = LANES_AT(const real, target.behind, index);
#endif
    return test;
}

INLINE void store_sample(const GpuWindow *window, Target target, uint index, SampleTest test)
{
#if RASTER_PASS == PASS_SHADOW
    store_patch_rows((__global uint *)target.depths + index, ROW_STRIDE(window->width),
                     as_ureal(test.depth));
#else
    (void)window;
    store_nontemporal((__global uint *)target.depths + index, as_ureal(test.depth));
    store_nontemporal(target.ids + index, test.id);
#endif
}

INLINE void begin_depth_test(const GpuRaster *raster, Target target, uint x, uint y,
                             DepthTest *test)
{
    const uint index = target_index(&raster->window, x, y);
    FOR_SAMPLES (s)
        test->samples[s] = load_sample(raster, target_of_sample(&raster->window, target, s), index);
}

/* Returns how many fragments the patch adds to the list. */
INLINE uint end_depth_test(const GpuRaster *raster, Target target, uint x, uint y,
                           const DepthTest *test)
{
    const GpuWindow *window = &raster->window;
    const uint index = target_index(window, x, y);
    uint count = 0;
    store_sample(window, target, index, test->samples[0]);
#if COVERAGE_SAMPLES
    const bool is_last_launch = raster->end_word == raster->bin_words;
    const ureal owners = is_last_launch ? find_owners(raster, target.smoothing, test) : 0;
    const bool keeps_all = target.keeps_all_samples || !is_last_launch;
    uint owning_samples = 0;
    if (any_lane(owners != 0))
        store_nontemporal(target.owners + index, owners);
    else if (!keeps_all) {
        target.patch_owners[index / LANES] = 0;
        return 0;
    }
    FOR_COVERAGE_SAMPLES (s) {
        const uint owning = mask_bits(OWNER_OF(owners, s) == (uint)s);
        if (owning || keeps_all)
            store_sample(window, target_of_sample(window, target, s), index, test->samples[s]);
        count += popcount(owning);
        owning_samples |= (uint)(owning != 0) << (s - 1);
    }
    target.patch_owners[index / LANES] = owning_samples;
#endif
    return count;
}
