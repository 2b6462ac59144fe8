/* Texture filtering, over the mip chains that the host builds. */
#include "selftest/reference/filter.h"
#include "support/rows.h"
#include "upload/mipmaps.h"
#include "upload/opacity_map.h"

enum { ROWS = 1001 };

/* The shared data is a GpuMap, followed by its texels. */
static const char SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"common/texture.h\"\n"
    "#define MAP ((__global const GpuMap *)rows->data)\n"
    "TexCoord take_uv(Rows *rows) {\n"
    "    const real u = take(rows);\n"
    "    return (TexCoord){u, take(rows)};\n"
    "}\n"
    "void give_texel(Rows *rows, ureal texel) {\n"
    "    for (uint shift = 0; shift < 32; shift += 8)\n"
    "        give(rows, to_real(as_ireal(texel >> shift & 255u)));\n"
    "}\n"
    "ROW_KERNEL(one_level) {\n"
    "    give_texel(rows, texture_sample_level(rows->data, MAP, take_uv(rows), variant));\n"
    "}\n"
    "ROW_KERNEL(trilinear) {\n"
    "    const TexCoord uv = take_uv(rows), per_x = take_uv(rows), per_y = take_uv(rows);\n"
    "    const Footprint footprints[RUN_PATCHES] = {{uv, per_x, per_y}};\n"
    "    ureal samples[RUN_PATCHES];\n"
    "    const mask wanted[RUN_PATCHES] = {mask_of(true)};\n"
    "    texture_sample(rows->data, MAP, 1, 1, wanted, footprints, &samples);\n"
    "    give_texel(rows, samples[0]);\n"
    "}";

enum { TRILINEAR = -1 };

static Table sample(void **state, const Image *image, GpuMap map, bool is_srgb, int level,
                    Table inputs)
{
    const size_t start = sizeof map / sizeof(uint32_t);
    const size_t length = start + mipmaps_lay_out(image, start, &map);
    uint32_t *words = calloc(length, sizeof *words);
    require(words);
    *(GpuMap *)words = map;
    Error err;
    require_ok(mipmaps_build(image, &map, is_srgb, words + start, &err), err);
    RowKernel kernel = {.name = level == TRILINEAR ? "trilinear" : "one_level",
                        .program.source = SOURCE,
                        .variant = level};
    const bool ok = buffer_create(state_device(state), "a texture", length * sizeof *words, words,
                                  &kernel.data, &err);
    free(words);
    require_ok(ok, err);
    const Table out = run_rows(state, &kernel, inputs, 4);
    buffer_free(&kernel.data);
    return out;
}

static Image noise_of_size(uint32_t width, uint32_t height)
{
    static uint8_t rgba[150 * 20 * 4];
    require(width * height * 4 <= sizeof rgba);
    uint64_t seed = 11;
    for (size_t i = 0; i < sizeof rgba; i++)
        rgba[i] = (uint8_t)random_between(&seed, 0, 256);
    return (Image){width, height, rgba};
}

static Image noise(void) { return noise_of_size(7, 5); }

/* 16 x 16. Red alternates between 0 and 255 every texel, green every two, blue every four and alpha
 * every eight, so that each level greys out one more channel. */
static Image stripes(void)
{
    static uint8_t rgba[16 * 16 * 4];
    for (size_t i = 0; i < sizeof rgba; i++)
        rgba[i] = (i / 4 % 16) >> (i % 4) & 1 ? 255 : 0;
    return (Image){16, 16, rgba};
}

static Taps taps_of(const Image *image, const GpuMap *map, float u, float v)
{
    return taps_at(image->width, image->height, map->wrap_u, map->wrap_v, (Vec2){u, v});
}

/* In bytes. */
static double bilinear(const Image *image, const GpuMap *map, float u, float v, int channel)
{
    const Taps taps = taps_of(image, map, u, v);
    return 255 * taps_of_bytes(&taps, image->rgba, channel);
}

static void bilinear_matches_the_definition_under_every_wrapping(void **state)
{
    const Image image = noise();
    const Table uv = random_rows(ROWS, 2, -2.5f, 2.5f);
    for (int wraps = 0; wraps < 9; wraps++) {
        const GpuMap map = {.wrap_u = wraps % 3, .wrap_v = wraps / 3};
        const Table out = sample(state, &image, map, false, 0, uv);
        /* Each axis rounds its position to 1/256 of a texel and its result to a byte. */
        for (size_t i = 0; i < (size_t)ROWS * 4; i++) {
            const float *at = table_row(&uv, i / 4);
            assert_near(out.values[i], bilinear(&image, &map, at[0], at[1], i % 4), 2);
        }
    }
}

/* Wide lanes then read from the texel cache. The image spans three strips. */
static void lanes_that_lie_close_together_match_the_definition_too(void **state)
{
    const Image image = noise_of_size(150, 20);
    const Table centres = random_rows(ROWS, 2, -0.1f, 1.1f), uv = random_rows(16 * ROWS, 2, 0, 1);
    for (size_t row = 0; row < uv.row_count; row++) {
        const float *centre = table_row(&centres, row / 16), texels = 1 + row / 16 % 8;
        float *at = table_row(&uv, row);
        at[0] = centre[0] + at[0] * texels / image.width;
        at[1] = centre[1] + at[1] * texels / image.height;
    }
    for (int wrap = WRAP_REPEAT; wrap <= WRAP_MIRROR; wrap++) {
        const GpuMap map = {.wrap_u = wrap, .wrap_v = wrap};
        const Table out = sample(state, &image, map, false, 0, uv);
        for (size_t i = 0; i < uv.row_count * 4; i++) {
            const float *at = table_row(&uv, i / 4);
            assert_near(out.values[i], bilinear(&image, &map, at[0], at[1], i % 4), 2);
        }
    }
}

