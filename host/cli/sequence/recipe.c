#include "cli/sequence/recipe.h"

#include "base/memory.h"
#include "base/version.h"
#include "batch/seal.h"
#include "cli/command.h"

#include <ctype.h>
#include <string.h>

/* Textures are read in parallel and in no fixed order, so their hashes are summed. */
typedef struct {
    const char *scene;
    _Atomic uint64_t low, high;
} Sources;

static void add_source(void *user, const char *path, Span bytes)
{
    Sources *sources = user;
    const size_t folder_length = (size_t)(path_file_name(sources->scene) - sources->scene);
    Hash hash = {0};
    hash_text(&hash, path + (strncmp(path, sources->scene, folder_length) ? 0 : folder_length));
    hash_contents(&hash, &bytes, 1);
    sources->low += hash.low;
    sources->high += hash.high;
}

bool recipe_load_scene(const Arguments *arguments, BakedScene *baked, Hash *recipe, Error *err)
{
    Sources sources = {.scene = arguments->operands[0]};
    file_listen(&(FileListener){add_source, &sources});
    const bool ok = step_load(arguments, sources.scene, baked, err);
    file_listen(NULL);
    *recipe = (Hash){sources.low, sources.high};
    return ok;
}

/* Any option that is not listed here counts. */
static bool leaves_frames_alone(const Option *option)
{
    static const Option *const NEUTRAL[] = {&OPTION_ALLOW_OUTSIDE_FILES, &OPTION_HELP,
                                            &OPTION_QUIET, &OPTION_REPORT, &OPTION_RESUME,
                                            &OPTION_SHARD, &OPTION_FRAMES,
                                            /* These count by their effects. */
                                            &OPTION_BAKE, &OPTION_DEVICE, &OPTION_LANES,
                                            &OPTION_FPS, &OPTION_OUTPUT, &OPTION_GBUFFER_OUT};
    for (size_t i = 0; i < COUNT_OF(NEUTRAL); i++)
        if (option == NEUTRAL[i])
            return true;
    return false;
}

static void hash_json(const Json *value, Hash *hash)
{
    if (value->type == JSON_BOOL)
        HASH_VALUE(hash, value->boolean);
    if (value->type == JSON_NUMBER)
        HASH_VALUE(hash, value->number);
    if (value->type == JSON_STRING)
        hash_text(hash, value->text);
    HASH_VALUE(hash, value->count);
    for (size_t i = 0; i < value->count; i++) {
        hash_text(hash, value->type == JSON_OBJECT ? value->items[i]->key : "");
        hash_json(value->items[i], hash);
    }
}

static void hash_options(const Arguments *arguments, const Lighting *lighting, Hash *hash)
{
    Arguments in_effect = *arguments;
    in_effect.mode = (int)lighting->mode;
    in_effect.profile = (int)lighting->profile;
    in_effect.antialias = step_render_options(arguments).antialias;
    for (const Option *const *option = RENDER_COMMAND.options; *option; option++)
        if (!leaves_frames_alone(*option))
            option_hash(*option, &in_effect, hash);
    for (const char *at = strrchr(arguments->output, '.'); *at; at++)
        hash_bytes(hash, &(char){(char)tolower(*at)}, 1);
    hash_bytes(hash, &(bool){arguments->gbuffer_folder != NULL}, 1);
    if (arguments->camera_changes)
        hash_json(arguments->camera_changes, hash);
}

static void hash_device(const DeviceInfo *info, Hash *hash)
{
    const char *const names[] = {info->platform, info->name, info->version, info->driver};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        hash_text(hash, names[i]);
    HASH_VALUE(hash, info->lanes);
}

/* Its key is not enough: two devices give bakes of one key that differ in their last bits. */
static void hash_bake(const Bake *bake, Hash *hash)
{
    HASH_VALUE(hash, bake->key);
    for (size_t i = 0; i < bake->unwrap.atlas_count; i++) {
        const Lightmap *map = &bake->lightmaps[i];
        const size_t values = (size_t)map->width * map->height * 4;
        const Span layers[] = {{map->color, values * sizeof *map->color},
                               {map->direction, map->direction ? values : 0}};
        hash_contents(hash, layers, COUNT_OF(layers));
        for (int mask = 0; mask < MOST_MASKS; mask++)
            hash_contents(hash, &(Span){map->masks[mask], map->masks[mask] ? values : 0}, 1);
    }
    hash_contents(hash, &(Span){bake->probes.probes, bake->probes.count * sizeof(Probe)}, 1);
    const BakedReflections *r = &bake->reflections;
    const Span reflections[] = {{r->probes, r->probe_count * sizeof *r->probes},
                                {r->texels, r->texel_count * sizeof *r->texels},
                                {r->sky_occlusion, r->sky_occlusion_count}};
    hash_contents(hash, reflections, COUNT_OF(reflections));
    const Transport *t = &bake->transport;
    const Span transport[] = {
        {t->sites, t->receivers[RECEIVER_SITES].count * sizeof *t->sites},
        {t->surfels, t->receivers[RECEIVER_SURFELS].count * sizeof *t->surfels},
        {t->links, t->link_count * sizeof *t->links},
        {t->direct, t->direct_count * sizeof *t->direct}};
    hash_contents(hash, transport, COUNT_OF(transport));
}

void recipe_complete(const Arguments *arguments, const Device *device, const BakedScene *baked,
                     Hash *recipe)
{
    hash_text(recipe, MIXLIGHT_VERSION);
    (void)hash_file(recipe, "/proc/self/exe"); /* builds between releases share a version */
    hash_options(arguments, &baked->scene.lighting, recipe);
    hash_device(device_info(device), recipe);
    hash_bake(&baked->bake, recipe);
}
