#include "formats/daylight.h"

#include "formats/framing/queries.h"

typedef struct {
    float ahead, rightward; /* how far the sunlight travels, in the view, as it falls by 1 */
    Vec3 sun_color;
    float sun_intensity;
} Daylight;

static const Vec3 BLUE_SKY = {0.4f, 0.55f, 0.85f};

/* From the left, 60 degrees off the view and 35 high, so that shape and shadows show. */
static const Daylight OPEN_AIR = {0.71f, 1.24f, {1.0f, 0.94f, 0.84f}, 0.85f};
static const Vec3 OPEN_GROUND = {0.08f, 0.08f, 0.085f};
static const float SKY_ON_WHITE = 0.26f; /* about what that sky gives a white wall or floor */
static const float WHITE = 0.9f;         /* leaves some room for what faces the sun */
/* These two and BLUE_SKY are in the keys of version 1's bakes, and cannot change. */
/* High and nearly in line with the view: the way that it reaches the floor of a long court. */
static const Daylight ENCLOSURE = {0.3f, 0.2f, {1.0f, 0.92f, 0.8f}, 2.5f};
/* Over the left shoulder, and strong enough to count beside the model's own lamps. */
static const Daylight UNIFORM_SKY = {0.75f, 0.7f, {1.0f, 0.92f, 0.8f}, 2.5f};

typedef struct {
    double area, power;
} Emission;

/* An emission map is mostly black, so it is left out, like what merely glows. */
static void add_emission(void *context, const WorldTriangle *triangle)
{
    Emission *sum = context;
    const Vec3 *p = triangle->corners;
    const double area = vec3_length(vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])));
    const float radiance = luminance(triangle->material->emission);
    sum->area += area;
    if (radiance > 1.0f && triangle->material->maps[MAP_EMISSION].image == NO_IMAGE)
        sum->power += area * radiance;
}

/* Whether their light, spread over the whole model, would be a twentieth of daylight or more. */
static bool has_strong_emitters(const Scene *scene, bool *out, Error *err)
{
    Emission sum = {0};
    bool any = false;
    for (size_t i = 0; i < scene->material_count; i++)
        any |= luminance(scene->materials[i].emission) > 1.0f;
    const bool ok = !any || visit_triangles(scene, bounds_everywhere(), add_emission, &sum, err);
    *out = sum.power > 0.05 * sum.area;
    return ok;
}

static bool add_sun(SceneBuilder *builder, const Daylight *daylight, Error *err)
{
    const Camera *camera = &builder->scene->camera;
    Light *sun = builder_add_light(builder, LIGHT_DIRECTIONAL, "sun", err);
    if (!sun)
        return false;
    const Vec3 view = vec3_sub(camera->target, camera->position);
    Vec3 forward = vec3_normalize((Vec3){view.x, 0, view.z});
    forward = vec3_length(forward) > 0.0f ? forward : (Vec3){0, 0, -1};
    const Vec3 right = {-forward.z, 0, forward.x};
    const Vec3 ahead = vec3_add_scaled((Vec3){0, -1, 0}, forward, daylight->ahead);
    sun->direction = vec3_normalize(vec3_add_scaled(ahead, right, daylight->rightward));
    sun->color = daylight->sun_color;
    sun->intensity = daylight->sun_intensity;
    return true;
}

/* Meters the incident light: a white surface that faces the camera comes out white. A meter on the
 * picture would make it grey, and so would the tone map's shoulder. The lights are scaled, and not
 * the exposure, so that unlit materials keep their colours. */
static bool add_open_air(SceneBuilder *builder, Error *err)
{
    Scene *scene = builder->scene;
    if (!add_sun(builder, &OPEN_AIR, err))
        return false;
    Light *sun = &scene->lights[0];
    const Vec3 view = vec3_normalize(vec3_sub(scene->camera.target, scene->camera.position));
    /* A view from below gets no more light than a level one. */
    const float cosine = max_float(vec3_dot(view, sun->direction), 0.4f);
    const float incident = sun->intensity * luminance(sun->color) * cosine + SKY_ON_WHITE;
    Sky *sky = &scene->lighting.sky;
    sky->type = SKY_PROCEDURAL;
    sky->ground_color = OPEN_GROUND;
    sky->intensity = WHITE / incident;
    sun->intensity *= sky->intensity;
    scene->camera.auto_exposure = false;
    scene->camera.tone_map = TONE_MAP_NONE;
    return true;
}

bool daylight_add(SceneBuilder *builder, bool is_enclosure, bool allows_procedural, Error *err)
{
    Scene *scene = builder->scene;
    bool has_emitters = false;
    /* Little of the sky reaches into an enclosure, where the sun would otherwise drown it. */
    scene->lighting.ambient = vec3_scale(BLUE_SKY, is_enclosure ? 2.5f : 1.0f);
    if (!is_enclosure && !has_strong_emitters(scene, &has_emitters, err))
        return false;
    if (is_enclosure || has_emitters || !allows_procedural)
        return add_sun(builder, is_enclosure ? &ENCLOSURE : &UNIFORM_SKY, err);
    return add_open_air(builder, err);
}
