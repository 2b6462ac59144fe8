#include "formats/scene_file/readers.h"

static bool complete_fog(const Json *section, Fog *fog, Error *err)
{
    const Json *start = json_get(section, "start"), *end = json_get(section, "end");
    if (section && !json_get(section, "mode"))
        fog->mode = start || end ? FOG_LINEAR : FOG_EXPONENTIAL_SQUARED;
    return fog->start < fog->end || json_error(culprit_key(section, "end", "start"), err,
                                               "\"end\" must be beyond \"start\"");
}

static bool check_main_light(const Json *value, const Scene *scene, Error *err)
{
    return !value || scene->lights[scene->lighting.main_light].type == LIGHT_DIRECTIONAL ||
           json_error(value, err, "the main light must be directional, and \"%s\" is not",
                      value->text);
}

bool read_lighting(const SceneFile *file, const Json *section, Error *err)
{
    Lighting *lighting = &file->builder->scene->lighting;
    const Json *sky = json_get(section, "sky");
    return choose_sky_type(sky, &lighting->sky, err) &&
           read_section(file, section, &LIGHTING_SECTION, lighting, err) &&
           check_main_light(json_get(section, "main_light"), file->builder->scene, err) &&
           complete_sky(file, sky, err) &&
           complete_fog(json_get(section, "fog"), &lighting->fog, err);
}
