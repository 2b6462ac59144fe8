#include "bench/gl/materials.h"

#include "base/memory.h"
#include "upload/mipmaps.h"

/* Plain RGBA8 even for colours: mixlight too filters the bytes and decodes afterwards. */
static bool upload_map(const Image *image, bool is_srgb, GLuint *texture, Error *err)
{
    GpuMap map = {0};
    uint32_t *chain;
    if (!ALLOCATE(chain, mipmaps_lay_out(image, 0, &map), err))
        return false;
    mipmaps_build(image, &map, is_srgb, chain);
    glCreateTextures(GL_TEXTURE_2D, 1, texture);
    glTextureStorage2D(*texture, map.level_count, GL_RGBA8, map.width, map.height);
    glTextureParameteri(*texture, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    for (unsigned level = 0; level < map.level_count; level++) {
        const int width = max_size(map.width >> level, 1),
                  height = max_size(map.height >> level, 1);
        glPixelStorei(GL_UNPACK_ROW_LENGTH, width + 2);
        glTextureSubImage2D(*texture, level, 0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE,
                            chain + map.level_start[level] + width + 3);
    }
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    free(chain);
    return true;
}

bool gl_materials_create(const Scene *scene, GlMaterial **materials, Error *err)
{
    if (!ALLOCATE(*materials, scene->material_count, err))
        return false;
    for (size_t i = 0; i < scene->material_count; i++) {
        const Material *material = &scene->materials[i];
        GlMaterial *out = &(*materials)[i];
        for (int kind = 0; kind < MAP_COUNT; kind++)
            if (material->maps[kind].image >= 0 &&
                !upload_map(&scene->images[material->maps[kind].image], kind == MAP_ALBEDO,
                            &out->maps[kind], err))
                return false;
        if (material->alpha_mode != ALPHA_MASK)
            continue;
        glGenTextures(1, &out->cutout);
        glTextureView(out->cutout, GL_TEXTURE_2D, out->maps[MAP_ALBEDO], GL_RGBA8, 0, 1, 0, 1);
        glTextureParameteri(out->cutout, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    }
    return true;
}
