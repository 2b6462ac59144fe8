#include "base/color.h"
#include "formats/image_read.h"
#include "formats/loading.h"

#include <endian.h>
#include <float.h>
#include <libdeflate.h>

static ChannelImage read_channels(const char *path)
{
    Error err;
    ChannelImage image;
    require_ok(image_read_channels(path, false, &image, &err), err);
    return image;
}

/* Noise, with flat stretches for the run-length coders. */
static ChannelImage pattern(uint32_t width, uint32_t height, uint32_t channels)
{
    Error err;
    uint64_t seed = 3;
    ChannelImage image = {width, height, channels, NULL};
    require_ok(ALLOCATE(image.values, width * height * channels, &err), err);
    for (size_t i = 0; i < width * height * channels; i++)
        image.values[i] = i / 500 % 2 ? 0.5f : exp2f(random_between(&seed, -10, 10));
    return image;
}

static ChannelImage written_and_read(const char *name, const ChannelImage *image)
{
    Error err;
    require_ok(image_write_channels(scratch_path(name), image, &err), err);
    const ChannelImage back = read_channels(scratch_path(name));
    require(back.width == image->width && back.height == image->height);
    require(back.channels == image->channels);
    return back;
}

/* stb_image ignores a PNG's checksums, which libdeflate insists on. */
static void require_sound_stream(const char *path, size_t size)
{
    Error err;
    Bytes file;
    uint8_t *stream, *rows;
    size_t used = 0;
    require_ok(file_read(path, SIZE_MAX, &file, &err) && ALLOCATE(stream, file.size, &err) &&
                   ALLOCATE(rows, size, &err),
               err);
    for (const uint8_t *chunk = file.data + 8; chunk < file.data + file.size;) {
        uint32_t length, checksum;
        memcpy(&length, chunk, 4);
        length = be32toh(length);
        memcpy(&checksum, chunk + 8 + length, 4);
        assert_int_equal(be32toh(checksum), libdeflate_crc32(0, chunk + 4, length + 4));
        if (memcmp(chunk + 4, "IDAT", 4) == 0) {
            memcpy(stream + used, chunk + 8, length);
            used += length;
        }
        chunk += length + 12;
    }
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    assert_int_equal(libdeflate_zlib_decompress(inflater, stream, used, rows, size, NULL),
                     LIBDEFLATE_SUCCESS);
    libdeflate_free_decompressor(inflater);
    free(file.data);
    free(stream);
    free(rows);
}

/* Stretches of noise, of one value, and of values so uneven that their codes must be limited. */
static void fill_with_stretches(uint8_t *bytes, size_t size, uint64_t *seed)
{
    for (size_t i = 0; i < size;) {
        const size_t end = min_size(size, i + (size_t)exp2f(random_between(seed, 0, 14)));
        const float kind = random_between(seed, 0, 3);
        for (; i < end; i++)
            bytes[i] = kind < 0.2f ? (uint8_t)random_between(seed, 0, 256)
                       : kind < 1  ? (uint8_t)-log2f(random_between(seed, 1e-9f, 1))
                                   : 7;
    }
}

static void another_decoder_reads_our_png_exactly(void **state)
{
    (void)state;
    const uint32_t sizes[][2] = {{1, 1}, {2, 3}, {37, 19}, {1, 900}, {641, 400}, {16384, 9}};
    uint64_t seed = 5;
    for (size_t variant = 0; variant < 2 * COUNT_OF(sizes); variant++) {
        Error err;
        const bool alpha = variant % 2;
        Image image = {sizes[variant / 2][0], sizes[variant / 2][1], NULL}, back;
        const size_t size = (size_t)image.width * image.height * 4;
        const char *path = scratch_path("a.png");
        require_ok(ALLOCATE(image.rgba, size, &err), err);
        fill_with_stretches(image.rgba, size, &seed);
        require_ok(image_write_png(path, &image, alpha, &err), err);
        require_sound_stream(path, size / 4 * (3 + alpha) + image.height);
        require_ok(image_read(path, &back, &err), err);
        require(back.width == image.width && back.height == image.height);
        for (size_t i = 0; i < size; i++)
            require(back.rgba[i] == (i % 4 == 3 && !alpha ? 255 : image.rgba[i]));
        free(image.rgba);
        free(back.rgba);
    }
}

/* Each channel is a ramp of its own, so a swap or a flip shows. JPEG at quality 95 quantises its
 * low frequencies in steps of 1 or 2, and rounds twice between RGB and YCbCr. */
