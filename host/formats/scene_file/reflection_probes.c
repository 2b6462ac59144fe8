#include "formats/scene_file/readers.h"

bool read_reflection_probes(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    const size_t count = json_count(section);
    if (count > 0 && !ALLOCATE(scene->reflection_probes, count, err))
        return json_context(section, err);
    scene->reflection_probe_count = count;
    for (size_t i = 0; i < count; i++) {
        const Json *entry = section->items[i], *name = json_get(entry, "name");
        ReflectionProbe *probe = &scene->reflection_probes[i];
        *probe = reflection_probe_default();
        if (!read_section(file, entry, &REFLECTION_PROBE_SECTION, probe, err) ||
            (name && name->text[0] && !(probe->name = memory_format(err, "%s", name->text))))
            return false;
    }
    return true;
}
