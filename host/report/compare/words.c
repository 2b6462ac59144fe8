/* Figures as the table and the page both show them. */
#include "report/compare/write.h"

Decimal format_ms(double ms)
{
    return decimal(ms, ms > 0 ? (int)fmin(fmax(3 - floor(log10(ms)), 0), 9) : 0);
}

Phrase format_ratio(Estimate ratio)
{
    Phrase phrase = {""};
    const bool has_noise = !isnan(ratio.noise);
    if (!isnan(ratio.value))
        snprintf(phrase.text, sizeof phrase.text, "%sx ±%s%s",
                 decimal(ratio.value, ratio.value < 0.1 ? 4 : 2).text,
                 decimal(100 * ratio.noise, 1).text, has_noise ? "%" : "?");
    return phrase;
}

Phrase format_verdict(const ComparedCell *cell)
{
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s%s", VERDICT_NAMES[cell->verdict],
             cell->is_regression ? ": REGRESSION" : "");
    return phrase;
}
