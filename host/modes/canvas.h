/* Draws on an image. Whatever reaches past its edges is cut off. */
#pragma once

#include "scene/image.h"

#include <stddef.h>

typedef struct {
    size_t x, y, width, height;
} Area;

enum { LETTER_WIDTH = 12, LETTER_HEIGHT = 14 };

void canvas_fill(Image *canvas, Area area, const uint8_t rgba[4]);
/* Stretches the picture over the area. Each pixel is the mean of those that it covers. */
void canvas_picture(Image *canvas, Area area, const Image *picture);
/* In capitals. Characters other than letters, digits and .,:%+- are blank. */
void canvas_text(Image *canvas, size_t x, size_t y, const char *text, const uint8_t rgba[4]);
