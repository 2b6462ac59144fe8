/* The page gives the answer first, then the figures, then the pictures. */
#include "formats/image_write.h"
#include "modes/error_map.h"
#include "modes/write.h"
#include "report/html.h"
#include "report/text_file.h"

static const char STYLE[] =
    "h1{margin-bottom:.2em}h3{margin:1.2em 0 .3em}.answer{font-size:1.15em;margin-top:0}\n"
    ".note{opacity:.75}.wide{overflow-x:auto}.figures th{white-space:nowrap}\n"
    ".figures td,.figures tbody th{padding:.35em .6em}.chart{width:9%;min-width:1.5em}\n"
    ".figures .number{border-left:1px solid var(--rule)}.figures .chart{padding-left:0}\n"
    ".chosen{background:#0a8a4a1c}.pair{display:grid;grid-template-columns:1fr 1fr;gap:.8em}\n"
    "img{display:block;width:100%}.map{image-rendering:pixelated;outline:1px solid var(--rule)}\n"
    ".pair>*{align-self:start}.flip:hover img{opacity:0}.scale{height:1.5em}\n"
    ".ticks{display:flex;justify-content:space-between}\n";

static const char *const TRAITS[MODE_COUNT] = {
    "Realtime shadows from every caster, and none beyond the shadow distance.",
    "Baked shadows from static casters at every distance, as sharp as the lightmap.",
    "Realtime shadows up to the shadow distance, and baked ones beyond it.",
    "Static surfaces have all their light baked, and realtime shadows from the main light alone."};

typedef struct {
    EncodedImage reference, pictures[MODE_COUNT], maps[MODE_COUNT];
} Pngs;

static void write_answer(FILE *out, const Study *study)
{
    const RenderOptions *frame = &study->options.frame;
    fprintf(out, "<h1>Use %s</h1>\n<p class=\"answer\">%s %s</p>\n<p class=\"note name\">",
            MODE_TITLES[study_choice(study)], study_reason(study).text,
            study_alternative(study).text);
    write_html_text(out, study->options.name);
    fprintf(out, " at %s s, %u x %u, profile %s, on ", decimal(study->options.seconds, 2).text,
            frame->width, frame->height, PROFILE_NAMES[study->scene->lighting.profile]);
    write_html_text(out, study->device->name);
    fputs(". The answer is for this view and this device.</p>\n", out);
}

static void write_figure(FILE *out, const Study *study, const ModeResult *result, Figure figure)
{
    double largest = 0;
    for (int mode = 0; mode < MODE_COUNT; mode++)
        largest = fmax(largest, figure_value(&study->modes[mode], figure));
    fprintf(out,
            "<td class=\"number\">%s</td><td class=\"chart\"><svg aria-hidden=\"true\">"
            "<rect class=\"bar\" y=\"2\" height=\"14\" width=\"%s%%\"/></svg></td>",
            figure_words(result, figure).text,
            html_percent(figure_value(result, figure) / largest).text);
}

static void write_figures(FILE *out, const Study *study)
{
    fputs("<div class=\"wide\"><table class=\"figures\">\n<thead><tr><th>Mode</th>", out);
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        fprintf(out, "<th class=\"number\">%s</th><th></th>", FIGURE_TITLES[figure]);
    fputs("</tr></thead>\n", out);
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        fprintf(out, "<tbody%s><tr><th>%s</th>",
                mode == (int)study_choice(study) ? " class=\"chosen\"" : "", MODE_TITLES[mode]);
        for (int figure = 0; figure < FIGURE_COUNT; figure++)
            write_figure(out, study, &study->modes[mode], (Figure)figure);
        fputs("</tr></tbody>\n", out);
    }
    fprintf(
        out,
        "</table></div>\n<p class=\"note\">Less is better in every column. Times are medians of "
        "%d frames. A frame draws every shadow map, as after the camera has moved; a still "
        "frame keeps those that have not changed. Memory is that of the device's buffers. The "
        "two Shadowmask modes share a bake. %s</p>\n",
        TIMED_FRAMES, study_bake_note(study).text);
}

static void write_fallback(FILE *out, const Study *study, size_t light)
{
    const Scene *scene = study->scene;
    fputs("<tbody><tr>", out);
    html_text_cell(out, scene->lights[light].name);
    html_text_cell(out, study_fallback_modes(study, light).text);
    fputs("<td class=\"name\">", out);
    for (size_t other = 0; other < scene->light_count; other++) {
        const int channel = study_blocking_channel(study, light, other);
        if (channel == NO_CHANNEL)
            continue;
        write_html_text(out, scene->lights[other].name);
        fprintf(out, " <span class=\"note\">(channel %d)</span><br>", channel);
    }
    fputs("</td></tr></tbody>\n", out);
}

