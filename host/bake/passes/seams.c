#include "bake/passes/seams.h"

#include "base/memory.h"

enum { TEXELS_PER_SEARCH = 1 << 17, TAPS_PER_SEAM = 8 };

/* Bounds a work-item's loop where a great many charts lie on top of one another. */
enum { MOST_TAPS_PER_TEXEL = 256 };

typedef struct {
    uint32_t texel, first_tap;
} TapRange;

/* The host indexes its own memory with these, so a faulty device's values are checked. */
static bool is_in_atlas(const Baker *baker, const float point[2])
{
    const double width = (double)baker->atlas_width,
                 height = (double)baker_texel_count(baker) / width;
    return point[0] >= 0.5f && point[0] < width - 0.5 && point[1] >= 0.5f &&
           point[1] < height - 0.5;
}

static bool search(Baker *baker, GpuSeam **list, size_t *count, Error *err)
{
    Device *device = baker->trace.device;
    const size_t texel_count = baker_texel_count(baker);
    const size_t most = min_size(TEXELS_PER_SEARCH, texel_count) * SUBTEXELS;
    Buffer found = {0};
    size_t capacity = 0;
    bool ok = buffer_create(device, "seam candidates", most * sizeof **list, NULL, &found, err);
    for (size_t first = 0; ok && first < texel_count; first += TEXELS_PER_SEARCH) {
        const Pass pass = {"find_seams", min_size(TEXELS_PER_SEARCH, texel_count - first), 1.0f,
                           .first = first};
        const size_t start = *count, slots = pass.items * SUBTEXELS;
        ok = RUN_PASS(baker, pass, err, ARG_UINT(first), ARG_BUFFER(found)) &&
             RESERVE(*list, capacity, start + slots, err) &&
             buffer_read(device, &found, 0, slots * sizeof **list, *list + start, err);
        for (size_t i = start; ok && i < start + slots; i++)
            if (is_in_atlas(baker, (*list)[i].sides[0]) && is_in_atlas(baker, (*list)[i].sides[1]))
                (*list)[(*count)++] = (*list)[i];
    }
    buffer_free(&found);
    return ok;
}

/* One of the eight texels that a seam's two bilinear lookups read. */
static size_t tap_of(const Baker *baker, const GpuSeam *seams, size_t number, GpuSeamTap *tap)
{
    const size_t right = number & 1, below = number >> 1 & 1, side = number >> 2 & 1;
    const float *point = seams[number / TAPS_PER_SEAM].sides[side];
    const float x = floorf(point[0] - 0.5f), y = floorf(point[1] - 0.5f);
    const float across = point[0] - 0.5f - x, down = point[1] - 0.5f - y;
    tap->seam = (uint32_t)(number / TAPS_PER_SEAM);
    tap->weight = (right ? across : 1.0f - across) * (below ? down : 1.0f - down) * (side ? -1 : 1);
    return ((size_t)y + below) * baker->atlas_width + (size_t)x + right;
}

/* Sorts the taps by texel, so that a work-item can sum its own in a fixed order. */
static bool index_taps(const Baker *baker, const GpuSeam *list, Seams *seams, Error *err)
{
    const size_t texel_count = baker_texel_count(baker), most = seams->seam_count * TAPS_PER_SEAM;
    uint32_t *slots = NULL; /* a count of taps, and then the index of the texel's range */
    uint32_t *filled = NULL, total = 0;
    TapRange *ranges = NULL;
    GpuSeamTap *taps = NULL, tap;
    bool ok = ALLOCATE(slots, texel_count, err) && ALLOCATE(taps, most, err) &&
              ALLOCATE(ranges, min_size(most, texel_count) + 1, err) &&
              ALLOCATE(filled, min_size(most, texel_count), err);
    if (ok) {
        for (size_t i = 0; i < most; i++)
            slots[tap_of(baker, list, i, &tap)]++;
        for (uint32_t texel = 0; texel < texel_count; texel++)
            if (slots[texel] > 0) {
                ranges[seams->range_count] = (TapRange){texel, total};
                total += (uint32_t)min_size(slots[texel], MOST_TAPS_PER_TEXEL);
                slots[texel] = (uint32_t)seams->range_count++;
            }
        ranges[seams->range_count].first_tap = total;
        for (size_t i = 0; i < most; i++) {
            const uint32_t range = slots[tap_of(baker, list, i, &tap)];
            if (filled[range] < MOST_TAPS_PER_TEXEL)
                taps[ranges[range].first_tap + filled[range]++] = tap;
        }
    }
    Device *device = baker->trace.device;
    ok = ok && buffer_create(device, "seam taps", total * sizeof *taps, taps, &seams->taps, err) &&
         buffer_create(device, "seam texels", (seams->range_count + 1) * sizeof *ranges, ranges,
                       &seams->ranges, err);
    free(slots);
    free(filled);
    free(ranges);
    free(taps);
    return ok;
}

bool seams_find(Baker *baker, Seams *seams, Error *err)
{
    *seams = (Seams){0};
    Device *device = baker->trace.device;
    GpuSeam *list = NULL;
    const bool ok = search(baker, &list, &seams->seam_count, err) &&
                    (!list || seams->seam_count == 0 ||
                     (buffer_create(device, "seams", seams->seam_count * sizeof *list, list,
                                    &seams->seams, err) &&
                      buffer_create(device, "seam mismatches", seams->seam_count * sizeof(Vec4),
                                    NULL, &seams->mismatches, err) &&
                      index_taps(baker, list, seams, err)));
    free(list);
    return ok;
}

void seams_free(Seams *seams)
{
    buffer_free(&seams->seams);
    buffer_free(&seams->mismatches);
    buffer_free(&seams->ranges);
    buffer_free(&seams->taps);
}

bool seams_stitch(Baker *baker, const Seams *seams, State layer, int steps, Error *err)
{
    const Pass measure = {"measure_seams", seams->seam_count, .rays = 0.05f};
    const Pass close = {"close_seams", seams->range_count, .rays = 0.05f};
    bool ok = true;
    for (int step = 0; ok && step < steps; step++)
        ok = RUN_PASS(baker, measure, err, ARG_BUFFER(seams->seams), ARG_STATE(baker, layer),
                      ARG_BUFFER(seams->mismatches)) &&
             RUN_PASS(baker, close, err, ARG_BUFFER(seams->ranges), ARG_BUFFER(seams->taps),
                      ARG_BUFFER(seams->mismatches), ARG_STATE(baker, layer));
    return ok;
}
