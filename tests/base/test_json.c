#include "base/json.h"
#include "base/json_writer.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"
#include "support/check.h"
#include "support/comma_locale.h"

#include <stdio.h>
#include <string.h>

static JsonDocument parse(const char *text)
{
    Error err;
    JsonDocument document;
    require_ok(json_parse("f.json", (Span){text, strlen(text)}, &document, &err), err);
    return document;
}

static const char *complaint(const char *text)
{
    static Error err;
    JsonDocument document;
    require(!json_parse("f.json", (Span){text, strlen(text)}, &document, &err));
    return err.message;
}

static void values_keep_their_order_and_place(void **state)
{
    (void)state;
    JsonDocument document = parse("{\"z\": [1.5, true, null],\r\n \"\xc3\xa9\": 0, \"a\": \"x\"}");
    const Json *root = document.root, *a = json_get(root, "a");
    assert_string_equal(root->items[0]->key, "z");
    assert_near(json_at(json_get(root, "z"), 0)->number, 1.5, 0);
    assert_true(json_at(json_get(root, "z"), 1)->boolean);
    assert_null(json_at(json_get(root, "z"), 3));
    assert_null(json_get(root, "A"));
    assert_int_equal(a->line, 2);
    assert_int_equal(a->column, 10);
    json_free(&document);
}

static void escapes_become_utf8(void **state)
{
    (void)state;
    JsonDocument document = parse("\"\\u00e9\\ud83d\\ude00\\n\\\\\\/\"");
    assert_string_equal(document.root->text, "\xc3\xa9\xf0\x9f\x98\x80\n\\/");
    json_free(&document);
}

static void faults_are_named_with_their_place(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"", "f.json:1:1: expected a value, but the file ends"},
        {"{\"a\": 1,\n\"a\": 2}",
         "f.json:2:1: a: the key \"a\" is repeated; it first stands on line 1"},
        {"{\"a\": [0, 1e999]}", "f.json:1:11: a[1]: the number is not finite"},
        {"[NaN]", "not finite"},
        {"[-Infinity]", "not finite"},
        {"[1 2]", "f.json:1:4: expected ',' or ']', found '2'"},
        {"[1,,2]", "expected a value"},
        {"[0,05]", "decimals take a point"},
        {"{} {}", "expected the end of the file"},
        {"{'a': 1}", "straight double quotes"},
        {"\"a\nb\"", "closing quote"},
        {"\"C:\\models\"", "not a valid escape"},
        {"\"\\u0000\"", "cannot hold the zero character"},
        {"\"\\ud83d\"", "not a valid escape"},
        {"\"caf\xe9\"", "save the file as UTF-8"},
        {"[1] /* open", "never closed"},
        {"[,]", "f.json:1:2: expected a value, found ','"},
        {"{,}", "expected a key in double quotes"},
        {"{\"a\":,}", "f.json:1:6: expected a value"},
        {"{a: 1}", "f.json:1:2: expected a key in double quotes, found 'a'"},
        {"{\"a\" 1}", "f.json:1:6: expected ':'"},
        {"[1}", "expected ',' or ']', found '}'"},
        {"[1],", "expected the end of the file"},
        {"[1/**/2]", "f.json:1:7: expected ',' or ']'"},
        {"[1 2, \"\xff\"]", "f.json:1:4: "}, /* the first of two faults */
        {"/* \xc3\xa9 */\r[\r\n// x\n yes]", "f.json:4:2: expected a value, found 'yes'"},
        {"[/* \xc3\xa9 */ 1e999]", "f.json:1:10: [0]: "},
        /* cJSON alone would accept these. */
        {"[1,\x01 2]", "f.json:1:4: expected a value, found the byte 0x01"},
        {"\"a\tb\"", "closing quote"},
        {"\"\\u12x4\"", "f.json:1:2: not a valid escape"},
        {"\"\xc0\xaf\"", "not UTF-8"},
        {"{\"a\": 1, \"\\u0061\": 2}", "is repeated"},
        {"[-01]", "leading zero"},
        {"[1.2.3]", "found '1.2.3'"},
        {"[+-1]", "expected a value"},
        {"[.]", "expected a value"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(complaint(CASES[i][0]), CASES[i][1]);
}

static void lenient_spellings_keep_their_values(void **state)
{
    (void)state;
    char text[512];
    snprintf(text, sizeof text,
             "\xef\xbb\xbf[+1, .5, -.5, 5., +.25E1, 1e-999, 0.%0100d5e100, 1%070d, // \"x\n"
             "\xc2\xa0TRUE, False, Null, \"/* // */\", {\"a\": [[],], \"A\": 2, /* , */ },]",
             0, 0);
    static const double NUMBERS[] = {1, 0.5, -0.5, 5, 2.5, 0, 0.5, 1e70};
    JsonDocument document = parse(text);
    const Json *const *items = document.root->items;
    require(document.root->count == 13);
    for (size_t i = 0; i < COUNT_OF(NUMBERS); i++)
        assert_true(items[i]->type == JSON_NUMBER && items[i]->number == NUMBERS[i]);
    assert_true(items[8]->boolean && items[9]->type == JSON_BOOL && !items[9]->boolean);
    assert_int_equal(items[10]->type, JSON_NULL);
    assert_string_equal(items[11]->text, "/* // */");
    assert_int_equal(json_count(json_get(items[12], "a")), 1);
    assert_near(json_get(items[12], "A")->number, 2, 0);
    json_free(&document);
}