static void write_fallbacks(FILE *out, const Study *study)
{
    size_t count = 0;
    for (size_t light = 0; light < study->scene->light_count; light++) {
        if (study_first_fallback(study, light) == MODE_COUNT)
            continue;
        if (count++ == 0)
            fputs("<h2 class=\"warning\">Lights that fell back to baked</h2>\n<p>The lights that "
                  "overlap these hold all the shadowmask channels, so these give no highlights "
                  "and no realtime shadows. Shorten a range or change a light's mode to free a "
                  "channel.</p>\n<table>\n<thead><tr><th>Light</th><th>In</th><th>Overlaps</th>"
                  "</tr></thead>\n",
                  out);
        write_fallback(out, study, light);
    }
    fputs(count ? "</table>\n" : "<p>No light fell back to baked.</p>\n", out);
}

static void write_image(FILE *out, const char *style, const char *what, const char *title,
                        const EncodedImage *png)
{
    fprintf(out, "<img class=\"%s\" alt=\"%s%s\" src=\"", style, what, title);
    html_png_uri(out, png);
    fputs("\">", out);
}

static void write_scale(FILE *out)
{
    fputs("<div class=\"ticks\"><span>Too dark</span><span>Too bright</span></div>"
          "<div class=\"scale\" style=\"background:linear-gradient(to right",
          out);
    for (int i = 0; i < ERROR_SCALE_LABEL_COUNT; i++) {
        uint8_t color[4];
        error_scale_color(2.0f * (float)i / (ERROR_SCALE_LABEL_COUNT - 1) - 1.0f, color);
        fprintf(out, ",#%02x%02x%02x", color[0], color[1], color[2]);
    }
    fputs(")\"></div><div class=\"ticks\">", out);
    for (int i = 0; i < ERROR_SCALE_LABEL_COUNT; i++)
        fprintf(out, "<span>%s</span>", ERROR_SCALE_LABELS[i]);
    fputs("</div>\n", out);
}

static void write_pictures(FILE *out, const Study *study, const Pngs *pngs)
{
    fprintf(out,
            "<h2>Pictures</h2>\n<h3>Path trace <span class=\"note\">%s</span></h3>\n"
            "<div class=\"pair\">",
            study_trace_words(study).text);
    write_image(out, "truth", "", "The path trace", &pngs->reference);
    fputs("<div>", out);
    write_scale(out);
    fputs("<p>An error map shows how far each block of 4 x 4 pixels is from the path trace, as a "
          "share of the trace's mean. Both are exposed and clipped at 2 first. A mode's error is "
          "the mean over its blocks, and includes the trace's own noise.</p><p>Point at a mode's "
          "picture to see the path trace in its place.</p></div></div>\n",
          out);
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        fprintf(out,
                "<h3>%s <span class=\"note\">error %s</span></h3>\n<p class=\"note\">%s</p>\n"
                "<div class=\"pair\"><div class=\"flip\">",
                MODE_TITLES[mode], figure_words(&study->modes[mode], FIGURE_ERROR).text,
                TRAITS[mode]);
        write_image(out, "frame", "", MODE_TITLES[mode], &pngs->pictures[mode]);
        fputs("</div>", out);
        write_image(out, "map", "Error map of ", MODE_TITLES[mode], &pngs->maps[mode]);
        fputs("</div>\n", out);
    }
}

static void write_page(FILE *out, const Study *study, const Pngs *pngs)
{
    html_begin(out, "which mode?");
    fprintf(out, "%s.flip{background:0 0/100%% 100%% url(", STYLE);
    html_png_uri(out, &pngs->reference);
    fputs(")}\n", out);
    html_begin_body(out);
    write_answer(out, study);
    write_figures(out, study);
    write_fallbacks(out, study);
    write_pictures(out, study, pngs);
    html_end(out);
}

bool study_save_page(const Study *study, const char *path, Error *err)
{
    Pngs pngs = {0};
    TextFile file;
    bool ok = image_encode_png(&study->reference, false, &pngs.reference, err);
    for (int mode = 0; ok && mode < MODE_COUNT; mode++)
        ok = image_encode_png(&study->modes[mode].picture, false, &pngs.pictures[mode], err) &&
             image_encode_png(&study->modes[mode].error_map, false, &pngs.maps[mode], err);
    ok = ok && text_file_open(&file, err);
    if (ok) {
        write_page(file.out, study, &pngs);
        ok = text_file_save(&file, path, err);
    }
    encoded_image_free(&pngs.reference);
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        encoded_image_free(&pngs.pictures[mode]);
        encoded_image_free(&pngs.maps[mode]);
    }
    return ok;
}
