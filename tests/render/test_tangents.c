/* Tangents that are derived for a mesh without any. */
#include "base/memory.h"
#include "render/raster/vertices.h"
#include "support/check.h"

enum { SEGMENTS = 12, VERTICES = 2 * (SEGMENTS + 1), CORNERS = 6 * SEGMENTS };

/* An open, upright cylinder with a normal map. Its first and last columns lie together. */
typedef struct {
    Vec3 positions[VERTICES], normals[VERTICES];
    Vec2 uvs[VERTICES];
    uint32_t indices[CORNERS], materials[CORNERS / 3];
    Mesh mesh;
    Material material;
    Instance instance;
    Scene scene;
    MeshVertices split;
    GpuVertex vertices[CORNERS];
} Tube;

static void make_tube(Tube *t)
{
    *t = (Tube){.material = material_default(), .instance = instance_default()};
    for (int i = 0; i < VERTICES; i++) {
        const int column = i / 2, row = i % 2;
        const float u = (float)column / SEGMENTS;
        t->normals[i] = (Vec3){sinf(2 * PI * u), 0, cosf(2 * PI * u)};
        t->positions[i] = vec3_add(t->normals[i], (Vec3){0, (float)row, 0});
        t->uvs[i] = (Vec2){u, 1 - (float)row};
    }
    for (uint32_t i = 0; i < CORNERS; i++)
        t->indices[i] = i / 6 * 2 + (const uint32_t[]){0, 2, 1, 1, 2, 3}[i % 6];
    t->mesh = (Mesh){.vertex_count = VERTICES,
                     .triangle_count = CORNERS / 3,
                     .positions = t->positions,
                     .normals = t->normals,
                     .uvs = {t->uvs},
                     .indices = t->indices,
                     .materials = t->materials,
                     .bounds = {{-1, 0, -1}, {1, 1, 1}}};
    t->material.maps[MAP_NORMAL].image = 0;
    t->scene = (Scene){.meshes = &t->mesh,
                       .mesh_count = 1,
                       .materials = &t->material,
                       .material_count = 1,
                       .instances = &t->instance,
                       .instance_count = 1};
}

static void prepare(Tube *t)
{
    Error err;
    require_ok(mesh_vertices_create(&t->scene, 0, &t->split, &err), err);
}

/* `signs` says for each half of the tube whether u rises counter-clockwise round `axis`. */
static void require_tangents(Tube *t, Vec3 axis, const float signs[2])
{
    Error err;
    require_ok(mesh_vertices_fill(&t->split, &t->mesh, t->vertices, &err), err);
    for (size_t corner = 0; corner < CORNERS; corner++) {
        const GpuVertex *vertex = &t->vertices[t->split.indices[corner]];
        const float sign = signs[corner >= CORNERS / 2];
        assert_near3(vec3_load(vertex->position), t->positions[t->indices[corner]], 0);
        assert_near3(vec3_load(vertex->tangent),
                     vec3_scale(vec3_cross(axis, t->normals[t->indices[corner]]), sign), 1e-5);
        assert_near(vertex->tangent[3], sign, 0);
    }
    mesh_vertices_free(&t->split);
}

static void a_mirrored_half_gets_vertices_and_a_side_of_its_own(void **state)
{
    (void)state;
    Tube t;
    make_tube(&t);
    for (size_t i = 0; i < VERTICES; i++)
        t.uvs[i].x = 0.5f - fabsf(t.uvs[i].x - 0.5f);
    prepare(&t);
    assert_int_equal(t.split.count, VERTICES + 2);
    require_tangents(&t, (Vec3){0, 1, 0}, (float[]){1, -1});
}

static void tangents_follow_a_pose(void **state)
{
    (void)state;
    Tube t;
    make_tube(&t);
    prepare(&t);
    const Transform turn = transform_from_euler((Vec3){1, 2, 3}, (Vec3){40, 10, 70}, vec3_splat(1));
    for (size_t i = 0; i < VERTICES; i++) {
        t.positions[i] = transform_point(&turn, t.positions[i]);
        t.normals[i] = transform_direction(&turn, t.normals[i]);
    }
    require_tangents(&t, turn.y, (float[]){1, 1});
}

static void faces_are_averaged_at_a_vertex_and_over_a_whole_repeat(void **state)
{
    (void)state;
    Tube t;
    make_tube(&t);
    /* v steps up and down from column to column, so faces tilt their tangents by turns. */
    for (size_t i = 0; i < VERTICES; i++)
        t.uvs[i].y += i / 2 % 2 ? 0.2f : 0;
    prepare(&t);
    require_tangents(&t, (Vec3){0, 1, 0}, (float[]){1, 1});
}

static void a_mesh_without_a_normal_map_is_left_alone(void **state)
{
    (void)state;
    Tube t;
    make_tube(&t);
    t.material.maps[MAP_NORMAL].image = NO_IMAGE;
    prepare(&t);
    assert_null(t.split.indices);
    assert_int_equal(t.split.count, VERTICES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mirrored_half_gets_vertices_and_a_side_of_its_own),
        cmocka_unit_test(tangents_follow_a_pose),
        cmocka_unit_test(faces_are_averaged_at_a_vertex_and_over_a_whole_repeat),
        cmocka_unit_test(a_mesh_without_a_normal_map_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
