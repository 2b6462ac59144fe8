/* cJSON parses. Its lists are linked, and know neither their parents nor their place in the file,
 * so each document gets an index of `Json` values. Strings stay in cJSON's tree. */
#include "base/json.h"

#include "base/json_source.h"
#include "base/memory.h"

#include <cjson/cJSON.h>
#include <pthread.h>
#include <string.h>

/* What one text was parsed into: the file, or a value of json_put. */
typedef struct JsonStorage {
    struct JsonStorage *next;
    cJSON *tree;
    char *source, *key;
    Json *values;
    const Json **items;     /* of all its lists and objects */
    const Json **put_items; /* of the container that json_put put it in */
} JsonStorage;

typedef struct {
    const char *source;
    Json *next_value;
    const Json **next_items;
} Indexer;

/* Members with one key stay in the file's order, which is their order in memory. */
static int compare_members(const void *first, const void *second)
{
    const Json *a = *(const Json *const *)first, *b = *(const Json *const *)second;
    const int order = strcmp(a->key, b->key);
    return order != 0 ? order : (a > b) - (a < b);
}

/* An object's members are followed by a copy sorted by key, for json_get. */
static bool sort_members(const Json **items, size_t count, Error *err)
{
    const Json **sorted = memcpy(items + count, items, count * sizeof(const Json *));
    qsort(sorted, count, sizeof(const Json *), compare_members);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(sorted[i - 1]->key, sorted[i]->key) != 0)
            continue;
        error_set(err, "the key \"%s\" is repeated", sorted[i]->key);
        if (sorted[i]->line)
            text_append(err->message, sizeof err->message, "; it first stands on line %u",
                        sorted[i - 1]->line);
        return json_context(sorted[i], err);
    }
    return true;
}

static bool index_value(Indexer *indexer, const cJSON *node, const Json *parent, Error *err);

static bool index_items(Indexer *indexer, const cJSON *node, Json *value, Error *err)
{
    const bool is_object = cJSON_IsObject(node);
    const Json **items = indexer->next_items;
    indexer->next_items += (size_t)cJSON_GetArraySize(node) * (is_object ? 2 : 1);
    value->type = is_object ? JSON_OBJECT : JSON_ARRAY;
    value->items = items;
    for (const cJSON *child = node->child; child; child = child->next) {
        items[value->count++] = indexer->next_value;
        if (!index_value(indexer, child, value, err))
            return false;
    }
    return !is_object || sort_members(items, value->count, err);
}

static bool index_value(Indexer *indexer, const cJSON *node, const Json *parent, Error *err)
{
    Json *value = indexer->next_value++;
    value->parent = parent;
    value->key = node->string;
    value->source = indexer->source;
    if (cJSON_IsNumber(node)) {
        value->type = JSON_NUMBER;
        value->number = node->valuedouble;
        return isfinite(value->number) || json_error(value, err, "the number is not finite");
    }
    if (cJSON_IsString(node)) {
        value->type = JSON_STRING;
        value->text = node->valuestring;
    } else if (cJSON_IsBool(node)) {
        value->type = JSON_BOOL;
        value->boolean = cJSON_IsTrue(node);
    } else if (!cJSON_IsNull(node)) {
        return index_items(indexer, node, value, err);
    }
    return true;
}

/* cJSON follows the locale's decimal point, and every parse writes to static memory: its error
 * pointer and the result of localeconv. So one thread parses at a time, in the "C" locale. */
static cJSON *parse_strict(Bytes text)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const locale_t previous = text_use_plain_locale();
    cJSON *tree = cJSON_ParseWithLengthOpts((const char *)text.data, text.size + 1, NULL, true);
    uselocale(previous);
    pthread_mutex_unlock(&lock);
    return tree;
}

/* The root is the first of the values of the document's first storage. */
static bool add_text(JsonDocument *document, const char *source, Bytes text, bool has_lines,
                     Error *err)
{
    JsonStorage *storage;
    if (!ALLOCATE(storage, 1, err))
        return error_context(err, "%s", source);
    storage->next = document->storage;
    document->storage = storage;

    Bytes strict;
    size_t count = 0;
    if (json_make_strict(source, text, &strict, &count, err)) {
        storage->tree = parse_strict(strict);
        if (!storage->tree) /* unless a fault is found below */
            error_set(err, "%s: out of memory while reading JSON", source);
    }
    free(strict.data);
    if (!storage->tree) {
        json_locate_fault(source, text, err);
        return false;
    }
    storage->source = memory_format(err, "%s", source);
    storage->items = memory_array(2 * count, sizeof(const Json *), err);
    if (!storage->source || !storage->items || !ALLOCATE(storage->values, count, err))
        return error_context(err, "%s", source);
    if (has_lines)
        json_locate_values(text, storage->values);
    Indexer indexer = {storage->source, storage->values, storage->items};
    return index_value(&indexer, storage->tree, NULL, err);
}

/* Frees `text`. */
static bool parse_document(const char *file, Bytes text, JsonDocument *out, Error *err)
{
    const bool ok = text_decode(file, &text, err) && add_text(out, file, text, true, err);
    free(text.data);
    if (ok)
        out->root = out->storage->values;
    else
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

const Json *json_put(JsonDocument *document, const Json *container, JsonSlot slot,
                     const char *source, const char *text, Error *err)
{
    if (!add_text(document, source, (Bytes){(uint8_t *)text, strlen(text)}, false, err))
        return NULL;
    JsonStorage *storage = document->storage;
    const bool is_object = container->type == JSON_OBJECT;
    const size_t count = container->count;
    const Json **items = memory_array(2 * (count + 1), sizeof(const Json *), err);
    storage->put_items = items;
    if (!items || (is_object && !(storage->key = memory_format(err, "%s", slot.key))))
        return NULL;

    const Json *old = is_object ? json_get(container, slot.key) : json_at(container, slot.index);
    Json *value = storage->values, *changed = (Json *)container;
    value->parent = container;
    value->key = storage->key;
    for (size_t i = 0; i < count; i++)
        items[i] = container->items[i] == old ? value : container->items[i];
    if (!old)
        items[changed->count++] = value;
    changed->items = items;
    return !is_object || sort_members(items, container->count, err) ? value : NULL;
}

void json_remove(const Json *value)
{
    Json *container = (Json *)value->parent;
    const Json **items = (const Json **)container->items;
    const size_t length = (size_t)container->count-- * (container->type == JSON_OBJECT ? 2 : 1);
    for (size_t i = 0, kept = 0; i < length; i++)
        if (items[i] != value)
            items[kept++] = items[i];
}

void json_free(JsonDocument *document)
{
    while (document->storage) {
        JsonStorage *storage = document->storage;
        document->storage = storage->next;
        cJSON_Delete(storage->tree);
        free(storage->source);
        free(storage->key);
        free(storage->values);
        free(storage->items);
        free(storage->put_items);
        free(storage);
    }
    *document = (JsonDocument){0};
}
