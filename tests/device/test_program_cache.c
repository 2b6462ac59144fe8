/* Each build here opens a device afresh, so only the files on disk can spare it the source. */
#include "base/file.h"
#include "device/kernel.h"
#include "device/source.h"
#include "support/check.h"
#include "support/mock_opencl.h"
#include "support/scratch.h"

#include <ftw.h>
#include <glob.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* These take the place of the library's kernels, so that a test can edit a header. */
static char header[] = "#define FROM_HEADER 1\n";
const EmbeddedFile EMBEDDED_FILES[] = {
    {"test/value.h", header},
    {"test/value.cl", "#include \"test/value.h\"\n"
                      "__kernel void value(__global uint *out) { *out = FROM_HEADER + EXTRA; }\n"},
    {"test/broken.h", "\n\nfloat broken(void) { return undeclared_name; }\n"},
    {"test/broken.cl", "#include \"test/broken.h\"\n"},
    {NULL, NULL}};

/* Returns whether the source had to be built. */
static bool builds_source(const char *options, uint32_t expected)
{
    const size_t before = mock_opencl.source_builds;
    const ProgramSpec program = {.file = "test/value.cl", .options = options};
    Device *device;
    Kernel *kernel;
    Buffer buffer = {0};
    uint32_t value = 0;
    Error err;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    require_ok(kernel_get(device, &program, "value", &kernel, &err) &&
                   buffer_create(device, "a value", sizeof value, NULL, &buffer, &err) &&
                   LAUNCH(kernel, 1, 1, &err, ARG_BUFFER(buffer)) &&
                   buffer_read(device, &buffer, 0, sizeof value, &value, &err),
               err);
    buffer_free(&buffer);
    device_close(device);
    assert_int_equal(value, expected);
    return mock_opencl.source_builds > before;
}

static bool builds_usual_source(void) { return builds_source("-DEXTRA=10", 11); }

static void use_cache_folder(const char *name)
{
    /* The driver keeps its own cache, wherever it was when the driver was first loaded. */
    Device *device;
    Error err;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    device_close(device);
    setenv("XDG_CACHE_HOME", scratch_path(name), 1);
}

static void second_build_comes_from_the_cache(void **state)
{
    (void)state;
    use_cache_folder("plain");
    assert_true(builds_usual_source());
    assert_false(builds_usual_source());
}

static void *build_beside(void *unused)
{
    (void)unused;
    (void)builds_source("-DEXTRA=30", 31);
    return NULL;
}

static void two_builders_at_once_compile_the_source_once(void **state)
{
    (void)state;
    use_cache_folder("shared");
    const size_t before = mock_opencl.source_builds;
    pthread_t other;
    require(pthread_create(&other, NULL, build_beside, NULL) == 0);
    build_beside(NULL);
    require(pthread_join(other, NULL) == 0);
    assert_int_equal(mock_opencl.source_builds - before, 1);
}

static void new_header_option_or_driver_rebuilds(void **state)
{
    (void)state;
    use_cache_folder("changes");
    assert_true(builds_usual_source());
    assert_true(builds_source("-DEXTRA=20", 21));
    char *digit = header + strlen(header) - 2;
    *digit = '2';
    assert_true(builds_source("-DEXTRA=10", 12));
    *digit = '1';
    assert_false(builds_usual_source());
    mock_opencl.driver_version = "a later version";
    assert_true(builds_usual_source());
}

static int cut_in_half(const char *path, const struct stat *status, int kind)
{
    Bytes file;
    Error err;
    if (kind != FTW_F)
        return 0;
    require_ok(file_read(path, SIZE_MAX, &file, &err) &&
                   file_write(path, &(Span){file.data, (size_t)status->st_size / 2}, 1, &err),
               err);
    free(file.data);
    return 0;
}

/* It runs last, since it spoils the driver's own cache too, as a bad disk would. */
static void damaged_binary_never_reaches_the_driver_and_is_replaced(void **state)
{
    (void)state;
    use_cache_folder("damage");
    assert_true(builds_usual_source());
    glob_t found;
    require(glob(scratch_path("damage/mixlight/kernels/*"), 0, NULL, &found) == 0);
    const char *path = found.gl_pathv[0];
    Bytes file;
    Error err;
    require_ok(file_read(path, SIZE_MAX, &file, &err), err);
    require(ftw(scratch_path(""), cut_in_half, 16) == 0);
    file.data[file.size - 1] ^= 1;
    const size_t sizes[] = {0, 16, file.size / 2, file.size};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        require_ok(file_write(path, &(Span){file.data, sizes[i]}, 1, &err), err);
        assert_true(builds_usual_source());
        assert_int_equal(mock_opencl.binary_loads, 0);
    }
    assert_false(builds_usual_source());
    free(file.data);
    globfree(&found);
}

static void binary_that_the_driver_refuses_is_rebuilt(void **state)
{
    (void)state;
    use_cache_folder("refused");
    assert_true(builds_usual_source());
    mock_opencl.refuses_binaries = true;
    assert_true(builds_usual_source());
    assert_int_equal(mock_opencl.binary_loads, 1);
}

static void cache_that_cannot_be_written_is_done_without(void **state)
{
    (void)state;
    scratch_write("a file", "");
    use_cache_folder("a file");
    assert_true(builds_usual_source());
    assert_true(builds_usual_source());
}

static void failed_build_shows_the_log_with_the_real_file_and_line(void **state)
{
    (void)state;
    Device *device;
    Kernel *kernel;
    Error err;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    require(!kernel_get(device, &(ProgramSpec){.file = "test/broken.cl"}, "any", &kernel, &err));
    device_close(device);
    assert_int_equal(err.kind, ERROR_DEVICE);
    assert_contains(err.message, "undeclared_name");
    assert_contains(err.message, "test/broken.h:3");
}

int main(void)
{
    setenv("POCL_CACHE_DIR", scratch_path("driver"), 1);
    const struct CMUnitTest tests[] = {
        MOCKED(second_build_comes_from_the_cache),
        MOCKED(two_builders_at_once_compile_the_source_once),
        MOCKED(new_header_option_or_driver_rebuilds),
        MOCKED(binary_that_the_driver_refuses_is_rebuilt),
        MOCKED(cache_that_cannot_be_written_is_done_without),
        MOCKED(failed_build_shows_the_log_with_the_real_file_and_line),
        MOCKED(damaged_binary_never_reaches_the_driver_and_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
