/* The words that a table's rows are written in. A row is a key's name and description, then its
 * member, type and range, its default unless that is 0, and when it bears on the bake. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "scene/fields.h"
#include "scene/limits.h"

#define IN(Record, member) .offset = offsetof(Record, member), .size = sizeof(((Record *)0)->member)

#define BOOL .type = TYPE_BOOL
#define WHOLE(least, most) .type = TYPE_WHOLE, .low = (least), .high = (most)
#define NUMBERS(least, most) .type = TYPE_NUMBERS, .low = (least), .high = (most)
#define CHOICE(list) .type = TYPE_CHOICE, .names = (list)
#define ONE_OF(...) CHOICE(((const char *const[]){__VA_ARGS__, NULL})) /* in enum order */
#define IMAGE(how) .type = TYPE_IMAGE, .decoding = (how)
#define TEXT .type = TYPE_TEXT
#define NESTED(kind, of) .type = (kind), .section = &(of)

#define COORDINATES NUMBERS(-MAX_COORDINATE, MAX_COORDINATE)
#define POSITION COORDINATES, .is_position = true
#define SCALE COORDINATES, .takes_one = true
#define DIRECTION NUMBERS(-FLT_MAX, FLT_MAX), .is_direction = true
#define LENGTH NUMBERS(0, MAX_COORDINATE)
#define POSITIVE NUMBERS(JSON_ABOVE_ZERO, MAX_COORDINATE)
#define FRACTION NUMBERS(0, 1)
#define REFLECTANCE FRACTION, .takes_one = true
#define BRIGHTNESS NUMBERS(0, MAX_BRIGHTNESS)
#define RADIANCE BRIGHTNESS, .takes_one = true

#define DEFAULT(...) .initial = {__VA_ARGS__}
#define VARIES .default_varies = true
#define REQUIRED .is_required = true

#define BAKES(condition) .bakes = (condition)
/* In place of BAKES on the rows of version 1, and on no new row. */
#define V1(condition) BAKES(condition), .is_version_1 = true
#define V1_BY_EFFECT(condition) V1(condition), .bakes_by_effect = true

#define ROWS(table) .fields = (table), .count = COUNT_OF(table)
#define ROWS_BUT_FIRST(table) .fields = (table) + 1, .count = COUNT_OF(table) - 1
