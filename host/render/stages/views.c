/* What `--view` shows in place of the lit frame. */
#include "base/memory.h"
#include "render/stages/stages.h"
#include "upload/lights.h"

#include <string.h>

const char *const VIEW_NAMES[] = {"lit",
                                  "diffuse",
                                  "occlusion",
                                  "specular",
                                  "smoothness",
                                  "normal",
                                  "light_buffer",
                                  "shadowmask",
                                  "depth",
                                  "lightmap",
                                  "realtime_lightmap",
                                  "mask0",
                                  "mask1",
                                  "mask2",
                                  "mask3",
                                  "mask4",
                                  "mask5",
                                  "mask6",
                                  "mask7",
                                  "mask8",
                                  "mask9",
                                  "mask10",
                                  "mask11",
                                  "mask12",
                                  "mask13",
                                  "mask14",
                                  "mask15",
                                  "fade",
                                  "realtime_shadow",
                                  "mixed_shadow",
                                  "cascades",
                                  "light_overlap",
                                  "texel_density",
                                  "uv_charts",
                                  "realtime_charts",
                                  "probes",
                                  NULL};
_Static_assert(COUNT_OF(VIEW_NAMES) == VIEW_PROBES + 2, "a name for each view");

static const float BALL_RADIUS = 0.07f; /* in probe spacings */

static bool pick_light(Renderer *r, Error *err)
{
    const LiveLights *live = &r->shading.live;
    const char *name = r->options.view_light;
    r->views.light = live->main_light == NO_LIGHT ? 0 : (size_t)live->main_light;
    if (!name)
        return live->count > 0 ||
               error_set(err, "the view %s needs a realtime or mixed light, and the scene has none",
                         VIEW_NAMES[r->options.view]);
    for (r->views.light = 0; r->views.light < live->count; r->views.light++)
        if (strcmp(r->scene->lights[live->sources[r->views.light].light].name, name) == 0)
            return true;
    return error_set(err,
                     "the scene has no realtime or mixed light named \"%s\"; `mixlight inspect` "
                     "lists its lights",
                     name);
}

static bool upload_mixed_lights(Renderer *r, Error *err)
{
    GpuLight *lights;
    if (!ALLOCATE(lights, r->scene->light_count, err))
        return false;
    for (size_t i = 0; i < r->scene->light_count; i++) {
        const LightRole role = r->bake->roles[i];
        if (role.mode == LIGHT_MIXED || role.fell_back)
            lights[r->views.item_count++] = light_to_gpu(
                &r->scene->lights[i], r->scene->lighting.profile, role.mode, role.channel);
    }
    const bool ok = buffer_create(r->device, "mixed lights", r->views.item_count * sizeof *lights,
                                  lights, &r->views.items, err);
    free(lights);
    return ok;
}

static bool upload_balls(Renderer *r, Error *err)
{
    const ProbeSet *set = r->raster.probes.probes;
    GpuProbeBall *balls;
    if (!ALLOCATE(balls, set->count, err))
        return false;
    for (size_t i = 0; i < set->count; i++) {
        const Probe *probe = &set->probes[i];
        balls[i] = (GpuProbeBall){.buried = probe->buried != 0,
                                  .light = probe_light_to_gpu(&probe->light)};
        vec3_store(probe->position, balls[i].position);
    }
    const bool ok =
        buffer_upload(r->device, "probes", set->count * sizeof *balls, balls, &r->views.items, err);
    free(balls);
    return ok;
}

bool view_stage_create(Renderer *r, Error *err)
{
    const ProgramSpec program = surface_program(r, "shade/views.cl");
    const View view = r->options.view;
    const bool shows_a_light =
        view == VIEW_REALTIME_SHADOW || view == VIEW_MIXED_SHADOW || view == VIEW_CASCADES;
    const size_t channels = r->raster.probes.mask_count * MASK_CHANNEL_COUNT;
    if (view >= VIEW_MASK_0 + channels && view < VIEW_FADE)
        return error_set(err, "there is no %s to show: no light has a channel past %zu",
                         VIEW_NAMES[view], channels - 1);
    if ((view == VIEW_REALTIME_LIGHTMAP || view == VIEW_REALTIME_CHARTS) &&
        !r->scene->lighting.realtime_gi)
        return error_set(err, "the view %s needs a scene with lighting.realtime_gi",
                         VIEW_NAMES[view]);
    r->raster.shows_probes = view == VIEW_PROBES;
    return (!shows_a_light || pick_light(r, err)) &&
           (view != VIEW_LIGHT_OVERLAP || upload_mixed_lights(r, err)) &&
           kernel_get(r->device, &program, view == VIEW_PROBES ? "draw_probes" : "draw_view",
                      &r->views.kernel, err);
}

