#include "cli/jobs/job_keys.h"

#include "base/json_writer.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/commands/render.h"
#include "formats/named_file.h"
#include "formats/scene_file/scene_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* A text that is cut off is noticed by its length. */
typedef struct {
    char text[PATH_MAX];
    size_t length;
} Words;

static void append(Words *words, const char *text, size_t length)
{
    const size_t taken = min_size(length, sizeof words->text - 1 - words->length);
    memcpy(words->text + words->length, text, taken);
    words->length += taken;
    words->text[words->length] = '\0';
}

static void append_text(Words *words, const char *text) { append(words, text, strlen(text)); }

static bool is_for_command_line(const Option *option)
{
    return option == &OPTION_RESUME || option == &OPTION_SHARD || option == &OPTION_QUIET ||
           option == &OPTION_HELP || option == &OPTION_ALLOW_OUTSIDE_FILES;
}

static bool names_frames(const Option *option)
{
    return option == &OPTION_OUTPUT || option == &OPTION_GBUFFER_OUT;
}

static bool names_a_place(const Option *option)
{
    return names_frames(option) || option == &OPTION_REPORT || option == &OPTION_BAKE;
}

JobKeys job_keys(void)
{
    JobKeys all = {{[JOB_KEY_SCENE] = {.name = "scene"}, [JOB_KEY_NAME] = {.name = "name"}}, 2};
    for (const Option *const *option = RENDER_COMMAND.options; *option; option++) {
        if (is_for_command_line(*option))
            continue;
        JobKey *key = &all.keys[all.count++];
        key->option = *option;
        snprintf(key->name, sizeof key->name, "%s", key->option->name);
        for (char *dash; (dash = strchr(key->name, '-'));)
            *dash = '_';
    }
    return all;
}

static bool is_pair(const JobKey *key)
{
    const Json *first = json_at(key->value, 0);
    return (key->option == &OPTION_SIZE || key->option == &OPTION_FRAMES) && first &&
           first->type == JSON_NUMBER;
}

bool job_key_has_list(const JobKey *key)
{
    return key->value && key->value->type == JSON_ARRAY && !is_pair(key);
}

static void append_number(Words *words, double number)
{
    char text[NUMBER_TEXT_SIZE];
    double back = 0;
    text_format_number(number, 15, text);
    if (!text_parse_number(text, &back) || back != number)
        text_format_number(number, 17, text);
    append_text(words, text);
}

static bool is_camera_section(const JobKey *key)
{
    return key->option == &OPTION_CAMERA && key->value->type == JSON_OBJECT;
}

/* An object without a name goes by its place in the list. */
static void append_object(Words *words, const Json *object)
{
    const Json *name = json_get(object, "name");
    size_t place = 0;
    while (json_at(object->parent, place) && json_at(object->parent, place) != object)
        place++;
    if (name && name->type == JSON_STRING)
        append_text(words, name->text);
    else
        append_number(words, (double)place);
}

/* The value as it would be typed on the command line. */
static bool spell(const JobKey *key, Words *words, Error *err)
{
    const Json *value = key->value;
    if (key->option && !key->option->value_name) {
        if (!json_expect(value, JSON_BOOL, err))
            return false;
        append_text(words, value->boolean ? "true" : "false");
    } else if (is_camera_section(key) ||
               (key->option == &OPTION_SET && value->type == JSON_OBJECT)) {
        append_object(words, value);
    } else if (is_pair(key)) {
        if (value->count != 2 || value->items[1]->type != JSON_NUMBER)
            return json_error(value, err, "expected two numbers");
        append_number(words, value->items[0]->number);
        append_text(words, key->option == &OPTION_SIZE ? "x" : "-");
        append_number(words, value->items[1]->number);
    } else if (value->type == JSON_NUMBER && key->option && !names_a_place(key->option)) {
        append_number(words, value->number);
    } else {
        if (!json_expect(value, JSON_STRING, err))
            return false;
        const char *const *choices = key->option ? key->option->choices : NULL;
        const int choice = choices ? text_find_name(value->text, choices) : -1;
        append_text(words, choice >= 0 ? choices[choice] : value->text);
    }
    return true;
}

