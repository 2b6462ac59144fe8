/* The rasteriser against llvmpipe's: the camera's depths and ids, and a shadow map. */
#include "base/memory.h"
#include "bench/gl/raster.h"
#include "bench/measure.h"
#include "bench/readback.h"
#include "bench/set.h"

enum { ROUNDS = 21 };
enum { MAP_SIDE = 2048, MAP_TEXELS = MAP_SIDE * MAP_SIDE };

typedef struct {
    Set set;
    GlMaterial *materials;
    GlPass pass;
    const GpuProjection *view;
    GLuint framebuffer;
} Comparison;

static bool open_peer(const Bench *bench, GlPassKind kind, Comparison *c, Error *err)
{
    return gl_open(err) && gl_materials_create(&c->set.scene, &c->materials, err) &&
           gl_pass_create(bench, c->set.renderer, c->materials, kind, &c->pass, err);
}

static bool draw_peer(void *context, int round, Error *err)
{
    (void)round;
    Comparison *c = context;
    return gl_pass_draw(&c->pass, c->view, c->framebuffer, err) && gl_finish(err);
}

static void comparison_free(Comparison *c)
{
    gl_pass_free(&c->pass);
    free(c->materials);
    gl_close();
    set_free(&c->set);
}

static bool draw_ids(void *context, int round, Error *err)
{
    (void)round;
    Renderer *r = context;
    const Geometry *geometry = &r->raster.geometry;
    const RasterTarget target = visibility_target(r, &r->visibility);
    return draw_list_collect(&r->opaque, geometry, &r->projection, DRAW_OPAQUE, MOTION_ANY, err) &&
           rasteriser_draw(&r->rasteriser, geometry, &r->projection, &r->opaque, &target, err) &&
           device_finish(r->device, err);
}

static bool compare_ids(const Renderer *r, double *percent, Error *err)
{
    struct {
        uint32_t ids[FRAME_PIXELS];
        float depths[FRAME_PIXELS];
    } * both;
    const bool ok = ALLOCATE(both, 2, err) &&
                    read_plane(r, &r->visibility.ids, 0, both->ids, err) &&
                    read_plane(r, &r->visibility.depths, 0, both->depths, err);
    size_t differing = 0;
    if (ok) {
        glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_RED_INTEGER, GL_UNSIGNED_INT, both[1].ids);
        glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_DEPTH_COMPONENT, GL_FLOAT, both[1].depths);
    }
    for (size_t i = 0; ok && i < FRAME_PIXELS; i++) {
        const float depth = gl_depth(&r->projection, both[0].depths[i]);
        differing += both[0].ids[i] != both[1].ids[i] ||
                     !(fabsf(depth - both[1].depths[i]) <= 1e-3f * depth + 1e-9f);
    }
    free(both);
    return ok && check_agreement(differing, FRAME_PIXELS, 0.2, percent, err);
}

