/* A study as JSON. */
#include "modes/write.h"

static void write_fallback(JsonWriter *writer, const Study *study, size_t light)
{
    const Scene *scene = study->scene;
    json_begin_object(writer, NULL);
    json_write_text(writer, "name", scene->lights[light].name);
    json_begin_array(writer, "overlaps");
    for (size_t other = 0; other < scene->light_count; other++)
        if (study_blocking_channel(study, light, other) != NO_CHANNEL)
            json_write_text(writer, NULL, scene->lights[other].name);
    json_end_array(writer);
    json_end_object(writer);
}

static void write_mode(JsonWriter *writer, const Study *study, MixedMode mode)
{
    const ModeResult *result = &study->modes[mode];
    json_begin_object(writer, NULL);
    json_write_text(writer, "mode", MIXED_MODE_NAMES[mode]);
    json_write_text(writer, "path", PATH_NAMES[result->path]);
    json_write_double(writer, "error", result->error);
    json_write_integer(writer, "memory_bytes", (int64_t)result->memory_bytes);
    json_write_integer(writer, "baked_bytes", (int64_t)result->baked_bytes);
    json_write_bool(writer, "bake_reused", isnan(result->bake_seconds));
    json_begin_array(writer, "fell_back");
    for (size_t light = 0; light < study->scene->light_count; light++)
        if (study_fell_back(study, mode, light))
            write_fallback(writer, study, light);
    json_end_array(writer);
    json_end_object(writer);
}

void study_write_context(JsonWriter *writer, const Study *study)
{
    const RenderOptions *frame = &study->options.frame;
    json_write_text(writer, "scene", study->options.name);
    json_write_text(writer, "profile", PROFILE_NAMES[study->scene->lighting.profile]);
    json_write_integer(writer, "width", frame->width);
    json_write_integer(writer, "height", frame->height);
    json_write_integer(writer, "supersample", frame->supersampling);
    json_write_integer(writer, "antialias", max_size(frame->antialias, 1));
    json_write_double(writer, "scene_seconds", study->options.seconds);
    json_write_integer(writer, "samples", study->quality.samples);
    json_write_double(writer, "noise", study->quality.noise);
    json_write_text(writer, "choice", MIXED_MODE_NAMES[study_choice(study)]);
    json_begin_array(writer, "modes");
    for (int mode = 0; mode < MODE_COUNT; mode++)
        write_mode(writer, study, (MixedMode)mode);
    json_end_array(writer);
}
