/* Each file here asks for gigabytes. The cap on memory would turn an attempt into another error. */
#include "formats/limits.h"
#include "formats/loading.h"

#include <sys/resource.h>
#include <unistd.h>

#if defined(__SANITIZE_ADDRESS__)
#define RESERVES_ADDRESS_SPACE
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define RESERVES_ADDRESS_SPACE
#endif
#endif

static const char *capped_refusal(const char *path)
{
#ifndef RESERVES_ADDRESS_SPACE
    require(setrlimit(RLIMIT_AS, &(struct rlimit){200 << 20, 200 << 20}) == 0);
#endif
    require(setrlimit(RLIMIT_CPU, &(struct rlimit){30, 30}) == 0);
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

static void a_huge_image_is_refused_from_its_header(void **state)
{
    (void)state;
    /* The header of an uncompressed TGA of 20000 x 20000 pixels. */
    static const uint8_t TGA[64] = {[2] = 2, [12] = 0x20, 0x4e, 0x20, 0x4e, 24};
    static const char *const NAMES[] = {"i.tga", "i.pfm", "i.hdr"};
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
        cmocka_unit_test(a_huge_image_is_refused_from_its_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
