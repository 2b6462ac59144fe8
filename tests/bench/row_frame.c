/* Whole frames of a moving camera against the same pipeline on llvmpipe. */
#include "base/memory.h"
#include "bench/gl/lighting.h"
#include "bench/gl/raster.h"
#include "bench/measure.h"
#include "bench/set.h"

enum { ROUNDS = 15 };
enum { UNIT_LIGHTMAP = 6 };

typedef struct {
    const Renderer *renderer; /* has just drawn the frame, and lends its camera and shadow views */
    GlMaterial *materials;
    GLuint baked[2]; /* lightmap and shadowmask */
    GlPass shadows, depths, surfaces;
    GLuint depth_target;
    GlLighting lighting;
    Hash drawn[SHADOW_VIEWS]; /* of the projection that each map holds */
    int maps_redrawn;
    Image picture;
} Peer;

static void upload_bake(const Lightmap *atlas, GLuint baked[2])
{
    const int width = atlas->width, height = atlas->height;
    baked[0] = gl_texture(GL_RGBA16F, width, height, GL_LINEAR);
    baked[1] = gl_texture(GL_RGBA8, width, height, GL_LINEAR);
    glTextureSubImage2D(baked[0], 0, 0, 0, width, height, GL_RGBA, GL_HALF_FLOAT, atlas->color);
    glTextureSubImage2D(baked[1], 0, 0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE,
                        atlas->masks[0]);
}

static bool peer_create(const Bench *bench, const Renderer *r, Peer *p, Error *err)
{
    *p = (Peer){.renderer = r, .picture = {FRAME_WIDTH, FRAME_HEIGHT, NULL}};
    if (!gl_open(err) || !gl_materials_create(r->scene, &p->materials, err) ||
        !gl_pass_create(bench, r, p->materials, GL_PASS_SHADOW, &p->shadows, err) ||
        !gl_pass_create(bench, r, p->materials, GL_PASS_DEPTH, &p->depths, err) ||
        !gl_pass_create(bench, r, p->materials, GL_PASS_SURFACES, &p->surfaces, err) ||
        !gl_lighting_create(bench, r, true, &p->lighting, err))
        return false;
    upload_bake(r->bake->lightmaps, p->baked);
    p->depth_target = gl_framebuffer(NULL, 0, p->lighting.depths);
    return ALLOCATE(p->picture.rgba, (size_t)FRAME_PIXELS * 4, err);
}

/* mixlight's rule: a map is kept for as long as its projection stays the same. */
static bool update_shadow_maps(Peer *p, int round, Error *err)
{
    const ShadowMaps *maps = &p->renderer->shadow_maps;
    for (int i = 0; i < SHADOW_VIEWS; i++) {
        Hash wanted = {0};
        HASH_VALUE(&wanted, maps->views[i].projection);
        if (!maps->slots[i].is_needed || hash_equal(wanted, p->drawn[i]))
            continue;
        if (!gl_pass_draw(&p->shadows, &maps->views[i].projection, p->lighting.shadow_targets[i],
                          err))
            return false;
        p->drawn[i] = wanted;
        p->maps_redrawn += round > 0;
    }
    return true;
}

static bool draw_peer(void *context, int round, Error *err)
{
    Peer *p = context;
    const GpuProjection *camera = &p->renderer->projection;
    glBindTextures(UNIT_LIGHTMAP, 2, p->baked);
    if (!gl_pass_draw(&p->depths, camera, p->depth_target, err) ||
        !gl_pass_draw(&p->surfaces, camera, p->lighting.gbuffer, err) ||
        !update_shadow_maps(p, round, err))
        return false;
    gl_lighting_draw(&p->lighting);
    glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, p->picture.rgba);
    return gl_finish(err);
}

bool row_frame(Bench *bench, Error *err)
{
    Set set = {0};
    Peer peer = {0};
    Side sides[] = {{set_draw, &set, 0}, {draw_peer, &peer, 0}};
    double percent = 0.0;
    const bool ok =
        set_open_court(bench, &set, err) && peer_create(bench, set.renderer, &peer, err) &&
        take_turns(sides, 2, ROUNDS, err) &&
        check_pictures(bench, "frame", &set.picture, &peer.picture, 8, 1.0, &percent, err);
    if (ok)
        figures_add(&bench->peers, "frame", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%.3f%% differ; %d shadow maps redrawn in %d frames", percent,
                    peer.maps_redrawn, ROUNDS);
    gl_pass_free(&peer.shadows);
    gl_pass_free(&peer.depths);
    gl_pass_free(&peer.surfaces);
    free(peer.materials);
    free(peer.picture.rgba);
    gl_close();
    set_free(&set);
    return ok;
}
