#include "bench/gl/materials.h"

#include "base/memory.h"

/* Colours are averaged in linear light for the mip levels, but then viewed as plain RGBA8, because
 * mixlight too filters the bytes and decodes afterwards. */
static GLuint upload_map(const Image *image, bool is_srgb)
{
    const int levels = 1 + ilogbf((float)max_size(image->width, image->height));
    GLuint stored, view;
    glCreateTextures(GL_TEXTURE_2D, 1, &stored);
    glTextureStorage2D(stored, levels, is_srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, image->width,
                       image->height);
    glTextureSubImage2D(stored, 0, 0, 0, image->width, image->height, GL_RGBA, GL_UNSIGNED_BYTE,
                        image->rgba);
    glGenerateTextureMipmap(stored);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, stored, GL_RGBA8, 0, levels, 0, 1);
    glTextureParameteri(view, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    return view;
}

bool gl_materials_create(const Scene *scene, GlMaterial **materials, Error *err)
{
    if (!ALLOCATE(*materials, scene->material_count, err))
        return false;
    for (size_t i = 0; i < scene->material_count; i++) {
        const Material *material = &scene->materials[i];
        GlMaterial *out = &(*materials)[i];
        for (int kind = 0; kind < MAP_COUNT; kind++)
            if (material->maps[kind].image >= 0)
                out->maps[kind] = upload_map(&scene->images[material->maps[kind].image].bytes,
                                             kind == MAP_ALBEDO);
        if (material->alpha_mode != ALPHA_MASK)
            continue;
        glGenTextures(1, &out->cutout);
        glTextureView(out->cutout, GL_TEXTURE_2D, out->maps[MAP_ALBEDO], GL_RGBA8, 0, 1, 0, 1);
        glTextureParameteri(out->cutout, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    }
    return true;
}
