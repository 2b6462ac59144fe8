/* Any bytes give either an error that names the file, or a comparison whose every form is clean. */
#include "report/compare/write.h"
#include "report/text_file.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void write_all(const Comparison *comparison)
{
    TextFile file;
    if (!text_file_open(&file, &(Error){0}))
        return;
    comparison_write_html(file.out, comparison);
    fflush(file.out);
    if (strstr(file.text, "<script") || strstr(file.text, "=\"%\""))
        abort();
    comparison_write_table(file.out, comparison);
    comparison_write_csv(file.out, comparison);
    fclose(file.out);
    for (size_t i = 0; i < file.size; i++)
        if ((uint8_t)file.text[i] < ' ' && file.text[i] != '\n')
            abort();
    free(file.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error err;
    ReportFile report;
    if (!report_parse("fuzz.json", (Span){data, size}, &report, &err)) {
        if (!strstr(err.message, "fuzz.json"))
            abort();
        return 0;
    }
    Comparison comparison;
    if (comparison_create((ReportFile[]){report, report}, 2, (CompareOptions){0}, &comparison,
                          &err))
        write_all(&comparison);
    comparison_free(&comparison);
    report_file_free(&report);
    return 0;
}
