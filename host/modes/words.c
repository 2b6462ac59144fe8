#include "modes/write.h"

#include <stdarg.h>

const char *const FIGURE_TITLES[FIGURE_COUNT] = {"Error",  "Frame",      "Still frame",
                                                 "Memory", "Baked data", "Bake"};

static Words PRINTF_LIKE(1) words_of(const char *format, ...)
{
    Words words;
    va_list args;
    va_start(args, format);
    vsnprintf(words.text, sizeof words.text, format, args);
    va_end(args);
    return words;
}

double figure_value(const ModeResult *result, Figure figure)
{
    const double values[FIGURE_COUNT] = {100 * result->error,
                                         1000 * result->frame.value,
                                         1000 * result->still_frame.value,
                                         (double)result->memory_bytes / 1e6,
                                         (double)result->baked_bytes / 1e6,
                                         result->bake_seconds};
    return values[figure];
}

Words figure_words(const ModeResult *result, Figure figure)
{
    static const char *const UNITS[FIGURE_COUNT] = {"%", " ms", " ms", " MB", " MB", " s"};
    const double value = figure_value(result, figure);
    if (isnan(value))
        return words_of("not timed");
    const int places = value >= 99.95 ? 0 : value >= 1 || figure == FIGURE_ERROR ? 1 : 2;
    return words_of("%s%s", decimal(value, places).text, UNITS[figure]);
}

Words study_reason(const Study *study)
{
    const ModeResult *chosen = &study->modes[study_choice(study)];
    bool is_closest = true;
    for (int mode = 0; mode < MODE_COUNT; mode++)
        is_closest &= chosen->error <= study->modes[mode].error;
    return words_of("%s: an error of %s, at %s a frame.",
                    is_closest ? "No mode is closer to the path trace"
                               : "It is nearly as close to the path trace as any mode, and faster",
                    figure_words(chosen, FIGURE_ERROR).text,
                    figure_words(chosen, FIGURE_FRAME).text);
}

Words study_alternative(const Study *study)
{
    const MixedMode mode = study_faster_choice(study);
    const ModeResult *faster = &study->modes[mode];
    if (mode == study_choice(study))
        return (Words){""};
    return words_of("If speed matters more, %s takes %s, with an error of %s.", MODE_TITLES[mode],
                    figure_words(faster, FIGURE_FRAME).text,
                    figure_words(faster, FIGURE_ERROR).text);
}

Words study_bake_note(const Study *study)
{
    for (int mode = 0; mode < MODE_COUNT; mode++)
        if (isnan(study->modes[mode].bake_seconds))
            return words_of("A bake that an earlier run stored is not timed; --force bakes again.");
    return (Words){""};
}

Words study_trace_words(const Study *study)
{
    if (isnan(study->quality.noise))
        return words_of("1 sample");
    return words_of("%u samples, noise %s%%", study->quality.samples,
                    decimal(100 * study->quality.noise, 1).text);
}

Words study_fallback_modes(const Study *study, size_t light)
{
    Words words = {""};
    for (int mode = 0; mode < MODE_COUNT; mode++)
        if (study_fell_back(study, (MixedMode)mode, light))
            words = words_of("%s%s%s", words.text, words.text[0] ? ", " : "", MODE_TITLES[mode]);
    return words;
}