char *job_name(const JobKeys *keys, Error *err)
{
    const size_t title = keys->keys[JOB_KEY_NAME].value ? JOB_KEY_NAME : JOB_KEY_SCENE;
    Words name = {0};
    if (!keys->keys[title].value || !spell(&keys->keys[title], &name, err))
        append_text(&name, "no name");
    for (size_t i = 0; i < keys->count; i++) {
        const JobKey *key = &keys->keys[i];
        if (i == title || !key->is_from_list || !key->value)
            continue;
        append_text(&name, ", ");
        append_text(&name, key->name);
        append_text(&name, " ");
        (void)spell(key, &name, err);
    }
    return memory_format(err, "%.200s", name.text);
}

static void append_literally(Words *words, const char *text, size_t length, bool is_pattern)
{
    for (size_t i = 0; i < length; i++) {
        if (is_pattern && text[i] == '%')
            append_text(words, "%");
        append(words, text + i, 1);
    }
}

/* What {name} stands for. It is one part of a path, whatever the value holds. */
static bool spell_placeholder(const JobKeys *keys, const Job *job, const Json *place,
                              const char *name, Words *out, Error *err)
{
    const char *names[MAX_JOB_KEYS + 2] = {"shard"};
    const JobKey *key = NULL;
    for (size_t i = 0; i < keys->count; i++) {
        names[i + 1] = keys->keys[i].name;
        key = strcmp(name, names[i + 1]) == 0 ? &keys->keys[i] : key;
    }
    if (strcmp(name, "shard") == 0) {
        append_number(out, job->arguments.shard.index);
        return true;
    }
    if (!key)
        return json_unknown_name(place, "placeholder", text_nearest_name(name, names), err);
    if (!key->value)
        return json_error(place, err, "{%s} needs the job to have the key \"%s\"", name, name);
    Words value = {0};
    if (!spell(key, &value, err))
        return false;
    const bool is_scene = key == &keys->keys[JOB_KEY_SCENE];
    char *start = value.text;
    for (char *at = value.text; *at; at++)
        if (*at == '/' || *at == '\\') {
            *at = '-';
            start = is_scene ? at + 1 : start;
        }
    const char *dot = is_scene ? strrchr(start, '.') : NULL;
    append(out, start, dot && dot > start ? (size_t)(dot - start) : strlen(start));
    return true;
}

/* A place is relative to the job file, and may have placeholders and Windows' backslashes. */
static bool spell_place(const char *path, const JobKeys *keys, const JobKey *key, const Job *job,
                        Words *out, Error *err)
{
    const bool is_pattern = names_frames(key->option);
    if (!json_expect(key->value, JSON_STRING, err))
        return false;
    const char *at = key->value->text;
    if (*at && *at != '/' && *at != '\\')
        append_literally(out, path, (size_t)(path_file_name(path) - path), is_pattern);
    while (*at) {
        if (*at != '{' || at[1] == '{') {
            append(out, *at == '\\' ? "/" : at, 1);
            at += (*at == '{' || *at == '}') && at[1] == *at ? 2 : 1;
            continue;
        }
        const size_t length = strcspn(at, "}");
        if (!at[length])
            return json_error(key->value, err, "a { is not closed; write {{ for the character");
        Words name = {0}, value = {0};
        append(&name, at + 1, length - 1);
        if (!spell_placeholder(keys, job, key->value, name.text, &value, err))
            return false;
        append_literally(out, value.text, value.length, is_pattern);
        at += length + 1;
    }
    return true;
}

static bool apply_camera_section(const Json *section, Job *job, Error *err)
{
    /* Check it now, on a camera whose position, target and planes conflict with no value. */
    Camera trial = {.position = vec3_splat(-2e9f), .target = vec3_splat(2e9f), .far = INFINITY};
    const bool ok = camera_change(&trial, section, err);
    free(trial.track.keys);
    job->arguments.camera_changes = section;
    return ok;
}

