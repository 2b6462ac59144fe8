/* What every public function does on its way in and out. */
#pragma once

#include "base/error.h"
#include "mixlight.h"

#include <locale.h>

typedef struct {
    Error err;
    locale_t callers_locale;
} Call;

/* Between these, the thread has the "C" locale. A failure is kept for mixlight_error. */
void call_begin(Call *call);
mixlight_status call_end(Call *call, bool ok);

#define misuse(err, ...) error_set_kind(err, ERROR_USAGE, __VA_ARGS__)
#define REQUIRE_GIVEN(pointer, err) ((pointer) != NULL || misuse(err, "%s is NULL", #pointer))

/* Copies a struct of any version into this version's. Fields that the caller's lacks are zeroed;
 * fields that ours lacks must be zero. NULL gives all zeros. */
bool read_versioned(const void *given, const char *name, void *out, size_t size, Error *err);
#define READ_VERSIONED(given, out, err) read_versioned(given, #given, out, sizeof *(out), err)

bool check_flags(uint64_t flags, uint64_t known, Error *err);

/* Leaves *index as it is for a NULL name. */
bool read_name(const char *field, const char *name, const char *const *names, int *index,
               Error *err);
