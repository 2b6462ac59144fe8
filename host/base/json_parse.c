/* Text to a tree of values. Strings are unescaped in place; the rest lives in large blocks. */
#include "base/json.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { BLOCK_SIZE = 1 << 16 };

typedef struct JsonBlock {
    struct JsonBlock *next;
    size_t used, size;
    char bytes[];
} JsonBlock;

typedef struct {
    JsonDocument *document;
    const char *file;
    char *at;
    const char *end;
    const char *line_start; /* moved on for multi-byte characters, so columns count characters */
    uint32_t line;
    size_t value_count;
    const Json **open_items; /* the items so far of every array and object not yet closed */
    size_t open_count, open_capacity;
    Error *err;
} Parser;

static bool parse_value(Parser *parser, Json *value, int depth);

static void *take_memory(Parser *parser, size_t size)
{
    size = round_up(size, sizeof(double));
    JsonBlock *block = parser->document->blocks;
    if (!block || block->size - block->used < size) {
        const size_t room = max_size(size, BLOCK_SIZE);
        block = memory_array(1, sizeof *block + room, parser->err);
        if (!block) {
            error_context(parser->err, "%s", parser->file);
            return NULL;
        }
        block->next = parser->document->blocks;
        block->size = room;
        parser->document->blocks = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

static uint32_t column(const Parser *parser)
{
    return (uint32_t)(parser->at - parser->line_start) + 1;
}

#define syntax_error(parser, ...)                                                                  \
    (error_set((parser)->err, __VA_ARGS__),                                                        \
     error_context((parser)->err, "%s:%u:%u", (parser)->file, (parser)->line, column(parser)))

static bool expected(Parser *parser, const char *what)
{
    static const char WORD[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-";
    const char *at = parser->at;
    if (at == parser->end)
        return syntax_error(parser, "expected %s, but the file ends", what);
    if (*at == '\'' || strncmp(at, "\u201c", 3) == 0 || strncmp(at, "\u201d", 3) == 0)
        return syntax_error(parser, "expected %s; strings need straight double quotes (\")", what);
    if ((uint8_t)*at < ' ' || utf8_length(at) == 0)
        return syntax_error(parser, "expected %s, found the byte 0x%02x", what, (uint8_t)*at);
    const size_t length = max_size(min_size(strspn(at, WORD), 40), utf8_length(at));
    return syntax_error(parser, "expected %s, found '%.*s'", what, (int)length, at);
}

static void advance(Parser *parser)
{
    const char passed = *parser->at++;
    if (passed == '\n' || (passed == '\r' && *parser->at != '\n')) {
        parser->line++;
        parser->line_start = parser->at;
    } else if ((uint8_t)passed >> 6 == 2) {
        parser->line_start++;
    }
}

static bool skip_blanks(Parser *parser)
{
    for (;;) {
        const char *at = parser->at, *until = at + 1;
        if (at[0] == '/' && at[1] == '/') {
            until = at + strcspn(at, "\r\n");
        } else if (at[0] == '/' && at[1] == '*') {
            until = strstr(at + 2, "*/");
            if (!until)
                return syntax_error(parser, "this comment is never closed");
            until += 2;
        } else if (at[0] == '\xc2' && at[1] == '\xa0') { /* no-break space, pasted from a page */
            until = at + 2;
        } else if (*at != ' ' && *at != '\n' && *at != '\r' && *at != '\t') {
            return true;
        }
        while (parser->at < until)
            advance(parser);
    }
}

/* Of "\uXXXX"; 0 for anything else. */
static uint32_t escaped_unit(const char *text)
{
    char digits[5] = {0};
    if (text[0] != '\\' || text[1] != 'u')
        return 0;
    memcpy(digits, text + 2, strnlen(text + 2, 4));
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? (uint32_t)strtoul(digits, NULL, 16) : 0;
}

static bool parse_escape(Parser *parser, char **out)
{
    static const char LETTERS[] = "\"\\/bfnrt", MEANINGS[] = "\"\\/\b\f\n\r\t";
    const char *letter = parser->at[1] ? strchr(LETTERS, parser->at[1]) : NULL;
    if (letter) {
        *(*out)++ = MEANINGS[letter - LETTERS];
        parser->at += 2;
        return true;
    }
    uint32_t code = escaped_unit(parser->at);
    const uint32_t pair = code ? utf16_join(code, escaped_unit(parser->at + 6)) : 0;
    if (pair) {
        parser->at += 6;
        code = pair;
    }
    if (code == 0 || !unicode_is_character(code))
        return syntax_error(parser, "not a valid escape; in a path, write / or \\\\ for \\");
    parser->at += 6;
    *out += utf8_encode(code, *out);
    return true;
}

static bool parse_string(Parser *parser, const char **text)
{
    char *out = ++parser->at;
    *text = out;
    while (*parser->at != '"') {
        const uint8_t byte = (uint8_t)*parser->at;
        if (byte == '\\') {
            if (!parse_escape(parser, &out))
                return false;
        } else if (byte >= 0x80) {
            const size_t length = utf8_length(parser->at);
            if (length == 0)
                return syntax_error(parser, "the byte 0x%02x is not UTF-8; save the file as UTF-8",
                                    byte);
            for (size_t i = 0; i < length; i++, advance(parser))
                *out++ = *parser->at;
        } else if (byte >= ' ') {
            *out++ = *parser->at++;
        } else {
            return expected(parser, "the string's closing quote");
        }
    }
    parser->at++;
    *out = '\0';
    return true;
}

static bool parse_number(Parser *parser, Json *value)
{
    const char *digits = parser->at + (*parser->at == '-');
    if (strncasecmp(digits, "nan", 3) == 0 || strncasecmp(digits, "inf", 3) == 0)
        return json_error(value, parser->err, "the number is not finite");
    const char *end = text_parse_number(parser->at, &value->number);
    if (!end)
        return expected(parser, "a value");
    /* This is how the decimal comma of "[0,05, 1]" shows. */
    if (digits[0] == '0' && digits[1] >= '0' && digits[1] <= '9')
        return syntax_error(parser, "a number cannot have a leading zero; decimals take a point");
    if (!isfinite(value->number))
        return json_error(value, parser->err, "the number is not finite");
    value->type = JSON_NUMBER;
    parser->at += end - parser->at;
    return true;
}

static bool skip_word(Parser *parser, const char *word)
{
    const bool found = strncasecmp(parser->at, word, strlen(word)) == 0;
    parser->at += found ? strlen(word) : 0;
    return found;
}

static int compare_members(const void *first, const void *second)
{
    const Json *a = *(const Json *const *)first, *b = *(const Json *const *)second;
    const int order = strcmp(a->key, b->key);
    if (order != 0)
        return order;
    return a->line != b->line ? (a->line > b->line) - (a->line < b->line)
                              : (a->column > b->column) - (a->column < b->column);
}

/* An object's members are followed by a copy sorted by key, for json_get. */
static bool close_container(Parser *parser, Json *value)
{
    const size_t size = value->count * sizeof(const Json *);
    if (size == 0)
        return true;
    parser->open_count -= value->count;
    const Json **items = take_memory(parser, value->type == JSON_OBJECT ? 2 * size : size);
    if (!items)
        return false;
    value->items = memcpy(items, parser->open_items + parser->open_count, size);
    if (value->type == JSON_ARRAY)
        return true;
    const Json **sorted = memcpy(items + value->count, items, size);
    qsort(sorted, value->count, sizeof(const Json *), compare_members);
    for (size_t i = 1; i < value->count; i++)
        if (strcmp(sorted[i - 1]->key, sorted[i]->key) == 0)
            return json_error(sorted[i], parser->err,
                              "the key \"%s\" is repeated; it first stands on line %u",
                              sorted[i]->key, sorted[i - 1]->line);
    return true;
}

static Json *begin_value(Parser *parser, const Json *parent)
{
    if (++parser->value_count > JSON_MAX_VALUES) {
        syntax_error(parser, "too many values; the limit is %d", JSON_MAX_VALUES);
        return NULL;
    }
    Json *value = take_memory(parser, sizeof *value);
    if (value)
        *value = (Json){.line = parser->line, .column = column(parser), .parent = parent};
    return value;
}

static bool parse_key(Parser *parser, Json *member)
{
    if (*parser->at != '"')
        return expected(parser, "a key in double quotes");
    return parse_string(parser, &member->key) && skip_blanks(parser) &&
           (skip_word(parser, ":") || expected(parser, "':'")) && skip_blanks(parser);
}

static bool parse_container(Parser *parser, Json *value, int depth)
{
    if (depth >= JSON_MAX_DEPTH)
        return syntax_error(parser, "nesting is too deep; the limit is %d", JSON_MAX_DEPTH);
    const bool is_object = *parser->at++ == '{';
    const char close = is_object ? '}' : ']';
    value->type = is_object ? JSON_OBJECT : JSON_ARRAY;
    while (skip_blanks(parser)) {
        if (*parser->at == close) {
            parser->at++;
            return close_container(parser, value);
        }
        Json *item = begin_value(parser, value);
        if (!item || (is_object && !parse_key(parser, item)) ||
            !parse_value(parser, item, depth + 1) || !skip_blanks(parser))
            return false;
        if (!memory_reserve(&parser->open_items, &parser->open_capacity, parser->open_count + 1,
                            sizeof(const Json *), parser->err))
            return error_context(parser->err, "%s", parser->file);
        parser->open_items[parser->open_count++] = item;
        value->count++;
        if (*parser->at != close && !skip_word(parser, ","))
            return expected(parser, is_object ? "',' or '}'" : "',' or ']'");
    }
    return false;
}

static bool parse_value(Parser *parser, Json *value, int depth)
{
    if (*parser->at == '{' || *parser->at == '[')
        return parse_container(parser, value, depth);
    if (*parser->at == '"') {
        value->type = JSON_STRING;
        return parse_string(parser, &value->text);
    }
    value->boolean = skip_word(parser, "true");
    if (value->boolean || skip_word(parser, "false")) {
        value->type = JSON_BOOL;
        return true;
    }
    return skip_word(parser, "null") || parse_number(parser, value);
}

static bool parse_root(Parser *parser)
{
    const size_t name_size = strlen(parser->file) + 1;
    char *name = take_memory(parser, name_size);
    Json *root = name && skip_blanks(parser) ? begin_value(parser, NULL) : NULL;
    if (!root)
        return false;
    root->key = memcpy(name, parser->file, name_size);
    parser->document->root = root;
    return parse_value(parser, root, 0) && skip_blanks(parser) &&
           (parser->at == parser->end || expected(parser, "the end of the file"));
}

/* Each comma follows a value, so their count refuses a vast file before it takes memory. */
static bool check_comma_count(const char *file, Bytes text, Error *err)
{
    if (text.size / 2 < JSON_MAX_VALUES)
        return true;
    size_t commas = 0;
    bool in_string = false;
    for (const char *at = (const char *)text.data; *at; at++) {
        if (in_string && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            in_string = !in_string;
        else
            commas += *at == ',' && !in_string;
    }
    return commas < JSON_MAX_VALUES ||
           error_set(err, "%s: too many values; the limit is %d", file, JSON_MAX_VALUES);
}

/* Takes over `text`. */
static bool parse_document(const char *file, Bytes text, JsonDocument *out, Error *err)
{
    bool ok = text_decode(file, &text, err) && check_comma_count(file, text, err);
    out->text = (char *)text.data;
    Parser parser = {.document = out, .file = file, .line = 1, .err = err};
    parser.line_start = parser.at = out->text;
    parser.end = out->text + text.size;
    ok = ok && parse_root(&parser);
    free(parser.open_items);
    if (!ok)
        json_free(out);
    return ok;
}

bool json_read(const char *path, size_t size_limit, JsonDocument *out, Error *err)
{
    *out = (JsonDocument){0};
    Bytes text;
    return file_read(path, size_limit, &text, err) && parse_document(path, text, out, err);
}

bool json_parse(const char *file, Span text, JsonDocument *out, Error *err)
{
    *out = (JsonDocument){0};
    Bytes copy = {.size = text.size};
    if (!ALLOCATE(copy.data, text.size + 1, err))
        return error_context(err, "%s", file);
    if (text.size > 0)
        memcpy(copy.data, text.data, text.size);
    return parse_document(file, copy, out, err);
}

void json_free(JsonDocument *document)
{
    while (document->blocks) {
        JsonBlock *block = document->blocks;
        document->blocks = block->next;
        free(block);
    }
    free(document->text);
    *document = (JsonDocument){0};
}