/* Whether a ball may show between two heights in the picture. One right before the eye would hide
 * the frame, and is left out. */
static bool ball_in_band(const GpuProjection *view, Vec3 position, float radius, float top,
                         float bottom)
{
    const Box box = {position, vec3_splat(radius)};
    if (!view_may_see(view, box))
        return false;
    const Bounds bounds = view_bounds(view, box);
    return bounds.min.z > view->near + 4.0f * radius && bounds.min.y < bottom && bounds.max.y > top;
}

static bool draw_probes(Renderer *r, Error *err)
{
    const ProbeSet *set = &r->bake->probes;
    const GpuExtent extent = r->film.sampled;
    const size_t rows = divide_up(extent.height, CELL_SIDE);
    const float radius = BALL_RADIUS * set->spacing;
    uint32_t *starts = NULL, *balls = NULL;
    size_t count = 0, capacity = 0;
    bool ok = ALLOCATE(starts, rows + 1, err);
    for (size_t row = 0; ok && row < rows; row++) {
        ok = RESERVE(balls, capacity, count + set->count, err);
        for (size_t i = 0; ok && i < set->count; i++)
            if (ball_in_band(&r->projection, set->probes[i].position, radius,
                             (float)(row * CELL_SIDE), (float)((row + 1) * CELL_SIDE)))
                balls[count++] = (uint32_t)i;
        starts[row + 1] = (uint32_t)count;
    }
    Buffer start_buffer = {0}, ball_buffer = {0};
    ok = ok &&
         buffer_create(r->device, "probe rows", (rows + 1) * sizeof *starts, starts, &start_buffer,
                       err) &&
         buffer_create(r->device, "probe lists", count * sizeof *balls, balls, &ball_buffer, err) &&
         LAUNCH_RUNS(r->views.kernel, r->device, extent, err,
                     ARG_BUFFER(r->shading.frame_buffers.frame), ARG_BUFFER(r->visibility.depths),
                     ARG_BUFFER(r->views.items), ARG_BUFFER(start_buffer), ARG_BUFFER(ball_buffer),
                     ARG_VALUE(radius), ARG_BUFFER(r->film.colors));
    buffer_free(&start_buffer);
    buffer_free(&ball_buffer);
    free(starts);
    free(balls);
    return ok;
}

bool view_stage_draw(Renderer *r, Error *err)
{
    const Views *views = &r->views;
    if (r->options.view == VIEW_PROBES)
        return upload_balls(r, err) && draw_probes(r, err);
    const ShadowBuffers shadows = visibility_shadows(r, &r->visibility);
    return LAUNCH_RUNS(views->kernel, r->device, r->film.sampled, err,
                       ARG_GROUP(FRAME_ARGUMENTS, r->shading.frame_buffers),
                       ARG_GROUP(GEOMETRY_ARGUMENTS, r->raster.geometry.buffers),
                       ARG_GROUP(BAKED_ARGUMENTS, r->raster.baked),
                       ARG_GROUP(LIGHT_ARGUMENTS, r->shading.light_buffers),
                       ARG_GROUP(SHADOW_ARGUMENTS, shadows),
                       ARG_GROUP(VISIBILITY_ARGUMENTS, r->visibility), ARG_BUFFER(r->planes),
                       ARG_UINT(r->options.view), ARG_UINT(views->light), ARG_BUFFER(views->items),
                       ARG_UINT(views->item_count), ARG_BUFFER(r->film.colors));
}

Display view_display(const Renderer *r)
{
    const View view = r->options.view;
    if (VIEW_SHOWS_LIGHT(view))
        return display_of_camera(&r->pose.camera);
    const float gain = view == VIEW_DEPTH ? 1.0f / max_float(r->opaque.bounds.max.z, 1e-9f) : 1.0f;
    return (Display){.gain = gain,
                     .tone_map = TONE_MAP_NONE,
                     .is_srgb =
                         view == VIEW_DIFFUSE || view == VIEW_SPECULAR || view == VIEW_DEPTH};
}

void view_stage_free(Renderer *r) { buffer_free(&r->views.items); }
