#include "api/call.h"

#include "base/text.h"
#include "base/vector.h"
#include "base/version.h"

#include <inttypes.h>
#include <string.h>

enum { LARGEST_STRUCT = 4096 };

/* A later field must not land in padding, which a program of today may leave unset. */
#define ENDS_WITH(type, field)                                                                     \
    _Static_assert(offsetof(type, field) + sizeof((type){0}.field) == sizeof(type),                \
                   #type " must end with this field, and without padding")
ENDS_WITH(mixlight_open_options, user);
ENDS_WITH(mixlight_load_options, quality);
ENDS_WITH(mixlight_bake_options, flags);
ENDS_WITH(mixlight_render_options, antialias);
ENDS_WITH(mixlight_image, name);

static _Thread_local Error last_failure;

const char *mixlight_version(void) { return MIXLIGHT_VERSION; }

const char *mixlight_error(void) { return last_failure.message; }

void call_begin(Call *call) { *call = (Call){.callers_locale = text_use_plain_locale()}; }

mixlight_status call_end(Call *call, bool ok)
{
    uselocale(call->callers_locale);
    if (ok)
        return MIXLIGHT_OK;
    last_failure = call->err;
    switch (call->err.kind) {
    case ERROR_USAGE:
        return MIXLIGHT_BAD_USAGE;
    case ERROR_DEVICE:
        return MIXLIGHT_DEVICE_FAILURE;
    case ERROR_CANCELLED:
        return MIXLIGHT_CANCELLED;
    default:
        return MIXLIGHT_BAD_INPUT;
    }
}

bool read_versioned(const void *given, const char *name, void *out, size_t size, Error *err)
{
    memset(out, 0, size);
    if (!given)
        return true;
    const size_t given_size = *(const size_t *)given;
    if (given_size < sizeof(size_t) || given_size > LARGEST_STRUCT || given_size % sizeof(size_t))
        return misuse(err, "%s: `size` is %zu; set it to the struct's sizeof", name, given_size);
    for (size_t i = size; i < given_size; i++)
        if (((const unsigned char *)given)[i])
            return misuse(err, "%s: a field is set that needs a later mixlight than %s", name,
                          MIXLIGHT_VERSION);
    memcpy(out, given, min_size(given_size, size));
    return true;
}

bool check_flags(uint64_t flags, uint64_t known, Error *err)
{
    return !(flags & ~known) || misuse(err, "mixlight %s does not know the flags 0x%" PRIx64,
                                       MIXLIGHT_VERSION, flags & ~known);
}

bool read_name(const char *field, const char *name, const char *const *names, int *index,
               Error *err)
{
    return !name || (*index = text_find_name(name, names)) >= 0 ||
           misuse(err, "unknown %s \"%.200s\"; %s", field, name, text_name_hint(name, names).text);
}
