/* Frames lit by bakes from Unity and Bevy. The scene files are written here, from the data's own
 * records of where everything stood. */
#include "base/json.h"
#include "formats/image_read.h"
#include "formats/loading.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <unistd.h>

#define LIGHT "/Lightmap-0_comp_light.exr"
#define DIRECTION "/Lightmap-0_comp_dir.png"
#define DAY "data/unity_primitives_day"
#define NIGHT "data/unity_primitives_night"
#define THREE "data/unity_shadowmask_3lights"
#define FACTORY "data/unity_factory"
#define CORNELL "data/bevy_cornell/CornellBox"

/* A white matte surface shows the light that reaches it. */
#define WHITE                                                                                      \
    "'lighting': {'brdf': 'lambert'}, 'bake': {'samples': 4, 'bounces': 0, 'probe_spacing': "      \
    "1000},"                                                                                       \
    " 'materials': {'white': {'albedo': 1, 'double_sided': true}}"
/* +X is to the right and +Z down the picture, so a plane shows its lightmap upright. */
#define FROM_ABOVE                                                                                 \
    "'camera': {'position': [0, 20, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "                   \
    "'orthographic_size': %g}"
#define XYZ(v) (v).x, (v).y, (v).z

static JsonDocument day, night, factory;

static int open_data(void **state)
{
    (void)state;
    Error err;
    char *target = realpath(data_path("data/bakes"), NULL);
    require(target && symlink(target, scratch_path("data")) == 0);
    free(target);
    require_ok(json_read(scratch_path(DAY "/placements.json"), 1 << 20, &day, &err) &&
                   json_read(scratch_path(NIGHT "/placements.json"), 1 << 20, &night, &err) &&
                   json_read(scratch_path(FACTORY "/placements.json"), 1 << 20, &factory, &err),
               err);
    return 0;
}

static int close_data(void **state)
{
    json_free(&day);
    json_free(&night);
    json_free(&factory);
    return free_shots(state);
}

static const Shot *frame(const char *scene, uint32_t width, uint32_t height)
{
    return shoot(test_device(0), scene,
                 (RenderOptions){.width = width, .height = height, .path = PATH_DEFERRED});
}

static Vec4 numbers(const Json *entry, const char *key)
{
    Error err;
    float v[4] = {0};
    const Json *list = json_get(entry, key);
    require(list && json_count(list) <= 4);
    require_ok(json_floats(list, json_count(list), -1e3, 1e3, v, &err), err);
    return (Vec4){v[0], v[1], v[2], v[3]};
}

static const Json *find(const JsonDocument *document, const char *list, const char *key,
                        const char *value)
{
    const Json *entries = json_get(document->root, list);
    for (size_t i = 0; i < json_count(entries); i++)
        if (strcmp(json_get(json_at(entries, i), key)->text, value) == 0)
            return json_at(entries, i);
    check_fail(__FILE__, __LINE__, "%s has no %s", list, value);
}

/* Unity's lights shine along their +Z. X is negated for a right-handed scene. */
static Vec3 towards_sun(const JsonDocument *placements)
{
    const Vec4 q = numbers(find(placements, "lights", "type", "directional"), "rotation");
    return V3(2 * (q.x * q.z + q.w * q.y), -2 * (q.y * q.z - q.w * q.x),
              -(1 - 2 * (q.x * q.x + q.y * q.y)));
}

static Vec3 position_of(const Json *renderer)
{
    const Vec4 p = numbers(renderer, "position");
    return V3(-p.x, p.y, p.z);
}

/* The middle 24 m of the primitives' ground. */
static const Shot *ground(const JsonDocument *placements, const char *mesh, const char *maps)
{
    const Json *plane = find(placements, "renderers", "node", "Plane");
    const Vec4 place = numbers(plane, "scaleOffset");
    return frame(
        scratch_write_json("ground.json",
                           "{" WHITE ", " FROM_ABOVE ", 'objects': [{'mesh': '%s', 'scale':"
                           " %g, 'material': 'white', 'lightmap': {%s, 'scale_offset': "
                           "[%g, %g, %g, %g]}}]}",
                           12.0, mesh, 10 * numbers(plane, "scale").x, maps, XYZ(place), place.w),
        96, 96);
}

