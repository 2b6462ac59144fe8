/* Groups of arguments, and the count of a launch's arguments. */
#include "device/arguments.h"
#include "support/mock_opencl.h"
#include "support/rows.h"

#define SUM_ARGUMENTS(ROW, group)                                                                  \
    ROW(group, BUFFER, const uint, terms)                                                          \
    ROW(group, VALUE, unsigned, factor)                                                            \
    ROW(group, ALIASED, uint, sum)

#define ROW_TEXT(group, kind, type, name) "ROW(group, " #kind ", " #type ", " #name ") "

/* clang-format off */
static const char SOURCE[] =
    "#include \"common/arguments.h\"\n"
    "#define SUM_ARGUMENTS(ROW, group) " SUM_ARGUMENTS(ROW_TEXT, group) "\n"
    "typedef struct { GROUP_FIELDS(SUM_ARGUMENTS) } Sum;\n"
    "__kernel void add_up(uint before, PARAMETERS(SUM_ARGUMENTS), uint after) {\n"
    "    const Sum s = FROM_PARAMETERS(SUM_ARGUMENTS);\n"
    "    *s.sum = before + s.terms[0] + s.terms[1] * s.factor + after * 10000;\n"
    "}\n";
/* clang-format on */

typedef struct {
    Device *device;
    Kernel *kernel;
    struct {
        GROUP_FIELDS(SUM_ARGUMENTS)
    } group;
} Fixture;

static Fixture open_fixture(void)
{
    Fixture f = {.group.factor = 100};
    const uint32_t terms[] = {20, 3};
    Error err;
    require_ok(
        device_open(&(DeviceOptions){0}, &f.device, &err) &&
            kernel_get(f.device, &(ProgramSpec){.source = SOURCE}, "add_up", &f.kernel, &err) &&
            buffer_create(f.device, "terms", sizeof terms, terms, &f.group.terms, &err) &&
            buffer_create(f.device, "sum", sizeof(uint32_t), NULL, &f.group.sum, &err),
        err);
    return f;
}

static void close_fixture(Fixture *f)
{
    GROUP_FREE(SUM_ARGUMENTS, f->group);
    assert_int_equal(mock_opencl.buffers_alive, 0);
    device_close(f->device);
}

static void each_row_of_a_group_reaches_its_field(void **state)
{
    (void)state;
    Fixture f = open_fixture();
    uint32_t sum = 0;
    Error err;
    require_ok(
        LAUNCH(f.kernel, 1, 1, &err, ARG_UINT(1), ARG_GROUP(SUM_ARGUMENTS, f.group), ARG_UINT(4)) &&
            buffer_read(f.device, &f.group.sum, 0, sizeof sum, &sum, &err),
        err);
    assert_int_equal(sum, 1 + 20 + 3 * 100 + 4 * 10000);
    close_fixture(&f);
}

static void wrong_count_is_refused_even_after_a_good_launch(void **state)
{
    (void)state;
    Fixture f = open_fixture();
    Error err;
    require_ok(
        LAUNCH(f.kernel, 1, 1, &err, ARG_UINT(1), ARG_GROUP(SUM_ARGUMENTS, f.group), ARG_UINT(4)) &&
            device_finish(f.device, &err),
        err);
    require(!LAUNCH(f.kernel, 1, 1, &err, ARG_UINT(1), ARG_GROUP(SUM_ARGUMENTS, f.group)));
    assert_contains(err.message, "add_up takes 6 arguments, but was given 5");
    require(!LAUNCH(f.kernel, 1, 1, &err, ARG_UINT(1), ARG_GROUP(SUM_ARGUMENTS, f.group),
                    ARG_UINT(4), ARG_UINT(5)));
    assert_contains(err.message, "add_up takes 6 arguments, but was given 7");
    assert_int_equal(mock_opencl.launches, 1);
    close_fixture(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(each_row_of_a_group_reaches_its_field),
        MOCKED(wrong_count_is_refused_even_after_a_good_launch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
