#include "base/text.h"

#include "base/vector.h"

#include <stdio.h>
#include <string.h>

enum { FOLDED_SIZE = 64, MOST_CHOICES_LISTED = 48 };

bool text_same(const char *a, const char *b) { return a && b ? strcmp(a, b) == 0 : a == b; }

static size_t fold_name(const char *name, char folded[FOLDED_SIZE])
{
    size_t length = 0;
    for (; *name && length + 1 < FOLDED_SIZE; name++)
        if (!strchr(" \t_-", *name))
            folded[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    folded[length] = '\0';
    return length;
}

int text_find_name(const char *text, const char *const *names)
{
    char wanted[FOLDED_SIZE], name[FOLDED_SIZE];
    fold_name(text, wanted);
    for (int i = 0; names[i]; i++) {
        fold_name(names[i], name);
        if (strcmp(name, wanted) == 0)
            return i;
    }
    return -1;
}

/* Damerau-Levenshtein distance (optimal string alignment): swapping two neighbours counts as
 * one. */
static size_t edit_distance(const char *first, const char *second)
{
    char a[FOLDED_SIZE], b[FOLDED_SIZE];
    const size_t rows = fold_name(first, a), columns = fold_name(second, b);
    uint8_t cost[FOLDED_SIZE][FOLDED_SIZE] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = min_size(min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = min_size(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    /* Part of a longer name, such as "distance" of "shadow_distance" or "pos" of "position", is a
     * near miss too. */
    if (rows == 3 && strncmp(a, b, rows) == 0)
        return min_size(cost[rows][columns], 1);
    const bool contained = min_size(rows, columns) >= 4 && (strstr(a, b) || strstr(b, a));
    return contained ? min_size(cost[rows][columns], 2) : cost[rows][columns];
}

void nearest_name_offer(NearestName *nearest, const char *name)
{
    const size_t distance = edit_distance(nearest->typed, name);
    if (nearest->name && distance >= nearest->distance)
        return;
    const size_t longer = min_size(max_size(strlen(nearest->typed), strlen(name)), FOLDED_SIZE);
    *nearest = (NearestName){nearest->typed, name, distance, distance <= max_size(longer / 3, 1)};
}

NearestName text_nearest_name(const char *typed, const char *const *names)
{
    NearestName nearest = {.typed = typed};
    for (; *names; names++)
        nearest_name_offer(&nearest, *names);
    return nearest;
}

/* U+0300 to U+036F, as in the decomposed names that macOS writes. */
static bool has_combining_accent(const char *text)
{
    for (const uint8_t *at = (const uint8_t *)text; *at; at++)
        if (at[0] == 0xcc || (at[0] == 0xcd && at[1] < 0xb0))
            return true;
    return false;
}

NameHint nearest_name_hint(NearestName nearest)
{
    NameHint hint = {"there are none"};
    if (nearest.name)
        snprintf(hint.text, sizeof hint.text, "%s \"%.200s\"%c",
                 nearest.is_typo ? "did you mean" : "the nearest valid name is", nearest.name,
                 nearest.is_typo ? '?' : '.');
    if (nearest.name && has_combining_accent(nearest.name) != has_combining_accent(nearest.typed))
        text_append(hint.text, sizeof hint.text,
                    " Only one of the two is decomposed, with accents as characters of their own.");
    return hint;
}

NameHint text_name_hint(const char *typed, const char *const *names)
{
    return nearest_name_hint(text_nearest_name(typed, names));
}

void text_append_choices(const char *const *names, Error *err)
{
    for (size_t i = 0; names[i] && i <= MOST_CHOICES_LISTED; i++)
        text_append(err->message, sizeof err->message, "%s%s", i == 0 ? " The choices are " : ", ",
                    i < MOST_CHOICES_LISTED ? names[i] : "...");
}
