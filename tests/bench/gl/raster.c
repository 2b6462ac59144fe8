#include "bench/gl/raster.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { AT_CLIP_MATRIX, AT_CUTOFF, AT_ALBEDO, AT_FINISH, AT_EYE, AT_SKY };
enum { UNIT_CUTOUT = MAP_COUNT };

/* llvmpipe bins triangles on the calling thread. Flushing this often keeps its others busy too. */
enum { INDICES_PER_FLUSH = 3 * 16000 };

/* In texels of the steeper slope. mixlight's 1.5 of both slopes' sum lies between 1.5 and 3. */
static const float SLOPE_BIAS = 2.25f;

bool gl_pass_create(const Bench *bench, const Renderer *renderer, const GlMaterial *materials,
                    GlPassKind kind, GlPass *pass, Error *err)
{
    *pass = (GlPass){.kind = kind, .geometry = &renderer->raster.geometry, .materials = materials};
    const bool surfaces = kind == GL_PASS_SURFACES;
    for (int variant = 0; variant < 2; variant++) {
        char prelude[128];
        snprintf(prelude, sizeof prelude, "#define %s %d\n#define WRITES_IDS %d\n",
                 surfaces ? "HAS_DETAIL_MAPS" : "CUTS_OUT", variant, kind == GL_PASS_IDS);
        if (!gl_program(bench, surfaces ? "gbuffer.glsl" : "depth.glsl", prelude,
                        &pass->programs[variant], err))
            return false;
    }
    return gl_mesh_create(renderer,
                          surfaces              ? VERTICES_FOR_SURFACES
                          : kind == GL_PASS_IDS ? VERTICES_FOR_IDS
                                                : VERTICES_FOR_DEPTH,
                          &pass->mesh, err);
}

/* Clusters that one call can draw: 0 for all that need no material, else the material plus 1. */
static size_t batch_of(const GlPass *pass, size_t draw)
{
    const uint32_t index = pass->geometry->clusters[pass->list.draws[draw].cluster].material;
    const Material *material = &pass->geometry->scene->materials[index];
    const bool is_plain = material->alpha_mode == ALPHA_OPAQUE && !material->double_sided;
    return is_plain && pass->kind != GL_PASS_SURFACES ? 0 : index + 1;
}

static void use_surface(const GlPass *pass, size_t index)
{
    const Material *m = &pass->geometry->scene->materials[index];
    glUniform3f(AT_ALBEDO, m->albedo.x, m->albedo.y, m->albedo.z);
    glUniform2f(AT_FINISH, m->metallic, 1.0f - m->smoothness);
    glBindTextures(0, MAP_COUNT, pass->materials[index].maps);
}

static void use_batch(const GlPass *pass, size_t batch, const GpuProjection *view)
{
    const Scene *scene = pass->geometry->scene;
    const Material *material = batch ? &scene->materials[batch - 1] : NULL;
    const bool surfaces = material && pass->kind == GL_PASS_SURFACES;
    const bool cuts_out = material && material->alpha_mode == ALPHA_MASK && !surfaces;
    const bool has_detail = surfaces && material->maps[MAP_NORMAL].image >= 0;
    glUseProgram(pass->programs[cuts_out || has_detail]);
    glUniformMatrix4fv(AT_CLIP_MATRIX, 1, GL_TRUE, gl_clip_matrix(view).rows[0]);
    const bool two_sided = pass->kind == GL_PASS_SHADOW || (material && material->double_sided);
    (two_sided ? glDisable : glEnable)(GL_CULL_FACE);
    if (cuts_out) {
        glUniform1f(AT_CUTOFF, material->alpha_cutoff / material->alpha);
        glBindTextureUnit(UNIT_CUTOUT, pass->materials[batch - 1].cutout);
    }
    if (surfaces) {
        const Vec3 sky = scene->lighting.ambient;
        glUniform3fv(AT_EYE, 1, view->origin);
        glUniform3f(AT_SKY, sky.x, sky.y, sky.z);
        use_surface(pass, batch - 1);
    }
}

static void draw_gathered(GlPass *pass, size_t count)
{
    glNamedBufferData(pass->mesh.index_buffer, (GLsizeiptr)(count * sizeof(uint32_t)),
                      pass->mesh.gathered, GL_STREAM_DRAW);
    glDrawElements(GL_TRIANGLES, (GLsizei)count, GL_UNSIGNED_INT, NULL);
}

/* Nearest first, and in long index lists, which spare a call for each cluster. */
static void draw_batch(GlPass *pass, size_t batch, const GpuProjection *view, size_t *unflushed)
{
    size_t count = 0;
    bool is_in_use = false;
    for (size_t i = 0; i < pass->list.count; i++) {
        if (batch_of(pass, i) != batch)
            continue;
        if (!is_in_use)
            use_batch(pass, batch, view);
        is_in_use = true;
        const uint32_t cluster = pass->list.draws[i].cluster;
        const size_t length = 3 * (size_t)pass->geometry->clusters[cluster].triangle_count;
        memcpy(pass->mesh.gathered + count, pass->mesh.indices[cluster], length * sizeof(uint32_t));
        count += length;
        *unflushed += length;
        if (*unflushed >= INDICES_PER_FLUSH) {
            draw_gathered(pass, count);
            glFlush();
            count = *unflushed = 0;
        }
    }
    if (count > 0)
        draw_gathered(pass, count);
}

bool gl_pass_draw(GlPass *pass, const GpuProjection *view, GLuint framebuffer, Error *err)
{
    const bool shadow = pass->kind == GL_PASS_SHADOW;
    if (!draw_list_collect(&pass->list, pass->geometry, view, shadow ? DRAW_CASTERS : DRAW_OPAQUE,
                           MOTION_ANY, err))
        return false;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, (GLsizei)(2.0f * view->centre[0]), (GLsizei)(2.0f * view->centre[1]));
    glEnable(GL_DEPTH_TEST);
    const bool has_depths = pass->kind == GL_PASS_SURFACES;
    glDepthFunc(has_depths ? GL_EQUAL : GL_GREATER);
    glDepthMask(!has_depths);
    (shadow ? glEnable : glDisable)(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(-SLOPE_BIAS, 0.0f);
    if (!has_depths)
        glClear(GL_DEPTH_BUFFER_BIT);
    if (pass->kind == GL_PASS_IDS)
        glClearBufferuiv(GL_COLOR, 0, (const GLuint[4]){NO_TRIANGLE});
    glBindVertexArray(pass->mesh.vertex_array);
    size_t unflushed = 0;
    for (size_t batch = 0; batch <= pass->geometry->scene->material_count; batch++)
        draw_batch(pass, batch, view, &unflushed);
    glDisable(GL_POLYGON_OFFSET_FILL);
    glDisable(GL_CULL_FACE);
    return true;
}

void gl_pass_free(GlPass *pass)
{
    gl_mesh_free(&pass->mesh);
    draw_list_free(&pass->list);
}
