/* Each file here asks for gigabytes. The cap on memory would turn an attempt into another error. */
#include "formats/limits.h"
#include "formats/loading.h"
#include "support/program.h"
#include "support/sanitizer.h"
#include "unwrap/unwrap.h"

#include <sys/resource.h>
#include <unistd.h>

static void cap_memory_and_time(void)
{
#ifndef RESERVES_ADDRESS_SPACE
    require(setrlimit(RLIMIT_AS, &(struct rlimit){200 << 20, 200 << 20}) == 0);
#endif
    require(setrlimit(RLIMIT_CPU, &(struct rlimit){30, 30}) == 0);
}

static const char *capped_refusal(const char *path)
{
    cap_memory_and_time();
    return refusal(path);
}

/* A file in which `item` stands `count` times. It may print its number, from 1. */
static const char *write_repeated(const char *name, const char *start, const char *item,
                                  size_t count, const char *end)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    require(stream);
    fputs(start, stream);
    for (size_t i = 1; i <= count; i++)
        fprintf(stream, item, i);
    fputs(end, stream);
    fclose(stream);
    const char *path = scratch_write_json(name, "%s", text);
    free(text);
    return path;
}

static void a_huge_file_is_refused_unread(void **state)
{
    (void)state;
    static const char *const NAMES[] = {"huge.json", "huge.glb", "huge.obj"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const char *path = scratch_write(NAMES[i], "");
        require(truncate(path, (off_t)(i ? MAX_MODEL_FILE_BYTES : MAX_SCENE_FILE_BYTES) + 1) == 0);
        assert_contains(capped_refusal(path), "the limit is");
    }
}

static void too_many_triangles_are_refused(void **state)
{
    (void)state;
    assert_contains(
        capped_refusal(scratch_write_json(
            "m.gltf", "{'asset': {'version': '2.0'}, 'nodes': [{'mesh': 0}], 'meshes': [{"
                      "'primitives': [{'mode': 5, 'attributes': {'POSITION': 0}}]}], 'accessors':"
                      " [{'componentType': 5126, 'type': 'VEC3', 'count': 200000000}]}")),
        "triangles; the limit is 100000000");
    assert_contains(
        capped_refusal(scratch_write_json(
            "m.gltf",
            "{'asset': {'version': '2.0'}, 'nodes': [{'mesh': 0}], 'meshes': [{"
            "'primitives': [{'attributes': {'POSITION': 0}}]}], 'accessors': [{"
            "'componentType': 5126, 'type': 'VEC3', 'count': 290000000, 'sparse': {}}]}")),
        "290000000 elements; the limit is 100000000");
    assert_contains(capped_refusal(write_repeated("s.json", "{'objects': [", "{'mesh': 'sphere'},",
                                                  26000, "]}")),
                    "triangles; the limit is 100000000");
    assert_contains(capped_refusal(write_repeated("m.obj", "v 0 0 0\nf", " 1", 20000, "")),
                    "corners; the limit is 16384");
}

static void too_many_lights_are_refused(void **state)
{
    (void)state;
    assert_contains(capped_refusal(write_repeated("s.json", "{'lights': [", "{},", 70000, "]}")),
                    "lights: there are 70000 lights; the limit is 65536");
}

static void deep_nesting_is_refused(void **state)
{
    (void)state;
    assert_contains(capped_refusal(write_repeated("s.json", "", "[", 1000000, "")), "too deep");
    assert_contains(
        capped_refusal(write_repeated("m.gltf", "{'asset': {'version': '2.0'}, 'nodes': [",
                                      "{'children': [%zu]},", 50000, "{}]}")),
        "nested too deeply; the limit is 1024");
}

static void too_many_values_are_refused_unparsed(void **state)
{
    (void)state;
    const size_t size = 2 * (size_t)JSON_MAX_VALUES + 2;
    char *text = malloc(size);
    require(text);
    for (size_t i = 0; i < size; i++)
        text[i] = i == 0 ? '[' : i % 2 ? '0' : ',';
    const char *path = scratch_bytes("s.json", text, size);
    free(text);
    assert_contains(capped_refusal(path), "too many values; the limit is 16777216");
}

static void too_large_an_atlas_or_frame_names_its_setting(void **state)
{
    (void)state;
    const char *path = scratch_write_json(
        "s.json",
        "{'bake': {'texels_per_unit': 200}, 'objects': [{'mesh': 'plane', 'scale': 100}]}");
    cap_memory_and_time();
    Scene scene = load(path);
    Unwrap unwrap;
    Error err;
    require(!unwrap_scene(&scene, NULL, &unwrap, &err));
    assert_contains(err.message, "the limit of 268435456; lower bake.texels_per_unit");
    scene_free(&scene);

    /* The program inherits the caps. */
    const ProcessResult run = run_mixlight("render", path, "-o", scratch_path("f.png"), "--size",
                                           "9000x9000", "--supersample", "2");
    assert_contains(require_exit(run, 2).err, "--supersample is over the limit of 16384");
}

static void a_huge_image_is_refused_from_its_header(void **state)
{
    (void)state;
    /* The header of an uncompressed TGA of 20000 x 20000 pixels. */
    static const uint8_t TGA[64] = {[2] = 2, [12] = 0x20, 0x4e, 0x20, 0x4e, 24};
    static const char *const NAMES[] = {"i.tga", "i.pfm", "i.hdr", "i.png"};
    static const char PNG[] = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x4e\x20\0\0\x4e\x20\x08\x06\0\0\0";
    scratch_bytes(NAMES[3], PNG, sizeof PNG);
    scratch_bytes(NAMES[0], TGA, sizeof TGA);
    scratch_write(NAMES[1], "PF\n20000 20000\n-1\n");
    scratch_write(NAMES[2], "#?RADIANCE\n\n-Y 20000 +X 20000\n");
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_contains(
            capped_refusal(scratch_write_json("s.json", "{'lighting': {'sky': '%s'}}", NAMES[i])),
            "20000 x 20000 pixels; the limit is 16384");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_huge_file_is_refused_unread),
        cmocka_unit_test(too_many_triangles_are_refused),
        cmocka_unit_test(too_many_lights_are_refused),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(too_many_values_are_refused_unparsed),
        cmocka_unit_test(too_large_an_atlas_or_frame_names_its_setting),
        cmocka_unit_test(a_huge_image_is_refused_from_its_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
