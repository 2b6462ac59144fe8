#include "report/html.h"

#include <math.h>

static const char SHARED_STYLE[] =
    ":root{color-scheme:light dark;--rule:#8884}\n"
    "body{font:14px/1.4 system-ui,sans-serif;max-width:84em;margin:2em auto;padding:0 1em}\n"
    "table{border-collapse:collapse;width:100%}tbody{border-top:1px solid var(--rule)}\n"
    "th,td{padding:.15em .6em;text-align:left;vertical-align:middle}\n"
    ".name{overflow-wrap:anywhere;min-width:8em}\n"
    ".number{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}\n"
    "svg{display:block;width:100%;height:18px;overflow:visible;fill:currentColor}\n"
    ".bar{opacity:.4}\n"
    ".bad{color:#d92d20;font-weight:600}.good{color:#0a8a4a}.warning{color:#b76e00}\n";

void html_begin(FILE *out, const char *title)
{
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" "
            "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>mixlight: %s</title>\n<style>\n%s",
            title, SHARED_STYLE);
}

void html_begin_body(FILE *out) { fputs("</style>\n</head>\n<body>\n", out); }
void html_end(FILE *out) { fputs("</body>\n</html>\n", out); }

void html_text_cell(FILE *out, const char *text)
{
    fputs("<td class=\"name\">", out);
    write_html_text(out, text ? text : "");
    fputs("</td>", out);
}

Decimal html_percent(double share) { return decimal(100 * fmin(fmax(share, 0), 1), 2); }

void html_png_uri(FILE *out, const EncodedImage *png)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint32_t bits = 0, held = 0;
    fputs("data:image/png;base64,", out);
    for (const Span *part = png->parts; part < png->parts + png->part_count; part++)
        for (size_t i = 0; i < part->size; i++) {
            bits = (bits & 63) << 8 | ((const uint8_t *)part->data)[i];
            for (held += 8; held >= 6; held -= 6)
                fputc(DIGITS[bits >> (held - 6) & 63], out);
        }
    if (held > 0)
        fprintf(out, "%c%s", DIGITS[bits << (6 - held) & 63], held == 2 ? "==" : "=");
}
