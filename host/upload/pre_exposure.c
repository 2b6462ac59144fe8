#include "upload/pre_exposure.h"

#include "base/color.h"
#include "base/memory.h"
#include "upload/lights.h"

/* Room above a source's own light for its bounces, and in a frame for the sun's highlights. */
#define HEADROOM 16.0f
#define EMITTER_HEADROOM 4.0f /* no surface gets more than its radiance in one bounce */
#define HIGHLIGHT_HEADROOM 256.0f

/* An emitter's area is not measured. The light that it gives is at least this share of its own. */
#define LEAST_EMITTER_SHARE 0x1p-20f

/* In world units: no lamp counts as nearer than this to what it lights. */
#define NEAREST_LAMP 0.01f

enum { SAMPLED_TRIANGLES = 64, MOST_STOPS = 60 };

typedef struct {
    Bounds bounds;
    Vec3 corner, normal;
} Facet;

typedef struct {
    const Scene *scene;
    bool for_bake;
    Facet facets[SAMPLED_TRIANGLES]; /* spread evenly over the placed triangles */
    size_t facet_count;
    float distance; /* of lamps, without facets */
    LightRange range;
} Estimate;

static size_t placed_triangles(const Estimate *e, const Instance *instance)
{
    return instance->is_static || !e->for_bake ? e->scene->meshes[instance->mesh].triangle_count
                                               : 0;
}

static Facet facet_of(const Mesh *mesh, const Transform *transform, size_t triangle)
{
    Vec3 p[3];
    Bounds bounds = bounds_empty();
    for (int k = 0; k < 3; k++) {
        p[k] = transform_point(transform, mesh->positions[mesh->indices[3 * triangle + k]]);
        bounds = bounds_add(bounds, p[k]);
    }
    return (Facet){bounds, p[0],
                   vec3_normalize(vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])))};
}

static void sample_facets(Estimate *e)
{
    const Instance *instances = e->scene->instances, *end = instances + e->scene->instance_count;
    size_t total = 0, next = 0;
    for (const Instance *instance = instances; instance < end; instance++)
        total += placed_triangles(e, instance);
    const size_t step = divide_up(total, SAMPLED_TRIANGLES);
    for (const Instance *instance = instances; instance < end; instance++) {
        for (; next < placed_triangles(e, instance); next += step)
            e->facets[e->facet_count++] =
                facet_of(&e->scene->meshes[instance->mesh], &instance->transform, next);
        next -= placed_triangles(e, instance);
    }
}

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* To the nearest triangle, but at least a quarter of the way to the median one, so that a lamp's
 * own shade does not count. This holds in any unit of length, and over any size of ground. */
static float lamp_distance(const Estimate *e, Vec3 lamp)
{
    float distances[SAMPLED_TRIANGLES];
    for (size_t i = 0; i < e->facet_count; i++) {
        const Facet *f = &e->facets[i];
        const Vec3 in_box = vec3_min(vec3_max(lamp, f->bounds.min), f->bounds.max);
        distances[i] = max_float(vec3_distance(lamp, in_box),
                                 fabsf(vec3_dot(vec3_sub(lamp, f->corner), f->normal)));
    }
    qsort(distances, e->facet_count, sizeof *distances, compare_floats);
    return e->facet_count ? max_float(distances[0], distances[e->facet_count / 2] / 4)
                          : e->distance;
}

/* The largest channel at rest or, for frames, at any key. */
static float largest_keyed(const Estimate *e, const Track *track, KeyField field, Vec3 rest)
{
    float largest = vec3_largest(rest);
    for (size_t i = 0; !e->for_bake && i < track->count; i++)
        if (track->keys[i].fields >> field & 1)
            largest = max_float(largest, vec3_largest(track->keys[i].values[field]));
    return largest;
}

/* Realtime GI takes a sky or an emitter with keys out of the bake. */
static bool is_left_out(const Estimate *e, const Track *track)
{
    return e->for_bake && e->scene->lighting.realtime_gi && track->count > 0;
}

static void add_light(Estimate *e, const Light *light)
{
    float level = largest_keyed(e, &light->track, KEY_COLOR, light->color) *
                  largest_keyed(e, &light->track, KEY_INTENSITY, vec3_splat(light->intensity)) *
                  max_float(light->indirect, 1.0f);
    const bool is_sun = light->type == LIGHT_DIRECTIONAL;
    if (!is_sun) {
        const float distance =
            max_float(min_float(lamp_distance(e, light->position), light->range / 2), NEAREST_LAMP);
        const float area = light->size.x * light->size.y;
        const GpuLight gpu =
            light_to_gpu(light, e->scene->lighting.profile, light->mode, NO_CHANNEL);
        if (light->type == LIGHT_AREA)
            level *= area / (PI * distance * distance + area);
        else if (gpu.curve != CURVE_BUILTIN)
            level /= distance * distance;
    }
    light_range_add(&e->range, level,
                    level * (is_sun && !e->for_bake ? HIGHLIGHT_HEADROOM : HEADROOM));
}

