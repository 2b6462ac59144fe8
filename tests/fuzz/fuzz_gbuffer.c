/* The input is a manifest, in a scratch folder that holds two images for it to name. */
#include "formats/loading.h"
#include "render/gbuffer/load.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *path;
    Error err;
    if (!path) {
        path = scratch_path(GBUFFER_MANIFEST_FILE);
        scratch_png("a.png", 2, 1, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 8});
        const FloatImage odd = {2, 1, (float[]){1, NAN, -1, INFINITY, 1e-40f, 0.5f}};
        require_ok(image_write_linear(scratch_path("a.pfm"), &odd, &err), err);
    }
    require_ok(file_write(path, &(Span){data, size}, 1, &err), err);
    Gbuffer gbuffer;
    if (gbuffer_load(path, NULL, &gbuffer, &err)) {
        const GbufferManifest *manifest = &gbuffer.manifest;
        require_sound_scene(&manifest->scene);
        require(gbuffer.pixels.extent.pixel_count == CELL_PIXELS);
        float plane[CELL_PIXELS];
        for (size_t i = 0; i < manifest->scene.light_count; i++)
            if (manifest->shadows[i].image && gbuffer_load_shadow(&gbuffer, i, plane, &err))
                require(plane[0] >= 0.0f && plane[0] <= 1.0f);
    }
    gbuffer_free(&gbuffer);
    return 0;
}
