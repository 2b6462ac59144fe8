#include "base/color.h"
#include "base/hash.h"
#include "base/transform.h"
#include "support/check.h"

#define V3(x, y, z) ((Vec3){x, y, z})

static Vec3 random_vector(uint64_t *seed, float reach)
{
    const float x = random_between(seed, -reach, reach), y = random_between(seed, -reach, reach);
    return V3(x, y, random_between(seed, -reach, reach));
}

static void every_finite_half_survives_a_round_trip(void **state)
{
    (void)state;
    for (uint32_t bits = 0; bits <= 0xffff; bits++)
        if ((bits & 0x7c00) != 0x7c00)
            assert_int_equal(half_from_float(half_to_float((uint16_t)bits)), bits);
    assert_near(half_to_float(0x3c00), 1, 0);
    assert_near(half_to_float(0x0001), 0x1p-24, 0);
    assert_true(isinf(half_to_float(0x7c00)));
}

static void halves_round_to_even_and_saturate(void **state)
{
    (void)state;
    assert_int_equal(half_from_float(1 + 0x1p-11f), 0x3c00);
    assert_int_equal(half_from_float(1 + 3 * 0x1p-11f), 0x3c02);
    assert_int_equal(half_from_float(-INFINITY), 0xfbff);
    assert_int_equal(half_from_float(NAN), 0);
}

static void srgb_matches_its_known_points(void **state)
{
    (void)state;
    assert_near(srgb_to_linear(0.5f), 0.214041, 1e-6);
    assert_near(srgb_from_linear(0.18f), 0.461356, 1e-6);
    for (int code = 0; code < 256; code++)
        assert_int_equal(unorm8_from_float(srgb_from_linear(srgb_to_linear(code / 255.0f))), code);
    assert_int_equal(unorm8_from_float(NAN), 0);
}

static void euler_angles_turn_about_x_then_y_then_z(void **state)
{
    (void)state;
    /* Y goes to Z about X, on to X about Y, and on to Y about Z. */
    const Transform t = transform_from_euler(V3(1, 2, 3), V3(90, 90, 90), V3(1, 5, 1));
    assert_near3(transform_point(&t, V3(0, 1, 0)), V3(1, 7, 3), 0);
    assert_near3(transform_direction(&t, V3(1, 0, 0)), V3(0, 0, -1), 0);
}

static void a_quaternion_of_any_length_turns_about_its_axis(void **state)
{
    (void)state;
    const Transform t = transform_from_quaternion(V3(0, 0, 0), (Vec4){2, 2, 2, 2}, V3(1, 1, 1));
    assert_near3(t.x, V3(0, 1, 0), 1e-6);
    assert_near3(t.y, V3(0, 0, 1), 1e-6);
}

static void normals_and_bounds_follow_any_transform(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int i = 0; i < 500; i++) {
        const Vec3 scale = random_vector(&seed, 3), angles = random_vector(&seed, 180);
        const Transform t = transform_from_euler(random_vector(&seed, 5), angles, scale);
        const Transform for_normals = transform_for_normals(&t);
        const Vec3 normal = vec3_normalize(random_vector(&seed, 1));
        const Vec3 carried = transform_direction(&for_normals, normal);
        assert_int_equal(transform_mirrors(&t), scale.x * scale.y * scale.z < 0);
        assert_near(vec3_dot(carried, transform_direction(&t, vec3_perpendicular(normal))), 0,
                    1e-5);
        assert_true(vec3_dot(carried, transform_direction(&t, normal)) > 0);
        const Bounds box = transform_bounds(&t, (Bounds){{-1, -1, -1}, {1, 1, 1}});
        const Bounds grown = bounds_add(box, transform_point(&t, random_vector(&seed, 1)));
        assert_near3(bounds_size(grown), bounds_size(box), 0);
    }
}

static void directions_of_extreme_length_normalise(void **state)
{
    (void)state;
    assert_near3(vec3_normalize(V3(3e-30f, 4e-30f, 0)), V3(0.6f, 0.8f, 0), 1e-6);
    assert_near3(vec3_normalize(V3(3e30f, 4e30f, 0)), V3(0.6f, 0.8f, 0), 1e-6);
    assert_near3(vec3_normalize(V3(NAN, 1, 0)), V3(0, 0, 0), 0);
}

static void the_hash_notices_every_bit_and_the_length(void **state)
{
    (void)state;
    uint8_t bytes[70] = {0};
    Hash plain = {0}, shorter = {0}, again = {0};
    hash_bytes(&plain, bytes, sizeof bytes);
    hash_bytes(&again, bytes, sizeof bytes);
    hash_bytes(&shorter, bytes, sizeof bytes - 1);
    assert_true(hash_equal(plain, again));
    assert_false(hash_equal(plain, shorter));
    for (size_t bit = 0; bit < 8 * sizeof bytes; bit++) {
        Hash changed = {0};
        bytes[bit / 8] = (uint8_t)(1 << bit % 8);
        hash_bytes(&changed, bytes, sizeof bytes);
        bytes[bit / 8] = 0;
        assert_false(hash_equal(plain, changed));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_finite_half_survives_a_round_trip),
        cmocka_unit_test(halves_round_to_even_and_saturate),
        cmocka_unit_test(srgb_matches_its_known_points),
        cmocka_unit_test(euler_angles_turn_about_x_then_y_then_z),
        cmocka_unit_test(a_quaternion_of_any_length_turns_about_its_axis),
        cmocka_unit_test(normals_and_bounds_follow_any_transform),
        cmocka_unit_test(directions_of_extreme_length_normalise),
        cmocka_unit_test(the_hash_notices_every_bit_and_the_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