static void eight_bit_formats_hold_the_picture_without_alpha(void **state)
{
    (void)state;
    static const struct {
        const char *name, *start;
        int tolerance;
    } CASES[] = {{"a.png", "\x89PNG", 0},
                 {"a.bmp", "BM", 0},
                 {"a.tga", "\0\0\x0a", 0},
                 {"a.jpg", "\xff\xd8", 4},
                 {"a.JPEG", "\xff\xd8", 4}};
    enum { WIDTH = 37, HEIGHT = 19 };
    uint8_t rgba[HEIGHT][WIDTH][4];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            memcpy(rgba[y][x], (uint8_t[]){20 + 3 * x, 40 + 4 * y, 220 - x - y, 9}, 4);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error err;
        Image back;
        Bytes file;
        const char *path = scratch_path(CASES[i].name);
        require(image_path_is_8_bit(path));
        require_ok(image_write_8_bit(path, &(Image){WIDTH, HEIGHT, **rgba}, &err) &&
                       image_read(path, &back, &err) && file_read(path, SIZE_MAX, &file, &err),
                   err);
        assert_memory_equal(file.data, CASES[i].start, max_size(strlen(CASES[i].start), 2));
        require(back.width == WIDTH && back.height == HEIGHT);
        for (size_t at = 0; at < sizeof rgba; at++)
            assert_near(back.rgba[at], at % 4 == 3 ? 255 : ((uint8_t *)rgba)[at],
                        CASES[i].tolerance);
        free(back.rgba);
        free(file.data);
    }
}

static void exr_and_pfm_keep_every_bit(void **state)
{
    (void)state;
    for (uint32_t variant = 0; variant < 8; variant++) {
        ChannelImage image = pattern(variant < 4 ? 1 : 150, variant < 4 ? 1 : 35, variant % 4 + 1);
        image.values[0] = -INFINITY;
        for (uint32_t pfm = 0; pfm <= image.channels % 2; pfm++) {
            const ChannelImage back = written_and_read(pfm ? "a.pfm" : "a.exr", &image);
            assert_memory_equal(back.values, image.values,
                                sizeof(float) * image.width * image.height * image.channels);
            free(back.values);
        }
        free(image.values);
    }
}

static void half_exr_keeps_the_channel_order(void **state)
{
    (void)state;
    Error err;
    const uint16_t halves[] = {0x3c00, 0x4000, 0x4200, 0, 0x3800, 0, 0xbc00, 0x4400};
    require_ok(image_write_half_exr(scratch_path("h.exr"), 2, 1, halves, &err), err);
    const ChannelImage back = read_channels(scratch_path("h.exr"));
    assert_memory_equal(back.values, ((float[]){1, 2, 3, 0, 0.5f, 0, -1, 4}), 8 * sizeof(float));
    free(back.values);
}

static void hdr_is_within_half_a_step_of_the_brightest_channel(void **state)
{
    (void)state;
    for (uint32_t width = 5; width < 400; width += 300) {
        const ChannelImage image = pattern(width, 9, 3), back = written_and_read("a.hdr", &image);
        for (size_t i = 0; i < 3 * width * 9; i += 3) {
            const Vec3 color = vec3_load(image.values + i);
            assert_near3(vec3_load(back.values + i), color, vec3_largest(color) / 255);
        }
        free(image.values);
        free(back.values);
    }
}

/* With a largest channel from 1 to 2, RGBE has steps of 1/128. */
static void hdr_rounds_to_nearest_and_clamps(void **state)
{
    (void)state;
    float values[] = {1.9999f, 0.999f, 0.003f, 1.006f, NAN, -5, INFINITY, 1e-40f, 0, 1e-40f, 0, 0};
    const ChannelImage back = written_and_read("a.hdr", &(ChannelImage){4, 1, 3, values});
    assert_near3(vec3_load(back.values), V3(2, 1, 0), 0);
    assert_near3(vec3_load(back.values + 3), V3(129.0f / 128, 0, 0), 0);
    assert_between(back.values[6], 1e37, FLT_MAX);
    assert_near3(vec3_load(back.values + 9), V3(0, 0, 0), 0);
    free(back.values);
}

static void files_written_from_the_format_descriptions_read(void **state)
{
    (void)state;
    static const char PFM[] = "Pf\n1 2\n1.0\n\x3f\x80\0\0\x40\0\0\0";
    static const char HDR[] = "#?RGBE\n\n-Y 1 +X 8\n\2\2\0\x08\x88\x80\x88\x40\x87\0\1\x20\x88\x81";
    ChannelImage image = read_channels(scratch_bytes("b.pfm", PFM, sizeof PFM - 1));
    assert_true(image.values[0] == 2 && image.values[1] == 1); /* stored from the bottom */
    free(image.values);
    image = read_channels(scratch_bytes("b.hdr", HDR, sizeof HDR - 1));
    assert_near3(vec3_load(image.values), V3(1, 0.5f, 0), 0);
    assert_near3(vec3_load(image.values + 21), V3(1, 0.5f, 0.25f), 0);
    free(image.values);
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    static const char *const NAMES[] = {"t.pfm", "t.hdr", "t.exr"};
    const ChannelImage image = pattern(9, 2, 3);
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Error err;
        Bytes file;
        ChannelImage back;
        free(written_and_read(NAMES[i], &image).values);
        require_ok(file_read(scratch_path(NAMES[i]), 4096, &file, &err), err);
        for (size_t size = 0; size < file.size; size++) {
            const char *path = scratch_bytes(NAMES[i], file.data, size);
            assert_false(image_read_channels(path, false, &back, &err));
            assert_contains(err.message, NAMES[i]);
        }
        free(file.data);
    }
    free(image.values);
}

