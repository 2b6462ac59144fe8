/* Lighting a G-buffer that the caller holds in memory. */
#include "api/context.h"
#include "api/image.h"
#include "base/memory.h"
#include "render/gbuffer/shader.h"

#include <stdio.h>
#include <string.h>

/* The array's stride is the size of the caller's struct, which need not be ours. */
static bool hold_image(const mixlight_image *images, size_t index, HeldImage *held, Error *err)
{
    char label[32];
    snprintf(label, sizeof label, "images[%zu]", index);
    mixlight_image image;
    if (!read_image_argument((const char *)images + index * images->size, label, &image, err))
        return false;
    if (image.size != images->size)
        return misuse(err, "%s: its `size` differs from that of the first", label);
    if (!image.name)
        return misuse(err, "%s: `name` is NULL", label);
    if (held_image_find(&(HeldImages){held, index}, image.name))
        return misuse(err, "%s: an earlier image is named \"%.200s\" too", label, image.name);
    held[index] = (HeldImage){.name = image.name,
                              .width = image.width,
                              .height = image.height,
                              .channels = image.channels,
                              .has_bytes = image.type == MIXLIGHT_BYTES,
                              .values = image.pixels};
    return true;
}

static bool read_pixels(GbufferShader *shader, const mixlight_image *frame, Error *err)
{
    return frame->type == MIXLIGHT_FLOATS
               ? film_read_linear(&shader->film, &(FloatImage){.rgb = frame->pixels}, err)
               : film_read_display(&shader->film, display_of_camera(&shader->scene.camera),
                                   &(Image){.rgba = frame->pixels}, err);
}

static bool light(mixlight_context *context, const Gbuffer *gbuffer, const mixlight_image *frame,
                  Error *err)
{
    const GbufferManifest *manifest = &gbuffer->manifest;
    if (frame->width != manifest->width || frame->height != manifest->height)
        return misuse(err, "frame: it is %u x %u pixels, but the manifest has %u x %u",
                      frame->width, frame->height, manifest->width, manifest->height);
    GbufferShader shader;
    double lap = device_clock(context->device);
    bool ok = gbuffer_shader_create(context->device, gbuffer, &context->observer, &shader, err) &&
              context_end_lap(context, "setup", &lap);
    double start = lap;
    ok = ok && gbuffer_shader_draw(&shader, err) && context_end_lap(context, "shade", &lap) &&
         read_pixels(&shader, frame, err) && context_end_lap(context, "output", &lap) &&
         context_end_lap(context, "frame", &start);
    gbuffer_shader_free(&shader);
    return ok;
}

static bool shade(mixlight_context *context, const char *manifest, const mixlight_image *images,
                  size_t image_count, const mixlight_image *frame, Error *err)
{
    const Observer *observer = &context->observer;
    mixlight_image target;
    HeldImage *held = NULL;
    bool ok = read_frame_argument(frame, &target, err) && ALLOCATE(held, image_count, err);
    for (size_t i = 0; ok && i < image_count; i++)
        ok = hold_image(images, i, held, err);
    const HeldImages all = {held, image_count};
    Gbuffer gbuffer = {0};
    double start = device_clock(context->device);
    ok = ok && observer_progress(observer, "shading", 0, err) &&
         gbuffer_load_held(manifest, &all, observer, &gbuffer, err) &&
         context_end_lap(context, "load", &start) && light(context, &gbuffer, &target, err) &&
         observer_progress(observer, "shading", 1, err);
    gbuffer_free(&gbuffer);
    free(held);
    return ok;
}

mixlight_status mixlight_shade(mixlight_context *context, const char *manifest,
                               const mixlight_image *images, size_t image_count,
                               const mixlight_image *frame)
{
    Call call;
    Error *err = &call.err;
    context_begin_call(context, &call);
    return call_end(&call, REQUIRE_GIVEN(context, err) && REQUIRE_GIVEN(manifest, err) &&
                               REQUIRE_GIVEN(images, err) &&
                               shade(context, manifest, images, image_count, frame, err));
}
