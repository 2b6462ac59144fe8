/* A study for a terminal. */
#include "modes/write.h"

static void write_fallback(FILE *out, const Study *study, size_t light)
{
    const Scene *scene = study->scene;
    fputs("Light \"", out);
    write_line_text(out, scene->lights[light].name);
    fprintf(out, "\" fell back to baked in %s. It overlaps",
            study_fallback_modes(study, light).text);
    const char *separator = " \"";
    for (size_t other = 0; other < scene->light_count; other++) {
        const int channel = study_blocking_channel(study, light, other);
        if (channel == NO_CHANNEL)
            continue;
        fputs(separator, out);
        write_line_text(out, scene->lights[other].name);
        fprintf(out, "\" (channel %d)", channel);
        separator = ", \"";
    }
    fputs(".\n", out);
}

static void write_sentence(FILE *out, Words words)
{
    if (words.text[0])
        fprintf(out, "%s\n", words.text);
}

void study_write_table(FILE *out, const Study *study)
{
    fprintf(out, "%-20s", "Mode");
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        fprintf(out, "%*s", figure == FIGURE_ERROR ? 7 : 12, FIGURE_TITLES[figure]);
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        fprintf(out, "\n%-20s", MIXED_MODE_NAMES[mode]);
        for (int figure = 0; figure < FIGURE_COUNT; figure++)
            fprintf(out, "%*s", figure == FIGURE_ERROR ? 7 : 12,
                    figure_words(&study->modes[mode], (Figure)figure).text);
    }
    fprintf(out, "\n\nUse %s. %s\n", MODE_TITLES[study_choice(study)], study_reason(study).text);
    write_sentence(out, study_alternative(study));
    fprintf(out, "The path trace has %s.\n", study_trace_words(study).text);
    write_sentence(out, study_bake_note(study));
    for (size_t light = 0; light < study->scene->light_count; light++)
        if (study_first_fallback(study, light) < MODE_COUNT)
            write_fallback(out, study, light);
}
