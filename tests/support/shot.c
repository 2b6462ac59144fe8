#include "support/shot.h"

#include "base/memory.h"
#include "formats/load.h"
#include "render/reflections/obtain.h"
#include "scene/pose.h"
#include "support/scratch.h"

static Shot **shots;
static size_t shot_count, shot_capacity;

Shot *shoot(Device *device, const char *scene_path, RenderOptions options)
{
    Error err;
    require_ok(memory_reserve(&shots, &shot_capacity, shot_count + 1, sizeof(void *), &err), err);
    Shot *shot = shots[shot_count++] = memory_array(1, sizeof(Shot), &err);
    require_ok(shot, err);
    shot->observer = warnings_observer(shot->warnings);
    options.observer = &shot->observer;
    options.width = options.width ? options.width : 96;
    options.height = options.height ? options.height : 96;
    const BakeOptions baking = {.folder = scratch_path("bakes"), .observer = &shot->observer};
    require_ok(
        scene_load(scene_path, &(LoadOptions){.observer = &shot->observer}, &shot->scene, &err),
        err);
    if (!options.is_reference)
        require_ok(bake_obtain_with_reflections(device, &shot->scene, &baking, &shot->bake,
                                                &(BakeOutcome){0}, &err),
                   err);
    require_ok(renderer_create(device, &shot->scene, &shot->bake, &options, &shot->renderer, &err),
               err);
    shot_redraw(shot, 0.0);
    return shot;
}

void shot_redraw(Shot *shot, double seconds)
{
    Error err;
    shot->seconds = seconds;
    require_ok(renderer_draw(shot->renderer, seconds, &(StageTimes){0}, &err), err);
    require_ok(renderer_read_linear(shot->renderer, &shot->image, &err), err);
}

int free_shots(void **state)
{
    (void)state;
    while (shot_count > 0) {
        Shot *shot = shots[--shot_count];
        renderer_free(shot->renderer);
        bake_free(&shot->bake);
        scene_free(&shot->scene);
        free(shot->image.rgb);
        free(shot);
    }
    return 0;
}

Vec3 shot_pixel(const Shot *shot, uint32_t x, uint32_t y)
{
    require(x < shot->image.width && y < shot->image.height);
    return vec3_load(shot->image.rgb + 3 * ((size_t)y * shot->image.width + x));
}

Vec3 shot_at(const Shot *shot, Vec3 point)
{
    Error err;
    Pose pose = {0};
    require_ok(pose_at(&shot->scene, shot->seconds, &pose, &err), err);
    const Camera camera = pose.camera;
    pose_free(&pose);
    const Vec3 forward = vec3_normalize(vec3_sub(camera.target, camera.position));
    const Vec3 right = vec3_normalize(vec3_cross(forward, camera.up)),
               offset = vec3_sub(point, camera.position);
    const float half_height = camera.orthographic_size > 0.0f
                                  ? camera.orthographic_size
                                  : vec3_dot(offset, forward) * tanf(to_radians(camera.fov / 2.0f));
    const float pixels = (float)shot->image.height / 2.0f / half_height;
    const float x = (float)shot->image.width / 2.0f + vec3_dot(offset, right) * pixels - 0.5f;
    const float y = (float)shot->image.height / 2.0f -
                    vec3_dot(offset, vec3_cross(right, forward)) * pixels - 0.5f;
    require(x >= 0.0f && y >= 0.0f);
    const uint32_t left = (uint32_t)x, top = (uint32_t)y;
    return vec3_lerp(
        vec3_lerp(shot_pixel(shot, left, top), shot_pixel(shot, left + 1, top), x - (float)left),
        vec3_lerp(shot_pixel(shot, left, top + 1), shot_pixel(shot, left + 1, top + 1),
                  x - (float)left),
        y - (float)top);
}

double picture_difference(const FloatImage *image, const FloatImage *reference)
{
    require(image->width == reference->width && image->height == reference->height);
    double difference = 0.0, total = 0.0;
    for (size_t i = 0; i < 3 * (size_t)image->width * image->height; i++) {
        difference += fabsf(image->rgb[i] - reference->rgb[i]);
        total += reference->rgb[i];
    }
    return difference / total;
}

double shot_difference(const Shot *shot, const Shot *reference)
{
    return picture_difference(&shot->image, &reference->image);
}
