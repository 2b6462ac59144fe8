#include "cli/failures.h"

#include "base/text.h"
#include "cli/console.h"

void failures_add(Failures *failures, const char *name, const Error *failure)
{
    text_append(failures->names, sizeof failures->names, "%s%s", failures->names[0] ? ", " : "",
                name);
    failures->count++;
    failures->has_device_failure |= failure->kind == ERROR_DEVICE;
    console_error(failure);
}

bool failures_check(const Failures *failures, size_t total, const char *plural, Error *err)
{
    return failures->count == 0 ||
           error_set_kind(err, failures->has_device_failure ? ERROR_DEVICE : ERROR_INPUT,
                          "%zu of %zu %s failed: %s", failures->count, total, plural,
                          failures->names);
}