static bool sun_is_blocked(Vec3 point, Vec3 sun)
{
    const Json *cube = find(&day, "renderers", "node", "Cube");
    const Vec4 size = numbers(cube, "scale");
    float enter = 0, leave = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        const float speed = vec3_axis(sun, axis);
        const float middle = vec3_axis(vec3_sub(position_of(cube), point), axis) / speed,
                    half = vec3_axis(V3(size.x, size.y, size.z), axis) / 2 / fabsf(speed);
        enter = fmaxf(enter, middle - half);
        leave = fminf(leave, middle + half);
    }
    bool blocked = enter < leave;
    for (int i = 0; i < 2; i++) {
        const Json *ball = find(&day, "renderers", "node", i ? "Sphere (1)" : "Sphere");
        blocked |= vec3_length(vec3_cross(vec3_sub(position_of(ball), point), sun)) <
                   numbers(ball, "scale").x / 2;
    }
    return blocked;
}

/* Intersection over union of the picture's dark part and the shadow that the placements cast. */
static double shadow_overlap(const Shot *shot, float mirror)
{
    const Vec3 sun = towards_sun(&day);
    const float half_lit = shot_pixel(shot, 0, 0).x - sun.y / 2; /* the sun's red is 1 */
    double both = 0, either = 0;
    for (uint32_t y = 0; y < 96; y++)
        for (uint32_t x = 0; x < 96; x++) {
            const Vec3 point = {mirror * ((float)x - 47.5f) / 4, 0, ((float)y - 47.5f) / 4};
            const bool dark = shot_pixel(shot, x, y).x < half_lit,
                       cast = sun_is_blocked(point, sun);
            both += dark && cast;
            either += dark || cast;
        }
    return both / either;
}

static void the_baked_shadow_lies_where_the_placements_cast_it(void **state)
{
    (void)state;
    const Shot *shot = ground(&day, "plane", "'color': '" DAY LIGHT "'");
    /* A texel is half a metre, and the shadows are 2 to 5 m wide. */
    assert_between(shadow_overlap(shot, 1), 0.8, 1);
    assert_between(shadow_overlap(shot, -1), 0, shadow_overlap(shot, 1) - 0.1);
}

static void an_indirect_bake_has_no_sun_shadow(void **state)
{
    (void)state;
    const Shot *shot = ground(&night, "plane", "'color': '" NIGHT LIGHT "'");
    const Vec3 sun = towards_sun(&night);
    const Vec3 behind = vec3_add_scaled(
        vec3_add(position_of(find(&night, "renderers", "node", "Cube")), V3(0, 2, 0)), sun,
        -3.1f / sun.y);
    const float direct = 0.24f * 0.24f * sun.y; /* less than it adds in any colour space */
    const float open = shot_pixel(shot, 0, 0).y;
    assert_between(open, 1e-4, 1);
    assert_near(shot_at(shot, behind).y, open, direct / 2);
}

static void a_flat_surface_looks_the_same_with_its_direction_map(void **state)
{
    (void)state;
    /* Alpha holds the half-Lambert term of the baked normal, in 8 bits. */
    assert_near(shot_difference(ground(&night, "plane",
                                       "'color': '" NIGHT LIGHT "', 'direction': '" NIGHT DIRECTION
                                       "', 'direction_flip': 'x'"),
                                ground(&night, "plane", "'color': '" NIGHT LIGHT "'")),
                0, 0.005);
}

/* The light on open ground whose normals lean as a normal map would make them. */
static float leaning_light(float x, float z, const char *flip)
{
    char maps[256];
    scratch_write_json("leaning.obj",
                       "v -.5 0 -.5\nv -.5 0 .5\nv .5 0 .5\nv .5 0 -.5\nvt 0 1\nvt 0 0\nvt 1 0\n"
                       "vt 1 1\nvn %g 1 %g\nf 1/1/1 2/2/1 3/3/1 4/4/1\n",
                       x, z);
    snprintf(maps, sizeof maps,
             "'color': '" DAY LIGHT "', 'direction': '" DAY DIRECTION "', 'direction_flip': '%s'",
             flip);
    const Shot *shot = ground(&day, "leaning.obj", maps);
    float sum = 0;
    for (uint32_t column = 0; column < 96; column++)
        sum += shot_pixel(shot, column, 0).x;
    return sum;
}

static float brightest_bearing(const char *flip)
{
    return atan2f(leaning_light(1, 0, flip) - leaning_light(-1, 0, flip),
                  leaning_light(0, -1, flip) - leaning_light(0, 1, flip));
}

static void with_x_flipped_a_direction_map_points_at_the_sun(void **state)
{
    (void)state;
    const Vec3 sun = towards_sun(&day);
    const float bearing = atan2f(sun.x, -sun.z), two_steps = 2.0f / 78; /* the map's Z is -78 */
    assert_between(fabsf(bearing), 2 * two_steps, 1);
    assert_near(brightest_bearing("x"), bearing, two_steps);
    assert_near(brightest_bearing("none"), -bearing, two_steps);
    assert_near(fabsf(brightest_bearing("z")), PI - fabsf(bearing), two_steps);
}

