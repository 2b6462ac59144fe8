#include "report/merge.h"

#include "base/memory.h"
#include "report/report.h"

#include <string.h>

/* Times of runs that differ in one of these do not belong in one median. */
static const char *const SETTINGS[] = {"command",     "mode", "profile",   "width",  "height",
                                       "supersample", "view", "path",      "camera", "fps",
                                       "shard_count", "set",  "antialias", "quality"};

typedef struct {
    const ReportFile *reports;
    size_t count;
} Shards;

static const Json *context_field(Shards shards, size_t shard, const char *key)
{
    return json_get(shards.reports[shard].series->context, key);
}

static const char *path_of(Shards shards, size_t shard)
{
    return shards.reports[shard].series->path;
}

static bool is_text(const Json *value) { return value && value->type == JSON_STRING; }
static bool is_number(const Json *value) { return value && value->type == JSON_NUMBER; }

static bool are_equal(const Json *a, const Json *b)
{
    if (!a || !b || a->type != b->type || a->count != b->count)
        return !a && !b;
    for (size_t i = 0; i < a->count; i++)
        if (!are_equal(a->items[i],
                       a->type == JSON_OBJECT ? json_get(b, a->items[i]->key) : b->items[i]))
            return false;
    return a->type == JSON_BOOL     ? a->boolean == b->boolean
           : a->type == JSON_NUMBER ? a->number == b->number
                                    : a->type != JSON_STRING || strcmp(a->text, b->text) == 0;
}

static bool all_agree(Shards shards, const char *key)
{
    for (size_t i = 1; i < shards.count; i++)
        if (!are_equal(context_field(shards, 0, key), context_field(shards, i, key)))
            return false;
    return true;
}

/* Hosts may mount one scene under different folders. */
static const char *scene_name(Shards shards, size_t shard)
{
    const Json *scene = context_field(shards, shard, "scene");
    return is_text(scene) ? path_file_name(scene->text) : "";
}

static bool check_shard(Shards shards, size_t shard, Error *err)
{
    const char *path = path_of(shards, shard);
    const Json *program = context_field(shards, shard, "executable");
    if (!is_text(program) || strcmp(program->text, "mixlight") != 0 ||
        context_field(shards, shard, "devices"))
        return error_set(err, "%s: only reports of render, bake and shade can be merged", path);
    if (context_field(shards, shard, "shards"))
        return error_set(err, "%s: this is a merged report already; name the shards' own", path);
    const char *other = strcmp(scene_name(shards, 0), scene_name(shards, shard)) ? "scene" : NULL;
    for (size_t i = 0; !other && i < COUNT_OF(SETTINGS); i++)
        if (!are_equal(context_field(shards, 0, SETTINGS[i]),
                       context_field(shards, shard, SETTINGS[i])))
            other = SETTINGS[i];
    if (other)
        return error_set(err,
                         "%s and %s differ in \"%s\", so they are not parts of one run; `mixlight "
                         "compare` sets runs side by side",
                         path_of(shards, 0), path, other);
    const Json *index = context_field(shards, shard, "shard_index");
    for (size_t i = 0; index && i < shard; i++)
        if (are_equal(index, context_field(shards, i, "shard_index")) &&
            are_equal(context_field(shards, shard, "first_frame"),
                      context_field(shards, i, "first_frame")))
            return error_set(err, "%s and %s are reports of the same shard", path_of(shards, i),
                             path);
    return true;
}

static void warn_of_gaps(Shards shards, const Observer *observer)
{
    const Json *expected = context_field(shards, 0, "shard_count");
    if (is_number(expected) && expected->number > (double)shards.count)
        observer_warn(observer, "these are the reports of only %zu of %g shards", shards.count,
                      expected->number);
    if (!all_agree(shards, "device"))
        observer_warn(observer, "the shards ran on different devices, whose times are now mixed");
}

static void write_value(JsonWriter *writer, const char *key, const Json *value)
{
    const bool is_object = value->type == JSON_OBJECT;
    if (value->type == JSON_NULL) {
        json_write_null(writer, key);
    } else if (value->type == JSON_BOOL) {
        json_write_bool(writer, key, value->boolean);
    } else if (value->type == JSON_NUMBER) {
        json_write_double(writer, key, value->number);
    } else if (value->type == JSON_STRING) {
        json_write_text(writer, key, value->text);
    } else {
        (is_object ? json_begin_object : json_begin_array)(writer, key);
        for (size_t i = 0; i < value->count; i++)
            write_value(writer, is_object ? value->items[i]->key : NULL, value->items[i]);
        (is_object ? json_end_object : json_end_array)(writer);
    }
}

static double sum_of(double a, double b) { return a + b; }

/* Combines a number across the shards. Returns false for a key that has no rule. */
static bool write_joined(JsonWriter *writer, Shards shards, const Json *first)
{
    static const struct {
        const char *key;
        double (*join)(double, double);
    } RULES[] = {{"first_frame", fmin},   {"last_frame", fmax},      {"frames_rendered", sum_of},
                 {"frames_kept", sum_of}, {"kernel_build_ms", fmax}, {"peak_memory_bytes", fmax}};
    for (size_t rule = 0; is_number(first) && rule < COUNT_OF(RULES); rule++) {
        if (strcmp(first->key, RULES[rule].key) != 0)
            continue;
        double joined = first->number;
        for (size_t i = 1; i < shards.count; i++)
            if (is_number(context_field(shards, i, first->key)))
                joined = RULES[rule].join(joined, context_field(shards, i, first->key)->number);
        json_write_double(writer, first->key, joined);
        return true;
    }
    return false;
}

/* Leaves "context" open. */
static void write_context(JsonWriter *writer, Shards shards)
{
    const Json *context = shards.reports[0].series->context;
    json_begin_object(writer, NULL);
    json_begin_object(writer, "context");
    for (size_t i = 0; i < json_count(context); i++) {
        const Json *first = context->items[i];
        if (write_joined(writer, shards, first))
            continue;
        if (all_agree(shards, first->key) || strcmp(first->key, "date") == 0)
            write_value(writer, first->key, first);
        else if (strcmp(first->key, "device") == 0 || strcmp(first->key, "host_name") == 0)
            json_write_text(writer, first->key, "several");
    }
    json_begin_array(writer, "shards");
    for (size_t i = 0; i < shards.count; i++)
        write_value(writer, NULL, shards.reports[i].series->context);
    json_end_array(writer);
}

static bool pool_samples(const Series *series, Timings *timings, Error *err)
{
    for (size_t r = 0; r < series->row_count; r++) {
        const SeriesRow *row = &series->rows[r];
        for (size_t i = 0; i < row->sample_count; i++)
            if (!timings_add(timings, row->name, row->samples[i] / 1000, err))
                return false;
    }
    return true;
}

bool reports_merge(const ReportFile *reports, size_t count, const char *path,
                   const Observer *observer, Error *err)
{
    const Shards shards = {reports, count};
    Timings timings = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = check_shard(shards, i, err) && pool_samples(reports[i].series, &timings, err);
    if (ok) {
        JsonWriter writer = {0};
        warn_of_gaps(shards, observer);
        write_context(&writer, shards);
        ok = report_save_as_is(&writer, &timings, path, err);
    }
    timings_free(&timings);
    return ok;
}
