#include "base/json_source.h"

#include "base/memory.h"

#include <string.h>

/* cJSON reads no more of a number than this. */
enum { LONGEST_NUMBER = 63 };

/* A token is a string, a word (a number, true, false or null if it is valid) or one byte. */
typedef struct {
    const char *file;
    const char *token, *at, *end; /* the current token ends at `at` */
    const char *line_start; /* moved on for multi-byte characters, so columns count characters */
    uint32_t line, token_line, token_column;
    char previous; /* the first byte of the token before */
    int depth;
    size_t value_count; /* a member counts from its key on */
    Error *err;
} Lexer;

static Lexer lexer_start(const char *file, Bytes source, Error *err)
{
    const char *text = (const char *)source.data;
    /* The root is counted as if it followed a comma. */
    return (Lexer){file, ",", text, text + source.size, text, .line = 1, .err = err};
}

static void start_token(Lexer *lexer)
{
    lexer->previous = *lexer->token;
    lexer->token = lexer->at;
    lexer->token_line = lexer->line;
    lexer->token_column = (uint32_t)(lexer->at - lexer->line_start) + 1;
}

#define token_error(lexer, ...)                                                                    \
    (error_set((lexer)->err, __VA_ARGS__),                                                         \
     error_context((lexer)->err, "%s:%u:%u", (lexer)->file, (lexer)->token_line,                   \
                   (lexer)->token_column))