static void a_sky_is_linear_and_finite(void **state)
{
    (void)state;
    Error err;
    float rgb[] = {1, NAN, -2, INFINITY, 5, 6};
    require_ok(image_write_linear(scratch_path("sky.pfm"), &(FloatImage){2, 1, rgb}, &err), err);
    Scene scene = load(scratch_write_json(
        "s.json", "{'lighting': {'sky': {'image': 'sky.pfm', 'intensity': 2, 'rotation': 90}}}"));
    const Sky *sky = &scene.lighting.sky;
    assert_true(sky->intensity == 2 && sky->rotation == 90 && scene_sky_image(&scene)->width == 2);
    assert_near3(vec3_load(scene_sky_image(&scene)->rgb), V3(1, 0, 0), 0);
    assert_true(vec3_is_finite(vec3_load(scene_sky_image(&scene)->rgb + 3)));
    scene_free(&scene);
    scratch_png("sky.png", 1, 1, (uint8_t[]){255, 188, 0, 255});
    scene = load(scratch_write_json("s.json", "{'lighting': {'sky': 'sky.png'}}"));
    assert_near3(vec3_load(scene_sky_image(&scene)->rgb), V3(1, 0.5029f, 0), 1e-4);
    scene_free(&scene);
}

static void an_imported_lightmap_is_linearised_resampled_and_shared(void **state)
{
    (void)state;
    scratch_png("color.png", 2, 1, (uint8_t[]){188, 0, 0, 51, 0, 0, 255, 51});
    scratch_png("mask.png", 4, 1, (uint8_t[16]){188, 7, 0, 0});
    const char *layers = "'color': 'color.png', 'shadowmask': 'mask.png', 'encoding': 'RGBM'";
    Scene scene = load(scratch_write_json(
        "s.json",
        "{'objects': [{'mesh': 'plane', 'lightmap': {%s, 'scale_offset': [0.5, 0.25, 0.1, 0.125]}},"
        " {'mesh': 'plane', 'lightmap': {%s}}, {'mesh': 'plane'}]}",
        layers, layers));
    const Lightmap *atlas = scene.lightmaps;
    const Instance *i = scene.instances;
    require(scene.lightmap_count == 1 && atlas->width == 4 && atlas->encoding == LIGHTMAP_RGBM);
    assert_near(half_to_float(atlas->color[0]), 0.5029, 5e-4);
    assert_near(half_to_float(atlas->color[3]), 0.2, 2e-4);
    assert_near(half_to_float(atlas->color[4 + 2]), 0.25, 0);
    assert_memory_equal(atlas->masks[0], "\xbc\7\0\0", 4);
    assert_null(atlas->direction);
    /* The mesh's bottom edge, v = 1, lies 0.125 above the image's bottom. */
    const Vec4 so = i[0].lightmap_scale_offset;
    assert_true(so.x == 0.5f && so.z == 0.1f && so.y == 0.25f && so.y + so.w == 1 - 0.125f);
    assert_true(i[1].lightmap == 0 && i[1].lightmap_scale_offset.w == 0 && i[2].lightmap == -1);
    assert_non_null(scene.meshes[i[0].mesh].uvs[1]);
    assert_null(scene.meshes[i[2].mesh].uvs[1]);
    scene_free(&scene);
}

static void nodes_take_lightmaps_by_name_or_index(void **state)
{
    (void)state;
    static const char SCENE[] =
        "{'objects': [{'mesh': 'm.obj', 'lightmap': {'color': 'a.png', 'nodes': {%s}}}]}";
    scratch_png("a.png", 1, 1, (uint8_t[4]){0});
    scratch_png("b.png", 1, 1, (uint8_t[4]){0});
    scratch_write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\ng wall\nf 1/1 2/1 3/1\n"
                           "g roof\nf 1/1 2/1 3/1\ng door\nf 1 2 3\n");
    Scene scene = load(scratch_write_json("s.json", SCENE, "'wall': {}, '1': {'color': 'b.png'}"));
    const Instance *i = scene.instances;
    assert_true(i[0].lightmap == 0 && i[1].lightmap == 1 && i[2].lightmap == -1);
    scene_free(&scene);
    assert_contains(refusal(scratch_write_json("s.json", SCENE, "'rof': {}")), "mean \"roof\"?");
    assert_contains(refusal(scratch_write_json("s.json", SCENE, "'door': {}")), "no TEXCOORD_1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_decoder_reads_our_png_exactly),
        cmocka_unit_test(eight_bit_formats_hold_the_picture_without_alpha),
        cmocka_unit_test(exr_and_pfm_keep_every_bit),
        cmocka_unit_test(half_exr_keeps_the_channel_order),
        cmocka_unit_test(hdr_is_within_half_a_step_of_the_brightest_channel),
        cmocka_unit_test(hdr_rounds_to_nearest_and_clamps),
        cmocka_unit_test(files_written_from_the_format_descriptions_read),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(a_sky_is_linear_and_finite),
        cmocka_unit_test(an_imported_lightmap_is_linearised_resampled_and_shared),
        cmocka_unit_test(nodes_take_lightmaps_by_name_or_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