static void the_opacity_map_decides_where_four_texels_agree(void **state)
{
    (void)state;
    const Image image = noise_of_size(21, 12);
    const GpuMap map = {.wrap_u = WRAP_REPEAT, .wrap_v = WRAP_CLAMP};
    uint32_t words[6 * 4] = {0};
    assert_int_equal(opacity_map_word_count(&image), COUNT_OF(words));
    opacity_map_build(&image, &map, 0.5f, words);
    for (int y = 0; y <= 12; y++)
        for (int x = 0; x <= 21; x++) {
            const Taps round_corner = taps_of(&image, &map, (float)x / 21, (float)y / 12);
            int kept = 0;
            for (int i = 0; i < 4; i++)
                kept += image.rgba[4 * round_corner.texels[i] + 3] >= 128;
            assert_int_equal(words[OPACITY_WORD(x, y, 21)] >> OPACITY_SHIFT(x, y) & 3,
                             (kept == 4) * OPACITY_OPAQUE + (kept == 0) * OPACITY_TRANSPARENT);
        }
}

static void texel_centres_and_nearest_filtering_are_exact(void **state)
{
    const Image image = noise();
    for (int nearest = 0; nearest <= 1; nearest++) {
        const Table uv = random_rows(35, 2, -0.45f, 0.45f);
        for (size_t i = 0; i < uv.row_count; i++) {
            float *at = table_row(&uv, i);
            at[0] = ((float)(i % 7) + 0.5f + at[0] * nearest) / 7;
            at[1] = (floorf((float)i / 7) + 0.5f + at[1] * nearest) / 5;
        }
        const Table out = sample(state, &image, (GpuMap){.nearest = nearest}, false, 0, uv);
        for (size_t i = 0; i < uv.row_count * 4; i++)
            assert_near(out.values[i], image.rgba[i], 0);
    }
}

static void uv_matrix_moves_the_lookup(void **state)
{
    const Image image = noise();
    const GpuMap map = {.has_uv_matrix = 1, .uv_matrix = {{0, 2, 0.25f}, {-1, 0, 0.5f}}};
    const float *out = sample(state, &image, map, false, 0, ROW(0.3f, 0.1f)).values;
    for (int channel = 0; channel < 4; channel++)
        assert_near(out[channel], bilinear(&image, &map, 0.45f, 0.2f, channel), 2);
}

static void footprint_picks_the_level_in_each_lane(void **state)
{
    const Image image = stripes();
    const Table in = rows_of_zeros(24, 6);
    for (size_t row = 0; row < in.row_count; row++) {
        float *at = table_row(&in, row);
        at[0] = at[1] = 0.5f / 16;
        at[2 + row / 6] = (float)(1 << row % 6) / 16;
    }
    const GpuMap map = {.wrap_u = WRAP_CLAMP};
    const Table out = sample(state, &image, map, false, TRILINEAR, in);
    for (size_t row = 0; row < in.row_count; row++)
        for (size_t channel = 0; channel < 4; channel++)
            assert_near(table_row(&out, row)[channel], channel < row % 6 ? 127.5 : 0, 0.5);
}

static void footprint_between_levels_blends_them(void **state)
{
    const Image image = stripes();
    const GpuMap map = {.wrap_u = WRAP_CLAMP};
    const Table halfway = ROW(0.5f / 16, 0.5f / 16, M_SQRT2 / 16, 0, 0, 0);
    assert_near(sample(state, &image, map, false, TRILINEAR, halfway).values[0], 64, 1);
}

static void srgb_mipmaps_average_light_but_not_alpha(void **state)
{
    const Image image = stripes();
    const float *coarsest = sample(state, &image, (GpuMap){0}, true, 99, ROW(0.5f, 0.5f)).values;
    assert_near3(vec3_load(coarsest), vec3_splat(255 * (1.055f * powf(0.5f, 1 / 2.4f) - 0.055f)),
                 1);
    assert_near(coarsest[3], 127.5, 0.5);
}

static void wild_coordinates_stay_inside_the_texture(void **state)
{
    uint8_t rgba[3 * 2 * 4];
    for (size_t i = 0; i < sizeof rgba; i++)
        rgba[i] = 77;
    const float wild[] = {NAN, INFINITY, -INFINITY, 3e38f, -1e-30f, 1};
    const Table in = rows_of_zeros(COUNT_OF(wild) * COUNT_OF(wild), 6);
    for (size_t i = 0; i < in.row_count * 6; i++)
        in.values[i] = wild[i % 6 < 2 ? i / 6 % 6 : i / 36];
    for (int wrap = WRAP_REPEAT; wrap <= WRAP_MIRROR; wrap++) {
        const GpuMap map = {.wrap_u = wrap, .wrap_v = wrap};
        const Table out = sample(state, &(Image){3, 2, rgba}, map, false, TRILINEAR, in);
        for (size_t i = 0; i < out.row_count * 4; i++)
            assert_near(out.values[i], 77, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(bilinear_matches_the_definition_under_every_wrapping),
        AT_BOTH_WIDTHS(lanes_that_lie_close_together_match_the_definition_too),
        cmocka_unit_test(the_opacity_map_decides_where_four_texels_agree),
        AT_BOTH_WIDTHS(texel_centres_and_nearest_filtering_are_exact),
        AT_BOTH_WIDTHS(uv_matrix_moves_the_lookup),
        AT_BOTH_WIDTHS(footprint_picks_the_level_in_each_lane),
        AT_BOTH_WIDTHS(footprint_between_levels_blends_them),
        AT_BOTH_WIDTHS(srgb_mipmaps_average_light_but_not_alpha),
        AT_BOTH_WIDTHS(wild_coordinates_stay_inside_the_texture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
