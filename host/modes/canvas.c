#include "modes/canvas.h"

#include "base/vector.h"

#include <string.h>

enum { GLYPH_COLUMNS = 5, GLYPH_ROWS = 7, GLYPHS_PER_BAND = 14, DOT = LETTER_HEIGHT / GLYPH_ROWS };

static const char LETTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,:%+-";

static const char *const BANDS[][GLYPH_ROWS] = {
    {" ###  ####   ###  ####  ##### #####  ###  #   #  ###      # #   # #     #   # #   #",
     "#   # #   # #   # #   # #     #     #   # #   #   #       # #  #  #     ## ## ##  #",
     "#   # #   # #     #   # #     #     #     #   #   #       # # #   #     # # # ##  #",
     "##### ####  #     #   # ####  ####  #  ## #####   #       # ##    #     # # # # # #",
     "#   # #   # #     #   # #     #     #   # #   #   #       # # #   #     #   # #  ##",
     "#   # #   # #   # #   # #     #     #   # #   #   #   #   # #  #  #     #   # #  ##",
     "#   # ####   ###  ####  ##### #      ###  #   #  ###   ###  #   # ##### #   # #   #"},
    {" ###  ####   ###  ####   ###  ##### #   # #   # #   # #   # #   # #####  ###    #  ",
     "#   # #   # #   # #   # #   #   #   #   # #   # #   # #   # #   #     # #   #  ##  ",
     "#   # #   # #   # #   # #       #   #   # #   # #   #  # #   # #     #  #   #   #  ",
     "#   # ####  #   # ####   ###    #   #   # #   # # # #   #     #     #   # # #   #  ",
     "#   # #     # # # #  #      #   #   #   #  # #  # # #  # #    #    #    #   #   #  ",
     "#   # #     #  #  #   # #   #   #   #   #  # #  ## ## #   #   #   #     #   #   #  ",
     " ###  #      ## # #   #  ###    #    ###    #   #   # #   #   #   #####  ###   ### "},
    {" ###   ###     #  #####  ###  #####  ###   ###                    ##  #            ",
     "#   # #   #   ##  #     #         # #   # #   #                   ##  #   #        ",
     "    #     #  # #  ####  #        #  #   # #   #               #      #    #        ",
     "  ##    ##  #  #      # ####     #   ###   ####                     #   ##### #####",
     " #        # #####     # #   #   #   #   #     #                    #      #        ",
     "#     #   #    #  #   # #   #   #   #   #     #         #     #   #  ##   #        ",
     "#####  ###     #   ###   ###    #    ###   ###    #    #          #  ##            "},
};

void canvas_fill(Image *canvas, Area area, const uint8_t rgba[4])
{
    for (size_t y = area.y; y < min_size(area.y + area.height, canvas->height); y++)
        for (size_t x = area.x; x < min_size(area.x + area.width, canvas->width); x++)
            memcpy(canvas->rgba + 4 * (y * canvas->width + x), rgba, 4);
}

static void mean_of(const Image *picture, Area area, uint8_t rgba[4])
{
    const size_t count = area.width * area.height;
    for (size_t channel = 0; channel < 4; channel++) {
        size_t sum = count / 2;
        for (size_t y = area.y; y < area.y + area.height; y++)
            for (size_t x = area.x; x < area.x + area.width; x++)
                sum += picture->rgba[4 * (y * picture->width + x) + channel];
        rgba[channel] = (uint8_t)(sum / max_size(count, 1));
    }
}

void canvas_picture(Image *canvas, Area area, const Image *picture)
{
    for (size_t y = 0; y < area.height; y++)
        for (size_t x = 0; x < area.width; x++) {
            const size_t left = x * picture->width / area.width;
            const size_t top = y * picture->height / area.height;
            const Area covered = {left, top,
                                  max_size((x + 1) * picture->width / area.width - left, 1),
                                  max_size((y + 1) * picture->height / area.height - top, 1)};
            uint8_t rgba[4];
            mean_of(picture, covered, rgba);
            canvas_fill(canvas, (Area){area.x + x, area.y + y, 1, 1}, rgba);
        }
}

void canvas_text(Image *canvas, size_t x, size_t y, const char *text, const uint8_t rgba[4])
{
    for (; *text; text++, x += LETTER_WIDTH) {
        const char *found =
            strchr(LETTERS, *text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text);
        if (!found)
            continue;
        const size_t glyph = (size_t)(found - LETTERS);
        const size_t left = glyph % GLYPHS_PER_BAND * (GLYPH_COLUMNS + 1);
        for (size_t row = 0; row < GLYPH_ROWS; row++)
            for (size_t column = 0; column < GLYPH_COLUMNS; column++)
                if (BANDS[glyph / GLYPHS_PER_BAND][row][left + column] == '#')
                    canvas_fill(canvas, (Area){x + DOT * column, y + DOT * row, DOT, DOT}, rgba);
    }
}
