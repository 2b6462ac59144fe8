/* Every name is in a table cell, which wraps. The drawings beside them hold numbers alone. */
#include "report/compare/write.h"
#include "report/html.h"

enum { COLOR_COUNT = 7, MAX_TICKS = 100, AXIS_STEPS = 2 };

static const char STYLE[] =
    "tbody th.name{font-weight:500;min-width:15em}\n"
    ".chart{width:22%;min-width:11em}.run{font-weight:700;white-space:nowrap}\n"
    "text{font-size:11px;font-weight:400;text-anchor:middle}line{stroke:currentColor}\n"
    ".grid{stroke:var(--rule)}.unity{stroke:#888}.noise{stroke-width:2}\n"
    ".c0{color:#7a828c}.c1{color:#1f77d0}.c2{color:#e07b00}.c3{color:#009e73}\n"
    ".c4{color:#b55fc2}.c5{color:#2aa5c4}.c6{color:#a58a00}\n";

static void write_run_cell(FILE *out, size_t column)
{
    fprintf(out, "<td class=\"run c%zu\">#%zu</td>", column % COLOR_COUNT, column + 1);
}

static void write_summary(FILE *out, const Comparison *comparison)
{
    const size_t count = comparison->regression_count;
    if (isfinite(comparison->options.threshold))
        fprintf(out, "<p class=\"%s\">%zu regression%s at a threshold of %s%%.</p>\n",
                count ? "bad" : "good", count, count == 1 ? "" : "s",
                decimal(100 * comparison->options.threshold, 1).text);
    for (size_t i = 0; i < comparison->warning_count; i++) {
        fputs("<p class=\"warning name\">Warning: ", out);
        write_html_text(out, comparison->warnings[i]);
        fputs("</p>\n", out);
    }
}

static void write_runs(FILE *out, const Comparison *comparison)
{
    fputs("<h2>Runs</h2>\n<table>\n<thead><tr><th>Run</th><th>Against</th><th>File</th>"
          "<th>Device</th><th>Driver</th><th>Date</th><th>Lanes</th><th>Size</th></tr></thead>\n",
          out);
    for (size_t i = 0; i < comparison->column_count; i++) {
        const Series *series = comparison->columns[i].series;
        char number[NUMBER_TEXT_SIZE];
        fputs("<tbody><tr>", out);
        write_run_cell(out, i);
        if (i > 0)
            write_run_cell(out, comparison->columns[i].baseline);
        else
            fputs("<td></td>", out);
        html_text_cell(out, series->path);
        html_text_cell(out, series_device(series));
        html_text_cell(out, report_field_text(series->device, "driver", number));
        html_text_cell(out, report_field_text(series->context, "date", number));
        const Json *lanes = json_get(series->device, "lanes");
        const Json *width = json_get(series->context, "width");
        const Json *height = json_get(series->context, "height");
        fprintf(out, "<td>%s</td><td>",
                lanes && lanes->type == JSON_NUMBER ? decimal(lanes->number, 0).text : "");
        if (width && height && width->type == JSON_NUMBER && height->type == JSON_NUMBER)
            fprintf(out, "%sx%s", decimal(width->number, 0).text, decimal(height->number, 0).text);
        fputs("</td></tr></tbody>\n", out);
    }
    fputs("</table>\n", out);
}

/* The ratio axis is logarithmic, and reaches this many doublings to each side of 1. */
static double axis_reach(const Comparison *comparison)
{
    double reach = 0.5;
    for (size_t i = 0; i < comparison->row_count * comparison->column_count; i++)
        while (fabs(log2(comparison->cells[i].ratio.value)) > reach)
            reach = reach < 2 ? reach * 2 : reach + 2;
    return reach;
}

static Decimal axis_place(double doublings, double reach)
{
    return html_percent(0.5 + doublings / reach / 2);
}

static void write_axis(FILE *out, double reach)
{
    fputs("<svg aria-hidden=\"true\">", out);
    for (int step = -AXIS_STEPS; step <= AXIS_STEPS; step++) {
        const double doublings = reach * step / AXIS_STEPS;
        char label[NUMBER_TEXT_SIZE];
        text_format_number(exp2(doublings), doublings > 0 ? 3 : 2, label);
        fprintf(out, "<text x=\"%s%%\" y=\"13\">%s</text>", axis_place(doublings, reach).text,
                label);
    }
    fputs("</svg>", out);
}

static void write_vertical_line(FILE *out, const char *style, Decimal x, int top, int bottom)
{
    fprintf(out, "<line class=\"%s\" x1=\"%s%%\" x2=\"%s%%\" y1=\"%d\" y2=\"%d\"/>", style, x.text,
            x.text, top, bottom);
}

