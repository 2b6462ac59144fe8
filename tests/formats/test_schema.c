/* Holds docs/scene.schema.json and the reader to each other. At each place that the schema
 * describes, values of every type and on both sides of every bound must get the same verdict from
 * both. Run it from the project's top folder. */
#include "formats/loading.h"
#include "support/program.h"

enum { LONGEST_TESTED_LIST = 8 };

/* A scene file with a hole for one value. */
typedef struct {
    char before[1024], after[64];
} Place;

static const Json *definitions;
static size_t verdicts;

/* The reader's complaint, or "" for none. It lasts until the next call. */
static const char *complaint(const Place *place, const char *value)
{
    static Error err;
    Scene scene;
    const char *path = scratch_write_json("s.json", "%s%s%s", place->before, value, place->after);
    if (scene_load(path, NULL, &scene, &err))
        err.message[0] = '\0';
    scene_free(&scene);
    return err.message;
}

/* A schema cannot say that a file must exist, or that "far" must be beyond "near". */
static bool is_about_shape(const char *message)
{
    static const char *const SIGNS[] = {"expected ",   "out of range", "unknown value",
                                        "unknown key", "is missing",   "needs a later"};
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
        if (strstr(message, SIGNS[i]))
            return true;
    return false;
}

static void expect(const Place *place, const char *value, bool is_valid)
{
    const char *message = complaint(place, value);
    verdicts++;
    if (is_about_shape(message) == is_valid)
        check_fail(__FILE__, __LINE__, "the schema %s %s%s%s, and the reader does not. %s",
                   is_valid ? "allows" : "refuses", place->before, value, place->after, message);
}

static void expect_number(const Place *place, double value, bool is_valid)
{
    char text[32];
    snprintf(text, sizeof text, "%.17g", value);
    expect(place, text, is_valid);
}

static const Json *resolved(const Json *schema)
{
    const Json *reference = json_get(schema, "$ref");
    return reference ? member(definitions, reference->text + strlen("#/$defs/"), JSON_OBJECT)
                     : schema;
}

static bool lists(const Json *one_or_more, const char *text)
{
    for (size_t i = 0; i < json_count(one_or_more); i++)
        if (strcmp(one_or_more->items[i]->text, text) == 0)
            return true;
    return one_or_more && one_or_more->type == JSON_STRING && strcmp(one_or_more->text, text) == 0;
}

static bool allows(const Json *schema, const char *type)
{
    return lists(json_get(schema, "type"), type);
}

static void append(char *text, size_t size, const char *more)
{
    require(strlen(text) + strlen(more) < size);
    memcpy(text + strlen(text), more, strlen(more) + 1);
}

static Place within(const Place *outer, const char *opening, const char *closing)
{
    Place inner = *outer;
    append(inner.before, sizeof inner.before, opening);
    require(snprintf(inner.after, sizeof inner.after, "%s%s", closing, outer->after) <
            (int)sizeof inner.after);
    return inner;
}

/* Inside an object that has its required keys, `left_out` aside. */
static Place within_object(const Place *outer, const Json *schema, const char *left_out)
{
    static const char *const SAMPLES[][2] = {{"mesh", "'mesh': 'plane', "},
                                             {"image", "'image': 'a.png', "},
                                             {"time", "'time': 0, "},
                                             {"position", "'position': [0, 0, 0], "}};
    Place inner = within(outer, "{", "}");
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++)
        if (lists(json_get(schema, "required"), SAMPLES[i][0]) &&
            strcmp(SAMPLES[i][0], left_out) != 0)
            append(inner.before, sizeof inner.before, SAMPLES[i][1]);
    return inner;
}

static void check_value(const Place *place, const Json *schema);

static void check_member(const Place *place, const Json *object, const char *key,
                         const Json *schema)
{
    char opening[80];
    snprintf(opening, sizeof opening, "'%s': ", key);
    const Place inside = within_object(place, object, key), at = within(&inside, opening, "");
    expect(&inside, "", !lists(json_get(object, "required"), key));
    check_value(&at, schema);
}

