#include "bench/gl/lighting.h"

#include <stdio.h>
#include <string.h>

enum { AT_PIXEL_TO_RAY, AT_EYE, AT_FADE_CENTRE, AT_TO_SUN, AT_CASCADES, AT_TO_SPOTS = 8 };
enum { UNIT_SUN_MAP = 8, UNIT_SPOT_MAPS };
enum { TILE_SIDE = 64 }; /* llvmpipe's own */
enum { TILES_X = FRAME_WIDTH / TILE_SIDE, TILES_Y = (FRAME_HEIGHT + TILE_SIDE - 1) / TILE_SIDE };

#define VEC3 "vec3(%.9e, %.9e, %.9e)"
#define XYZ(v) (v)[0], (v)[1], (v)[2]

static void print_constants(FILE *text, const Renderer *r)
{
    const GpuFrame *frame = &r->shading.frame;
    const GpuLiveLight *lights = r->shading.live.lights;
    const ShadowMaps *maps = &r->shadow_maps;
    fprintf(text,
            "const vec2 SIZE = vec2(%d, %d), FADE = vec2(%.9e, %.9e);\n"
            "const float GAIN = %.9e, SUN_TEXEL = %.9e, SUN_SIZE = %u, SPOT_SIZE = %u;\n"
            "const int SUN_CHANNEL = %d;\n"
            "const vec3 SKY = " VEC3 ", TO_SUN = -" VEC3 ", SUN_COLOR = " VEC3
            ", CASCADE_ENDS = " VEC3 ";\n",
            FRAME_WIDTH, FRAME_HEIGHT, frame->fade_scale, frame->fade_bias,
            display_of_camera(&r->scene->camera).gain, maps->views[0].texel_size,
            maps->slots[0].resolution, maps->slots[MAX_CASCADES].resolution, lights->light.channel,
            XYZ(frame->sky.ambient), XYZ(lights->light.direction), XYZ(lights->light.color),
            XYZ(lights->cascade_ends));
    fputs("struct Spot { vec3 position, direction, color;\n"
          "    float inverse_range_squared, cos_outer, cos_inner, texel; int channel; };\n"
          "const Spot SPOTS[] = {\n",
          text);
    for (int i = 1; i <= SPOT_COUNT; i++) {
        const GpuLight *l = &lights[i].light;
        fprintf(text, "{" VEC3 ", " VEC3 ", " VEC3 ", %.9e, %.9e, %.9e, %.9e, %d},\n",
                XYZ(l->position), XYZ(l->direction), XYZ(l->color), l->inverse_range_squared,
                l->cos_outer, l->cos_inner, maps->views[lights[i].first_view].texel_size,
                l->channel);
    }
    fputs("};\n", text);
}

static bool build_program(const Bench *bench, const Renderer *r, bool sorts, bool displays,
                          int light_set, GLuint *program, Error *err)
{
    char prelude[4096] = "";
    FILE *text = fmemopen(prelude, sizeof prelude - 1, "w");
    if (!text)
        return error_set(err, "out of memory");
    fprintf(text, "#define SORTS %d\n#define DISPLAYS %s\n#define LIGHTS %d\n", sorts,
            displays ? "true" : "false", light_set);
    print_constants(text, r);
    fclose(text);
    return gl_program(bench, "light.glsl", prelude, program, err);
}

static void compare_depths(GLuint texture)
{
    glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTextureParameteri(texture, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    /* Powers of two wrap more cheaply than they clamp, and no lookup that counts is outside. */
    glTextureParameteri(texture, GL_TEXTURE_WRAP_S, GL_REPEAT);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_T, GL_REPEAT);
    glTextureParameteri(texture, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glTextureParameteri(texture, GL_TEXTURE_COMPARE_FUNC, GL_GEQUAL);
}

static void create_shadow_maps(GlLighting *l)
{
    const ShadowSlot *slots = l->renderer->shadow_maps.slots;
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &l->sun_map);
    glTextureStorage3D(l->sun_map, 1, GL_DEPTH_COMPONENT32F, slots->resolution, slots->resolution,
                       MAX_CASCADES);
    compare_depths(l->sun_map);
    for (int i = 0; i < MAX_CASCADES; i++) {
        l->shadow_targets[i] = gl_framebuffer(NULL, 0, 0);
        glNamedFramebufferTextureLayer(l->shadow_targets[i], GL_DEPTH_ATTACHMENT, l->sun_map, 0, i);
    }
    for (int i = 0; i < SPOT_COUNT; i++) {
        const int side = slots[MAX_CASCADES + i].resolution;
        l->spot_maps[i] = gl_texture(GL_DEPTH_COMPONENT32F, side, side, GL_LINEAR);
        compare_depths(l->spot_maps[i]);
        l->shadow_targets[MAX_CASCADES + i] = gl_framebuffer(NULL, 0, l->spot_maps[i]);
    }
}

static GLuint screen_texture(GLenum format)
{
    return gl_texture(format, FRAME_WIDTH, FRAME_HEIGHT, GL_NEAREST);
}

