#include "formats/light_names.h"

#include "base/memory.h"

#include <search.h>
#include <string.h>

static int compare_names(const void *a, const void *b) { return strcmp(a, b); }
static void keep_name(void *name) { (void)name; }

/* Adds `name` to the search tree unless an equal one is there. *is_unique says whether the tree's
 * entry is this very string. */
static bool insert_name(void **taken, const char *name, bool *is_unique, Error *err)
{
    const char *const *entry = tsearch(name, taken, compare_names);
    *is_unique = entry && *entry == name;
    return entry || error_set(err, "out of memory while naming the lights");
}

static bool name_light(Light *light, size_t number, void **taken, Error *err)
{
    bool is_unique = false;
    bool ok = !light->name || insert_name(taken, light->name, &is_unique, err);
    while (ok && !is_unique) {
        char *name = memory_format(err, "%s_%zu", light->name ? light->name : "light", number);
        free(light->name);
        light->name = name;
        ok = name && insert_name(taken, name, &is_unique, err);
    }
    return ok;
}

bool scene_name_lights(Scene *scene, Error *err)
{
    void *taken = NULL;
    bool ok = true, is_unique;
    /* Authored names go first, so that a made-up one never displaces them. */
    for (size_t i = 0; ok && i < scene->light_count; i++)
        ok = !scene->lights[i].name || insert_name(&taken, scene->lights[i].name, &is_unique, err);
    for (size_t i = 0; ok && i < scene->light_count; i++)
        ok = name_light(&scene->lights[i], i, &taken, err);
    tdestroy(taken, keep_name);
    return ok;
}
