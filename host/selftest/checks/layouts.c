/* A kernel, written from the list of shared fields, says where the device's compiler puts each. */
#include "base/memory.h"
#include "selftest/checks.h"
#include "selftest/shared_fields.h"

#include <stdio.h>

typedef struct {
    uint32_t type_size, offset, size;
} Layout;

static char *write_source(size_t count, Error *err)
{
    char *source = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&source, &size);
    if (out) {
        for (size_t i = 0; i < count; i++)
            fprintf(out, "#include \"%s\"\n", SHARED_FIELDS[i].header);
        fputs("#include \"selftest/layout.h\"\n"
              "__kernel void measure_structs(__global uint *layouts) {\n",
              out);
        for (size_t i = 0; i < count; i++)
            fprintf(out, "MEASURE(layouts, %zu, %s, %s);\n", i, SHARED_FIELDS[i].type,
                    SHARED_FIELDS[i].name);
        fputs("}\n", out);
    }
    if (out && fclose(out) == 0)
        return source;
    free(source);
    error_set(err, "out of memory for a kernel's source");
    return NULL;
}

static void compare(const SharedField *field, Layout layout, Score *score)
{
    char name[sizeof score->quantity];
    snprintf(name, sizeof name, "%s.%s", field->type, field->name);
    score_value(score, field->type, layout.type_size, (double)field->type_size, EXACTLY);
    score_value(score, name, layout.offset, (double)field->offset, EXACTLY);
    score_value(score, name, layout.size, (double)field->size, EXACTLY);
}

bool check_layouts(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    size_t count = 0;
    while (SHARED_FIELDS[count].header)
        count++;
    char *source = write_source(count, err);
    Layout *layouts = NULL;
    Buffer buffer = {0};
    Kernel *kernel;
    const bool ok = source && ALLOCATE(layouts, count, err) &&
                    kernel_get(device, &(ProgramSpec){.source = source, .lanes = 1},
                               "measure_structs", &kernel, err) &&
                    buffer_create(device, "layouts", count * sizeof *layouts, NULL, &buffer, err) &&
                    LAUNCH(kernel, 1, 1, err, ARG_BUFFER(buffer)) &&
                    buffer_read(device, &buffer, 0, buffer.bytes, layouts, err);
    for (size_t i = 0; ok && i < count; i++)
        compare(&SHARED_FIELDS[i], layouts[i], score);
    buffer_free(&buffer);
    free(layouts);
    free(source);
    return ok;
}