static void a_value_that_is_put_is_found_and_names_its_source(void **state)
{
    (void)state;
    Error err;
    JsonDocument document = parse("{\"z\": 1,\n\"list\": [1, 2]}");
    const Json *root = document.root, *list = json_get(root, "list");
    require_ok(json_put(&document, root, (JsonSlot){.key = "z"}, "--set z", "3", &err), err);
    require_ok(json_put(&document, root, (JsonSlot){.key = "a"}, "--set a", "{\"b\": [0]}", &err),
               err);
    require_ok(json_put(&document, list, (JsonSlot){.index = 0}, "--set list.0", "7", &err), err);
    require_ok(json_put(&document, list, (JsonSlot){.index = 2}, "--set list.2", "9", &err), err);
    assert_null(json_put(&document, root, (JsonSlot){.key = "z"}, "--set z", "[1", &err));
    assert_contains(err.message, "--set z");

    Vec3 numbers = {0};
    require_ok(json_vec3(list, 0, 9, &numbers, &err), err);
    assert_near3(numbers, ((Vec3){7, 2, 9}), 0);
    assert_int_equal(root->count, 3);
    assert_near(json_get(root, "z")->number, 3, 0);
    json_error(json_at(json_get(json_get(root, "a"), "b"), 0), &err, "wrong");
    assert_string_equal(err.message, "--set a: b[0]: wrong");
    json_error(json_at(list, 1), &err, "wrong");
    assert_string_equal(err.message, "f.json:2:13: list[1]: wrong");
    assert_string_equal(json_place(list).text, "f.json:2");
    assert_string_equal(json_place(json_at(list, 2)).text, "--set list.2");
    json_free(&document);
}

static void nesting_is_limited(void **state)
{
    (void)state;
    char text[2 * JSON_MAX_DEPTH + 1] = "";
    memset(text, '[', JSON_MAX_DEPTH);
    memset(text + JSON_MAX_DEPTH, ']', JSON_MAX_DEPTH);
    JsonDocument document = parse(text);
    json_free(&document);
    text[JSON_MAX_DEPTH] = '[';
    assert_contains(complaint(text), "the limit is 128");
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    static const char TEXT[] = "{\"a\\u00e9\": [1e3, -2.5, false, {\"b\": null}] /* c */ }";
    for (size_t size = 0; size < strlen(TEXT); size++) {
        Error err;
        JsonDocument document;
        assert_false(json_parse("f.json", (Span){TEXT, size}, &document, &err));
    }
}

static void wide_encodings_read_alike_with_or_without_a_mark(void **state)
{
    (void)state;
    static const uint32_t TEXT[] = {0xfeff, '[', '"', 0xe9, 0x20ac, '"', ',', ']', '/', '/'};
    for (unsigned variant = 0; variant < 8; variant++) {
        const size_t unit = variant & 1 ? 4 : 2, skip = variant & 4 ? unit : 0;
        uint8_t bytes[sizeof TEXT];
        for (size_t i = 0; i < unit * COUNT_OF(TEXT); i++)
            bytes[i] =
                (uint8_t)(TEXT[i / unit] >> 8 * (variant & 2 ? unit - 1 - i % unit : i % unit));
        Error err;
        JsonDocument document;
        const Span text = {bytes + skip, unit * COUNT_OF(TEXT) - skip};
        require_ok(json_parse("f.json", text, &document, &err), err);
        assert_string_equal(json_at(document.root, 0)->text, "\xc3\xa9\xe2\x82\xac");
        json_free(&document);
    }
}

