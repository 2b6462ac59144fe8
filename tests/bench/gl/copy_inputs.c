/* Hands the peer the G-buffer and the shadow maps that mixlight drew. */
#include "base/memory.h"
#include "bench/gl/lighting.h"
#include "bench/readback.h"

/* Interleaves planes into a texture with that many words per pixel. */
static bool copy_planes(const Renderer *r, const GbufferPlane *planes, size_t count, GLuint texture,
                        GLenum format, Error *err)
{
    uint32_t *plane = NULL, *pixels = NULL;
    bool ok = ALLOCATE(plane, FRAME_PIXELS, err) && ALLOCATE(pixels, count * FRAME_PIXELS, err);
    for (size_t word = 0; ok && word < count; word++) {
        ok = read_plane(r, &r->planes, planes[word], plane, err);
        for (size_t i = 0; i < FRAME_PIXELS; i++)
            pixels[i * count + word] = plane[i];
    }
    if (ok)
        glTextureSubImage2D(texture, 0, 0, 0, FRAME_WIDTH, FRAME_HEIGHT, format, GL_UNSIGNED_INT,
                            pixels);
    free(plane);
    free(pixels);
    return ok;
}

static bool copy_depths(const Renderer *r, GLuint texture, Error *err)
{
    float *depths;
    const bool ok =
        ALLOCATE(depths, FRAME_PIXELS, err) && read_plane(r, &r->visibility.depths, 0, depths, err);
    for (size_t i = 0; ok && i < FRAME_PIXELS; i++)
        depths[i] = gl_depth(&r->projection, depths[i]);
    if (ok)
        glTextureSubImage2D(texture, 0, 0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_DEPTH_COMPONENT,
                            GL_FLOAT, depths);
    free(depths);
    return ok;
}

static bool copy_shadow_map(const GlLighting *l, int index, Error *err)
{
    const ShadowMaps *maps = &l->renderer->shadow_maps;
    const int side = maps->slots[index].resolution;
    float *depths;
    const bool ok =
        ALLOCATE(depths, (size_t)side * side, err) && read_shadow_map(maps, index, depths, err);
    for (size_t i = 0; ok && i < (size_t)side * side; i++)
        depths[i] = gl_depth(&maps->views[index].projection, depths[i]);
    if (ok && index < MAX_CASCADES)
        glTextureSubImage3D(l->sun_map, 0, 0, 0, index, side, side, 1, GL_DEPTH_COMPONENT, GL_FLOAT,
                            depths);
    else if (ok)
        glTextureSubImage2D(l->spot_maps[index - MAX_CASCADES], 0, 0, 0, side, side,
                            GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    free(depths);
    return ok;
}

bool gl_lighting_copy_inputs(const GlLighting *lighting, Error *err)
{
    static const GbufferPlane SURFACE[] = {PLANE_DIFFUSE, PLANE_SPECULAR, PLANE_NORMAL, PLANE_MASK},
                              LIGHT[] = {PLANE_LIGHT, PLANE_LIGHT_BLUE};
    const Renderer *r = lighting->renderer;
    for (int i = 0; i < SHADOW_VIEWS; i++)
        if (!copy_shadow_map(lighting, i, err))
            return false;
    return copy_depths(r, lighting->depths, err) &&
           copy_planes(r, SURFACE, 4, lighting->surfaces, GL_RGBA_INTEGER, err) &&
           copy_planes(r, LIGHT, 2, lighting->own_lights, GL_RG_INTEGER, err);
}
