/* Changes to a scene's keys from outside its file, as `--set PATH=VALUE` gives them. They are laid
 * over the parsed JSON, so the readers treat them as they would an edit. */
#pragma once

#include "base/json.h"

typedef struct {
    char *text;   /* PATH=VALUE */
    char *source; /* what messages about it start with */
    /* The job file that holds it, to which its paths are relative; "" on the command line. */
    const char *origin;
} Override;

typedef struct {
    Override *items; /* later ones win */
    size_t count;
} Overrides;

/* Copies `text` and `source`. Fails on the mistakes that show without a scene. */
bool overrides_add(Overrides *overrides, const char *text, const char *source, const char *origin,
                   Error *err);
void overrides_free(Overrides *overrides);

/* In this order: a bare model's materials are known only once it is read, and its sun once it is
 * placed. */
typedef enum { OVERRIDE_OTHERS, OVERRIDE_MATERIALS, OVERRIDE_LIGHTS } OverridePart;

/* Nulls stay in the document, so that indices keep their meaning throughout. */
bool overrides_apply(Overrides overrides, OverridePart part, JsonDocument *document, Error *err);
/* Removes the keys and items under `value` that were set to null. */
void overrides_drop_nulls(const Json *value);

/* The override that gave this value, or NULL. */
const Override *override_of(Overrides overrides, const Json *value);
/* Makes an error that lies in an override of the command line one of usage. */
void overrides_classify(Overrides overrides, Error *err);