/* Draws a plane with a pixel for each texel. */
static void require_texels(const char *layer, const char *file, const char *lights)
{
    Error err;
    ChannelImage image;
    require_ok(image_read_channels(scratch_path(file), false, &image, &err), err);
    const Shot *shot =
        frame(scratch_write_json("texels.json",
                                 "{" WHITE ", " FROM_ABOVE ", 'lights': [%s], 'objects': [{'mesh': "
                                 "'plane', 'material': 'white', 'lightmap': {'%s': '%s'}}]}",
                                 0.5, lights, layer, file),
              image.width, image.height);
    for (size_t i = 0; i < (size_t)image.width * image.height; i++) {
        const Vec4 texel = channel_image_pixel(&image, i);
        const Vec3 want = {XYZ(texel)};
        assert_near3(vec3_load(shot->image.rgb + 3 * i), want, 0.002 * (1 + vec3_length(want)));
    }
    free(image.values);
}

static void lightmaps_show_texel_for_texel(void **state)
{
    (void)state;
    require_texels("color", THREE LIGHT, "");
    require_texels("color", "data/unity_thirdroom" LIGHT, "");
}

static void pinned_lights_take_their_own_channels(void **state)
{
    (void)state;
    /* Out of order, and with a white one on the unused alpha, which is 0. */
    require_texels("shadowmask", THREE "/Lightmap-0_comp_shadowmask.png",
                   "{'channel': 3}, {'channel': 2, 'color': [0, 0, 1]}, {'channel': 0, 'color': "
                   "[1, 0, 0], 'shadows': 'baked'}, {'channel': 1, 'color': [0, 1, 0]}");
}

typedef struct {
    const char *name;
    FloatImage image;
    Vec4 place; /* Unity's scale and offset */
} MappedNode;

typedef struct {
    float distance;
    const char *name;
    Vec2 uv;
} Hit;

static void hit_instance(const Scene *scene, const Instance *instance, Vec3 from, Vec3 along,
                         Hit *hit)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        Vec3 p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = vec3_sub(transform_point(&instance->transform, corner(mesh, t, k)), from);
        float weights[3], total = 0;
        for (size_t k = 0; k < 3; k++)
            total += weights[k] = vec3_dot(along, vec3_cross(p[(k + 1) % 3], p[(k + 2) % 3]));
        if (!(weights[0] / total >= 0 && weights[1] / total >= 0 && weights[2] / total >= 0))
            continue;
        Hit here = {.name = instance->name};
        for (size_t k = 0; k < 3; k++) {
            const float weight = weights[k] / total;
            const Vec2 uv = mesh->uvs[1] ? mesh->uvs[1][mesh->indices[3 * t + k]] : (Vec2){0};
            here.distance += weight * vec3_dot(along, p[k]);
            here.uv = (Vec2){here.uv.x + weight * uv.x, here.uv.y + weight * uv.y};
        }
        if (here.distance < hit->distance)
            *hit = here;
    }
}

/* Bilinear, by Unity's rule: the offset counts from the bottom row. */
static Vec3 sample_node(const MappedNode *node, Vec2 uv)
{
    const FloatImage *image = &node->image;
    const float width = (float)image->width, height = (float)image->height;
    const float x = clamp_float((uv.x * node->place.x + node->place.z) * width - 0.5f, 0,
                                width - 1.01f),
                y = clamp_float((1 - ((1 - uv.y) * node->place.y + node->place.w)) * height - 0.5f,
                                0, height - 1.01f);
    const float *top = image->rgb + 3 * ((size_t)y * image->width + (size_t)x),
                *bottom = top + 3 * (size_t)image->width;
    return vec3_lerp(vec3_lerp(vec3_load(top), vec3_load(top + 3), x - floorf(x)),
                     vec3_lerp(vec3_load(bottom), vec3_load(bottom + 3), x - floorf(x)),
                     y - floorf(y));
}

/* Casts the ray of every pixel of an orthographic frame, and looks the hit up in the bake. */
static void require_traced_light(const Shot *shot, const MappedNode *nodes, size_t node_count)
{
    const Scene *scene = &shot->scene;
    const Vec3 along = view_direction(scene), right = vec3_cross(along, scene->camera.up);
    const float width = (float)shot->image.width, height = (float)shot->image.height,
                step = 2 * scene->camera.orthographic_size / height;
    double difference = 0, total = 0, count = 0;
    for (uint32_t y = 0; y < shot->image.height; y++)
        for (uint32_t x = 0; x < shot->image.width; x++) {
            const Vec3 from =
                vec3_add_scaled(vec3_add_scaled(scene->camera.position, right,
                                                ((float)x + 0.5f - width / 2) * step),
                                scene->camera.up, (height / 2 - 0.5f - (float)y) * step);
            Hit hit = {.distance = INFINITY, .name = ""};
            for (size_t i = 0; i < scene->instance_count; i++)
                hit_instance(scene, &scene->instances[i], from, along, &hit);
            for (const MappedNode *node = nodes; node < nodes + node_count; node++)
                if (strcmp(node->name, hit.name) == 0) {
                    difference += vec3_distance(shot_pixel(shot, x, y), sample_node(node, hit.uv));
                    total += vec3_length(sample_node(node, hit.uv));
                    count++;
                }
        }
    assert_between(count, width * height / 3, width * height);
    assert_near(difference / total, 0, 0.002);
}

