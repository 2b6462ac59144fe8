/* The deferred pass against GLSL, from one G-buffer and one set of shadow maps. */
#include "base/memory.h"
#include "bench/gl/lighting.h"
#include "bench/measure.h"
#include "bench/readback.h"
#include "bench/set.h"

enum { ROUNDS = 15 };

static bool shade_peer(void *context, int round, Error *err)
{
    (void)round;
    gl_lighting_draw(context);
    return gl_finish(err);
}

/* The percentages of pixels in each cascade, in each spot's cone, and with some of the mask. */
typedef struct {
    double of[SHADOW_VIEWS + 1];
} Shares;

static void count_pixel(const Renderer *r, size_t x, size_t y, float distance, Shares *shares)
{
    const GpuFrame *frame = &r->shading.frame;
    const GpuCamera *c = &frame->camera;
    const GpuLiveLight *lights = r->shading.live.lights;
    const Vec3 ray = vec3_add_scaled(vec3_add_scaled(vec3_load(c->corner), vec3_load(c->per_x), x),
                                     vec3_load(c->per_y), y);
    const Vec3 point = vec3_add_scaled(vec3_load(c->eye), ray, distance);
    const double one = 100.0 / FRAME_PIXELS;
    const float *ends = lights->cascade_ends;
    const float fade =
        vec3_distance(point, vec3_load(frame->fade_centre)) * frame->fade_scale + frame->fade_bias;
    shares->of[(distance > ends[0]) + (distance > ends[1]) + (distance > ends[2])] +=
        fade < 1.0f ? one : 0.0;
    shares->of[SHADOW_VIEWS] += fade > 0.0f ? one : 0.0;
    for (int i = 0; i < SPOT_COUNT; i++) {
        const GpuLight *spot = &lights[1 + i].light;
        const Vec3 offset = vec3_sub(point, vec3_load(spot->position));
        if (vec3_dot(offset, offset) * spot->inverse_range_squared < 1.0f &&
            vec3_dot(vec3_normalize(offset), vec3_load(spot->direction)) > spot->cos_outer)
            shares->of[MAX_CASCADES + i] += one;
    }
}

/* A view that left a cascade, a spot or the mask idle would time less than the row claims. */
static bool check_workload(const Renderer *r, Shares *shares, Error *err)
{
    float *depths;
    const bool ok =
        ALLOCATE(depths, FRAME_PIXELS, err) && read_plane(r, &r->visibility.depths, 0, depths, err);
    for (size_t i = 0; ok && i < FRAME_PIXELS; i++)
        if (depths[i] > r->projection.farthest_depth)
            count_pixel(r, i % FRAME_WIDTH, i / FRAME_WIDTH, 1.0f / depths[i], shares);
    free(depths);
    for (size_t i = 0; ok && i < COUNT_OF(shares->of); i++)
        if (!(shares->of[i] >= 1.0))
            return error_set(err, "shadow source %zu serves only %.2f%% of the pixels", i,
                             shares->of[i]);
    return ok;
}

static bool compare(Renderer *r, double *percent, Error *err)
{
    FloatImage ours = {0};
    float(*peer)[3] = NULL;
    const bool ok = renderer_read_linear(r, &ours, err) && ALLOCATE(peer, FRAME_PIXELS, err);
    if (ok)
        glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_RGB, GL_FLOAT, peer);
    size_t differing = 0;
    for (size_t i = 0; ok && i < FRAME_PIXELS; i++) {
        const Vec3 a = vec3_load(ours.rgb + 3 * i), gap = vec3_abs(vec3_sub(a, vec3_load(peer[i])));
        differing += !(gap.x + gap.y + gap.z <= 0.01f * (a.x + a.y + a.z) + 1e-3f);
    }
    free(ours.rgb);
    free(peer);
    return ok && check_agreement(differing, FRAME_PIXELS, 0.1, percent, err);
}

bool row_shade(Bench *bench, Error *err)
{
    Set set = {0};
    GlLighting lighting;
    Shares shares = {0};
    double percent = 0.0;
    bool ok = set_open_court(bench, &set, err) && check_workload(set.renderer, &shares, err) &&
              gl_open(err) && gl_lighting_create(bench, set.renderer, false, &lighting, err) &&
              gl_lighting_copy_inputs(&lighting, err);
    Side sides[] = {{set_shade, &set, 0}, {shade_peer, &lighting, 0}};
    ok = ok && take_turns(sides, 2, ROUNDS, err) && compare(set.renderer, &percent, err);
    const double *s = shares.of;
    if (ok)
        figures_add(&bench->peers, "shade", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%.3f%% differ; cascades %.0f/%.0f/%.0f/%.0f%%, spots %.0f/%.0f/%.0f%%, "
                    "mask %.0f%% of pixels",
                    percent, s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]);
    gl_close();
    set_free(&set);
    return ok;
}