bool row_visibility(Bench *bench, Error *err)
{
    Comparison c = {0};
    double percent = 0.0;
    bool ok = set_open_court(bench, &c.set, err) && open_peer(bench, GL_PASS_IDS, &c, err);
    if (ok) {
        const GLuint ids = gl_texture(GL_R32UI, FRAME_WIDTH, FRAME_HEIGHT, GL_NEAREST);
        c.view = &c.set.renderer->projection;
        c.framebuffer = gl_framebuffer(
            &ids, 1, gl_texture(GL_DEPTH_COMPONENT32F, FRAME_WIDTH, FRAME_HEIGHT, GL_NEAREST));
    }
    Side sides[] = {{draw_ids, c.set.renderer, 0}, {draw_peer, &c, 0}};
    ok = ok && take_turns(sides, 2, ROUNDS, err) && compare_ids(c.set.renderer, &percent, err);
    if (ok)
        figures_add(&bench->peers, "visibility", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%.3f%% differ; %zu clusters drawn", percent, c.pass.list.count);
    comparison_free(&c);
    return ok;
}

/* The last cascade holds the whole scene. The frame's other maps are kept, and this one is not. */
static bool redraw_last_cascade(void *context, int round, Error *err)
{
    (void)round;
    Renderer *r = context;
    r->shadow_maps.slots[MAX_CASCADES - 1].is_drawn = false;
    return shadow_maps_draw(&r->shadow_maps, &r->shading.live, &r->pose, &r->camera,
                            r->opaque.bounds.min.z, r->opaque.bounds.max.z, err) &&
           device_finish(r->device, err);
}

/* The two slope biases differ by up to 0.75 of the step in depth to a neighbour. */
static bool same_texel(const float *ours, float peer)
{
    float step = 0.0f;
    const int neighbours[] = {-1, 1, -MAP_SIDE, MAP_SIDE};
    for (size_t i = 0; i < COUNT_OF(neighbours); i++)
        step = max_float(step, fabsf(ours[neighbours[i]] - *ours));
    const float millimetre = 1e-3f * 0.5f / GL_ORTHOGRAPHIC_REACH;
    return (*ours > 0.0f) == (peer > 0.0f) && fabsf(*ours - peer) <= 0.75f * step + millimetre;
}

static bool compare_maps(const Comparison *c, size_t *covered, double *percent, Error *err)
{
    float(*both)[MAP_TEXELS];
    const bool ok = ALLOCATE(both, 2, err) &&
                    read_shadow_map(&c->set.renderer->shadow_maps, MAX_CASCADES - 1, both[0], err);
    if (ok)
        glReadPixels(0, 0, MAP_SIDE, MAP_SIDE, GL_DEPTH_COMPONENT, GL_FLOAT, both[1]);
    size_t differing = 0;
    for (size_t i = 0; ok && i < MAP_TEXELS; i++)
        both[0][i] = gl_depth(c->view, both[0][i]);
    for (size_t i = MAP_SIDE; ok && i < MAP_TEXELS - MAP_SIDE; i++) {
        *covered += both[0][i] > 0.0f;
        differing += !same_texel(&both[0][i], both[1][i]);
    }
    free(both);
    return ok && check_agreement(differing, *covered, 0.5, percent, err);
}

bool row_shadow_map(Bench *bench, Error *err)
{
    Comparison c = {0};
    size_t covered = 0;
    double percent = 0.0;
    bool ok = set_open_court(bench, &c.set, err) && open_peer(bench, GL_PASS_SHADOW, &c, err);
    if (ok) {
        const ShadowMaps *maps = &c.set.renderer->shadow_maps;
        const ShadowSlot *slot = &maps->slots[MAX_CASCADES - 1];
        c.view = &maps->views[MAX_CASCADES - 1].projection;
        c.framebuffer = gl_framebuffer(
            NULL, 0, gl_texture(GL_DEPTH_COMPONENT32F, MAP_SIDE, MAP_SIDE, GL_NEAREST));
        ok = (slot->is_needed && slot->resolution == MAP_SIDE) ||
             error_set(err, "the scene has no last cascade of side %d", MAP_SIDE);
    }
    Side sides[] = {{redraw_last_cascade, c.set.renderer, 0}, {draw_peer, &c, 0}};
    /* Cleared, so that only a map that was really drawn again can agree. */
    ok = ok &&
         buffer_fill(bench->device, &c.set.renderer->shadow_maps.buffers.still, 0,
                     c.set.renderer->shadow_maps.buffers.still.bytes, 0, err) &&
         take_turns(sides, 2, ROUNDS, err) && compare_maps(&c, &covered, &percent, err);
    if (ok)
        figures_add(&bench->peers, "shadow_map", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%.3f%% differ; %zu clusters drawn, %.0f%% covered", percent, c.pass.list.count,
                    100.0 * (double)covered / MAP_TEXELS);
    comparison_free(&c);
    return ok;
}