static void add_sky(Estimate *e)
{
    const Lighting *lighting = &e->scene->lighting;
    const FloatImage *image = scene_sky_image(e->scene);
    const float factor = largest_keyed(e, &lighting->track, image ? KEY_SKY_INTENSITY : KEY_AMBIENT,
                                       lighting_sky_color(lighting));
    const size_t count = image ? (size_t)image->width * image->height * 3 : 0;
    double sum = 0.0;
    float largest = 0.0f;
    for (size_t i = 0; i < count; i++) {
        sum += image->rgb[i];
        largest = max_float(largest, image->rgb[i]);
    }
    const float level = image ? factor * (float)(sum / (double)count) : factor;
    light_range_add(&e->range, level,
                    max_float(level * HEADROOM, e->for_bake ? 0.0f : factor * largest));
}

static void add_material(Estimate *e, const Material *material)
{
    if (material->unlit) {
        light_range_add(&e->range, 0.0f, e->for_bake ? 0.0f : vec3_largest(material->albedo));
    } else if (!is_left_out(e, &material->track)) {
        const float radiance = largest_keyed(e, &material->track, KEY_EMISSION, material->emission);
        light_range_add(&e->range, radiance * LEAST_EMITTER_SHARE, radiance * EMITTER_HEADROOM);
        e->range.brightness = max_float(e->range.brightness, radiance);
    }
}

static void add_materials(Estimate *e)
{
    const Scene *scene = e->scene;
    /* Only a bake must leave out the unused ones, as its key does. */
    for (size_t i = 0; !e->for_bake && i < scene->material_count; i++)
        add_material(e, &scene->materials[i]);
    for (size_t i = 0; e->for_bake && i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const size_t count =
            min_size(placed_triangles(e, instance), instance->material >= 0 ? 1 : SIZE_MAX);
        for (size_t t = 0; t < count; t++)
            if (t == 0 ||
                instance_material(scene, instance, t) != instance_material(scene, instance, t - 1))
                add_material(e, &scene->materials[instance_material(scene, instance, t)]);
    }
}

static void add_sources(Estimate *e)
{
    const Scene *scene = e->scene;
    sample_facets(e);
    for (size_t i = 0; i < scene->light_count; i++)
        if (!e->for_bake || light_is_baked(&scene->lights[i]))
            add_light(e, &scene->lights[i]);
    if (!is_left_out(e, &scene->lighting.track))
        add_sky(e);
    add_materials(e);
}

LightRange light_range_of_frames(const Scene *scene, float distance)
{
    Estimate e = {.scene = scene, .distance = distance};
    add_sources(&e);
    if (scene->lighting.fog.mode != FOG_NONE)
        light_range_add(&e.range, 0.0f, vec3_largest(scene->lighting.fog.color));
    for (size_t i = 0; i < scene->lightmap_count; i++) {
        const int exponent = scene->lightmaps[i].exponent;
        const float level = exponent ? ldexpf(SCALED_LIGHTMAP_PEAK, exponent) : 1.0f;
        light_range_add(&e.range, level, level * HEADROOM);
    }
    return e.range;
}

LightRange light_range_of_bake(const Scene *scene)
{
    Estimate e = {.scene = scene, .for_bake = true, .distance = 1.0f};
    add_sources(&e);
    return e.range;
}

void light_range_add(LightRange *range, float level, float peak)
{
    range->level = max_float(range->level, level);
    range->brightness = max_float(range->brightness, level);
    range->peak = max_float(range->peak, peak);
}

/* A dim scene is brought up to 1. A bright one goes down no further than its peak needs, nor so far
 * that one tiny source would leave the rest dim. */
int pre_exposure_stops(LightRange range)
{
    if (!(range.brightness > 0.0f))
        return 0;
    const float wanted = range.brightness < DIM_LIGHT ? 1.0f / range.brightness : 1.0f;
    const float least = min_float(DIM_LIGHT / range.level, 1.0f);
    const float scale = max_float(min_float(wanted, LARGEST_HALF / range.peak), least);
    return (int)clamp_float(floorf(log2f(scale)), -MOST_STOPS, MOST_STOPS);
}
