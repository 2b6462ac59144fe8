/* An IES file's table of intensities, as it was measured. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* The goniometer's layout, by the file's own codes. */
typedef enum { IES_TYPE_C = 1, IES_TYPE_B, IES_TYPE_A } IesType;

typedef struct {
    double *degrees; /* at least one; they never fall */
    size_t count;
} IesAngles;

typedef struct {
    IesType type;
    IesAngles vertical, horizontal;
    double *candelas; /* a row of the vertical angles for each horizontal one; none is negative */
} IesTable;

/* Free the table after a failure too. */
bool ies_table_parse(const char *name, const char *text, IesTable *table, Error *err);
void ies_table_free(IesTable *table);
