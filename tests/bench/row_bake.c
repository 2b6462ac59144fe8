/* The time to reach the lightmap error that Cycles has after a fixed number of samples. */
#include "base/color.h"
#include "base/memory.h"
#include "bench/cycles.h"
#include "bench/lightmap_error.h"
#include "device/source.h"
#include "report/timings.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS = 3, PEER_SAMPLES = 128, PEER_CONVERGED = 512, OUR_CONVERGED = 2048 };

/* The sample counts that our side may take. */
static const uint32_t LADDER[] = {8,  16,  24,  32,  40,  48,  56,  64,  72,  80,  88,
                                  96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512};

typedef struct {
    Bench *bench;
    Set set;
    Converged converged;
    double target;         /* the peer's error */
    double peer_preparing; /* mean seconds */
    Timings timings;
} Comparison;

typedef struct {
    const char *name;
    bool denoise;
    uint32_t samples;
    double error, seconds;
} Attempt;

static bool lightmap_of(const Bake *bake, FloatImage *image, Error *err)
{
    if (bake->unwrap.atlas_count != 1)
        return error_set(err, "the scene must fit one atlas");
    const Lightmap *atlas = bake->lightmaps;
    const size_t values = (size_t)atlas->width * atlas->height * 3;
    *image = (FloatImage){atlas->width, atlas->height, NULL};
    if (!ALLOCATE(image->rgb, values, err))
        return false;
    for (size_t i = 0; i < values; i++)
        image->rgb[i] = half_to_float(atlas->color[i / 3 * 4 + i % 3]);
    return true;
}

/* Ours is cached under a hash of the baker's kernels too, which a bake's own key leaves out. */
static bool converge(Comparison *c, Error *err)
{
    Hash kernels = {0};
    for (const EmbeddedFile *file = EMBEDDED_FILES; file->path; file++)
        if (strncmp(file->path, "bake/", strlen("bake/")) == 0)
            hash_text(&kernels, file->text);
    char name[HASH_TEXT_SIZE];
    hash_format(kernels, name);
    const Path folder = bench_path(c->bench->folder, "converged-%s", name);
    BakeOutcome outcome;
    c->set.scene.bake.samples = OUR_CONVERGED;
    fputs("  converged bakes, which take minutes the first time\n", stderr);
    return bake_obtain(c->bench->device, &c->set.scene, &(BakeOptions){.folder = folder.text},
                       &c->set.bake, &outcome, err) &&
           lightmap_of(&c->set.bake, &c->converged.ours, err) &&
           cycles_export(c->bench, &c->set, err) &&
           cycles_reference(c->bench, &c->set, PEER_CONVERGED, &c->converged.peer, err);
}

static bool bake_ours(Comparison *c, Attempt *attempt, Error *err)
{
    const Path folder = bench_path(c->bench->folder, "bakes");
    const BakeOptions options = {.folder = folder.text, .force = true};
    Bake bake;
    BakeOutcome outcome;
    FloatImage lightmap;
    c->set.scene.bake.samples = attempt->samples;
    c->set.scene.bake.denoise = attempt->denoise;
    if (!bake_obtain(c->bench->device, &c->set.scene, &options, &bake, &outcome, err))
        return false;
    (void)remove(outcome.path);
    const bool ok = lightmap_of(&bake, &lightmap, err);
    bake_free(&bake);
    if (!ok)
        return false;
    /* At worst the converged bake begins with these very samples, and so hides some error. */
    attempt->error = lightmap_error(&lightmap, &c->converged.ours, &c->converged) /
                     sqrt(1.0 - (double)attempt->samples / OUR_CONVERGED);
    attempt->seconds = outcome.bake_seconds;
    free(lightmap.rgb);
    fprintf(stderr, "  %s, %u samples: error %.3f%% in %.1f s\n", attempt->name, attempt->samples,
            100.0 * attempt->error, attempt->seconds);
    return true;
}

/* The first round sets the target. */
static bool bake_peer(Comparison *c, int round, Error *err)
{
    CyclesBake bake;
    if (!cycles_bake(c->bench, PEER_SAMPLES, 1 + round, &bake, err))
        return false;
    /* The converged bake has another seed, so its own noise comes on top. */
    const double error = lightmap_error(&bake.lightmap, &c->converged.peer, &c->converged) /
                         sqrt(1.0 + (double)PEER_SAMPLES / PEER_CONVERGED);
    c->target = round == 0 ? error : c->target;
    free(bake.lightmap.rgb);
    fprintf(stderr, "    error %.3f%% in %.1f + %.1f s\n", 100.0 * error, bake.preparing_seconds,
            bake.sampling_seconds);
    c->peer_preparing += bake.preparing_seconds / ROUNDS;
    return timings_add(&c->timings, "peer", bake.preparing_seconds + bake.sampling_seconds, err);
}

/* Bisects the ladder for the fewest samples that reach the target. */
static bool find_samples(Comparison *c, Attempt *best, Error *err)
{
    for (size_t low = 0, high = COUNT_OF(LADDER); low < high;) {
        const size_t middle = (low + high) / 2;
        Attempt attempt = *best;
        attempt.samples = LADDER[middle];
        if (!bake_ours(c, &attempt, err))
            return false;
        if (attempt.error <= c->target) {
            *best = attempt;
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return best->samples > 0 ||
           error_set(err, "%s does not reach an error of %.3f%%", best->name, 100.0 * c->target);
}

bool row_bake(Bench *bench, Error *err)
{
    Comparison c = {.bench = bench};
    Attempt attempts[] = {{.name = "bake"}, {.name = "bake_denoised", .denoise = true}};
    double all = 0.0, shade = 0.0, medians[1 + COUNT_OF(attempts)] = {0};
    bool ok = set_load_daylight(bench, &c.set, err) && converge(&c, err) &&
              check_converged(&c.converged, &all, &shade, err);
    for (int round = 0; ok && round < ROUNDS; round++) {
        ok = bake_peer(&c, round, err);
        for (size_t i = 0; ok && i < COUNT_OF(attempts); i++)
            ok = (round == 0 ? find_samples : bake_ours)(&c, &attempts[i], err) &&
                 timings_add(&c.timings, attempts[i].name, attempts[i].seconds, err);
    }
    for (size_t i = 0; ok && i < COUNT_OF(medians); i++)
        ok = timing_median(&c.timings.rows[i], &medians[i], err);
    for (size_t i = 0; ok && i < COUNT_OF(attempts); i++)
        figures_add(&bench->peers, attempts[i].name, 1e3 * medians[1 + i], 1e3 * medians[0], "ms",
                    "error %.2f%% at %u samples against %.2f%% at %d; converged, they differ by "
                    "%.1f%% (shade %.1f%%); the peer prepares for %.1f s",
                    100.0 * attempts[i].error, attempts[i].samples, 100.0 * c.target, PEER_SAMPLES,
                    all, shade, c.peer_preparing);
    timings_free(&c.timings);
    free(c.converged.ours.rgb);
    free(c.converged.peer.rgb);
    set_free(&c.set);
    return ok;
}