static void a_table_reads_checks_and_suggests(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"{\"colour\": 1}", "f.json:1:2: colour: unknown key \"colour\"; did you mean \"color\"?"},
        {"{\"Count\": 1}", "did you mean \"count\"?"},
        {"{\"cou\": 1}", "did you mean \"count\"?"},
        {"{\"amounts_of_it\": 1}", "the nearest valid name is \"count\". The choices are "},
        {"{\"count\": 9}", "count: 9 is out of range; the limit is 8"},
        {"{\"count\": 1.5}", "expected a whole number"},
        {"{\"color\": [1, 1]}", "expected 3 numbers, found 2"},
        {"{\"color\": [1, \"1\", 1]}", "color[1]: expected a number, found the string \"1\""},
        {"{\"mode\": \"fats\"}", "did you mean \"fast\"? The choices are very_slow, fast"},
    };
    static const char *const MODES[] = {"very_slow", "fast", NULL};
    Vec3 color = {0};
    uint32_t count = 7;
    unsigned mode = 1;
    const JsonField fields[] = {FIELD_VEC3("color", &color, 0, 1),
                                FIELD_UINT("count", &count, 1, 8),
                                FIELD_CHOICE("mode", &mode, MODES)};
    Error err;
    JsonDocument document = parse("{\"color\": [0.5, 0.5, 0.5], \"mode\": \"Very Slow\"}");
    require_ok(json_fields(document.root, fields, COUNT_OF(fields), &err), err);
    json_free(&document);
    assert_near3(color, vec3_splat(0.5f), 0);
    assert_int_equal(count, 7);
    assert_int_equal(mode, 0);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        document = parse(CASES[i][0]);
        assert_false(json_fields(document.root, fields, COUNT_OF(fields), &err));
        assert_contains(err.message, CASES[i][1]);
        json_free(&document);
    }
}

static void numbers_parse_as_the_c_library_parses_them(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        char text[64];
        const double value = random_between(&seed, -1, 1) * pow(10, random_between(&seed, -8, 8));
        snprintf(text, sizeof text, i % 2 ? "%.*f" : "%.*g", i % 19, value);
        double parsed;
        assert_ptr_equal(text_parse_number(text, &parsed), text + strlen(text));
        assert_near(parsed, strtod(text, NULL), 0);
    }
}

static void the_writer_escapes_and_keeps_numbers_exact(void **state)
{
    (void)state;
    Error err;
    JsonWriter writer = {0};
    json_begin_object(&writer, NULL);
    json_write_text(&writer, "a\"b", "\\\n\t\x01\xc3\xa9\xff");
    json_write_floats(&writer, "f", (float[]){0.1f, 16777216.0f, NAN}, 3);
    json_begin_array(&writer, "list");
    json_write_double(&writer, NULL, 0.1 + 0.2);
    json_write_integer(&writer, NULL, INT64_MIN + 1);
    json_write_bool(&writer, NULL, true);
    json_begin_object(&writer, NULL);
    json_end_object(&writer);
    json_end_array(&writer);
    json_end_object(&writer);
    char *text = json_writer_finish(&writer, &err);
    require_ok(text, err);
    assert_string_equal(
        text, "{\n  \"a\\\"b\": \"\\\\\\n\\t\\u0001\xc3\xa9\ufffd\",\n"
              "  \"f\": [0.1, 16777216, null],\n"
              "  \"list\": [0.30000000000000004, -9223372036854775807, true, {\n    }]\n}\n");
    free(text);
}

static bool write_and_read_back(void *context, size_t index, Error *err)
{
    (void)context;
    uint64_t seed = index + 1;
    const float single = random_between(&seed, -1, 1) * powf(10, random_between(&seed, -30, 30));
    const double wide = single / 3.0;
    JsonWriter writer = {0};
    json_begin_array(&writer, NULL);
    json_write_float(&writer, NULL, single);
    json_write_double(&writer, NULL, wide);
    json_end_array(&writer);
    char *text = json_writer_finish(&writer, err);
    JsonDocument document = {0};
    bool ok = text && !json_parse("f.json", (Span){text, strlen(text) - 2}, &document, err) &&
              strstr(err->message, "the file ends") &&
              json_parse("f.json", (Span){text, strlen(text)}, &document, err);
    if (ok && !((float)json_at(document.root, 0)->number == single &&
                json_at(document.root, 1)->number == wide))
        ok = error_set(err, "%s did not read back", text);
    json_free(&document);
    free(text);
    return ok;
}

static void numbers_read_back_on_many_threads_under_a_decimal_comma(void **state)
{
    (void)state;
    Error err;
    use_comma_locale();
    require_ok(parallel_for(20000, write_and_read_back, NULL, &err), err);
    assert_string_equal(localeconv()->decimal_point, ",");
    setlocale(LC_ALL, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_keep_their_order_and_place),
        cmocka_unit_test(escapes_become_utf8),
        cmocka_unit_test(faults_are_named_with_their_place),
        cmocka_unit_test(lenient_spellings_keep_their_values),
        cmocka_unit_test(a_value_that_is_put_is_found_and_names_its_source),
        cmocka_unit_test(nesting_is_limited),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(wide_encodings_read_alike_with_or_without_a_mark),
        cmocka_unit_test(a_table_reads_checks_and_suggests),
        cmocka_unit_test(numbers_parse_as_the_c_library_parses_them),
        cmocka_unit_test(the_writer_escapes_and_keeps_numbers_exact),
        cmocka_unit_test(numbers_read_back_on_many_threads_under_a_decimal_comma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