static void check_object(const Place *place, const Json *schema)
{
    const Json *properties = json_get(schema, "properties");
    if (!properties) {
        check_member(place, schema, "any", member(schema, "additionalProperties", JSON_OBJECT));
        return;
    }
    require(!member(schema, "additionalProperties", JSON_BOOL)->boolean);
    const Place inside = within_object(place, schema, "");
    expect(&inside, "'?': 0", false);
    for (size_t i = 0; i < properties->count; i++)
        check_member(place, schema, properties->items[i]->key, properties->items[i]);
}

static void check_array(const Place *place, const Json *schema)
{
    const Json *items = resolved(member(schema, "items", JSON_OBJECT));
    const Json *least = json_get(schema, "minItems"), *most = json_get(schema, "maxItems");
    const char *sample = allows(items, "array")    ? "[1, 1, 1], "
                         : allows(items, "object") ? NULL
                                                   : "1, ";
    Place inner = within(place, "[", "]"), last = inner;
    for (int count = 0; count <= (sample ? LONGEST_TESTED_LIST : 0); count++) {
        expect(&inner, "", (!least || count >= least->number) && (!most || count <= most->number));
        if (least && count + 1 == least->number)
            last = inner;
        append(inner.before, sizeof inner.before, sample ? sample : "");
    }
    check_value(&last, items);
}

static void check_number(const Place *place, const Json *schema)
{
    const bool is_whole = allows(schema, "integer");
    const Json *above = json_get(schema, "exclusiveMinimum");
    const double high = member(schema, "maximum", JSON_NUMBER)->number;
    const double low = (above ? above : member(schema, "minimum", JSON_NUMBER))->number;
    expect_number(place, high, true);
    expect_number(place, is_whole ? high + 1 : nextafter(high, INFINITY), false);
    expect_number(place, low, !above);
    expect_number(place,
                  above      ? low + 1e-30
                  : is_whole ? low - 1
                             : nextafter(low, -INFINITY),
                  above);
    expect_number(place, high - 0.5, !is_whole);
}

static void check_names(const Place *place, const Json *names)
{
    char list[512] = "The choices are ";
    for (size_t i = 0; i < names->count; i++) {
        append(list, sizeof list, i ? ", " : "");
        append(list, sizeof list, names->items[i]->text);
    }
    const char *choices = strstr(complaint(place, "'?'"), "The choices are ");
    assert_string_equal(choices ? choices : place->before, list);
}

/* The only patterns are single words, as in "^auto$". */
static void check_string(const Place *place, const Json *schema)
{
    const Json *pattern = json_get(schema, "pattern");
    expect(place, "'?'", allows(schema, "string") && !pattern);
    if (pattern) {
        char word[64];
        snprintf(word, sizeof word, "'%.*s'", (int)strlen(pattern->text) - 2, pattern->text + 1);
        expect(place, word, true);
    }
}

static void check_value(const Place *place, const Json *schema)
{
    schema = resolved(schema);
    expect(place, "null", allows(schema, "null"));
    expect(place, "true", allows(schema, "boolean"));
    check_string(place, schema);
    if (json_get(schema, "enum"))
        check_names(place, json_get(schema, "enum"));
    if (allows(schema, "number") || allows(schema, "integer"))
        check_number(place, schema);
    else
        expect(place, "1", false);
    if (allows(schema, "array"))
        check_array(place, schema);
    else
        expect(place, "[1, 1, 1]", false);
    if (allows(schema, "object"))
        check_object(place, schema);
    else
        expect(place, "{}", false);
}

static void the_schema_and_the_reader_agree_everywhere(void **state)
{
    (void)state;
    scratch_png("a.png", 1, 1, (uint8_t[]){1, 2, 3, 4});
    const Json *schema = kept_json((const char *)kept_file("docs/scene.schema.json").data);
    definitions = member(schema, "$defs", JSON_OBJECT);
    check_value(&(Place){0}, schema);
    require(verdicts > 1000);
}

static void the_committed_schema_is_that_of_the_tables(void **state)
{
    (void)state;
    Error err;
    char *describe = path_beside(mixlight_program(), "describe", &err);
    const char *made = require_exit(run_program(describe, "schema"), 0).out;
    free(describe);
    if (strcmp(made, (const char *)kept_file("docs/scene.schema.json").data) != 0)
        check_fail(__FILE__, __LINE__, "docs/scene.schema.json is out of date; run `make schema`");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_committed_schema_is_that_of_the_tables),
        cmocka_unit_test(the_schema_and_the_reader_agree_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