static void the_factory_shows_its_two_atlases(void **state)
{
    (void)state;
    Error err;
    const Json *renderers = json_get(factory.root, "renderers");
    MappedNode nodes[14];
    FloatImage atlases[2];
    char files[2][128], text[4096] = "";
    for (size_t i = 0; i < 2; i++) {
        snprintf(files[i], sizeof files[i], FACTORY "/%s",
                 json_at(json_get(factory.root, "lightmaps"), i)->text);
        require_ok(image_read_linear(scratch_path(files[i]), &atlases[i], &err), err);
    }
    require(json_count(renderers) == COUNT_OF(nodes));
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        const Json *entry = json_at(renderers, i);
        const size_t atlas = json_get(entry, "lightmapIndex")->number > 0;
        nodes[i] = (MappedNode){json_get(entry, "node")->text, atlases[atlas],
                                numbers(entry, "scaleOffset")};
        snprintf(text + strlen(text), sizeof text - strlen(text),
                 "'%s': {'color': '%s', 'scale_offset': [%.9g, %.9g, %.9g, %.9g]},", nodes[i].name,
                 files[atlas], XYZ(nodes[i].place), nodes[i].place.w);
    }
    const char *scene = scratch_write_json(
        "factory.json",
        "{" WHITE ", " FROM_ABOVE ", 'objects': [{'mesh': '" FACTORY "/factory.gltf', 'material':"
        " 'white', 'probe_lit': true, 'lightmap': {'nodes': {%s}}}]}",
        6.13, text);
    require_traced_light(frame(scene, 43, 6), nodes, COUNT_OF(nodes));
    free(atlases[0].rgb);
    free(atlases[1].rgb);
}

static void the_cornell_box_shows_a_lightmap_on_each_node(void **state)
{
    (void)state;
    Error err;
    static const char *const FILES[] = {CORNELL "-Box.exr", CORNELL "-Large.exr",
                                        CORNELL "-Small.exr"};
    MappedNode nodes[] = {{.name = "cornell.box"}, {.name = "large.box"}, {.name = "small.box"}};
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        nodes[i].place = (Vec4){1, 1, 0, 0};
        require_ok(image_read_linear(scratch_path(FILES[i]), &nodes[i].image, &err), err);
    }
    const char *scene = scratch_write_json(
        "cornell.json",
        "{" WHITE ", 'camera': {'position': [-278, 273, 100], 'target': [-278, 273, 0], "
        "'orthographic_size': 260}, 'objects': [{'mesh': '" CORNELL ".glb', 'material': 'white', "
        "'probe_lit': true, 'lightmap': {'nodes': {'cornell.box': {'color': '%s'}, 'large.box': "
        "{'color': '%s'}, 'small.box': {'color': '%s'}}}}]}",
        FILES[0], FILES[1], FILES[2]);
    const Shot *shot = frame(scene, 48, 48);
    require_traced_light(shot, nodes, COUNT_OF(nodes));
    /* The back wall takes the colour of the nearer side wall: red left, green right. */
    assert_true(shot_pixel(shot, 1, 12).x > shot_pixel(shot, 1, 12).y);
    assert_true(shot_pixel(shot, 46, 12).y > shot_pixel(shot, 46, 12).x);
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        free(nodes[i].image.rgb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_baked_shadow_lies_where_the_placements_cast_it),
        cmocka_unit_test(an_indirect_bake_has_no_sun_shadow),
        cmocka_unit_test(a_flat_surface_looks_the_same_with_its_direction_map),
        cmocka_unit_test(with_x_flipped_a_direction_map_points_at_the_sun),
        cmocka_unit_test(lightmaps_show_texel_for_texel),
        cmocka_unit_test(pinned_lights_take_their_own_channels),
        cmocka_unit_test(the_factory_shows_its_two_atlases),
        cmocka_unit_test(the_cornell_box_shows_a_lightmap_on_each_node),
    };
    return cmocka_run_group_tests(tests, open_data, close_data);
}