static bool is_opener(char c) { return c == '[' || c == '{'; }
static bool is_closer(char c) { return c == ']' || c == '}'; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static size_t word_length(const char *text)
{
    const char *at = text;
    while (is_digit(*at) || ((*at | 32) >= 'a' && (*at | 32) <= 'z') || *at == '.' || *at == '-' ||
           *at == '+' || *at == '_')
        at++;
    return (size_t)(at - text);
}

static bool expected(Lexer *lexer, const char *what)
{
    const char *at = lexer->token;
    if (at == lexer->end)
        return token_error(lexer, "expected %s, but the file ends", what);
    if (*at == '\'' || strncmp(at, "\u201c", 3) == 0 || strncmp(at, "\u201d", 3) == 0)
        return token_error(lexer, "expected %s; strings need straight double quotes (\")", what);
    if ((uint8_t)*at < ' ' || utf8_length(at) == 0)
        return token_error(lexer, "expected %s, found the byte 0x%02x", what, (uint8_t)*at);
    const size_t length = max_size(min_size(word_length(at), 40), utf8_length(at));
    return token_error(lexer, "expected %s, found '%.*s'", what, (int)length, at);
}

static void advance(Lexer *lexer, size_t bytes)
{
    for (; bytes > 0; bytes--) {
        const char passed = *lexer->at++;
        if (passed == '\n' || (passed == '\r' && *lexer->at != '\n')) {
            lexer->line++;
            lexer->line_start = lexer->at;
        } else if ((uint8_t)passed >> 6 == 2) {
            lexer->line_start++;
        }
    }
}

/* Of the white space or whole comment at `at`. */
static size_t blank_length(const char *at)
{
    if (at[0] == '/' && at[1] == '/')
        return strcspn(at, "\r\n");
    const char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
    if (close)
        return (size_t)(close + 2 - at);
    if (at[0] == '\xc2' && at[1] == '\xa0') /* a no-break space, pasted from a web page */
        return 2;
    return *at == ' ' || *at == '\n' || *at == '\r' || *at == '\t';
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

/* 0 if it is not valid. cJSON would cut the string short at \u0000 or at a wrong hex digit. */
static size_t escape_length(const char *at)
{
    if (at[1] && strchr("\"\\/bfnrt", at[1]))
        return 2;
    const uint32_t unit = escaped_unit(at);
    if (unit && utf16_join(unit, escaped_unit(at + 6)))
        return 12;
    return unit && unicode_is_character(unit) ? 6 : 0;
}

static bool skip_string(Lexer *lexer)
{
    for (lexer->at++; *lexer->at != '"';) {
        const uint8_t byte = (uint8_t)*lexer->at;
        if (byte >= ' ' && byte < 0x80 && byte != '\\') {
            lexer->at++;
            continue;
        }
        const size_t length = byte == '\\' ? escape_length(lexer->at) : utf8_length(lexer->at);
        if (length > 1) {
            advance(lexer, length);
            continue;
        }
        start_token(lexer);
        if (strncmp(lexer->at, "\\u0000", 6) == 0)
            return token_error(lexer, "a string cannot hold the zero character, \\u0000");
        if (byte == '\\')
            return token_error(lexer, "not a valid escape; in a path, write / or \\\\ for \\");
        if (byte >= 0x80)
            return token_error(lexer, "the byte 0x%02x is not UTF-8; save the file as UTF-8", byte);
        return expected(lexer, "the string's closing quote");
    }
    lexer->at++;
    return true;
}

/* At the end of the text, the token is empty. */
static bool next_token(Lexer *lexer)
{
    for (size_t length; (length = blank_length(lexer->at)) > 0;)
        advance(lexer, length);
    start_token(lexer);
    const char *at = lexer->at, *digits = at + (*at == '-');
    lexer->depth += is_opener(*at) - is_closer(*at);
    lexer->value_count += (is_opener(lexer->previous) || lexer->previous == ',') && !is_closer(*at);
    if (lexer->depth > JSON_MAX_DEPTH)
        return token_error(lexer, "nesting is too deep; the limit is %d", JSON_MAX_DEPTH);
    if (lexer->value_count > JSON_MAX_VALUES)
        return token_error(lexer, "too many values; the limit is %d", JSON_MAX_VALUES);
    if (*at == '"')
        return skip_string(lexer);
    if (at[0] == '/' && at[1] == '*')
        return token_error(lexer, "this comment is never closed");
    /* This is how the decimal comma of "[0,05, 1]" shows. */
    if (digits[0] == '0' && is_digit(digits[1]))
        return token_error(lexer, "a number cannot have a leading zero; decimals take a point");
    lexer->at += max_size(word_length(at), at < lexer->end);
    return true;
}

/* In any case of letters. strncasecmp would follow the locale, and Turkish has another "i". */
static bool token_is(const Lexer *lexer, size_t skipped, const char *word)
{
    const char *at = lexer->token + skipped;
    for (; *word && (*at | 32) == *word; word++)
        at++;
    return !*word && at == lexer->at;
}

/* The token as cJSON must be given it, or no data if it is not a valid word. */
static Span strict_word(const Lexer *lexer, char buffer[LONGEST_NUMBER + 1])
{
    const char *word = lexer->token;
    const size_t length = (size_t)(lexer->at - word), sign = *word == '-' || *word == '+';
    double number = 0;
    if (text_parse_number(word, &number) == lexer->at) {
        if (length < LONGEST_NUMBER) { /* "+1" becomes "01", and ".5" becomes "0.5" */
            const size_t zero = *word == '+' || *word == '.', plus = *word == '+';
            buffer[0] = '0';
            memcpy(buffer + zero, word + plus, length - plus);
            return (Span){buffer, length + zero - plus};
        }
        text_format_number(number, 17, buffer);
        if (isfinite(number))
            return (Span){buffer, strlen(buffer)};
    }
    /* Passed on as an overflow, these are refused later, when their key path is known. */
    if (!isfinite(number) || token_is(lexer, sign, "nan") || token_is(lexer, sign, "inf") ||
        token_is(lexer, sign, "infinity"))
        return (Span){"1e999", 5};
    static const char *const LITERALS[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(LITERALS); i++)
        if (token_is(lexer, 0, LITERALS[i]))
            return (Span){LITERALS[i], length};
    return (Span){0};
}

static bool copy_token(Lexer *lexer, Bytes *out)
{
    const char c = *lexer->token;
    char buffer[LONGEST_NUMBER + 1];
    const bool is_word = c != '"' && c != ',' && c != ':' && !is_opener(c) && !is_closer(c);
    const Span text = is_word ? strict_word(lexer, buffer)
                              : (Span){lexer->token, (size_t)(lexer->at - lexer->token)};
    if (!text.data)
        return expected(lexer, "a value");
    if (is_closer(c) && out->size > 1 && lexer->previous == ',' &&
        !is_opener((char)out->data[out->size - 2]))
        out->size--; /* a trailing comma */
    memcpy(out->data + out->size, text.data, text.size);
    out->size += text.size;
    if (is_word)
        out->data[out->size++] = ' '; /* or "1 2" would become 12 */
    return true;
}

bool json_make_strict(const char *file, Bytes source, Bytes *out, size_t *value_count, Error *err)
{
    *out = (Bytes){0};
    /* No token more than doubles: "nan" becomes "1e999 ". */
    if (!ALLOCATE(out->data, 2 * source.size + 1, err))
        return error_context(err, "%s", file);
    Lexer lexer = lexer_start(file, source, err);
    bool ok = next_token(&lexer);
    while (ok && lexer.token != lexer.end)
        ok = copy_token(&lexer, out) && next_token(&lexer);
    *value_count = lexer.value_count;
    return ok;
}

void json_locate_values(Bytes source, Json *values)
{
    Lexer lexer = lexer_start("", source, &(Error){0});
    for (size_t done = 0; next_token(&lexer) && lexer.token != lexer.end;) {
        if (done < lexer.value_count) {
            values[done].line = lexer.token_line;
            values[done++].column = lexer.token_column;
        }
    }
}

/* The grammar, only to find a fault. Each starts at its first token, and ends at the one after. */
static bool skip_mark(Lexer *lexer, char mark, const char *what)
{
    return *lexer->token == mark ? next_token(lexer) : expected(lexer, what);
}

static bool skip_value(Lexer *lexer)
{
    const char c = *lexer->token, closer = c == '{' ? '}' : ']';
    char buffer[LONGEST_NUMBER + 1];
    if (!is_opener(c))
        return c == '"' || strict_word(lexer, buffer).data ? next_token(lexer)
                                                           : expected(lexer, "a value");
    bool ok = next_token(lexer);
    while (ok && *lexer->token != closer) {
        if (c == '{')
            ok = skip_mark(lexer, '"', "a key in double quotes") && skip_mark(lexer, ':', "':'");
        ok = ok && skip_value(lexer) &&
             (*lexer->token == closer ||
              skip_mark(lexer, ',', c == '{' ? "',' or '}'" : "',' or ']'"));
    }
    return ok && next_token(lexer);
}

void json_locate_fault(const char *file, Bytes source, Error *err)
{
    Lexer lexer = lexer_start(file, source, err);
    if (next_token(&lexer) && skip_value(&lexer) && lexer.token != lexer.end)
        expected(&lexer, "the end of the file");
}
