#include "base/json.h"
#include "base/json_writer.h"
#include "base/memory.h"
#include "base/text.h"
#include "support/check.h"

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
        {"\"\\u0000\"", "not a valid escape"},
        {"\"\\ud83d\"", "not a valid escape"},
        {"\"caf\xe9\"", "save the file as UTF-8"},
        {"[1] /* open", "never closed"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(complaint(CASES[i][0]), CASES[i][1]);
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
    const JsonField fields[] = {FIELD_SPLAT("color", &color, 0, 1),
                                FIELD_UINT("count", &count, 1, 8),
                                FIELD_CHOICE("mode", &mode, MODES)};
    Error err;
    JsonDocument document = parse("{\"color\": 0.5, \"mode\": \"Very Slow\"}");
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
    json_write_text(&writer, "a\"b", "\\\n\x01\xc3\xa9\xff");
    json_write_floats(&writer, "f", (float[]){0.1f, 16777216.0f, NAN}, 3);
    json_begin_array(&writer, "list");
    json_write_double(&writer, NULL, 0.1 + 0.2);
    json_write_integer(&writer, NULL, -3);
    json_write_bool(&writer, NULL, true);
    json_begin_object(&writer, NULL);
    json_end_object(&writer);
    json_end_array(&writer);
    json_end_object(&writer);
    char *text = json_writer_finish(&writer, &err);
    require_ok(text, err);
    assert_string_equal(text, "{\n  \"a\\\"b\": \"\\\\\\n\\u0001\xc3\xa9\ufffd\",\n"
                              "  \"f\": [0.1, 16777216, null],\n"
                              "  \"list\": [0.30000000000000004, -3, true, {\n    }]\n}\n");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_keep_their_order_and_place),
        cmocka_unit_test(escapes_become_utf8),
        cmocka_unit_test(faults_are_named_with_their_place),
        cmocka_unit_test(nesting_is_limited),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(wide_encodings_read_alike_with_or_without_a_mark),
        cmocka_unit_test(a_table_reads_checks_and_suggests),
        cmocka_unit_test(numbers_parse_as_the_c_library_parses_them),
        cmocka_unit_test(the_writer_escapes_and_keeps_numbers_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
