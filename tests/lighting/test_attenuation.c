#include "selftest/reference/formulas.h"
#include "support/rows.h"
#include "upload/lights.h"

enum { TO_LIGHT = 0, DISTANCE = 3, ATTENUATION, OUTPUT_COUNT };

static const char SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"lighting/attenuation.h\"\n"
    "ROW_KERNEL(run) {\n"
    "    const LightArrival arrival = light_arrival(rows->data, take3(rows));\n"
    "    give3(rows, arrival.to_light);\n"
    "    give(rows, arrival.distance);\n"
    "    give(rows, arrival.attenuation);\n"
    "}";

static Table arrivals(void **state, const Light *light, Profile profile, Table positions)
{
    RowKernel kernel = {.name = "run", .program.source = SOURCE};
    const GpuLight gpu = light_to_gpu(light, profile, LIGHT_REALTIME, NO_CHANNEL);
    Error err;
    require_ok(buffer_create(state_device(state), "a light", sizeof gpu, &gpu, &kernel.data, &err),
               err);
    const Table out = run_rows(state, &kernel, positions, OUTPUT_COUNT);
    buffer_free(&kernel.data);
    return out;
}

static float point_light_at(void **state, Falloff falloff, Profile profile, float range,
                            float distance)
{
    Light light = light_default(LIGHT_POINT);
    light.falloff = falloff;
    light.range = range;
    return arrivals(state, &light, profile, ROW(0, 0, distance)).values[ATTENUATION];
}

static void directional_light_is_the_same_everywhere(void **state)
{
    Light sun = light_default(LIGHT_DIRECTIONAL);
    sun.direction = (Vec3){0.6f, -0.8f, 0};
    const float *out = arrivals(state, &sun, PROFILE_BUILTIN2018, ROW(1e5f, -3, 7)).values;
    assert_near3(vec3_load(out + TO_LIGHT), ((Vec3){-0.6f, 0.8f, 0}), 0);
    assert_near(out[ATTENUATION], 1, 0);
}

static void each_curve_has_its_value_at_half_the_range(void **state)
{
    const double window = 1 - 1.0 / 16;
    assert_near(point_light_at(state, FALLOFF_OF_PROFILE, PROFILE_BUILTIN2018, 4, 2), 1 / 7.25,
                1e-6);
    assert_near(point_light_at(state, FALLOFF_OF_PROFILE, PROFILE_URP, 4, 2), window * window / 4,
                1e-6);
    assert_near(point_light_at(state, FALLOFF_GLTF, PROFILE_URP, 4, 2), window / 4, 1e-6);
}

static void light_without_a_range_falls_as_the_inverse_square(void **state)
{
    assert_near(point_light_at(state, FALLOFF_INVERSE_SQUARE, PROFILE_BUILTIN2018, INFINITY, 100),
                1e-4, 1e-10);
}

static void point_on_the_light_itself_gets_a_finite_value(void **state)
{
    assert_near(point_light_at(state, FALLOFF_BUILTIN, PROFILE_BUILTIN2018, 4, 0), 1, 1e-6);
    assert_near(point_light_at(state, FALLOFF_INVERSE_SQUARE, PROFILE_URP, 4, 0), 16384, 1e-2);
    assert_between(point_light_at(state, FALLOFF_GLTF, PROFILE_URP, 4, 0), 1, 1e30);
}

static void spot_cone_is_a_quarter_halfway_between_its_cosines(void **state)
{
    /* Half angles of 60 and 0 degrees have cosines 0.5 and 1. */
    assert_near(EVALUATE(state, "attenuation_urp", 1, 9, 1, 120, 0)[1], 1, 1e-6);
    assert_near(EVALUATE(state, "attenuation_urp", 1, 9, 0.75f, 120, 0)[1], 0.25, 1e-6);
    assert_near(EVALUATE(state, "attenuation_urp", 1, 9, 0.49f, 120, 0)[1], 0, 0);
}

static void spot_lights_match_the_formulas_and_end_at_their_range(void **state)
{
    const Falloff falloffs[] = {[CURVE_BUILTIN] = FALLOFF_BUILTIN,
                                [CURVE_URP] = FALLOFF_INVERSE_SQUARE,
                                [CURVE_GLTF] = FALLOFF_GLTF};
    const Table positions = random_rows(2001, 3, -5, 5);
    Light spot = light_default(LIGHT_SPOT);
    spot.position = (Vec3){1, 4, -2};
    spot.range = 7;
    spot.spot_angle = 110;
    spot.inner_spot_angle = 40;
    for (size_t curve = 0; curve < COUNT_OF(falloffs); curve++) {
        spot.falloff = falloffs[curve];
        const Table out = arrivals(state, &spot, PROFILE_URP, positions);
        for (size_t row = 0; row < positions.row_count; row++) {
            const Vec3 offset = vec3_sub(spot.position, vec3_load(table_row(&positions, row)));
            const double distance = vec3_length(offset);
            const double want = formula_falloff(curve, distance, spot.range) *
                                formula_cone(offset.y / distance, 110, 40);
            const float *got = table_row(&out, row);
            assert_near3(vec3_load(got + TO_LIGHT), vec3_normalize(offset), 1e-6);
            assert_near(got[DISTANCE], distance, 1e-5);
            assert_near(got[ATTENUATION], want, distance > 7.001 ? 0 : 1e-6 + 1e-4 * want);
        }
    }
}

static void urp_matches_its_formulas(void **state)
{
    require_matches_formula(state, "attenuation_urp");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(directional_light_is_the_same_everywhere),
        AT_BOTH_WIDTHS(each_curve_has_its_value_at_half_the_range),
        AT_BOTH_WIDTHS(light_without_a_range_falls_as_the_inverse_square),
        AT_BOTH_WIDTHS(point_on_the_light_itself_gets_a_finite_value),
        AT_BOTH_WIDTHS(spot_cone_is_a_quarter_halfway_between_its_cosines),
        AT_BOTH_WIDTHS(spot_lights_match_the_formulas_and_end_at_their_range),
        AT_BOTH_WIDTHS(urp_matches_its_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