bool gl_lighting_create(const Bench *bench, const Renderer *renderer, bool displays,
                        GlLighting *lighting, Error *err)
{
    const LiveLights *live = &renderer->shading.live;
    if (live->count != 1 + SPOT_COUNT || live->lights[0].view_count != MAX_CASCADES ||
        renderer->shadow_maps.view_count != SHADOW_VIEWS)
        return error_set(err, "the peer needs a sun with four cascades, then three shadowed spots");
    GlLighting *l = lighting;
    *l = (GlLighting){.renderer = renderer,
                      .depths = screen_texture(GL_DEPTH_COMPONENT32F),
                      .surfaces = screen_texture(GL_RGBA32UI),
                      .own_lights = screen_texture(GL_RG32UI)};
    l->gbuffer = gl_framebuffer((GLuint[]){l->surfaces, l->own_lights}, 2, l->depths);
    const GLuint light_sets = screen_texture(GL_DEPTH_COMPONENT16);
    l->sorting_target = gl_framebuffer(NULL, 0, light_sets);
    l->target =
        gl_framebuffer((GLuint[]){screen_texture(displays ? GL_RGBA8 : GL_RGBA16F)}, 1, light_sets);
    glCreateVertexArrays(1, &l->no_vertices);
    create_shadow_maps(l);
    for (int set = 0; set < LIGHT_SETS; set++)
        if (!build_program(bench, renderer, false, displays, set, &l->programs[set], err))
            return false;
    return build_program(bench, renderer, true, false, 0, &l->sorter, err);
}

/* As the clip matrix, but x and y come out in texels. */
static ClipMatrix texel_matrix(const GpuProjection *view)
{
    ClipMatrix m = gl_clip_matrix(view);
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < 4; i++)
            m.rows[axis][i] = (m.rows[axis][i] + m.rows[3][i]) * view->centre[axis];
    return m;
}

static void use_program(const GlLighting *l, GLuint program)
{
    const GpuFrame *frame = &l->renderer->shading.frame;
    const GpuCamera *c = &frame->camera;
    const GpuShadowView *views = l->renderer->shadow_maps.views;
    const ClipMatrix first = texel_matrix(&views[0].projection);
    float cascades[MAX_CASCADES][4];
    for (int i = 0; i < MAX_CASCADES; i++) {
        const ClipMatrix m = texel_matrix(&views[i].projection);
        const float scale = cascades[i][3] = views[0].texel_size / views[i].texel_size;
        for (int axis = 0; axis < 3; axis++)
            cascades[i][axis] = m.rows[axis][3] - first.rows[axis][3] * (axis < 2 ? scale : 1.0f);
    }
    glUseProgram(program);
    glUniformMatrix3fv(AT_PIXEL_TO_RAY, 1, GL_FALSE,
                       (const float[]){XYZ(c->per_x), XYZ(c->per_y), XYZ(c->corner)});
    glUniform4f(AT_EYE, XYZ(c->eye), l->renderer->projection.near);
    glUniform3fv(AT_FADE_CENTRE, 1, frame->fade_centre);
    glUniformMatrix4x3fv(AT_TO_SUN, 1, GL_TRUE, first.rows[0]);
    glUniform4fv(AT_CASCADES, MAX_CASCADES, cascades[0]);
    for (int i = 0; i < SPOT_COUNT; i++)
        glUniformMatrix4fv(AT_TO_SPOTS + i, 1, GL_TRUE,
                           texel_matrix(&views[MAX_CASCADES + i].projection).rows[0]);
}

/* A bit for each set of lights that some pixel of a tile has. */
typedef struct {
    unsigned sets[TILES_Y][TILES_X];
} Tiles;

static void classify_tiles(Tiles *tiles)
{
    uint16_t band[FRAME_WIDTH * TILE_SIDE];
    for (int top = 0; top < FRAME_HEIGHT; top += TILE_SIDE) {
        const int rows = (int)min_size(TILE_SIDE, FRAME_HEIGHT - top);
        glReadPixels(0, top, FRAME_WIDTH, rows, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, band);
        for (int span = 0; span < rows * TILES_X; span++) {
            const uint16_t *depths = band + span * TILE_SIDE;
            unsigned *sets = &tiles->sets[top / TILE_SIDE][span % TILES_X];
            const bool is_even = memcmp(depths, depths + 1, (TILE_SIDE - 1) * sizeof *depths) == 0;
            for (int x = 0; x < (is_even ? 1 : TILE_SIDE); x++)
                *sets |= 1u << depths[x] / (65536 / LIGHT_SETS);
        }
    }
}

/* Even pixels that fail the depth test take time, so each row of tiles is cut to those in need. */
static void draw_light_set(const GlLighting *l, const Tiles *tiles, int set)
{
    use_program(l, l->programs[set]);
    for (int y = 0; y < TILES_Y; y++)
        for (int first = 0, end = 0; first < TILES_X; first = ++end) {
            while (end < TILES_X && (tiles->sets[y][end] >> set & 1))
                end++;
            if (end == first)
                continue;
            glScissor(first * TILE_SIDE, y * TILE_SIDE, (end - first) * TILE_SIDE, TILE_SIDE);
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
}

void gl_lighting_draw(const GlLighting *l)
{
    glBindVertexArray(l->no_vertices);
    glViewport(0, 0, FRAME_WIDTH, FRAME_HEIGHT);
    glBindTextures(0, 3, (GLuint[]){l->depths, l->surfaces, l->own_lights});
    glBindTextureUnit(UNIT_SUN_MAP, l->sun_map);
    glBindTextures(UNIT_SPOT_MAPS, SPOT_COUNT, l->spot_maps);
    glEnable(GL_DEPTH_TEST);

    glBindFramebuffer(GL_FRAMEBUFFER, l->sorting_target);
    glDepthFunc(GL_ALWAYS);
    glDepthMask(GL_TRUE);
    use_program(l, l->sorter);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    Tiles tiles = {0};
    classify_tiles(&tiles);

    glBindFramebuffer(GL_FRAMEBUFFER, l->target);
    glDepthFunc(GL_EQUAL);
    glDepthMask(GL_FALSE);
    glEnable(GL_SCISSOR_TEST);
    for (int set = 0; set < LIGHT_SETS; set++)
        draw_light_set(l, &tiles, set);
    glDisable(GL_SCISSOR_TEST);
}
