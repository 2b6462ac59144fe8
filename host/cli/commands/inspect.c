#include "base/memory.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/print.h"
#include "cli/steps.h"
#include "formats/coordinates.h"
#include "report/cells.h"

enum { COUNT_KINDS = 8 };

typedef struct {
    const char *name;
    size_t value;
} Count;

typedef struct {
    const Scene *scene;
    const LightRole *roles;
    Count counts[COUNT_KINDS];
    Bounds bounds;
} Summary;

static Summary summarise(const Scene *scene, const LightRole *roles)
{
    size_t vertices = 0, static_instances = 0, meshes = 0;
    for (size_t i = 0; i < scene->mesh_count; i++)
        meshes += !scene->meshes[i].source.triangles;
    for (size_t i = 0; i < scene->instance_count; i++) {
        vertices += scene->meshes[instance_source_mesh(scene, &scene->instances[i])].vertex_count;
        static_instances += scene->instances[i].is_static;
    }
    return (Summary){scene,
                     roles,
                     {{"objects", scene->object_count},
                      {"instances", scene->instance_count},
                      {"static_instances", static_instances},
                      {"meshes", meshes},
                      {"triangles", scene_triangle_count(scene)},
                      {"vertices", vertices},
                      {"materials", scene->material_count},
                      {"images", scene_texture_count(scene)}},
                     scene_bounds(scene)};
}

static void write_light(JsonWriter *writer, const Summary *summary, size_t index)
{
    const Scene *scene = summary->scene;
    const Light *light = &scene->lights[index];
    const LightRole role = summary->roles[index];
    json_begin_object(writer, NULL);
    json_write_text(writer, "name", light->name);
    json_write_text(writer, "type", LIGHT_TYPE_NAMES[light->type]);
    json_write_text(writer, "mode", LIGHT_MODE_NAMES[role.mode]);
    if (role.channel == NO_CHANNEL)
        json_write_null(writer, "channel");
    else
        json_write_integer(writer, "channel", role.channel);
    json_write_bool(writer, "fell_back", role.fell_back);
    json_begin_array(writer, "blocked_by");
    for (size_t other = 0; role.fell_back && other < scene->light_count; other++)
        if (light_plan_conflicts(scene, summary->roles, index, other))
            json_write_text(writer, NULL, scene->lights[other].name);
    json_end_array(writer);
    json_end_object(writer);
}

static bool print_as_json(const Summary *summary, Error *err)
{
    const Scene *scene = summary->scene;
    JsonWriter writer = {0};
    json_begin_object(&writer, NULL);
    json_write_text(&writer, "mode", MIXED_MODE_NAMES[scene->lighting.mode]);
    json_write_text(&writer, "profile", PROFILE_NAMES[scene->lighting.profile]);
    json_write_bool(&writer, "realtime_gi", scene->lighting.realtime_gi);
    for (size_t i = 0; i < COUNT_KINDS; i++)
        json_write_integer(&writer, summary->counts[i].name, (int64_t)summary->counts[i].value);
    if (bounds_is_empty(summary->bounds)) {
        json_write_null(&writer, "bounds");
    } else {
        json_begin_object(&writer, "bounds");
        json_write_position(&writer, "min", scene->origin, summary->bounds.min);
        json_write_position(&writer, "max", scene->origin, summary->bounds.max);
        json_end_object(&writer);
    }
    json_write_float(&writer, "animation_seconds", scene_animation_seconds(scene));
    json_begin_array(&writer, "lights");
    for (size_t i = 0; i < scene->light_count; i++)
        write_light(&writer, summary, i);
    json_end_array(&writer);
    json_end_object(&writer);
    return print_json(&writer, err);
}

static void print_light(const Light *light, LightRole role)
{
    printf("  %-13s%-10s", LIGHT_TYPE_NAMES[light->type], LIGHT_MODE_NAMES[role.mode]);
    if (role.channel == NO_CHANNEL)
        printf("%-12s", role.fell_back ? "fell back" : "");
    else
        printf("channel %-4d", role.channel);
    write_plain_text(stdout, light->name);
    putchar('\n');
}

static void print_blocking_lights(const Summary *summary, size_t light)
{
    for (size_t other = 0; other < summary->scene->light_count; other++)
        if (light_plan_conflicts(summary->scene, summary->roles, light, other)) {
            printf("%25schannel %d is held by ", "", summary->roles[other].channel);
            write_plain_text(stdout, summary->scene->lights[other].name);
            putchar('\n');
        }
}

static void print_as_text(const Summary *summary)
{
    const Scene *scene = summary->scene;
    const Vec3 low = summary->bounds.min, high = summary->bounds.max;
    printf("%-18s%s\n", "mode", MIXED_MODE_NAMES[scene->lighting.mode]);
    printf("%-18s%s\n", "profile", PROFILE_NAMES[scene->lighting.profile]);
    if (scene->lighting.realtime_gi)
        printf("%-18s%s\n", "realtime_gi", "on");
    for (size_t i = 0; i < COUNT_KINDS; i++)
        printf("%-18s%zu\n", summary->counts[i].name, summary->counts[i].value);
    if (!bounds_is_empty(summary->bounds))
        printf("%-18s%s to %s\n", "bounds", position_text(scene->origin, low).text,
               position_text(scene->origin, high).text);
    if (scene->animation_count > 0)
        printf("%-18s%g\n", "animation_seconds", scene_animation_seconds(scene));
    printf("%-18s%zu\n", "lights", scene->light_count);
    for (size_t i = 0; i < scene->light_count; i++) {
        print_light(&scene->lights[i], summary->roles[i]);
        if (summary->roles[i].fell_back)
            print_blocking_lights(summary, i);
    }
}

static bool run(const Arguments *arguments, Error *err)
{
    BakedScene loaded = {0};
    const Scene *scene = &loaded.scene;
    const char *path = arguments->operands[0];
    LightRole *roles = NULL;
    bool ok = step_load(arguments, path, &loaded, err) &&
              ALLOCATE(roles, scene->light_count, err) &&
              (light_plan(scene, console_observer(), roles, err) || error_context(err, "%s", path));
    if (ok) {
        const Summary summary = summarise(scene, roles);
        console_clear_progress();
        if (arguments->json)
            ok = print_as_json(&summary, err);
        else
            print_as_text(&summary);
    }
    free(roles);
    baked_scene_free(&loaded);
    return ok;
}

const Command INSPECT_COMMAND = {
    .name = "inspect",
    .usage = "SCENE [OPTIONS]",
    .summary = "Check a scene, and list what it holds",
    .description =
        "Reads a scene and prints its counts and bounds, and each light's mode after any "
        "fall-back with its shadowmask channel. It needs no OpenCL device.",
    .example = "model.gltf --json",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option *const[]){&OPTION_JSON, &OPTION_MODE, &OPTION_PROFILE, &OPTION_QUALITY,
                                &OPTION_SET, &OPTION_ALLOW_OUTSIDE_FILES, &OPTION_HELP, NULL},
    .run = run,
};
