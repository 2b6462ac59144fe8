/* docs/scene.schema.json, with a line for each key. */
#include "describe.h"

#include "base/json.h"
#include "scene/limits.h"
#include "scene/sections.h"

#include <stdio.h>

enum { MAX_SECTIONS = 64 };

/* Those that have been referred to, and so need a definition. */
static const Section *sections[MAX_SECTIONS];
static size_t section_count;

static void print_reference(const Section *section)
{
    size_t i = 0;
    while (i < section_count && sections[i] != section)
        i++;
    if (i == section_count && i < MAX_SECTIONS)
        sections[section_count++] = section;
    printf("\"$ref\": \"#/$defs/%s\"", section->name);
}

static void print_range(double low, double high)
{
    /* 15 digits give a decimal limit as it was typed, and 17 the largest float exactly. */
    const int digits = high == FLT_MAX ? 17 : 15;
    if (low == JSON_ABOVE_ZERO)
        printf("\"exclusiveMinimum\": 0");
    else
        printf("\"minimum\": %.*g", digits, low);
    printf(", \"maximum\": %.*g", digits, high);
}

static void print_numbers(const Field *field)
{
    const size_t count = field_number_count(field);
    if (count == 1 || field->takes_one) {
        printf("\"type\": %s, ", field->companion
                                     ? "[\"number\", \"string\"], \"pattern\": \"^auto$\""
                                 : count > 1 ? "[\"number\", \"array\"]"
                                             : "\"number\"");
        print_range(field->low, field->high);
    } else {
        printf("\"type\": \"array\"");
    }
    if (count == 1)
        return;
    printf(", \"items\": {\"type\": \"number\", ");
    print_range(field->low, field->high);
    printf("}, \"minItems\": %zu, \"maxItems\": %zu", count, count);
}

static void print_list(const Field *field)
{
    printf("\"type\": \"array\", \"items\": {");
    if (field->section)
        print_reference(field->section);
    else
        print_numbers(&(Field){.type = TYPE_NUMBERS,
                               .size = sizeof(Vec3),
                               .low = -MAX_COORDINATE,
                               .high = MAX_COORDINATE});
    printf(field->high > 0 ? "}, \"maxItems\": %.0f" : "}", field->high);
}

static void print_type(const Field *field)
{
    switch (field->type) {
    case TYPE_BOOL:
        printf("\"type\": \"boolean\"");
        break;
    case TYPE_WHOLE:
        printf("\"type\": %s, ", field->takes_null ? "[\"integer\", \"null\"]" : "\"integer\"");
        print_range(field->low, field->high);
        break;
    case TYPE_NUMBERS:
        print_numbers(field);
        break;
    case TYPE_CHOICE:
        for (size_t i = 0; field->names[i]; i++)
            printf("%s\"%s\"", i ? ", " : "\"enum\": [", field->names[i]);
        putchar(']');
        break;
    case TYPE_LIGHT:
    case TYPE_IMAGE:
    case TYPE_TEXTURE:
    case TYPE_TEXT:
        printf("\"type\": \"string\"");
        break;
    case TYPE_CLIP:
        printf("\"type\": [\"boolean\", \"string\", \"integer\"], \"default\": true, ");
        print_range(0, UINT32_MAX);
        break;
    case TYPE_POINTS:
    case TYPE_KEYS:
    case TYPE_LIST:
        print_list(field);
        break;
    case TYPE_SECTION:
        print_reference(field->section);
        break;
    case TYPE_BY_NAME:
        printf("\"type\": \"object\", \"additionalProperties\": {");
        print_reference(field->section);
        putchar('}');
        break;
    }
}

static void print_default(const Field *field)
{
    const size_t count = field_number_count(field);
    printf(", \"default\": %s", count > 1 ? "[" : "");
    if (field->type == TYPE_BOOL)
        printf(field->initial[0] != 0 ? "true" : "false");
    else if (field->type == TYPE_CHOICE)
        printf("\"%s\"", field->names[(size_t)field->initial[0]]);
    else
        for (size_t i = 0; i < count; i++)
            printf("%s%.15g", i ? ", " : "", field->initial[i]);
    printf("%s", count > 1 ? "]" : "");
}

/* Key frames have no defaults: a value that one leaves out comes from the others. */
static void print_section(const Section *section, int indent)
{
    printf("%*s\"type\": %s,\n", indent, "",
           section->takes_path     ? "[\"string\", \"object\"]"
           : section->takes_number ? "[\"boolean\", \"number\", \"object\"]"
                                   : "\"object\"");
    if (section->takes_number) {
        printf("%*s", indent, "");
        print_range(section->fields->low, section->fields->high);
        puts(",");
    }
    printf("%*s\"additionalProperties\": false,\n%*s\"required\": [", indent, "", indent, "");
    const char *separator = "";
    FOR_FIELDS (field, section)
        if (field->is_required) {
            printf("%s\"%s\"", separator, field->name);
            separator = ", ";
        }
    printf("],\n%*s\"properties\": {", indent, "");
    FOR_FIELDS (field, section) {
        printf("%s\n%*s\"%s\": {", field > section->fields ? "," : "", indent + 2, "", field->name);
        if (field->description)
            printf("\"description\": \"%s\", ", field->description);
        print_type(field);
        if (!field_default_is_unstated(field) && !field->default_varies && !field->is_required &&
            !section_field(section, "time"))
            print_default(field);
        putchar('}');
    }
    printf("\n%*s}", indent, "");
}

void print_schema(void)
{
    puts("{\n  \"$schema\": \"https://json-schema.org/draft/2020-12/schema\",\n"
         "  \"$comment\": \"Made by `make schema` from host/scene/sections.c\",\n"
         "  \"title\": \"mixlight scene file\",\n"
         "  \"description\": \"Right-handed, Y up; metres, degrees and seconds; linear RGB. Paths "
         "are relative to the file.\",");
    print_section(&SCENE_SECTION, 2);
    printf(",\n  \"$defs\": {");
    for (size_t i = 0; i < section_count; i++) {
        printf("%s\n    \"%s\": {\n", i ? "," : "", sections[i]->name);
        print_section(sections[i], 6);
        printf("\n    }");
    }
    puts("\n  }\n}");
}
