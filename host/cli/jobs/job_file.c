#include "cli/jobs/job_file.h"

#include "base/memory.h"
#include "cli/jobs/job_keys.h"

typedef struct {
    const char *path;
    const Arguments *base;
    JobFile *file;
} Reader;

/* Values of `object` replace those that the keys have, and null takes one away. */
static bool read_keys(const Json *object, JobKeys *keys, Error *err)
{
    JsonField fields[MAX_JOB_KEYS];
    for (size_t i = 0; i < keys->count; i++)
        fields[i] = (JsonField)FIELD_VALUE(keys->keys[i].name, &keys->keys[i].value);
    /* The known keys come first, so that a job with a mistake still has its name. */
    if (!json_known_fields(object, fields, keys->count, err) ||
        !json_fields(object, fields, keys->count, err))
        return false;
    for (JobKey *key = keys->keys; key < keys->keys + keys->count; key++) {
        if (key->value && key->value->type == JSON_NULL)
            key->value = NULL;
        if (job_key_has_list(key) && json_count(key->value) == 0)
            return json_error(key->value, err, "the list is empty");
    }
    return true;
}

/* Those of the command line come last, so that they win over a job's own. */
static bool append_overrides(Overrides *overrides, Overrides later, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < later.count; i++)
        ok = overrides_add(overrides, later.items[i].text, later.items[i].source, "", err);
    return ok;
}

/* `fault` is NULL unless the entry as a whole has a mistake. */
static bool add_job(const Reader *reader, const Json *entry, const JobKeys *keys,
                    const Error *fault, Error *err)
{
    JobFile *file = reader->file;
    if (file->count == MAX_JOBS)
        return json_error(entry, err, "there are too many jobs; the limit is %d", MAX_JOBS);
    if (!RESERVE(file->jobs, file->capacity, file->count + 1, err))
        return false;
    Job *job = &file->jobs[file->count++];
    *job = (Job){.name = job_name(keys, err), .entry = entry, .arguments = *reader->base};
    job->arguments.overrides = (Overrides){0};
    if (!job->name)
        return false;
    Error own_fault;
    if (!fault && job_apply(reader->path, keys, job, &own_fault))
        return append_overrides(&job->arguments.overrides, reader->base->overrides, err);
    job->fault = memory_format(err, "%s", (fault ? fault : &own_fault)->message);
    return job->fault != NULL;
}

/* Takes each value of the first list from `first` on, with every combination of the later ones. */
static bool add_combinations(const Reader *reader, const Json *entry, JobKeys *keys, size_t first,
                             Error *err)
{
    while (first < keys->count && !job_key_has_list(&keys->keys[first]))
        first++;
    if (first == keys->count)
        return add_job(reader, entry, keys, NULL, err);
    JobKey *key = &keys->keys[first];
    const Json *list = key->value;
    bool ok = true;
    key->is_from_list = true;
    for (size_t i = 0; ok && i < list->count; i++) {
        key->value = list->items[i];
        ok = add_combinations(reader, entry, keys, first + 1, err);
    }
    key->value = list;
    return ok;
}

static bool read_jobs(const Reader *reader, const Json *root, Error *err)
{
    const Json *unused, *defaults = NULL, *entries = NULL;
    const JsonField fields[] = {FIELD_VALUE("version", &unused), FIELD_VALUE("defaults", &defaults),
                                FIELD_VALUE("jobs", &entries)};
    JobKeys shared = job_keys();
    if (!json_check_version(root, JOB_FILE_VERSION, err) ||
        !json_fields(root, fields, COUNT_OF(fields), err) || !json_require(root, "jobs", err) ||
        !json_expect(entries, JSON_ARRAY, err) || !read_keys(defaults, &shared, err))
        return false;
    bool ok =
        json_count(entries) > 0 || json_error(json_get(root, "jobs"), err, "the list is empty");
    for (size_t i = 0; ok && i < json_count(entries); i++) {
        const Json *entry = json_at(entries, i);
        JobKeys keys = shared;
        Error fault;
        ok = read_keys(entry, &keys, &fault) ? add_combinations(reader, entry, &keys, 0, err)
                                             : add_job(reader, entry, &keys, &fault, err);
    }
    return ok;
}

bool job_file_read(const char *path, const Arguments *base, JobFile *file, Error *err)
{
    *file = (JobFile){0};
    return json_read(path, MAX_JOB_FILE_BYTES, &file->document, err) &&
           read_jobs(&(Reader){path, base, file}, file->document.root, err);
}

void job_file_free(JobFile *file)
{
    for (Job *job = file->jobs; file->jobs && job < file->jobs + file->count; job++) {
        for (size_t i = 0; i < job->text_count; i++)
            free(job->texts[i]);
        free(job->texts);
        overrides_free(&job->arguments.overrides);
        free(job->name);
        free(job->fault);
    }
    free(file->jobs);
    json_free(&file->document);
    *file = (JobFile){0};
}
