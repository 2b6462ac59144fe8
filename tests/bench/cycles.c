#include "bench/cycles.h"

#include "base/json.h"
#include "bench/command.h"
#include "export/export.h"
#include "formats/image_read.h"

#include <stdio.h>
#include <stdlib.h>

static const char SCRIPT[] = "cycles_bake.py";

bool cycles_export(const Bench *bench, const Set *set, Error *err)
{
    return export_bake(bench_path(bench->folder, "export").text, &set->scene, &set->bake, NULL,
                       err);
}

static bool run_blender(const Bench *bench, const char *out, uint32_t samples, int seed, Error *err)
{
    char sample_text[16], seed_text[16];
    snprintf(sample_text, sizeof sample_text, "%u", samples);
    snprintf(seed_text, sizeof seed_text, "%d", seed);
    fprintf(stderr, "  Cycles, %u samples\n", samples);
    /* Another Python earlier on the path would hide Debian's NumPy from Blender. */
    return RUN_COMMAND(bench, err, "env", "PATH=/usr/bin", "blender", "-b", "--factory-startup",
                       "--python-exit-code", "1", "-P",
                       bench_path(bench->sources, "%s", SCRIPT).text, "--",
                       bench_path(bench->folder, "export").text, out, sample_text, seed_text);
}

static bool read_seconds(const Json *times, const char *key, double *seconds, Error *err)
{
    return json_require(times, key, err) &&
           json_double(json_get(times, key), JSON_ABOVE_ZERO, 1e6, seconds, err);
}

bool cycles_bake(const Bench *bench, uint32_t samples, int seed, CyclesBake *bake, Error *err)
{
    JsonDocument times = {0};
    const bool ok =
        run_blender(bench, bench_path(bench->folder, "cycles").text, samples, seed, err) &&
        json_read(bench_path(bench->folder, "cycles.json").text, 1 << 10, &times, err) &&
        read_seconds(times.root, "preparing", &bake->preparing_seconds, err) &&
        read_seconds(times.root, "sampling", &bake->sampling_seconds, err) &&
        image_read_linear(bench_path(bench->folder, "cycles.pfm").text, &bake->lightmap, err);
    json_free(&times);
    return ok;
}

static bool hash_source(const Bench *bench, const char *name, Hash *hash, Error *err)
{
    Bytes text;
    if (!file_read(bench_path(bench->sources, "%s", name).text, 1 << 20, &text, err))
        return false;
    hash_bytes(hash, text.data, text.size);
    free(text.data);
    return true;
}

bool cycles_reference(const Bench *bench, const Set *set, uint32_t samples, FloatImage *lightmap,
                      Error *err)
{
    const Unwrap *unwrap = &set->bake.unwrap;
    Hash key = {0};
    hash_bytes(&key, unwrap->layouts->corners, sizeof(Vec2[3]) * unwrap->layouts->triangle_count);
    HASH_VALUE(&key, *unwrap->placements);
    HASH_VALUE(&key, *unwrap->atlases);
    HASH_VALUE(&key, samples);
    if (!hash_source(bench, SCRIPT, &key, err) || !hash_source(bench, "daylight.json", &key, err))
        return false;
    char name[HASH_TEXT_SIZE];
    hash_format(key, name);
    const Path stem = bench_path(bench->folder, "cycles-%s", name);
    /* The script writes the times last. */
    return (file_exists(bench_path(bench->folder, "cycles-%s.json", name).text) ||
            run_blender(bench, stem.text, samples, 0, err)) &&
           image_read_linear(bench_path(bench->folder, "cycles-%s.pfm", name).text, lightmap, err);
}