static void write_ratio_chart(FILE *out, Estimate ratio, double reach)
{
    for (int step = -AXIS_STEPS; step <= AXIS_STEPS; step++)
        write_vertical_line(out, step ? "grid" : "unity",
                            axis_place(reach * step / AXIS_STEPS, reach), -3, 21);
    if (isnan(ratio.value))
        return;
    const double centre = log2(ratio.value), spread = log2(1 + fmax(ratio.noise, 0));
    fprintf(out,
            "<line class=\"noise\" x1=\"%s%%\" x2=\"%s%%\" y1=\"9\" y2=\"9\"/>"
            "<circle cx=\"%s%%\" cy=\"9\" r=\"4\"/>",
            axis_place(centre - spread, reach).text, axis_place(centre + spread, reach).text,
            axis_place(centre, reach).text);
}

/* Leaves room for samples above the longest median, but not for a far outlier. */
static double time_scale(const Comparison *comparison, size_t row)
{
    double longest = 0;
    for (size_t column = 0; column < comparison->column_count; column++)
        longest = fmax(longest, cell_ms(comparison_cell(comparison, row, column)));
    return 1.4 * longest;
}

static void write_time_chart(FILE *out, const ComparedCell *cell, double scale)
{
    if (!(cell_ms(cell) > 0))
        return;
    fprintf(out, "<rect class=\"bar\" y=\"2\" height=\"14\" width=\"%s%%\"/>",
            html_percent(cell_ms(cell) / scale).text);
    const SeriesRow *row = cell->row;
    for (size_t i = 0; i < row->sample_count; i += divide_up(row->sample_count, MAX_TICKS))
        write_vertical_line(out, "sample", html_percent(row->samples[i] / scale), 5, 13);
}

static void write_cell(FILE *out, const ComparedCell *cell, size_t column, double scale,
                       double reach)
{
    static const char CHART[] = "<td class=\"chart c%zu\"><svg aria-hidden=\"true\">";
    write_run_cell(out, column);
    fprintf(out, "<td class=\"number\">%s</td>", format_ms(cell_ms(cell)).text);
    fprintf(out, CHART, column % COLOR_COUNT);
    write_time_chart(out, cell, scale);
    fprintf(out, "</svg></td><td class=\"number\">%s</td>", format_ratio(cell->ratio).text);
    fprintf(out, CHART, column % COLOR_COUNT);
    write_ratio_chart(out, cell->ratio, reach);
    const bool has_failed = cell->verdict == VERDICT_FAILED;
    fprintf(out, "</svg></td><td class=\"name %s\">%s%s",
            cell->is_regression || has_failed ? "bad"
            : cell->verdict == VERDICT_FASTER ? "good"
                                              : "",
            format_verdict(cell).text, has_failed ? ": " : "");
    write_html_text(out, has_failed ? cell->row->failure : "");
    fputs("</td>", out);
}

static void write_benchmarks(FILE *out, const Comparison *comparison)
{
    const double reach = axis_reach(comparison);
    fputs("<h2>Benchmarks</h2>\n<p>A bar is a median wall time and its ticks are samples; each "
          "benchmark has its own scale. A dot is that time over the baseline's, so left is faster. "
          "Its line is the noise, an interval of about 95%.</p>\n"
          "<table>\n<thead><tr><th>Benchmark</th><th>Run</th><th class=\"number\">ms</th><th></th>"
          "<th class=\"number\">Time ratio</th><th>",
          out);
    write_axis(out, reach);
    fputs("</th><th></th></tr></thead>\n", out);
    for (size_t row = 0; row < comparison->row_count; row++) {
        fprintf(out, "<tbody><tr><th class=\"name\" rowspan=\"%zu\">", comparison->column_count);
        write_html_text(out, comparison->names[row]);
        fputs("</th>", out);
        const double scale = time_scale(comparison, row);
        for (size_t column = 0; column < comparison->column_count; column++) {
            fputs(column ? "</tr>\n<tr>" : "", out);
            write_cell(out, comparison_cell(comparison, row, column), column, scale, reach);
        }
        fputs("</tr></tbody>\n", out);
    }
    fputs("</table>\n", out);
}

void comparison_write_html(FILE *out, const Comparison *comparison)
{
    html_begin(out, "timings compared");
    fputs(STYLE, out);
    html_begin_body(out);
    fputs("<h1>Timings compared</h1>\n", out);
    write_summary(out, comparison);
    write_runs(out, comparison);
    write_benchmarks(out, comparison);
    html_end(out);
}
