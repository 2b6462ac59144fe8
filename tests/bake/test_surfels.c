/* Where realtime GI puts its surfels. */
#include "bake/realtime/surfels.h"
#include "support/baked.h"

#include <stdlib.h>

static Vec3 position_of(const TraceGeometry *geometry, GpuSurfacePoint point)
{
    const Primitive primitive = trace_primitive(geometry, point.primitive);
    return primitive_point(&primitive, point.uv);
}

static void a_cube_that_rays_end_in_gets_four_surfels_for_its_one(void **state)
{
    (void)state;
    Error err;
    const Baked *floor = baked_load(
        scratch_write_json("floor.json", "{'objects': [{'mesh': 'plane', 'scale': 8}]}"));
    const float sizes[] = {1, 1};
    TraceGeometry geometry;
    SurfelList list;
    TraceDesc desc;
    require_ok(trace_describe(&floor->scene, TRACE_STATIC, &desc, &err), err);
    require_ok(trace_geometry_create(&desc, &geometry, &err), err);
    trace_desc_free(&desc);
    assert_int_equal(geometry.primitive_count, 2);
    require_ok(surfels_scatter(&geometry, sizes, &list, &err), err);
    const size_t count = list.count;
    assert_between(count, 8 * 8, 9 * 9);

    uint32_t central = 0;
    while (!(vec3_length(position_of(&geometry, list.places[central].point)) < 2))
        central++;
    const Vec3 busy = position_of(&geometry, list.places[central].point);
    const uint32_t links[] = {2 * central + 1, 2 * count}; /* its back, and nothing */
    require_ok(surfels_refine(&geometry, sizes, links, 2, &list, &err), err);
    assert_int_equal(list.count, count + 3);
    size_t halved = 0;
    for (size_t i = 0; i < list.count; i++)
        if (list.places[i].side == 0.5f) {
            halved++;
            assert_between(vec3_distance(position_of(&geometry, list.places[i].point), busy), 0,
                           sqrt(2));
        }
    assert_int_equal(halved, 4);
    free(list.places);
    trace_geometry_free(&geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_cube_that_rays_end_in_gets_four_surfels_for_its_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