static void write_value(JsonWriter *json, const char *key, const Json *value)
{
    const bool is_object = value->type == JSON_OBJECT;
    if (value->type == JSON_NULL) {
        json_write_null(json, key);
    } else if (value->type == JSON_BOOL) {
        json_write_bool(json, key, value->boolean);
    } else if (value->type == JSON_NUMBER) {
        json_write_double(json, key, value->number);
    } else if (value->type == JSON_STRING) {
        json_write_text(json, key, value->text);
    } else {
        (is_object ? json_begin_object : json_begin_array)(json, key);
        for (size_t i = 0; i < value->count; i++)
            write_value(json, is_object ? value->items[i]->key : NULL, value->items[i]);
        (is_object ? json_end_object : json_end_array)(json);
    }
}

/* Messages about it start as those about `place` do. */
static bool add_override(const char *path, const Json *place, const char *text, Job *job,
                         Error *err)
{
    Error source = {0};
    json_prepend_place(place, &source);
    source.message[strlen(source.message) - strlen(": ")] = '\0';
    return overrides_add(&job->arguments.overrides, text, source.message, path, err);
}

/* "PATH=VALUE", or an object of values by their paths. */
static bool apply_overrides(const char *path, const Json *set, Job *job, Error *err)
{
    if (set->type == JSON_STRING)
        return add_override(path, set, set->text, job, err);
    bool ok = json_expect(set, JSON_OBJECT, err);
    for (size_t i = 0; ok && i < set->count; i++) {
        JsonWriter json = {0};
        write_value(&json, NULL, set->items[i]);
        char *value = json_writer_finish(&json, err);
        char *text =
            value ? memory_format(err, "%s=%.*s", set->items[i]->key, (int)strlen(value) - 1, value)
                  : NULL;
        ok = text && add_override(path, set->items[i], text, job, err);
        free(text);
        free(value);
    }
    return ok;
}

static bool apply_option(const char *path, const JobKeys *keys, const JobKey *key, Job *job,
                         Error *err)
{
    const Option *option = key->option;
    if (is_camera_section(key))
        return apply_camera_section(key->value, job, err);
    if (option == &OPTION_SET)
        return apply_overrides(path, key->value, job, err);
    Words words = {0};
    if (!(names_a_place(option) ? spell_place(path, keys, key, job, &words, err)
                                : spell(key, &words, err)))
        return false;
    if (words.length == sizeof words.text - 1)
        return json_error(key->value, err, "this is too long; the limit is %d bytes", PATH_MAX - 2);
    if (!option->value_name && !key->value->boolean)
        return true;
    if (option == &OPTION_REPORT && job->arguments.shard.count > 1 &&
        !strstr(key->value->text, "{shard}"))
        return json_error(key->value, err, "each shard writes a report; put {shard} in the name");
    char *text = job->texts[job->text_count++] = memory_format(err, "%s", words.text);
    return (text && option->read(option, text, (char *)&job->arguments + option->offset, err)) ||
           json_context(key->value, err);
}

bool job_apply(const char *path, const JobKeys *keys, Job *job, Error *err)
{
    const Json *scene = keys->keys[JOB_KEY_SCENE].value;
    if (!scene)
        return json_error(job->entry, err, "the key \"scene\" is missing");
    if (!json_expect(scene, JSON_STRING, err) ||
        !json_expect(keys->keys[JOB_KEY_NAME].value, JSON_STRING, err) ||
        !ALLOCATE(job->texts, keys->count, err))
        return false;
    job->arguments.operands = job->texts;
    job->arguments.operand_count = 1;
    bool ok = (job->texts[job->text_count++] = named_file_resolve(path, scene->text, err)) != NULL;
    for (const JobKey *key = keys->keys; ok && key < keys->keys + keys->count; key++)
        ok = !key->option || !key->value || apply_option(path, keys, key, job, err);
    if (!ok)
        return false;
    if (!job->arguments.output)
        return json_error(job->entry, err, "the key \"output\" is missing");
    if (!file_exists(job->texts[0]))
        return json_error(scene, err, "the file %s does not exist", job->texts[0]);
    return render_check_usage(&job->arguments, err) || json_context(job->entry, err);
}
